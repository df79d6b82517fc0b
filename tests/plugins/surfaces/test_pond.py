"""Ponds against closed forms, under every solver, and with bad tables."""

import pickle

import numpy as np
import pytest

import overland
from support import MM_H, misfit
from validation import figures_ponds

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

MANNING = {"type": "manning", "n": 0.03}
POND = {
    "type": "pond",
    "stage_area": [[10, 100], [11, 300], [12, 450]],
    "orifices": [{"invert": 10.2, "diameter": 0.15}],
    "weirs": [{"crest": 11.2, "length": 1.5}],
}
TANK = {"type": "pond", "stage_area": [[0, 100], [2, 100]]}


def site(solver="finite-volume", **pond):
    """A lot that drains through a swale and a pond to a ditch, with a bank beside the pond."""
    plane = {"type": "plane", "length": 50, "width": 200, "slope": 0.03, "friction": MANNING}
    ditch = {"type": "channel", "length": 100, "bottom_width": 1, "side_slopes": [3, 3]}
    ditch |= {"slope": 0.01, "friction": MANNING}
    return overland.Model(
        run={"duration": "3 h"},
        rain=[(0, 40 * MM_H), (900, 120 * MM_H), (1800, 0)],
        solver=solver,
        surfaces={
            "lot": {**plane, "along": "swale"},
            "swale": {**ditch, "to": "pond"},
            "bank": {**plane, "width": 20, "along": "pond"},
            "pond": {**POND, **pond, "to": "ditch"},
            "ditch": ditch,
        },
    )


def alone(duration, **pond):
    return overland.Model(run={"duration": duration}, surfaces={"pond": {**TANK, **pond}})


def test_a_linear_reservoir_matches_its_closed_form():
    assert figures_ponds.linear_reservoir_error() < 1e-3


def test_a_pond_matches_a_storage_unit_of_swmm():
    pytest.importorskip("pyswmm")
    ours, theirs = figures_ponds.against_swmm()
    assert ours == pytest.approx(theirs, rel=0.01)


def test_a_tank_empties_through_an_orifice_as_torricelli_says():
    model = alone(600, initial_stage=2, orifices=[{"invert": 0, "diameter": 0.1}])
    result = model.run()
    gain = 0.61 * np.pi * 0.05**2 * np.sqrt(2 * overland.GRAVITY)
    root_of_head = np.sqrt(1.95) - gain * result.time / 200
    assert result.discharge == pytest.approx(gain * root_of_head, rel=1e-4)
    assert result.surfaces["pond"].peak_stage == pytest.approx(2)


def test_seepage_and_evaporation_share_a_pond_until_it_is_dry():
    model = alone("30 d", initial_stage=0.3, seepage="20 mm/d", evaporation="10 mm/d")
    balance = model.run().balance
    assert (balance.infiltration, balance.evaporation) == pytest.approx((20, 10))
    assert balance.storage == pytest.approx(0, abs=1e-9)
    assert balance.error < 1e-10


def test_rain_fills_a_pond_unless_it_catches_none():
    wet = alone("1 h").replace({"rain": "50 mm/h"})
    assert wet.run().surfaces["pond"].peak_stage == pytest.approx(0.05)
    assert wet.replace({"surfaces.pond.catches_rain": False}).run().balance.storage == 0


def test_a_full_pond_passes_its_inflow_and_warns():
    with pytest.warns(overland.RangeWarning, match="'pond' overtop"):
        result = alone(3000, inflow=0.1).run()
    assert result.discharge[result.time < 1999].max() == 0
    assert result.discharge[result.time > 2011] == pytest.approx(0.1)
    assert result.peak_discharge == pytest.approx(0.1)
    assert result.balance.outflow == pytest.approx(100, rel=1e-5)
    assert result.balance.error < 1e-10


def routing_solvers():
    solvers = overland.components(overland.Solver).items()
    return [name for name, kind in solvers if issubclass(kind, overland.RoutingSolver)]


@pytest.mark.parametrize("solver", routing_solvers())
def test_a_pond_in_a_network_works_under_every_solver(solver):
    result = site(solver, seepage="10 mm/h").run(fields=True)
    assert result.balance.error < (1e-2 if solver == "lax-wendroff" else 1e-10)
    assert misfit(result.discharge, figures_ponds.routed_apart(result)) < 0.01
    stage = result.surfaces["pond"].peak_stage
    assert 10 + result.fields["pond"].depth.max() == pytest.approx(stage, abs=0.005)


def test_stepping_and_restarting_give_the_same_run():
    model = site(initial_stage=10.5)
    stepped = overland.Simulation(model)
    for time in range(60, 1861, 60):
        stepped.advance(time)
    restarted = pickle.loads(pickle.dumps(stepped))
    for simulation in (stepped, restarted):
        simulation.advance(3600)
    assert restarted.discharge == stepped.discharge
    assert stepped.discharge == pytest.approx(model.run(times=[3600]).discharge[0], rel=3e-3)
    assert stepped.balance.error < 1e-10


def test_one_pond_drains_into_another():
    linear = {**TANK, "rating": [[0, 0], [2, 0.2]]}
    surfaces = {"upper": {**linear, "initial_stage": 1, "to": "lower"}, "lower": linear}
    result = overland.Model(run={"duration": 5000}, surfaces=surfaces).run()
    nash_cascade = 0.1 * result.time / 1000 * np.exp(-result.time / 1000)
    assert misfit(result.discharge, nash_cascade) < 1e-3
    assert result.balance.inflow == 0


def test_a_pond_survives_its_files(tmp_path):
    model = site()
    model.save(tmp_path / "site.toml")
    assert overland.load(tmp_path / "site.toml") == model
    smaller = model.replace({"surfaces.pond.orifices.0.diameter": "4 in"})
    assert smaller.run().surfaces["pond"].peak_stage > model.run().surfaces["pond"].peak_stage


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stage_area": [[0, 9], [2, 9], [1, 9]]}, "row 3 has a lower stage than row 2. List"),
        ({"stage_area": [[0, 9], [0, 10]]}, "row 2 repeats the stage"),
        ({"stage_area": [[0, 9], [1, 0]]}, "row 2 has an area of 0"),
        ({"stage_area": [[0, 9], [1]]}, r"row 2 is \[1\]. Write every row"),
        ({"stage_area": [[0, 9], [1, "3 m"]]}, "row 2 has a bad area"),
        ({"stage_area": None, "volumes": [[0, 0, 0], [5, 1, 9], [5, 2, 9]]}, "row 3 repeats"),
        ({"rating": [[0, 0], [1, 2], [2, 1]]}, "row 3 has a smaller discharge"),
        ({"rating": [[0, 0], [1, 2]]}, "ends below the brim"),
        ({"orifices": [{"invert": -1, "diameter": 1}]}, "orifices.0.invert.*below the bed. Give"),
        ({"weirs": [{"crest": 3, "length": 1}]}, "weirs.0.crest.*above the brim"),
        ({"initial_volume": 500}, "more than the pond holds"),
        ({"slope": 0.1}, "slope: unknown key"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(keys, words):
    with pytest.raises(overland.InputError, match=words):
        alone(60, **keys)
