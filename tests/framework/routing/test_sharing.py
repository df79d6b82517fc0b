"""Threads, shared ratings and fewer cells save time, and change no result."""

import threading

import attrs
import numpy as np
import pytest

import overland
from benchmarks.networks import network_text
from overland.routing.kinematic import branches
from support import SAMPLES, case, reference

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


@pytest.fixture
def tree(tmp_path):
    (tmp_path / "tree.toml").write_text(network_text("tree", 60))
    return overland.load(tmp_path / "tree.toml")


def test_any_number_of_threads_gives_the_same_bits(tree, monkeypatch):
    monkeypatch.setattr(branches, "_ALONE_SECONDS", 0)
    results = []
    for threads in ("1", "2", "5"):
        monkeypatch.setenv("OVERLAND_THREADS", threads)
        result = tree.run()
        results.append((np.array(list(result.hydrographs.values())).tobytes(), result.balance))
    assert results[0] == results[1] == results[2]


def test_each_reach_is_routed_once_after_its_donors_and_an_error_stops_all(monkeypatch):
    monkeypatch.setattr(branches, "_ALONE_SECONDS", -1)
    monkeypatch.setenv("OVERLAND_THREADS", "3")
    receivers, done = [2, 2, 6, 5, 5, 6, -1], []
    branches.in_drainage_order(receivers, lambda place, _: done.append(place))
    assert sorted(done) == list(range(7))
    assert all(done.index(place) < done.index(receivers[place]) for place in range(6))
    with pytest.raises(ZeroDivisionError):
        branches.in_drainage_order(receivers, lambda place, _: 1 / (place - 3))


def test_the_members_of_a_sweep_start_no_threads(tree, monkeypatch):
    monkeypatch.setattr(branches, "_ALONE_SECONDS", 0)
    monkeypatch.setenv("OVERLAND_THREADS", "4")
    monkeypatch.setattr(threading, "Thread", None)
    swept = overland.sweep(tree, {"surfaces.s0.slope": [0.01, 0.02]}, workers=1, progress=False)
    assert swept.failures == {}


def changing_law(factors):
    @attrs.frozen
    class Changing(overland.FrictionLaw):
        def friction_factor(self, flow):
            return factors[-1]

    return Changing()


def test_a_rating_is_shared_between_soils_but_not_after_a_law_has_changed():
    factors = [1.0]
    law = changing_law(factors)

    def rating(**changes):
        model = case("plane", {"surfaces.plane.friction": law, **changes})
        return overland.Simulation(model).reaches["plane"].rating

    _, first = rating(), rating()
    assert rating(rain=1e-6) is first
    factors.append(4.0)
    assert rating().velocity[0, 100] != first.velocity[0, 100]


def test_a_table_of_friction_is_shared_between_runs_but_not_after_a_law_has_changed():
    factors = [0.5]
    law = changing_law(factors)

    model = case("plane", {"surfaces.plane.friction": law, "solver": "diffusion"})
    first, second, third = (model.run().discharge for _ in range(3))
    assert first.tolist() == second.tolist() == third.tolist()
    factors.append(2.0)  # which halves the flow at a given depth
    assert model.run().discharge[10] == pytest.approx(first[10] / 2, rel=0.02)


def test_a_short_fast_outlet_gets_few_cells():
    assert len(overland.Simulation(case("faults/slow-rills")).reaches["s0"].x) < 200


def test_a_state_on_the_released_default_cells_goes_on_with_them():
    run = overland.Simulation(case("shock"))
    usual = len(run.cells)
    run.restore(overland.State.load(SAMPLES / "state-1-default-cells.npz"))
    assert len(run.cells) == 64 + 200 + 200 != usual
    times, expected = reference("shock")
    for time, discharge in list(zip(times, expected, strict=True))[60::40]:
        run.advance(time)
        assert run.discharge == pytest.approx(discharge, abs=0.01 * expected.max())
    again = overland.Simulation(case("shock"))
    again.restore(run.state())
    assert again.balance == run.balance
    assert run.balance.error < 1e-12
