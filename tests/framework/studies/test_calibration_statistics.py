"""Scores, standard errors, the t-test and the loss estimate, against outside values."""

import csv

import numpy as np
import pytest
from scipy import linalg, optimize, signal

import overland
from framework.synthetic import BOUNDS, LOSS, TRUTH, N, event, observe
from overland.studies.calibration.noise import Fitted, covariance
from support import MM_H, ROOT, case


def test_scores_by_hand_with_a_gap():
    simulated, observed = [2, 99, 4, 6], [1, np.nan, 2, 3]
    assert overland.nse(simulated, observed) == pytest.approx(1 - 14 / 2)
    assert overland.kge(simulated, observed) == pytest.approx(1 - np.sqrt(2))


@pytest.mark.parametrize("score", [overland.nse, overland.kge])
@pytest.mark.parametrize("pair", [([1, 2], [3, 3]), ([1], [1, 2]), ([np.nan, 1], [1, 2]), ([], [])])
def test_a_score_with_no_meaning_is_refused(score, pair):
    with pytest.raises(overland.InputError):
        score(*pair)


def test_the_1970_comparison_of_light_and_heavy_grazing():
    with (ROOT / "tests" / "tables" / "woolhiser-watersheds.csv").open() as lines:
        rows = list(csv.DictReader(lines))
    light, heavy = ([float(r["k"]) for r in rows if r["grazing"] == g] for g in ("light", "heavy"))
    test = overland.t_test(light, heavy)
    assert test.means == pytest.approx((6029, 7487), abs=0.5)
    assert test.deviations[0] == pytest.approx(2203, abs=0.5)  # misprinted as 2,165
    assert (test.t, test.p) == pytest.approx((-0.68, 0.52), abs=0.005)


@pytest.mark.parametrize("groups", [([1], [1, 2]), ([1, 1], [2, 2]), ([1, np.nan], [1, 2])])
def test_a_t_test_with_no_meaning_is_refused(groups):
    with pytest.raises(overland.InputError):
        overland.t_test(*groups)


def test_with_alternating_residuals_the_errors_are_the_textbook_ones():
    truth = event(start={})
    times, exact = np.array(truth.observed.discharge)[10:36].T
    observed = exact + 2e-5 * (-1) ** np.arange(len(times))
    model = truth.replace({"observed.discharge": np.column_stack([times, observed])})
    fit = overland.calibrate(model, BOUNDS)

    def curve(times, *factors):
        values = {path: TRUTH[path] * factor for path, factor in zip(TRUTH, factors, strict=True)}
        return truth.replace(values).run(times=times).discharge

    _, matrix = optimize.curve_fit(curve, times, observed, [1, 1], epsfcn=1e-5)
    errors = np.sqrt(np.diag(matrix))
    assert [fit.standard_errors[p] / TRUTH[p] for p in TRUTH] == pytest.approx(errors, rel=0.03)
    assert fit.correlations[N][LOSS] == pytest.approx(matrix[0, 1] / errors.prod(), abs=0.03)


@pytest.mark.parametrize("persistence", [0.0, 0.8])
def test_a_standard_error_is_the_true_scatter_even_if_residuals_are_autocorrelated(persistence):
    """For a straight line, in closed form. At 0.8 the textbook errors are three times too small."""
    random, jacobian = np.random.default_rng(0), np.vander(np.linspace(-1, 1, 120), 2)
    gains, times = np.linalg.pinv(jacobian), np.arange(120.0)
    of_noise = linalg.toeplitz(persistence**times) / (1 - persistence**2)
    reported = []
    for _ in range(40):
        noise = signal.lfilter([1], [1, -persistence], random.normal(size=170))[50:]
        fitted = Fitted(times, jacobian @ [1, 2], jacobian @ gains @ noise - noise)
        reported.append(np.sqrt(np.diag(covariance(jacobian, [fitted]))))
    true = np.sqrt(np.diag(gains @ of_noise @ gains.T))
    # It errs on the large side, since the correlation is itself uncertain.
    assert (true * 0.9 < np.mean(reported, axis=0)).all()
    assert (np.mean(reported, axis=0) < true * (1.3 if persistence else 1.1)).all()


@pytest.mark.parametrize("persistence", [0.0, 0.8])
def test_two_standard_errors_mostly_cover_the_truth(persistence):
    random, jacobian = np.random.default_rng(0), np.vander(np.linspace(-1, 1, 120), 2)
    covered = []
    for _ in range(200):
        noise = signal.lfilter([1], [1, -persistence], random.normal(size=170))[50:]
        error = np.linalg.lstsq(jacobian, noise, rcond=None)[0]
        fitted = Fitted(np.arange(120.0), jacobian @ [1, 2], jacobian @ error - noise)
        covered.append(np.abs(error) < 1.96 * np.sqrt(np.diag(covariance(jacobian, [fitted]))))
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.04)


def test_the_loss_between_two_equal_steady_states_is_exact():
    steps = [[0, "20 mm/h"], ["40 min", "80 mm/h"], ["50 min", "19.99 mm/h"]]
    soil = {"type": "constant", "rate": "5 mm/h"}
    changes = {"rain.steps": steps, "run.duration": "2 h", "surfaces.plane.infiltration": soil}
    estimate = overland.estimate_loss(observe(case("plane", changes)), "40 min")
    assert estimate.rate == pytest.approx(5 * MM_H, rel=2e-3)


TRIANGLE = {
    "rain": "36 mm/h",
    "surfaces.plane.inflow": 1e-4,
    "observed": {"discharge": [[0, 0], [1000, 1e-3], [3000, 1e-4]]},
}


def test_the_loss_of_a_triangle_by_hand():
    """From 550 s to 2,000 s the mean runoff is 0.775 L/s, against 1 of rain and 0.1 of inflow."""
    estimate = overland.estimate_loss(case("plane", TRIANGLE), 550)
    assert estimate == pytest.approx((0.325e-3 / 100, 550, 2000))


@pytest.mark.parametrize(
    ("start", "rain", "complaint"),
    [
        (10, "36 mm/h", "never falls back"),
        (1500, "36 mm/h", "on the recession"),
        ("2 h", "36 mm/h", "among the observations"),
        (550, "3 mm/h", "but only"),
    ],
)
def test_a_loss_that_cannot_be_estimated_is_refused(start, rain, complaint):
    with pytest.raises(overland.InputError, match=complaint):
        overland.estimate_loss(case("plane", TRIANGLE | {"rain": rain}), start)
