"""What holds for every built-in component: it conforms, and each of its parameters matters."""

import functools
from collections.abc import Mapping

import numpy as np
import pytest

import overland
from overland import testing
from overland.base.registry import installed
from support import MM_H

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

COVER = {"basal": 0.1, "litter": 0.3, "rock": 0.1}
FAWKES = {"k0": 200, "a": "100 h/in"}
REGRESSION = {"exponents": {"reynolds": -0.3, "cover": 1.2}, "site": {"cover": 0.4}}
REGRESSION["range"] = {"reynolds": [300, 900]}
GROUND = {"slope": 0.1, "friction": {"type": "manning", "n": 0.05}}
LOAM = {"conductivity": "10 mm/h", "capillary_drive": "100 mm", "porosity": 0.45, "saturation": 0.3}
CHANNEL = {
    "length": 30,
    "bottom_width": 1,
    "side_slopes": [1, 2],
    **GROUND,
    "outlet_bottom_width": 2,
    "outlet_side_slopes": [2, 3],
    "woolhiser_coefficient": 0.005,
    "infiltration": {"type": "constant", "rate": 1e-5},
}
PLAINS = {"flood_plain_friction": {"type": "manning", "n": 0.1}, "rain_width": 30}
COMPOUND = {
    **{key: value for key, value in CHANNEL.items() if not key.startswith("outlet")},
    **PLAINS,
    "bank_height": 0.005,
    "flood_plain_widths": [1, 2],
    "cross_slope": 0.001,
    "outer_side_slope": 3,
    "woolhiser_coefficient": 0.05,
    "seepage_factors": [0.5, 0.9],
}
POINTS = [[0, 1], [1, 0.004], [2, 0], [3, 0.004], [4, 1]]
SURVEYED = {"length": 30, **GROUND, **PLAINS, "points": POINTS, "banks": [1.8, 2.8]}
# Between them, the examples of a component give a value to each of its keys.
EXAMPLES = {
    "erosion kineros2": [{"texture": "loam", "splash_coefficient": 100, "cohesion": 0.01}],
    "erosion rhem": [{"texture": "loam", "splash_erodibility": 5000, "decay": 5.53}],
    "erosion wepp": [{"texture": "silt-loam", "sand": 0.2, "clay": 0.15}],
    "site rangeland": [{"texture": "loam", "shrubs": 0.2, "litter": 0.3}],
    "plane": [
        {"length": 30, "width": 2, **GROUND},
        {"length": 30, "width": 2, "relief": 0.05, "relief_spacing": 0.2, **GROUND},
    ],
    "converging": [{"radius": 40, "angle": 0.5, "convergence": 0.25, **GROUND}],
    "hillslope": [{"length": 30, "width": [2, 3], "flow_width": [1, 0.5], **GROUND}],
    "rilled": [
        {"length": 30, "width": 2, "spacing": 0.5, **GROUND},
        {"length": 30, "width": 2, "spacing": 0.5, "path_width": 0.1, **GROUND},
    ],
    "channel": [{**CHANNEL, "rain_width": 3}],
    "compound-channel": [
        COMPOUND,
        {
            **COMPOUND,
            "outlet_bottom_width": 1.05,
            "outlet_side_slopes": [1.1, 2.1],
            "outlet_bank_height": 0.0051,
            "outlet_flood_plain_widths": [1.05, 2.05],
            "outlet_cross_slope": 0.00105,
            "outlet_outer_side_slope": 3.1,
        },
    ],
    "surveyed-channel": [
        SURVEYED,
        {**SURVEYED, "outlet_points": POINTS, "outlet_banks": [1.7, 2.9]},
        {"length": 30, **GROUND, "table": [[0, 1], [1, 3]], "outlet_table": [[0, 1.1], [1, 3]]},
    ],
    "pond": [{"stage_area": [[0, 10], [1, 40]], "weirs": [{"crest": 0, "length": 0.5}]}],
    "pipe": [{"length": 30, "diameter": 0.3, "inflow": 1e-3, **GROUND}],
    "manning": [{"n": 0.05}, {"preset": "bare-sand"}],
    "manning-table": [
        {"n": [0.05, 0.1], "distance": [5, 20]},
        {"n": [0.1, 0.05], "discharge": [2e-4, 1e-3]},
    ],
    "chezy": [{"c": 10}],
    "darcy-weisbach": [{"f": 1}],
    "laminar-turbulent": [{"k": 500}, {"preset": "short-grass-prairie"}],
    "fawkes-a": [FAWKES],
    "fawkes-b": [{**FAWKES, "f_rain": 3}],
    "gilley-residue": [{"residue": "corn", "cover": 0.5}, {"residue": "corn", "rate": "4 t/ha"}],
    "al-hamdan-friction": [COVER, {"bare": 0.5}],
    "al-hamdan-velocity": [COVER, {"bare": 0.5}],
    "rhem": [COVER],
    "sum": [{"laws": [{"type": "chezy", "c": 10}, {"type": "manning", "n": 0.05}]}],
    "power-law": [{"coefficient": 12, **REGRESSION}],
    "log-linear": [{"intercept": 0.8, "coefficients": {"slope": 1.7}, **REGRESSION}],
    "constant": [{"rate": "20 mm/h"}],
    "green-ampt": [
        {"conductivity": "10 mm/h", "suction": "100 mm", "deficit": 0.2},
        {"texture": "loam"},
    ],
    "horton": [
        {"initial_rate": "60 mm/h", "final_rate": "10 mm/h", "decay": 2e-3, "drying_time": "1 day"}
    ],
    "parlange": [{**LOAM, "rock": 0.1, "cv": 0.5, "residual_saturation": 0.1}],
    "curve-number": [{"cn": 80, "drying_time": "1 day"}],
    "layered": [
        {**LOAM, "thickness": "30 mm", "lower_conductivity": 1e-6, "lower_pore_size_index": 0.2}
        | {"lower_capillary_drive": "200 mm", "lower_porosity": 0.4},
        {
            **LOAM,
            **{f"lower_{key}": value for key, value in LOAM.items()},
            "thickness": "30 mm",
            "lower_conductivity": "4 mm/h",
            "lower_pore_size_index": 0.2,
            **dict.fromkeys(["rock", "residual_saturation", "lower_rock"], 0.1),
            "lower_residual_saturation": 0.1,
            "cv": 0.5,
        },
    ],
    "nrcs": [{"distribution": "II", "depth": "4.8 in"}],
    "alternating-block": [{"depths": [["5 min", "10 mm"], ["1 h", "35 mm"]]}],
    "chicago": [{"a": "1000 mm/h", "b": "8 min", "c": 0.8, "duration": "2 h"}],
    "storm cligen": [{"depth": "20 mm", "duration": "2 h", "tp": 0.3, "ip": 4}],
    "kineros": [{"rain": "plot.pre", "duration": "2 h"}],
}
# The keys that all surfaces share, in a network where each has work to do.
COMMON = {
    "slope": 0.2,
    "bed": [[0, 2], [15, 1.5], [30, 0]],
    "friction": {"type": "chezy", "c": 5},
    "infiltration": {"type": "constant", "rate": 2e-5},
    "interception": 2e-3,
    "canopy_cover": 0.5,
    "depression_storage": 1e-3,
    "rain": 30 * MM_H,
    "inflow": 1e-4,
    "lateral_inflow": 1e-4,
    "baseflow": 1e-4,
    "evaporation": 1e-6,
    "location": [90, 0],
    "to": "below",
    "along": "outlet",
}
NEEDING_GROUND = (
    "evaporation",
    "interception",
    "canopy_cover",
    "depression_storage",
    "rain",
    "location",
)


