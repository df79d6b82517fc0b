"""Fitting through the Python interface."""

import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np
import pytest

import overland
from framework.synthetic import BOUNDS, COARSE, LOSS, TRUTH, N, event, observe
from overland.model.calibration import Calibration
from overland.studies.calibration import search
from overland.studies.calibration.event import Event, resampled
from support import MM_H, case

pytestmark = pytest.mark.filterwarnings("error::overland.CalibrationWarning")

ONLY_N = {N: BOUNDS[N]}
OFFSET = {"observed.offset": ["-20 min", "20 min"]}
FORMULAS = {
    "sum-of-squares": lambda s, o: np.sum((s - o) ** 2),
    "rmse": lambda s, o: np.sqrt(np.mean((s - o) ** 2)),
    "normalised-sum-of-squares": lambda s, o: np.sum((s - o) ** 2) / np.sum(o**2),
    "nse": lambda s, o: 1 - np.mean((s - o) ** 2) / o.var(),
    "kge": lambda s, o: (
        1
        - np.sqrt(
            (np.corrcoef(s, o)[0, 1] - 1) ** 2
            + (s.std() / o.std() - 1) ** 2
            + (s.sum() / o.sum() - 1) ** 2
        )
    ),
}


@attrs.frozen
class Picky(overland.FrictionLaw):
    """Manning's law in disguise, which refuses the smoothest values."""

    name = "picky"
    drag: float = overland.parameter(gt=0)

    def __attrs_post_init__(self):
        if self.drag < 10:
            raise overland.InputError("is too smooth.", key="drag")

    def friction_factor(self, flow):
        return 8 * overland.GRAVITY * (self.drag / 1000) ** 2 / np.cbrt(flow.hydraulic_radius)


def test_rmse_and_nse_have_the_same_optimum():
    noisy = event(noise=0.05)
    rmse, nse = (overland.calibrate(noisy, BOUNDS, objective=name) for name in ("RMSE", "NSE"))
    assert rmse.parameters == pytest.approx(nse.parameters, rel=1e-5)


@pytest.mark.parametrize("objective", FORMULAS)
def test_running_the_reported_values_gives_the_reported_score(objective):
    model = event(noise=0.03, clock_error=300)
    fit = overland.calibrate(model, ONLY_N | OFFSET, objective=objective)
    again = model.replace(fit.parameters).run()
    expected = FORMULAS[objective](again.at_observations, again.observed[1])
    assert fit.objective == pytest.approx(expected, rel=1e-9)
    assert fit.nse == again.nse
    true = model.replace({N: 0.03, "observed.offset": -300}).run()
    assert fit.kge >= true.kge if objective == "kge" else fit.nse >= true.nse - 1e-3


def test_equal_bounds_hold_a_parameter():
    fit = overland.calibrate(event(start={N: 0.1, LOSS: 0}), ONLY_N | {LOSS: ["10 mm/h"] * 2})
    assert fit.parameters == pytest.approx(TRUTH, rel=1e-3)
    assert fit.standard_errors[LOSS] is None


@pytest.mark.parametrize("corner", list(itertools.product([1e-4, 10], [0, 0.01], [-9000, 9000])))
def test_every_corner_of_the_bounds_gives_a_result_or_names_the_parameter(corner):
    paths = (N, LOSS, "observed.offset")
    held = {path: [value, value] for path, value in zip(paths, corner, strict=True)}
    with pytest.raises(overland.InputError, match=r"observed\.offset"):
        overland.calibrate(event(), held)
    del held["observed.offset"]
    with pytest.warns(overland.OverlandWarning, match="poor"):
        fit = overland.calibrate(event(), held)
    assert (tuple(fit.parameters.values()), fit.evaluations) == (corner[:2], 1)
    assert np.isfinite([fit.objective, fit.nse, fit.kge]).all()


def test_a_start_that_gives_no_runoff_is_no_obstacle():
    model = event({LOSS: "46 mm/h"}, start={N: 0.1, LOSS: "400 mm/h"})
    assert not model.run().discharge.any()
    fit = overland.calibrate(model, ONLY_N | {LOSS: [0, "1000 mm/h"]})
    assert fit.parameters == pytest.approx({N: 0.03, LOSS: 46 * MM_H}, rel=5e-3)


