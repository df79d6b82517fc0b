"""The calibrators on functions whose minima are known, with no hydrology."""

import numpy as np
import pytest

import overland
from overland_plugins.calibrators import DifferentialEvolution, LeastSquares, Parabolic, Rosenbrock
from overland_plugins.calibrators.parabolic import bracket, vertex
from overland_plugins.calibrators.rosenbrock import rotated

every_calibrator = pytest.mark.parametrize(
    "calibrator", [Parabolic, Rosenbrock, LeastSquares, DifferentialEvolution]
)


def valley(x):
    """Rosenbrock's (1960) function, least at (1, 1). He started from (−1.2, 1)."""
    return np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]])


def trail_of(calibrator, seed=0, high=(2, 2)):
    trail = []

    def residuals(x):
        trail.append(tuple(x))
        return valley(x)

    found = calibrator.minimise(overland.Problem(residuals, [-1.2, 1], [-2, -2], high, seed=seed))
    return found, trail


@every_calibrator
def test_it_follows_rosenbrocks_valley(calibrator):
    found, _ = trail_of(calibrator())
    assert found.converged
    assert found.x == pytest.approx([1, 1], abs=5e-3)


@every_calibrator
def test_it_slides_along_a_bound_and_never_crosses_it(calibrator):
    found, trail = trail_of(calibrator(), high=(0.5, 2))
    assert found.x == pytest.approx([0.5, 0.25], abs=2e-3)
    assert np.min(trail) >= -2
    assert (np.max(trail, axis=0) <= [0.5, 2]).all()


@every_calibrator
def test_a_seed_repeats_a_search(calibrator):
    first, again, other = (trail_of(calibrator(max_evaluations=200), s)[1] for s in (1, 1, 2))
    assert first == again
    assert first != other


@every_calibrator
@pytest.mark.parametrize("budget", [1, 45])
def test_it_admits_running_out_of_evaluations(calibrator, budget):
    found, trail = trail_of(calibrator(max_evaluations=budget))
    assert not found.converged
    assert len(trail) == budget
    assert found.cost == min(np.sum(valley(x) ** 2) for x in trail)


@every_calibrator
@pytest.mark.parametrize("seed", range(5))
def test_it_leaves_a_plateau_that_is_lower_than_the_slopes(calibrator, seed):
    """A hinge, like rain less a loss: 80% of the box is level, and only 2% is lower than that."""

    def residuals(x):
        return np.array([max(0.2 - x[0], 0) - 0.01, max(0.2 - x[0], 0) * (x[1] - 0.3)])

    found = calibrator().minimise(
        overland.Problem(residuals, [0.9, 0.9], [0, 0], [1, 1], seed=seed)
    )
    assert found.x == pytest.approx([0.19, 0.3], abs=5e-3)


@every_calibrator
def test_it_is_not_trapped_in_the_hollow_where_it_starts(calibrator):
    def residuals(x):
        return np.array([np.sin(x[0]), 0.05 * x[0]])

    found = calibrator().minimise(overland.Problem(residuals, [9.4], [-4], [10]))
    assert found.x == pytest.approx([0], abs=1e-3)


@every_calibrator
def test_noise_does_not_mislead_it(calibrator):
    def residuals(x):
        return np.append(x - [0.3, 0.6], 0.1) + 1e-6 * np.sin(1e9 * x.sum())

    found = calibrator().minimise(overland.Problem(residuals, [0.9, 0.1], [0, 0], [1, 1]))
    assert found.converged
    assert found.x == pytest.approx([0.3, 0.6], abs=2e-3)


@pytest.mark.parametrize("seed", range(5))
def test_least_squares_sees_over_the_ripples_of_a_long_valley(seed):
    """Between its teeth, the saw slopes the wrong way. The valley is lowest at (0.6, 0.6)."""

    def residuals(x):
        along = (x[0] + x[1]) / 2 - 0.6
        return np.array([x[0] - x[1], 0.01 * (np.round(400 * along) / 200 - along)])

    problem = overland.Problem(residuals, [0.1, 0.2], [0, 0], [1, 1], seed=seed)
    assert LeastSquares(starts=1).minimise(problem).x == pytest.approx([0.6, 0.6], abs=5e-3)


@every_calibrator
@pytest.mark.parametrize("level", [0.0, 2.0])
def test_on_level_ground_it_keeps_the_start(calibrator, level):
    found = calibrator().minimise(overland.Problem(lambda x: np.array([level]), [0.3], [0.1], [7]))
    assert (found.x.tolist(), found.cost) == ([0.3], level**2)


def test_the_vertex_of_a_bracket_is_exact_for_a_parabola():
    probes = bracket(lambda place: (place, 3 * (place + 0.83) ** 2 + 1), 0.05)
    assert probes[0][0] < -0.83 < probes[2][0]
    assert vertex(*probes) == pytest.approx(-0.83, abs=1e-12)


@pytest.mark.parametrize("move", [[3.0, 4.0, 12.0], [0.0, -2.0, 0.0]])
def test_the_first_axis_turns_along_the_move(move):
    axes = rotated(np.eye(3), np.array(move))
    assert axes[0] == pytest.approx(move / np.linalg.norm(move))
    assert axes @ axes.T == pytest.approx(np.eye(3))


def test_a_problem_needs_a_start_within_its_box():
    with pytest.raises(ValueError, match="a start within"):
        overland.Problem(valley, [3, 0], [-2, -2], [2, 2])