def built_in(*interfaces, where=lambda kind: True):
    found = [
        entry.component for entry in installed().entries.values() if entry.package == "overland"
    ]
    chosen = [component for component in found if issubclass(component, interfaces)]
    chosen = list(filter(where, chosen))
    return pytest.mark.parametrize("kind", chosen, ids=lambda kind: kind.name)


def examples(kind):
    found = EXAMPLES.get(f"{kind.interface} {kind.name}") or EXAMPLES.get(kind.name, [{}])
    return [kind.from_keys(keys) for keys in found]


CHECKS = {
    overland.Surface: testing.check_surface,
    overland.FrictionLaw: testing.check_friction_law,
    overland.Infiltration: testing.check_infiltration,
    overland.ErosionLaw: testing.check_erosion_law,
    overland.Site: testing.check_site,
    overland.Storm: testing.check_storm,
    overland.ProfileSolver: testing.check_profile_solver,
    overland.Solver: testing.check_solver,
    overland.Calibrator: testing.check_calibrator,
    overland.Reader: testing.check_reader,
    overland.Importer: testing.check_importer,
}
ARGUMENTS = {
    "lax-wendroff": {"balance_error": 0.01},  # by its nature it does not quite conserve
    "kineros": {"sample": "plot.par"},
    "rhem-web": {"sample": "plot.par"},
}
FILES = {
    "plot.par": "BEGIN GLOBAL\nCLEN = 30, UNITS = METRIC\nEND\n"
    "BEGIN PLANE\nID = 1, LEN = 30, WID = 2, SL = 0.1, MAN = 0.05\nEND\n",
    "plot.pre": "BEGIN GAUGE\nN = 2\nTIME DEPTH\n0 0\n30 25\nEND\n",
}