def test_a_multiplier_keeps_the_pattern_and_carries_over():
    lower = {"type": "plane", "length": 30, "width": 1, "slope": 0.02}
    lower["friction"] = {"type": "manning", "n": 0.12}
    pair = {"surfaces.lower": lower, "surfaces.plane.to": "lower"}
    model = event(
        pair, start={"surfaces.plane.friction.n": 0.01, "surfaces.lower.friction.n": 0.04}
    )
    fit = overland.calibrate(model, {N: {"low": 0.2, "high": 5, "multiplier": True}})
    assert fit.parameters[N] == pytest.approx(3, rel=1e-3)
    assert [own.value for own in fit.model.find(N)] == pytest.approx([0.03, 0.12], rel=1e-3)
    assert fit.predict(case("plane")).model.find(N)[0].value == pytest.approx(0.09, rel=1e-3)


def test_a_strangers_parameter_is_fitted_around_values_that_fail():
    model = event(start={"surfaces.plane.friction": Picky(200)})
    with pytest.warns(overland.CalibrationWarning, match="could not be run.*too smooth") as caught:
        fit = overland.calibrate(model, {"surfaces.plane.friction.drag": [2, 300]})
    assert len(caught) == 1
    assert fit.model.surfaces["plane"].friction.drag == pytest.approx(30, rel=1e-3)
    with pytest.raises(overland.InputError, match=r"no values were found.*drag.*too smooth"):
        overland.calibrate(model, {"surfaces.plane.friction.drag": [2, 5]})


def test_a_strangers_calibrator_is_handed_the_unit_cube():
    @attrs.frozen
    class Scan(overland.Calibrator):
        name = "scan"

        def minimise(self, problem):
            points = np.linspace(problem.low, problem.high, 5)
            costs = problem.costs(points)
            return overland.Minimum(x=points[costs.argmin()], cost=costs.min(), converged=False)

    with pytest.warns(overland.CalibrationWarning, match="'scan' search did not converge"):
        fit = overland.calibrate(event(), {N: [0.003, 0.3]}, type=Scan())
    assert fit.parameters[N] == pytest.approx(0.03)  # the middle of a log scale


def test_a_slope_takes_its_bounds_as_angles():
    model = event(start={"surfaces.plane.slope": 0.2})
    fit = overland.calibrate(model, {"surfaces.plane.slope": ["1 deg", "20 deg"]})
    assert fit.model.surfaces["plane"].slope == pytest.approx(0.05, rel=1e-3)


def test_a_depth_rate_cannot_fix_the_width():
    result = event(start={}).run()
    depths = np.column_stack([result.time, result.discharge / result.area])
    model = event().replace({"observed": {"runoff": depths}})
    with pytest.warns(overland.CalibrationWarning, match="cannot fix surfaces.plane.width"):
        fit = overland.calibrate(model, ONLY_N | {"surfaces.plane.width": [0.5, 3]})
    assert fit.parameters[N] == pytest.approx(0.03, rel=1e-3)


def test_sliding_observations_out_of_the_run_earns_nothing():
    """Only the last readings are large, and the model can match none of them."""
    pairs = [(time, 0.0 if time < 3300 else 0.01) for time in range(0, 3601, 60)]
    held = Event.of(
        event({LOSS: "100 mm/h"}).replace({"observed": {"discharge": pairs}}), Calibration()
    )
    costs = [np.sum((held.compute({"observed.offset": s}) - held.values) ** 2) for s in (0, 900)]
    assert costs == pytest.approx([6e-4, 6e-4])


def test_a_joint_fit_shares_roughness_and_gives_each_storm_its_clock():
    storms = {
        "light": event({"rain.steps.0.1": 25 * MM_H}, clock_error=-120),
        "heavy": event(clock_error=420),
    }
    clocks = {"observed.offset": {"low": -900, "high": 900, "per_event": True}}
    fit = overland.calibrate(storms, ONLY_N | clocks, objective="nse")
    expected = {N: 0.03, "observed.offset@light": 120, "observed.offset@heavy": -420}
    assert fit.parameters == pytest.approx(expected, rel=5e-3)
    assert fit.predict(event()).model.observed.offset == 0


