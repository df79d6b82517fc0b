"""What a sweep runs, and what it reports."""

import concurrent.futures
import warnings

import attrs
import numpy as np
import pytest

import overland
from overland import InputError, limits
from overland_plugins.friction import Chezy, Manning
from support import MM_H, case, reference

N = "surfaces.*.friction.n"
FRICTION = "surfaces.*.friction"


def sweep(model, axes=None, **settings):
    return overland.sweep(model, axes, **{"workers": 1, **settings})


def observed_plane():
    return case("plane", {"observed": {"discharge": reference("plane").T}})


def test_a_grid_has_every_combination_and_each_follows_the_closed_form():
    result = sweep(case("plane"), {N: [0.02, 0.04, 0.08], "rain.rate": ["25 mm/h", "2 in/h"]})
    n, rain = result.axes["n"], result.axes["rain_rate"]
    assert n.tolist() == [0.02, 0.02, 0.04, 0.04, 0.08, 0.08]
    assert rain == pytest.approx(np.tile([25, 50.8], 3) * MM_H)
    # On the rising limb the depth at the foot is rain × time.
    rising = np.sqrt(0.05) / n * (rain * 120) ** (5 / 3)
    assert result.discharge[:, result.time == 120].ravel() == pytest.approx(rising, rel=1e-3)
    assert result.peak_discharge == pytest.approx(rain * 100, rel=1e-3)
    assert result.label(1) == "n 0.02, rain_rate 50.8 mm/h"


def test_law_by_solver_by_storm_gives_what_single_runs_give():
    laws = {"manning": Manning(0.03), "chezy": {"type": "chezy", "c": 10}}
    storms = {"brief": [["0 s", "90 mm/h"], ["5 min", 0]], "long": "20 mm/h"}
    axes = {
        FRICTION: list(laws.values()),
        "solver": ["finite-volume", "lax-wendroff"],
        "rain": {"values": storms, "name": "storm"},
    }
    result = sweep(case("plane"), axes)
    members = list(zip(*result.axes.values(), strict=True))
    assert list(result.axes) == ["friction", "solver", "storm"]
    assert len(set(members)) == 8
    for member, (law, solver, storm) in enumerate(members):
        alone = case("plane", {FRICTION: laws[law], "solver": solver, "rain": storms[storm]}).run()
        assert np.array_equal(result.discharge[member], alone.discharge)
        assert result.outflow[member] == alone.balance.outflow
        assert result.model(member) == alone.model


@pytest.mark.parametrize(
    ("axes", "expected"),
    [
        (
            {FRICTION: [Manning(0.03), Manning(0.1), Chezy(9)]},
            ["manning n=0.03", "manning n=0.1", "chezy"],
        ),
        ({FRICTION: [Chezy(9), Chezy(9)]}, ["chezy c=9 #1", "chezy c=9 #2"]),
        (
            {"surfaces.*.infiltration": [None, {"type": "constant", "rate": 0}]},
            ["none", "constant"],
        ),
        ({"rain": [{"rate": "5 mm/h"}, "1 in/h"]}, ["5 mm/h", "1 in/h"]),
        ({N: {"values": {"low": 0.02, "high": 0.1}}}, ["low", "high"]),
    ],
)
def test_labels_say_what_differs(axes, expected):
    result = sweep(case("plane"), axes)
    assert [list(labels) for labels in result.axes.values()] == [expected]
    assert not result.failures


def test_axes_are_named_by_the_shortest_end_that_tells_them_apart():
    model = case("shock")
    upper, lower = model.order[0], model.order[-1]
    axes = {f"surfaces.{upper}.slope": [0.1], f"surfaces.{lower}.slope": [0.1], "solver.cells": [9]}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", overland.KinematicWarning)
        assert list(sweep(model, axes).axes) == [f"{upper}_slope", f"{lower}_slope", "cells"]


@pytest.mark.parametrize(
    ("path", "axis", "expected"),
    [
        (N, {"between": [0.01, 0.04], "count": 4}, [0.01, 0.02, 0.03, 0.04]),
        (N, {"between": [0.01, 1], "count": 3, "scale": "log"}, [0.01, 0.1, 1]),
        ("surfaces.*.slope", {"between": ["2 %", "45 deg"], "count": 2}, [0.02, 1]),
        ("solver.cells", {"between": [10, 20], "count": 4}, [10, 13, 17, 20]),
        ("solver.cells", range(10, 13), [10, 11, 12]),
        ("run.water_temperature", ["41 °F", "68 °F"], [5, 20]),
    ],
)
def test_numbers_are_read_as_their_own_key_reads_them(path, axis, expected):
    result = sweep(case("plane"), {path: axis})
    assert next(iter(result.axes.values())) == pytest.approx(expected)
    assert [result.model(m).find(path)[0].value for m in range(len(result))] == pytest.approx(
        expected
    )
    assert not result.failures


