"""Rosenbrock's method of rotating directions."""

import attrs
import numpy as np

from overland import Array
from overland_plugins.calibrators.descent import Descent
from overland_plugins.calibrators.objective_function import ObjectiveFunction

_AFTER_SUCCESS, _AFTER_FAILURE = 3.0, -0.5
_FIRST_STEP = 0.1
_MOST_STAGES = 300


@attrs.frozen(kw_only=True)
class Rosenbrock(Descent):
    """Trial steps along axes that turn to follow the valley. It needs no derivatives.

    A step that succeeds is tripled, and one that fails is halved and reversed. When each direction
    has had a success and then a failure, the first axis is turned along the net move. A step past
    a bound is cut back to it, in place of the paper's boundary zones.
    """

    name = "rosenbrock"
    source = "Rosenbrock (1960)"

    def descend(self, terrain: ObjectiveFunction, point: Array, height: float) -> bool:
        square = np.eye(terrain.size)
        axes, step = square, _FIRST_STEP
        for _ in range(_MOST_STAGES):
            origin = point
            point, height = self._stage(terrain, point, height, axes, step)
            step = float(np.linalg.norm(point - origin))
            if step > self.tolerance:
                axes = rotated(axes, point - origin)
            elif axes is square:
                return True
            else:  # slanting axes can jam against a bound
                axes, step = square, _FIRST_STEP / 10
        return False

    def _stage(
        self, terrain: ObjectiveFunction, point: Array, height: float, axes: Array, step: float
    ) -> tuple[Array, float]:
        steps = np.full(terrain.size, step)
        succeeded, done = np.zeros((2, terrain.size), dtype=bool)
        while not done.all():
            for index, axis in enumerate(axes):
                trial = np.clip(point + steps[index] * axis, 0, 1)
                if (trial != point).any() and (lower := terrain.height(trial)) < height:
                    point, height, succeeded[index] = trial, lower, True
                    steps[index] *= _AFTER_SUCCESS
                else:
                    steps[index] *= _AFTER_FAILURE
                    done[index] |= succeeded[index] or abs(steps[index]) < self.tolerance / 4
        return point, height


def rotated(axes: Array, move: Array) -> Array:
    """New axes, as rows: the move, then the move without its first part, and so on, made normal."""
    parts = (axes @ move)[:, np.newaxis] * axes
    remainders = np.cumsum(parts[::-1], axis=0)[::-1]
    # QR is the paper's Gram-Schmidt process, but still gives a full set if some part is zero.
    normal, triangle = np.linalg.qr(remainders.T)
    return np.asarray((normal * np.where(np.diag(triangle) < 0, -1, 1)).T)