def test_a_joint_fit_says_which_table_it_follows():
    tables = [{"calibration.parameters": {N: [0.01, high]}} for high in (0.1, 0.2)]
    with pytest.warns(overland.CalibrationWarning, match="that of 1. The different one in 2"):
        overland.calibrate([event(start=table) for table in tables])


def test_a_uniform_step_interpolates_and_skips_gaps():
    times = np.array([30.0, 90, 150, 210, 900, 960, 1020])
    unmarked, marked = np.empty((0, 2)), np.array([[90.0, 150]])
    grid, values = resampled(times, 2 * times, unmarked, Calibration(step=100), 990)
    assert (grid.tolist(), values.tolist()) == ([100, 200, 900], [200, 400, 1800])
    grid, _ = resampled(times, times, marked, Calibration(step=100, max_gap=700), 990)
    assert grid.tolist() == list(range(200, 901, 100))


def test_the_objective_at_a_uniform_step_sums_over_that_step():
    model = event(noise=0.05)
    fit = overland.calibrate(model, ONLY_N, step="3 min")
    misses = fit.model.run().discharge - np.array(model.observed.discharge)[:, 1]
    assert fit.objective == pytest.approx(np.sum(misses[::3] ** 2), rel=1e-9)


def test_a_value_at_a_bound_is_flagged():
    with pytest.warns(overland.CalibrationWarning, match=r"friction\.n ended at its lower bound"):
        fit = overland.calibrate(event(), {N: [0.04, 0.2]})
    assert fit.at_bound == (N,)
    assert fit.parameters[N] == pytest.approx(0.04, rel=1e-3)


@pytest.mark.parametrize("noise", [0, 0.02])
def test_parameters_that_act_only_as_a_product_are_flagged(noise):
    soil = {"type": "green-ampt", "conductivity": "5 mm/h", "suction": 0.1, "deficit": 0.2}
    suction, deficit = (f"surfaces.plane.infiltration.{key}" for key in ("suction", "deficit"))
    model = event({"surfaces.plane.infiltration": soil}, noise=noise)
    with pytest.warns(overland.CalibrationWarning, match="is undone by one in"):
        fit = overland.calibrate(
            model, ONLY_N | {suction: [0.01, 1], deficit: [0.1, 0.5]}, starts=1
        )
    assert fit.undetermined == (suction, deficit)
    assert fit.parameters[suction] * fit.parameters[deficit] == pytest.approx(0.02, rel=0.05)
    assert 0 < fit.standard_errors[N] < 0.003


@pytest.mark.filterwarnings("ignore::overland.KinematicWarning")
def test_a_runs_warning_is_given_once():
    flat = event({"surfaces.plane.length": 5, "surfaces.plane.slope": 1e-4, N: 0.007})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        overland.calibrate(flat, ONLY_N, starts=1)
    assert [entry.category for entry in caught] == [overland.KinematicWarning]


def test_the_answer_does_not_depend_on_the_workers(monkeypatch):
    monkeypatch.setattr(search, "_WORTH_SHARING_SECONDS", 0)
    models = [event(noise=0.05, seed=seed) for seed in range(2)]
    with ThreadPoolExecutor(2) as threads:
        ways = [{"workers": 1}, {"workers": 2}, {"executor": threads}]
        joint = [overland.calibrate(models, ONLY_N, starts=1, **way) for way in ways]
        alone = [overland.calibrate_each(models, ONLY_N, starts=1, **way) for way in ways]
    assert len({(fit.parameters[N], fit.evaluations, fit.objective) for fit in joint}) == 1
    assert len({(fits.mean[N], fits.deviation[N]) for fits in alone}) == 1


