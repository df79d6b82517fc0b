"""Sediment on impervious planes at 20 °C, for which the answer is known in closed form.

Each function gives what Overland computes, and that answer.
"""

import math

import attrs

import overland
from support import MM_H

RAIN, SPLASH = 60 * MM_H, 2e-4
SILT = {"diameters": ["0.02 mm"]}
SILT_SETTLES = 3.5321e-4  # m/s


@attrs.frozen(kw_only=True)
class Linear(overland.ErosionLaw):
    """A fixed splash while it rains, with detachment a x and capacity b x for a metre of width."""

    name = "linear"

    a: float = overland.parameter(default=0.0, units="kg/m^3/s", doc="For detachment.")
    b: float = overland.parameter(units="kg/m^2/s", doc="For capacity.")
    by_class: bool = overland.parameter(default=False, doc="Whether each class has that capacity.")

    def splash(self, flow, grains):
        return SPLASH * (flow.rain > 0)

    def capacity(self, flow, grains):
        total = self.b * flow.distance * flow.width
        return total + 0 * grains.fraction if self.by_class else total

    def detachment(self, flow, grains):
        return self.a * flow.distance * flow.width


def plane(erosion, **changes):
    friction = {"type": "manning", "n": 0.03}
    keys = {"type": "plane", "length": 20, "width": 2, "slope": 0.05, "friction": friction}
    return keys | {"erosion": erosion} | changes


def run(surfaces, solver, *, rain=0.0, duration=1200):
    return overland.Model(
        run={"duration": duration, "output_interval": 20, "water_temperature": 20},
        rain={"steps": [(0, rain), (1200, 0)]},
        solver=solver,
        surfaces=surfaces,
    ).run()


def final_load(solver, erosion, rain=0.0, **changes):
    return run({"plane": plane(erosion, **changes)}, solver, rain=rain).sediment.load[-1]


def splash_in_the_recession(solver):
    """With no exchange with the bed, C = D / r everywhere and always."""
    result = run({"plane": plane(Linear(b=1e6, **SILT))}, solver, rain=RAIN, duration=1500)
    return result.sediment.concentration[-1], SPLASH / RAIN


def splash_yield(solver):
    """All that was splashed leaves in the end."""
    result = run({"plane": plane(Linear(b=1e6, **SILT))}, solver, rain=RAIN, duration=36000)
    return result.sediment.sediment_yield, SPLASH * 20 * 2 * 1200


def splash_and_settling(solver):
    """With no capacity, C = D / (r + v)."""
    found = final_load(solver, Linear(b=0, **SILT), RAIN)
    return found, SPLASH / (RAIN + SILT_SETTLES) * RAIN * 40


def foster_meyer(solver, by_class=False):
    """G = W (b x − (b − D) (1 − exp(−k x)) / k), with k = a / b."""
    a, b = 1e-4, 2e-3
    found = final_load(solver, Linear(a=a, b=b, by_class=by_class, **SILT), RAIN)
    return found, 2 * (b * 20 - (b - SPLASH) * (1 - math.exp(-a / b * 20)) / (a / b))


def kineros2_under_clear_inflow(solver):
    """C = Cx (1 − exp(−COH v W x / Q)), with Cx = 29.2807 kg/m³."""
    law = {"type": "kineros2", "cohesion": 0.01, **SILT}
    return final_load(solver, law, inflow={"rate": "1 L/s"}), 0.00385797


def kineros2_settling(solver):
    """C = Cx + (C0 − Cx) exp(−v W x / Q)."""
    law = {"type": "kineros2", "cohesion": 0.01, "inflow_concentration": 300, **SILT}
    return final_load(solver, law, inflow={"rate": "1 L/s"}, length=2, slope=0.002), 0.0731437


def one_rill(solver, law, chezy):
    friction = {"type": "chezy", "c": chezy}
    law = {"diameters": ["0.2 mm"], **law}
    inflow = {"rate": "0.3 L/s"}
    return final_load(solver, law, inflow=inflow, width=1, slope=0.2, friction=friction)


def rhem_under_clear_inflow(solver):
    """G = w Tc (1 − exp(−Dc x / Tc)), with w = 0.199529 m and Tc = 0.337211 kg/s/m."""
    law = {"type": "rhem", "splash_erodibility": 0, "rill_erodibility": 3e-4}
    return one_rill(solver, law, 4), 0.0033744


def wepp_under_clear_inflow(solver):
    """The same, with a shear of 9.02777 Pa and Tc = 2.10965 kg/s/m."""
    law = {"interrill_erodibility": 0, "rill_erodibility": 0.004, "critical_shear": 2}
    return one_rill(solver, {"type": "wepp", "soil_share": 0.6, **law}, 8.4), 0.0477495


def pond(solver):
    """It traps 1 − Q / (Q + v area)."""
    law = {"type": "kineros2", "cohesion": 0, "inflow_concentration": 1, **SILT}
    surfaces = {
        "chute": plane(law, inflow={"rate": 0.06}, to="pond"),
        "pond": {
            "type": "pond",
            "stage_area": [[0, 200], [2, 200]],
            "weirs": [{"crest": 0.3, "length": 1}],
        },
    }
    return 1 - run(surfaces, solver, duration=14400).sediment.load[-1] / 0.06, 0.540732


CLOSED_FORMS = (
    splash_in_the_recession,
    splash_yield,
    splash_and_settling,
    foster_meyer,
    kineros2_under_clear_inflow,
    kineros2_settling,
    rhem_under_clear_inflow,
    wepp_under_clear_inflow,
    pond,
)
