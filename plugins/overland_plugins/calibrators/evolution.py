"""A global search by a population."""

import attrs
import numpy as np

from overland import Array, Calibrator, Minimum, Problem, parameter
from overland_plugins.calibrators.least_squares import LeastSquares
from overland_plugins.calibrators.objective_function import Exhausted, ObjectiveFunction


@attrs.frozen(kw_only=True)
class DifferentialEvolution(Calibrator):
    """SciPy's differential evolution, finished by least squares. Slow, but hard to trap."""

    name = "differential-evolution"
    source = "Storn and Price (1997), through scipy.optimize.differential_evolution"

    population: int = parameter(default=15, ge=5, le=10_000, doc="Members for each parameter.")
    tolerance: float = parameter(
        default=1e-3,
        units="1",
        gt=0,
        le=0.1,
        doc="The relative spread of the members' costs at which to stop.",
    )
    max_evaluations: int = parameter(default=20_000, ge=1, doc="Give up after this many.")

    def minimise(self, problem: Problem) -> Minimum:
        terrain = ObjectiveFunction(problem, self.max_evaluations)
        try:
            return terrain.minimum(converged=self._evolve(terrain))
        except Exhausted:
            return terrain.minimum(converged=False)

    def _evolve(self, terrain: ObjectiveFunction) -> bool:
        from scipy.optimize import differential_evolution

        members = self.population * terrain.size
        points, heights = terrain.survey(members, sloping=members // 2)
        sloping = heights[np.isfinite(heights)]
        if not sloping.any():
            return True
        scale, wall = float(np.median(sloping[sloping > 0])), 2 * sloping.max()

        def costs(columns: Array) -> Array:
            return np.asarray(np.minimum(terrain.heights(columns.T), wall) / scale)

        outcome = differential_evolution(
            costs,
            [(0, 1)] * terrain.size,
            init=points[np.argsort(heights, kind="stable")[:members]],
            maxiter=self.max_evaluations,
            tol=self.tolerance,
            atol=self.tolerance**2 / 10,  # a perfect fit has no relative spread to reach
            seed=terrain.random,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        LeastSquares().descend(terrain, outcome.x, outcome.fun * scale)
        return bool(outcome.success)
