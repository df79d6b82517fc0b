"""The friction laws against their papers' tables, and routed from dry to dry."""

import csv
import itertools
import warnings

import numpy as np

import overland
from overland_plugins.friction import AlHamdanFriction, AlHamdanVelocity, Manning, RodmanGrass
from overland_plugins.surfaces import Channel
from support import ROOT, markdown_table

FOOT = 0.3048
CFS = FOOT**3
FLUME = 1.325 * FOOT
# Rodman (1969) by slope in percent: K of Y = K Q, K and M of Y = K Q^M, and the offset in ft.
RODMAN = {
    1: (13.2, 0.303, 0.284, 0.0589),
    2: (11.0, 0.378, 0.359, 0.0569),
    3: (7.97, 0.424, 0.4005, 0.0576),
    4: (6.60, 0.453, 0.428, 0.0613),
}


def table(name):
    """The rows of a published table, with numbers as floats."""

    def read(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    with (ROOT / "tests" / "tables" / f"{name}.csv").open(encoding="utf-8") as file:
        return [{key: read(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


def table_vii():
    """Al-Hamdan's rows, each with the flows under the velocity law and the friction law."""
    for row in table("al-hamdan-table-7"):
        covers = {cover: row[cover] for cover in ("basal", "litter", "rock")}
        at = {"slope": row["slope"], "discharge": row["discharge_m3_s"]}
        laws = AlHamdanVelocity(**covers), AlHamdanFriction(**covers)
        yield row, *(overland.uniform_flow(law, **at) for law in laws)


def grass(percent, cfs):
    """Uniform flow in a sheet as wide as Rodman's flume."""
    discharge = np.multiply(cfs, CFS)
    return overland.uniform_flow(
        RodmanGrass(), slope=percent / 100, discharge=discharge, width=FLUME
    )


def flume_depth(law, row):
    """The normal depth (ft) between the flume's walls, in one of Rodman's uniform tests."""
    flume = Channel(length=1, bottom_width=FLUME, slope=row["slope_percent"] / 100, friction=law)
    hydraulics = overland.Hydraulics(flume, viscosity=1e-6)
    return float(hydraulics.normal_depth(0, row["discharge_cfs"] * CFS)) / FOOT


def manning_errors(column):
    rows = table("rodman-uniform-flow")
    return np.array(
        [flume_depth(Manning(r[column]), r) / r["effective_depth_ft"] - 1 for r in rows]
    )


def grass_errors():
    """Of the law's depth over the effective bottom."""
    errors = []
    for row in table("rodman-uniform-flow"):
        physical = grass(row["slope_percent"], row["discharge_cfs"]).depth / FOOT
        errors.append((physical - RODMAN[row["slope_percent"]][3]) / row["effective_depth_ft"] - 1)
    return np.array(errors)


def inferred_discharge(row):
    """ft³/s at a station of Table IV, which lists none, from the depth that Rodman predicted."""
    constant, mixed, exponent, _ = RODMAN[row["slope_percent"]]
    depth = row["printed_physical_ft"]
    return (depth / mixed) ** (1 / exponent) if row["regime"] == "mixed" else depth / constant


def low_flows():
    """Each row of Table IV with the law's flow at the inferred discharge."""
    for row in table("rodman-low-flows"):
        yield row, grass(row["slope_percent"], inferred_discharge(row))


LAWS = {
    "manning": {"preset": "natural-range"},
    "manning-table": {"n": [0.2, 0.03], "discharge": [1e-4, 1e-2]},
    "chezy": {"c": 8},
    "darcy-weisbach": {"f": 2},
    "laminar-turbulent": {"preset": "turf"},
    "fawkes-a": {"k0": 100, "a": "10 h/in"},
    "fawkes-b": {"k0": 100, "a": "10 h/in", "f_rain": 3},
    "shen-li": {},
    "rhem": {"basal": 0.1, "litter": 0.3},
    "gilley-residue": {"residue": "corn", "cover": 0.5},
    "al-hamdan-friction": {"basal": 0.1, "litter": 0.3, "rock": 0.1},
    "al-hamdan-velocity": {"bare": 0.5},
    "rodman-grass": {},
    "power-law": {"coefficient": 12, "exponents": {"reynolds": -0.4}},
    "log-linear": {"intercept": 0.5, "coefficients": {"slope": 1.7}},
    "sum": {
        "laws": [
            {"type": "shen-li"},
            {"type": "gilley-residue", "residue": "wheat", "rate": "1 t/ha", "form": "manning"},
        ]
    },
}
SURFACES = {
    "hillslope": {"length": 20, "width": [1.5, 1]},
    "compound-channel": {
        "length": 20,
        "bottom_width": 0.3,
        "bank_height": 0.005,
        "flood_plain_widths": 0.5,
    },
    "surveyed-channel": {"length": 20, "points": [[0, 1], [0.2, 0], [0.8, 0], [1, 1]]},
    "pipe": {"length": 20, "diameter": 0.5},
    "plane": {"length": 50, "width": 2},
    "converging": {"radius": 30, "angle": "10 deg", "convergence": 0.3},
    "channel": {"length": 50, "bottom_width": 0.5, "side_slopes": [1, 2]},
    "rilled": {"length": 50, "width": 2, "spacing": 1},
}
SOLVERS = ("finite-volume", "lax-wendroff")
PEAK_INFLOW = 0.08


def storm(law, surface, solver):
    """Rain, then a flood from above that carries the flow past Re 20,000, then hours of drying."""
    flood = [[0, 0], [900, PEAK_INFLOW / 8], [1200, PEAK_INFLOW], [2400, 0]]
    return overland.Model(
        run={"duration": "4 h", "output_interval": 60},
        rain={"steps": [[0, 0], [120, "80 mm/h"], [1800, "20 mm/h"], [3000, 0]]},
        solver={"type": solver},
        surfaces={
            "hill": {
                "type": surface,
                **SURFACES[surface],
                "slope": 0.02,
                "friction": {"type": law, **LAWS[law]},
                "infiltration": {"type": "constant", "rate": "5 mm/h"},
                "inflow": {"steps": flood},
            }
        },
    )


def worst_balance(solver):
    pairs = itertools.product(LAWS, SURFACES)
    return max(abs(storm(law, surface, solver).run().balance.error) for law, surface in pairs)


def main():
    warnings.simplefilter("ignore", overland.OverlandWarning)
    print("## Friction laws\n")
    print(
        "The laws are set against Table VII of Al-Hamdan and others (2011), and Tables I and IV of "
        "Rodman (1969). Table IV lists no discharges, so they are inferred from the depths that "
        f"Rodman predicted. Then {len(LAWS)} laws each route a synthetic storm and flood, from dry "
        f"to dry, on {len(SURFACES)} kinds of surface.\n"
    )
    vii = list(table_vii())
    velocity = max(abs(flow.velocity / row["velocity_m_s"] - 1) for row, flow, _ in vii)
    f = max(abs(flow.f - row["f"]) for row, _, flow in vii)
    width = max(abs(flow.width - row["width_m"]) for row, _, flow in vii)
    low = [abs(flow.depth - row["measured_physical_ft"] * FOOT) for row, flow in low_flows()]
    uniform = len(table("rodman-uniform-flow"))
    rows = [
        ("Al-Hamdan's velocity", len(vii), f"{velocity:.1%}"),
        ("Al-Hamdan's f, printed to 0.1", len(vii), f"{f:.3f}"),
        ("Al-Hamdan's width, printed to 1 mm", len(vii), f"{1000 * width:.2f} mm"),
        (
            "Rodman's effective depth by `manning` with each test's n",
            uniform,
            f"{abs(manning_errors('n')).max():.1%}",
        ),
        ("The same with his fitted n", uniform, f"{abs(manning_errors('n_fitted')).max():.1%}"),
        ("The same by `rodman-grass`", uniform, f"{abs(grass_errors()).max():.1%}"),
        (
            "Rodman's measured low-flow depths",
            len(low),
            f"{1000 * max(low):.1f} mm (mean {1000 * np.mean(low):.1f} mm)",
        ),
        *(
            (
                f"Water balance, `{solver}`",
                len(LAWS) * len(SURFACES),
                f"{worst_balance(solver):.1e}",
            )
            for solver in SOLVERS
        ),
    ]
    print(markdown_table(("Quantity", "Cases", "Largest error"), rows))
