"""Faults that users of other runoff models met."""

import numpy as np
import pytest

import overland
from overland.routing.kinematic import cascade
from support import MM_H, case

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")
both_solvers = pytest.mark.parametrize("solver", ["finite-volume", "lax-wendroff"])

MANNING = {"type": "manning", "n": 0.03}
PLANE = {"type": "plane", "length": 100, "width": 1, "slope": 0.05, "friction": MANNING}
DITCH = {"type": "channel", "length": 100, "slope": 0.01, "friction": MANNING}
TRIANGLE = {**DITCH, "bottom_width": 0, "side_slopes": [2, 2]}


def soil(rate):
    return {"type": "constant", "rate": rate}


@both_solvers
def test_a_dry_triangle_gives_exactly_nothing_until_water_arrives(solver):
    changes = {
        "rain": [(600, "50 mm/h")],
        "surfaces.plane.along": "ditch",
        "surfaces.ditch": TRIANGLE,
    }
    result = case("plane", {**changes, "solver.type": solver}).run(fields=True)
    assert not result.discharge[result.time <= 600].any()
    assert (result.discharge[result.time > 600] > 0).all()
    assert np.isfinite(result.fields["ditch"].velocity).all()


@both_solvers
def test_a_vanishing_inflow_gives_no_nan(solver):
    changes = {"surfaces.plane": {**TRIANGLE, "inflow": 1e-30}, "solver.type": solver}
    result = case("plane", changes).run(fields=True)
    assert not result.discharge.any()
    assert np.isfinite(result.fields["plane"].depth).all()
    assert result.balance.inflow == pytest.approx(3600e-30, rel=1e-12, abs=0)


def test_a_second_storm_makes_no_spike():
    rain = 50 * MM_H
    steps = [(0, rain), (1800, 0), (23400, rain), (25200, 0)]
    result = case("plane", {"rain": steps, "run.duration": "8 h"}).run()
    assert result.peak_discharge == pytest.approx(rain * 100, rel=1e-9)


def steps_taken(model, monkeypatch):
    counts, route = [], cascade.route

    def counting(*arguments):
        outcome = route(*arguments)
        counts.append(outcome[1])
        return outcome

    with monkeypatch.context() as patch:
        patch.setattr(cascade, "route", counting)
        model.run()
    return sum(counts)


def test_drizzle_and_long_recessions_take_no_more_steps_than_they_need(monkeypatch):
    base = steps_taken(case("plane"), monkeypatch)
    assert steps_taken(case("plane", {"rain": "1e-6 mm/h"}), monkeypatch) < base / 10
    # In a long recession the celerity falls as L / t, so 64 cells need 64 steps for each e-fold.
    needed = 64 * np.log(47.5 / 0.5)
    assert steps_taken(case("plane", {"run.duration": "48 h"}), monkeypatch) < base + 1.2 * needed


@pytest.mark.parametrize("name", ["plane", "v-catchment", "shock"])
def test_equilibrium_is_crossed_in_a_few_steps_and_is_exact(name, monkeypatch):
    steady = case(name, {"rain": "20 mm/h", "solver.cells": 200})
    short, long = (steady.replace({"run.duration": d}) for d in ("10 h", "5 d"))
    # Ten steps a day, in all.
    assert steps_taken(long, monkeypatch) < steps_taken(short, monkeypatch) + 10 * 5
    result = long.run()
    assert result.discharge[result.time > 36_000] == pytest.approx(20 * MM_H * result.area, 1e-6)
    assert result.balance.error < 1e-12


@both_solvers
@pytest.mark.parametrize("link", ["to", "along"])
def test_a_surface_at_equilibrium_wakes_for_each_change_above_it(solver, link):
    """The canopy fills at 3,600 s, the inflow starts at 7,200 s, and the rain ends at 10,800 s."""
    canopy = {"interception": "50 mm", "canopy_cover": 0.5}
    above = {**PLANE, **canopy, "rain": [(0, "50 mm/h"), (10_800, 0)], link: "plane"}
    changes = {"surfaces.above": {**above, "inflow": [(7200, 0.002)]}, "rain": "50 mm/h"}
    model = case("plane", {**changes, "solver.type": solver})
    caught = 50 * MM_H * 100
    expected = [1.5 * caught, 2 * caught, 2 * caught + 0.002, caught + 0.002]
    assert model.run(times=[3590, 7190, 10_790, 14_400]).discharge == pytest.approx(expected, 2e-3)


def test_run_on_to_a_thirsty_plane_all_soaks_in():
    below = {**PLANE, "infiltration": soil("500 mm/h")}
    result = case("plane", {"surfaces.plane.to": "below", "surfaces.below": below}).run(fields=True)
    assert result.balance.outflow == result.peak_discharge == 0
    assert result.fields["below"].depth.min() == 0
    assert result.balance.infiltration == pytest.approx(2.5 * 2 - result.balance.storage, rel=1e-12)


