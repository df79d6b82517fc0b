"""Every law routes on every surface, across the thresholds at which its depth falls."""

import re
import warnings

import numpy as np
import pytest
from pytest import approx

import overland
from overland_plugins import friction, surfaces
from overland_plugins.friction import AlHamdanVelocity, GilleyResidue, RodmanGrass
from support import MM_H, misfit
from validation.figures_friction import (
    CFS,
    FLUME,
    FOOT,
    LAWS,
    PEAK_INFLOW,
    SOLVERS,
    SURFACES,
    storm,
)

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

CORN = GilleyResidue("corn", cover=0.5)
THIN_NEEDLES = GilleyResidue("pine-needles", cover=0.25)  # its f jumps up at Re 20,000


def plane(law, *, length, duration, slope=0.02, **keys):
    hill = {"type": "plane", "length": length, "width": 1, "slope": slope, "friction": law, **keys}
    run = {"duration": duration, "output_interval": 2, "viscosity": 1e-6}
    return overland.Model(run=run, surfaces={"hill": hill})


def range_warnings(model):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model.run()
    return [str(one.message) for one in caught if one.category is overland.RangeWarning]


@pytest.mark.parametrize(("package", "tried"), [(friction, LAWS), (surfaces, SURFACES)])
def test_no_built_in_is_left_out_of_the_storms(package, tried):
    offered = (getattr(package, name) for name in package.__all__)
    assert {one.name for one in offered if isinstance(one, type)} - {"pond"} == set(tried)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("surface", SURFACES)
@pytest.mark.parametrize("law", LAWS)
def test_a_storm_from_dry_to_dry(law, surface, solver):
    result = storm(law, surface, solver).run(fields=True)
    fields = result.fields["hill"]
    for values in (result.discharge, fields.depth, fields.velocity):
        assert np.isfinite(values).all()
        assert values.min() == values[0].max() == values[-1].max() == 0
    assert result.balance.storage == 0
    assert abs(result.balance.error) < (1e-10 if solver == "finite-volume" else 0.01)
    steady = PEAK_INFLOW + result.area * (20 - 5) * MM_H
    assert result.discharge[result.time == 2340] == approx(steady, rel=0.005)


@pytest.mark.parametrize(
    ("law", "length", "rain"),
    [
        (CORN, 1000, 120 * MM_H),
        (THIN_NEEDLES, 1000, 120 * MM_H),
        (RodmanGrass(), 100, 72 * MM_H),
        (AlHamdanVelocity(bare=0.5), 40, 72 * MM_H),
    ],
)
def test_the_rising_limb_follows_the_law_with_its_celerity_bounded(law, length, rain):
    """Until equilibrium the depth at the foot is rain × time, whatever the rating."""
    result = plane(law, length=length, duration=5000, rain={"rate": rain}).run()
    discharge = np.geomspace(1e-9, length * rain, 5000)
    depth = overland.uniform_flow(
        law, slope=0.02, discharge=discharge, width=1, viscosity=1e-6
    ).depth
    bounded = np.maximum.accumulate(depth / discharge**0.1) * discharge**0.1
    assert misfit(result.discharge, np.interp(rain * result.time, bounded, discharge)) < 0.005
    assert result.peak_discharge == approx(length * rain, rel=1e-3)


@pytest.mark.parametrize(
    ("law", "inflow"),
    [
        (CORN, 0.0201),
        (THIN_NEEDLES, 0.03),
        (RodmanGrass(), 4.5e-4),
        (AlHamdanVelocity(bare=0.5), 6e-4),
    ],
)
def test_a_pulse_past_a_threshold_rises_once_and_falls_once(law, inflow):
    pulse = {"steps": [[0, inflow], [3600, 0]]}
    result = plane(law, length=50, duration=7200, inflow=pulse).run()
    assert result.peak_discharge == approx(inflow, rel=1e-3)
    assert np.abs(np.diff(result.discharge)).sum() == approx(2 * inflow, rel=2e-3)


def test_shallow_flow_in_grass_drains_at_one_velocity():
    velocity, rain = FOOT / (11.0 * 1.325), 30 * MM_H
    model = plane(RodmanGrass(), length=10, duration=1800, rain={"steps": [[0, rain], [900, 0]]})
    result = model.run()
    crossing = 10 / velocity
    exact = np.interp(result.time, [0, crossing, 900, 900 + crossing], [0, 10 * rain, 10 * rain, 0])
    assert misfit(result.discharge, exact) < 0.005
    assert range_warnings(model) == []


def test_a_run_tells_once_how_much_flow_was_outside_the_range():
    # In the steady state Re grows evenly to 1,000, so a quarter of ∫Q dx lies below Re 500.
    model = plane(CORN, length=100, duration=600, rain={"rate": 1e-5})
    (message,) = range_warnings(model.replace({"run.initial_runoff": 1e-5}))
    share = re.match(r"([\d.]+)% of the flow under 'gilley-residue' fell outside", message)
    assert float(share[1]) == approx(25, abs=1.5)
    assert "reynolds below 500" in message


@pytest.mark.parametrize(
    ("law", "length", "threshold"),
    [(CORN, 1000, 0.02), (RodmanGrass(), 25, 0.0062 * CFS / FLUME)],
)
def test_a_run_tells_where_the_rating_departs_from_the_law(law, length, threshold):
    messages = range_warnings(plane(law, length=length, duration=5000, rain={"rate": 3e-5}))
    start = re.search(r"hardly rises with discharge between (\S+) and", " ".join(messages))
    assert float(start[1]) == approx(threshold, rel=0.1)


@pytest.mark.parametrize("law", ["rodman-grass", "al-hamdan-velocity"])
def test_a_law_of_velocity_still_resists_on_a_flat_bed(law):
    flat = {"type": "rilled", **SURFACES["rilled"], "slope": 0, "inflow": 4e-4}
    model = overland.Model(
        profile={"downstream_depth": 0.05},
        surfaces={"flat": {**flat, "friction": {"type": law, **LAWS[law]}}},
    )
    assert (np.diff(model.profile().depth) < 0).all()