def test_separate_fits_give_statistics_and_predictions():
    truths = {"a1": 0.02, "a2": 0.03, "b1": 0.05, "b2": 0.06}
    fits = overland.calibrate_each({name: event({N: n}) for name, n in truths.items()}, ONLY_N)
    assert fits.mean[N] == pytest.approx(0.04, rel=1e-3)
    assert fits.deviation[N] == pytest.approx(np.sqrt(0.001 / 3), rel=1e-3)
    assert fits.compare("a*", ["b1", "b2"])[N].t == pytest.approx(-3 * np.sqrt(2), rel=5e-3)
    assert fits.predict(event({N: 0.04})).nse > 0.99999
    for groups, complaint in [("c* b*", "no event"), ("a1 b*", "two events"), ("* b*", "both")]:
        with pytest.raises(overland.InputError, match=complaint):
            fits.compare(*groups.split())


def test_the_response_surface_holds_the_objective_of_plain_runs():
    model = event(noise=0.02)
    surface = overland.calibrate(model, BOUNDS, objective="nse").response_surface(LOSS, N, points=3)
    assert surface.axes[LOSS] == pytest.approx(np.array([1, 10, 100]) * MM_H)
    assert surface.objective[1, 2] == pytest.approx(model.replace({N: 0.3}).run().nse, rel=1e-6)


@pytest.mark.parametrize(
    ("parameters", "complaint"),
    [
        ({}, r"calibration\.parameters: is missing"),
        ({"surfaces.*.friction.m": [1, 2]}, "matches nothing"),
        ({N: [0.3, 0.01]}, r"friction\.n: 0.3 is above 0.01"),
        ({N: [0, 1]}, r"friction\.n: the lower bound must be above 0"),
        ({N: [0.01, float("nan")]}, "the upper bound nan is not a finite"),
        ({N: [0.01]}, "a list of 2 values"),
        ({N: 0.03}, r"as \[low, high\]"),
        ({N: {"low": 1, "hihg": 2}}, "Did you mean 'high'"),
        (
            {N: {"low": 1, "high": 200, "multiplier": True}},
            "would make surfaces.plane.friction.n 20",
        ),
        ({LOSS: [1, 50]}, 'Did you mean "1 mm/h"'),
        ({LOSS: ["1 mm", "5 mm"]}, "wrong dimensions"),
        ({"solver.cells": [10, 50]}, "by a sweep"),
        ({"surfaces.plane.friction": [1, 2]}, "Name a number inside it: n"),
        ({"observed.offset": {"low": -9, "high": 9, "scale": "log"}}, "cannot go below 0"),
        (ONLY_N | {"surfaces.plane.friction.n": [0.01, 1]}, "Keep one"),
        ({"surfaces.plane.*": [1, 2]}, r"surfaces\.plane\.\*"),
    ],
)
def test_bad_parameters_are_refused(parameters, complaint):
    with pytest.raises(overland.InputError, match=complaint):
        overland.calibrate(event(), parameters)


@pytest.mark.parametrize(
    ("changes", "settings", "complaint"),
    [
        ({"observed": None}, {}, "observed: is missing"),
        ({"observed.offset": "2 h"}, {}, "spans 7200 to 10800 s, and the run 0 to 3600 s"),
        ({"observed.discharge": [[60, 1]]}, {}, r"more observations within the run \(1\)"),
        ({"observed.discharge": [[0, 0.1], [9, 0.1], [99, 0.1]]}, {"objective": "nse"}, "not vary"),
        ({}, {"objective": "rsme"}, "Did you mean 'rmse'"),
        ({}, {"objectve": "nse"}, "calibration.objectve: unknown key. Did you mean 'objective'"),
        ({}, {"type": "rosenbrok"}, "Did you mean 'rosenbrock'"),
        ({}, {"starts": 0}, "calibration.starts: must be at least 1"),
        ({}, {"step": 1e-9}, "calibration.step: the output would hold"),
    ],
)
def test_bad_settings_are_refused(changes, settings, complaint):
    with pytest.raises(overland.InputError, match=complaint):
        overland.calibrate(event().replace(changes), ONLY_N, **settings)


def test_a_dry_record_can_be_fitted_by_squares():
    dry = observe(case("plane", COARSE | {LOSS: "60 mm/h"}))
    with pytest.warns(overland.CalibrationWarning, match="hardly responds"):
        fit = overland.calibrate(dry, BOUNDS, starts=1)
    assert (fit.objective, fit.nse, fit.undetermined) == (0, None, (N, LOSS))