@built_in(overland.Component)
def test_it_conforms(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    check = next(check for interface, check in CHECKS.items() if issubclass(kind, interface))
    for component in examples(kind):
        check(component, **ARGUMENTS.get(kind.name, {}))


def neighbours(value, declaration):
    """Values that differ from one in just one place."""
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, str):
        yield next(choice for choice in declaration.choices if choice != value)
    elif isinstance(value, overland.Component):
        yield overland.FrictionLaw.coerce({"type": "darcy-weisbach", "f": 7})
    elif isinstance(value, overland.Survey):
        yield np.array(value.values) * [1, 0.5]
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from ({**value, key: other} for other in neighbours(item, declaration))
    elif isinstance(value, tuple):
        for i, item in enumerate(value):
            yield from (
                (*value[:i], other, *value[i + 1 :]) for other in neighbours(item, declaration)
            )
    else:
        yield 0.8 * value


@functools.cache
def two_storms():
    """With a dry spell in which a soil can recover."""
    storms = [(0, 120 * MM_H), (1200, 0), (8400, 120 * MM_H), (9600, 0)]
    plane = {"type": "plane", **EXAMPLES["plane"][0]}
    return overland.Model(
        run={"duration": 10200, "output_interval": 30},
        solver={"cells": 16},
        gauges={
            "west": {"location": [0, 0], "steps": storms},
            "east": {"location": [100, 0], "steps": [(t, rate / 2) for t, rate in storms]},
        },
        surfaces={
            "tried": {**plane, "location": [0, 0], "to": "outlet"},
            "below": {**plane, "location": [0, 0], "to": "outlet"},
            "outlet": {**plane, "location": [0, 0]},
        },
    )


def differ(first, second):
    one, other = first.run(), second.run()
    change = np.abs(one.discharge - other.discharge).max() / one.discharge.max()
    return change > 1e-6 or one.warnings != other.warnings


def is_routed(kind):
    """A pond's keys have tests of their own."""
    return not getattr(kind, "stores", False)


def holding(component):
    if isinstance(component, overland.Surface):
        keys = {**component.to_keys(), "location": [0, 0], "to": "outlet", "interception": 1e-3}
        return two_storms().replace({"surfaces.tried": keys})
    return two_storms().replace({f"surfaces.tried.{component.interface}": component})


@built_in(overland.Surface, overland.FrictionLaw, overland.Infiltration, where=is_routed)
def test_each_of_its_own_parameters_changes_the_result(kind):
    shared = overland.Surface.declarations() if issubclass(kind, overland.Surface) else {}
    untried = set(kind.declarations()) - set(shared)
    for keys in EXAMPLES.get(kind.name, [{}]):
        component = kind.from_keys(keys)
        for key in sorted(untried):
            value = component.value_of(key)
            if isinstance(value, bool) or value not in (None, 0):
                untried.remove(key)
                for other in neighbours(value, kind.declarations()[key]):
                    changed = kind.from_keys({**keys, key: other})
                    assert differ(holding(component), holding(changed)), f"{key} = {other}"
    assert untried == set(), "give these a value above 0 in EXAMPLES"


@built_in(overland.Surface, where=is_routed)
def test_each_parameter_that_surfaces_share_changes_the_result(kind):
    assert {*COMMON, "erosion", "site", "classes"} == set(overland.Surface.declarations())
    model = holding(examples(kind)[0])
    catches_rain = np.any(examples(kind)[0].width_at(np.zeros(1)))
    for key, value in COMMON.items():
        if catches_rain or key not in NEEDING_GROUND:
            assert differ(model, model.replace({f"surfaces.tried.{key}": value})), key