def test_a_multiplier_keeps_the_pattern():
    model = case("v-catchment", {"solver.cells": 8})
    before = np.array([setting.value for setting in model.find(N)])
    assert len(set(before)) > 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", overland.KinematicWarning)
        result = sweep(model, {N: {"values": [0.5, 2], "multiply": True}})
    assert [setting.value for setting in result.model(1).find(N)] == pytest.approx(2 * before)
    assert result.label(1) == "n_factor ×2"


def test_a_key_may_lie_in_a_component_that_a_later_axis_puts_in_place():
    result = sweep(case("plane"), {f"{FRICTION}.c": [5, 20], FRICTION: [Chezy(9)]})
    assert [result.model(m).surfaces["plane"].friction for m in (0, 1)] == [Chezy(5), Chezy(20)]


def test_a_sample_is_a_seeded_latin_hypercube_shared_by_the_other_axes():
    axes = {
        "solver.cells": [8, 16],
        N: {"between": [0.01, 1], "scale": "log"},
        "surfaces.*.slope": {"between": [0.1, 0.2]},
    }
    first, again, other = (sweep(case("plane"), axes, samples=10, seed=seed) for seed in (3, 3, 4))
    n, slope = first.axes["n"], first.axes["slope"]
    assert np.array_equal(n[:10], n[10:])
    strata = np.floor(np.log10(n[:10] / 0.01) * 5), np.floor((slope[:10] - 0.1) * 100)
    assert sorted(strata[0]) == sorted(strata[1]) == list(range(10))
    assert list(strata[0]) != list(strata[1])
    assert np.array_equal(first.discharge, again.discharge)
    assert not np.isin(other.axes["n"], n).any()


def test_a_sample_of_a_grid_too_large_to_run_has_no_repeats():
    axes = {N: np.linspace(0.02, 0.1, 2000), "surfaces.*.length": np.linspace(50, 99, 2000)}
    result = sweep(case("plane"), axes, samples=12)
    assert len(set(zip(*result.axes.values(), strict=True))) == len(result) == 12


def test_the_true_roughness_ranks_first():
    result = sweep(observed_plane(), {N: [0.1, 0.03, 0.02, 0.05]})
    assert result.best == 1
    assert result.nse[1] > 0.9999
    assert result.ranking[-1] == 0
    truth = reference("plane")[1]
    by_hand = 1 - ((result.discharge - truth) ** 2).sum(1) / ((truth - truth.mean()) ** 2).sum()
    assert result.nse == pytest.approx(by_hand)
    assert result.table()["rank"] == [1, 2, 3, 4]
    assert result.table()["nse"] == sorted(result.nse, reverse=True)


def test_the_score_that_ranks_can_be_chosen():
    # One has the wrong timing, which NSE minds more; the other the wrong volume, which KGE does.
    cases = {"late": {"observed.offset": "100 s"}, "big": {"surfaces.*.width": 1.1}}
    best = [
        sweep(observed_plane(), {"fault": {"cases": cases}}, rank_by=s).best for s in ("nse", "kge")
    ]
    assert best == [1, 0]


def test_storms_keep_their_own_duration_and_observations():
    cases = {
        "short": {"run": {"duration": "605 s"}, "observed": {"discharge": [[60, 0], [600, 1e-3]]}},
        "long": {"run.duration": "70 min", "run.output_interval": "1 min"},
    }
    result = sweep(case("plane", {"run.water_temperature": 5}), {"storm": {"cases": cases}})
    assert np.array_equal(result.time, np.arange(0, 4201, 10))
    assert np.array_equal(np.isnan(result.discharge[0]), result.time > 605)
    assert result.outflow[0] == result.model(0).run().balance.outflow
    assert result.model(0).settings.water_temperature == 5
    assert [(storm.label, len(storm.time)) for storm in result.storms] == [
        ("short", 2),
        ("long", 0),
    ]
    assert result.ranking.tolist() == [0]