@pytest.mark.parametrize(
    "section", [{"bottom_width": 0.5}, {"bottom_width": 0.5, "side_slopes": [1, 1]}]
)
def test_a_channel_loses_no_more_than_it_gets(section):
    ditch = {**DITCH, **section, "inflow": "0.1 L/s", "infiltration": soil(1e-3 / 50)}
    balance = case("plane", {"rain": None, "surfaces.plane": ditch}).run().balance
    assert balance.outflow == 0
    assert 0.9 * 0.36 < balance.infiltration <= 0.36
    assert balance.error < 1e-12


@both_solvers
def test_the_output_interval_changes_nothing(solver):
    storm = {"rain": [(0, "50 mm/h"), (1803.7, 0)], "solver.type": solver}
    fine, coarse = (case("shock", {**storm, "run.output_interval": s}).run() for s in (1, 600))
    assert fine.balance == coarse.balance
    assert fine.balance.rain == pytest.approx(50 * MM_H * 1803.7 * 3600, rel=1e-12)
    assert np.array_equal(fine.discharge[::600], coarse.discharge)
    assert fine.time_to_peak == coarse.time_to_peak


@pytest.mark.parametrize(
    "surface",
    [
        {**DITCH, "bottom_width": 0.3, "side_slopes": [1, 4]},
        {**PLANE, "friction": {"type": "laminar-turbulent", "k": 500}},
    ],
)
def test_a_pulse_conserves_water_to_round_off(surface):
    pulse = {**surface, "inflow": [(0, 0), (100, "20 L/s"), (160, 0)]}
    balance = case("plane", {"rain": None, "surfaces.plane": pulse}).run().balance
    assert balance.outflow + balance.storage == pytest.approx(1.2, rel=1e-13)


def test_each_balance_term_equals_its_hand_sum():
    changes = {
        "rain": "50 mm/h",
        "surfaces.*.inflow": "1 L/s",
        "surfaces.*.infiltration": soil("10 mm/h"),
    }
    balance = case("plane", changes).run().balance
    top, foot, gain = 1e-3, 1e-3 + 40 * MM_H * 100, 40 * MM_H
    stored = (0.03 / 0.05**0.5) ** 0.6 * (foot**1.6 - top**1.6) / (1.6 * gain)
    assert (balance.rain, balance.inflow, balance.infiltration) == pytest.approx(
        (5, 3.6, 1), rel=1e-12
    )
    assert balance.storage == pytest.approx(stored, rel=1e-4)
    assert balance.outflow == pytest.approx(7.6 - stored, rel=1e-4)


def test_losses_go_on_after_the_rain_until_the_plane_is_dry():
    balance = case("plane", {"surfaces.*.infiltration": soil("20 mm/h")}).run().balance
    assert balance.storage == 0
    assert balance.infiltration > 1.05 * 20 * MM_H * 1800 * 100


@both_solvers
def test_a_steady_start_stays_steady(solver):
    changes = {"rain": "10 mm/h", "run.initial_runoff": "10 mm/h", "solver.type": solver}
    result = case("shock", changes).run()
    assert result.discharge == pytest.approx(10 * MM_H * 3600, rel=1e-4)
    assert result.balance.storage == pytest.approx(result.balance.initial_storage, rel=1e-4)


def test_a_steady_start_leaves_channels_dry():
    result = case("v-catchment", {"run.initial_runoff": "5 mm/h"}).run()
    assert result.discharge[0] == 0
    assert result.hydrographs["left"][0] == pytest.approx(5 * MM_H * 8e5)
    assert result.balance.error < 1e-10


def test_a_surface_may_have_its_own_rain():
    result = case("v-catchment", {"surfaces.left.rain": 0}).run()
    assert not result.hydrographs["left"].any()
    assert result.balance.rain == pytest.approx(10.8 * MM_H * 5400 * 8.2e5)


def test_the_order_of_the_surfaces_does_not_matter():
    model = case("rangeland")
    shuffled = model.replace({"surfaces": dict(reversed(list(model.surfaces.items())))})
    assert np.array_equal(model.run().discharge, shuffled.run().discharge)


def test_flow_surges_when_the_rain_stops_disturbing_it():
    law = {"type": "fawkes-a", "k0": 60, "a": "30 h/in", "transition_reynolds": 5000}
    result = case(
        "plane", {"surfaces.*.friction": law, "run.output_interval": 0.01, "run.duration": 1801}
    ).run()
    # The depth has no time to change, and laminar discharge goes as 1 / K.
    assert result.discharge[180001] / result.discharge[180000] == pytest.approx(
        1 + 30 * 50 / 25.4 / 60, rel=2e-3
    )


def test_a_chain_deeper_than_the_recursion_limit_runs():
    chain = {f"p{i}": {**PLANE, "to": f"p{i + 1}"} for i in range(1500)} | {"p1500": PLANE}
    model = overland.Model(
        run={"duration": 60}, rain="50 mm/h", solver={"cells": 4}, surfaces=chain
    )
    assert model.run().discharge[-1] == pytest.approx(
        0.05**0.5 / 0.03 * (50 * MM_H * 60) ** (5 / 3), rel=1e-3
    )
