"""Gauss-Newton steps within a trust region."""

import math
from collections.abc import Iterable

import attrs
import numpy as np

from overland import Array
from overland_plugins.calibrators.descent import Descent
from overland_plugins.calibrators.objective_function import ObjectiveFunction

# Of the bounds. SciPy's own 1e-8 would measure only the noise of an adaptive solver.
_DIFFERENCE = 5e-4
_WIDE_DIFFERENCE = 0.02
_MOST_STEPS = 200


@attrs.frozen(kw_only=True)
class LeastSquares(Descent):
    """SciPy's trust-region least squares, from several starts. The default, and the quickest."""

    name = "least-squares"
    source = "Branch, Coleman and Li (1999), through scipy.optimize.least_squares"

    def descend(self, terrain: ObjectiveFunction, point: Array, height: float) -> bool:
        return self._gauss_newton(terrain, point, height, _DIFFERENCE)

    def _starting_points(self, terrain: ObjectiveFunction) -> Iterable[tuple[Array, float]]:
        """The last is where wide differences lead from the lowest point of all the others.

        They pass over the small false minima that a solver's cells and steps make.
        """
        yield from super()._starting_points(terrain)
        stalled = terrain.lowest_cost
        terrain.begin_descent(point := terrain.on_cube(terrain.lowest), stalled)
        self._gauss_newton(terrain, point, stalled, _WIDE_DIFFERENCE)
        if terrain.lowest_cost < (1 - self.tolerance) * stalled:
            yield terrain.on_cube(terrain.lowest), terrain.lowest_cost

    def _gauss_newton(
        self, terrain: ObjectiveFunction, point: Array, height: float, difference: float
    ) -> bool:
        from scipy.optimize import least_squares

        if height == 0:
            return True
        scale = math.sqrt(height)

        # SciPy's tolerance is relative to x, so it works on the cube from 1 to 2.
        def residuals(shifted: Array) -> Array:
            terms, reached = terrain.step_to(shifted - 1)
            return np.full(len(terms), 2.0) if reached == math.inf else terms / scale

        outcome = least_squares(
            residuals,
            np.clip(point, _DIFFERENCE, 1 - _DIFFERENCE) + 1,
            jac=lambda shifted: _jacobian(terrain, shifted - 1, difference) / scale,
            bounds=(1, 2),
            xtol=self.tolerance / 2,
            ftol=self.tolerance / 100,
            gtol=1e-15,
            max_nfev=_MOST_STEPS,
        )
        return bool(outcome.success)


def _jacobian(terrain: ObjectiveFunction, point: Array, difference: float) -> Array:
    """Central differences, which become one-sided at a bound."""
    steps = difference * np.eye(terrain.size)
    above, below = np.minimum(point + steps, 1), np.maximum(point - steps, 0)
    upper, lower = np.split(np.array(terrain.residuals([*above, *below])), 2)
    return np.asarray(np.nan_to_num(upper - lower).T / np.diag(above - below))