def test_a_shorter_member_is_reported_at_its_very_end():
    result = sweep(case("plane"), {"run.duration": ["10 min", "20 min"]})
    assert result.discharge[0, result.time == 600] == pytest.approx(50 * MM_H * 100, rel=1e-3)


@attrs.frozen
class Touchy(overland.FrictionLaw):
    name = "touchy"
    valid_range = {"reynolds": (0, 10)}  # noqa: RUF012
    f: float = overland.parameter(units="1", gt=0)

    def friction_factor(self, flow):
        if self.f == 2:
            raise ZeroDivisionError("two is unlucky")
        return self.f


def test_failed_members_are_recorded_and_the_others_go_on():
    axes = {FRICTION: [{"type": "manning", "n": -0.03}, Touchy(2), "maning", Manning(0.03)]}
    with pytest.warns(overland.OverlandWarning, match="3 of 4 members failed") as caught:
        result = sweep(observed_plane(), axes)
    assert len(caught) == 1
    assert "surfaces.plane.friction.n: must be above 0" in result.failures[0]
    assert "two is unlucky" in result.failures[1]
    assert "Did you mean 'manning'" in result.failures[2]
    assert np.isnan(result.discharge).all(axis=1).tolist() == [True, True, True, False]
    assert result.table()["member"] == [3, 0, 1, 2]


@pytest.mark.parametrize("threads", [0, 4])
def test_warnings_are_gathered_into_one(threads):
    model, axes = case("plane", {FRICTION: Touchy(1)}), {f"{FRICTION}.f": np.linspace(3, 4, 30)}
    with (
        concurrent.futures.ThreadPoolExecutor(threads or 1) as pool,
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        filters = list(warnings.filters)
        result = overland.sweep(model, axes, **{"executor": pool} if threads else {"workers": 1})
        assert warnings.filters == filters
    assert [warning.category for warning in caught] == [overland.RangeWarning]
    assert "30 of 30 members" in str(caught[0].message)
    assert str(caught[0].message).count("fell outside") == 1
    assert [len(texts) for texts in result.warnings.values()] == [1] * 30


@pytest.mark.parametrize(
    ("axes", "settings", "complaint"),
    [
        (None, {}, "nothing to vary"),
        ({}, {}, "sweep.axes: is empty"),
        ({N: []}, {}, "is empty"),
        ({N: 0.03}, {}, "is not an axis"),
        ({"surfaces.*.fricton.n": [1]}, {}, "Did you mean 'friction'"),
        ({"storm": {"cases": {"a": {"rian": 0}}}}, {}, "Did you mean 'rain'"),
        ({N: {"between": [0.02, 0.1], "cuont": 3}}, {}, "Did you mean 'count'"),
        ({N: {"between": [0.02, 0.1]}}, {}, "no `count`"),
        ({N: {"between": [0.1, 0.1], "count": 3}}, {}, "low to high"),
        ({N: {"between": [0, 0.1], "count": 3}}, {}, "must be above 0"),
        ({"rain.rate": {"between": [10, 50], "count": 3}}, {}, '"10 mm/h"'),
        ({"rain.rate": {"between": [0, 1e-5], "scale": "log"}}, {"samples": 3}, "above 0"),
        ({"solver": {"between": [1, 2], "count": 2}}, {}, "has no range"),
        ({"solver": {"values": [2], "multiply": True}}, {}, "no number to multiply"),
        ({N: {"values": [0.1], "scale": "log"}}, {}, "only applies to `between`"),
        ({N: {"values": [0.1], "name": "time"}}, {}, "name of another"),
        ({N: [0.1], "surfaces.plane.friction.n": [0.2]}, {}, "and so does the axis"),
        ({"sweep.seed": [1]}, {}, "cannot vary itself"),
        ({N: [-1, -2]}, {}, "every member failed"),
        ({N: [0.1]}, {"samples": 0}, "sweep.samples"),
        ({N: [0.1]}, {"workers": 0}, "workers"),
        ({N: [0.1]}, {"executor": "dask"}, "executor"),
        ({N: range(10**12)}, {}, "limit"),
        ({N: range(1, 2000), "solver.cells": range(2, 2000)}, {}, "members, over the limit"),
        ({N: {"between": [0.01, 1]}}, {"samples": limits.SWEEP_MEMBERS}, "Lengthen the interval"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_remedy(axes, settings, complaint):
    with pytest.raises(InputError) as refusal:
        sweep(case("plane"), axes, **settings)
    assert complaint in str(refusal.value)
