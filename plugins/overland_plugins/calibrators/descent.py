"""What the local methods share: where they start from."""

import abc
import contextlib
import math
from collections.abc import Iterable

import attrs
import numpy as np

from overland import Array, Calibrator, Minimum, Problem, parameter
from overland_plugins.calibrators.objective_function import Exhausted, ObjectiveFunction, Revisited

_SURVEYED_A_PARAMETER = 16
_APART = 0.15


@attrs.frozen(kw_only=True)
class Descent(Calibrator):
    """Goes downhill from the start, and from the best points of a survey of the bounds."""

    starts: int = parameter(
        default=5,
        ge=1,
        le=1000,
        doc="Descents, of which the lowest wins. The first is the model's.",
    )
    tolerance: float = parameter(
        default=1e-5,
        units="1",
        gt=0,
        le=0.1,
        doc="The step at which to stop, as a fraction of the bounds.",
    )
    max_evaluations: int = parameter(default=20_000, ge=1, doc="Give up after this many.")

    @abc.abstractmethod
    def descend(self, terrain: ObjectiveFunction, point: Array, height: float) -> bool:
        """Go down to a local minimum, and say whether it was reached."""

    def minimise(self, problem: Problem) -> Minimum:
        terrain = ObjectiveFunction(problem, self.max_evaluations)
        arrivals, surrenders = [math.inf], [math.inf]
        try:
            for point, height in self._starting_points(terrain):
                terrain.begin_descent(point, height)
                with contextlib.suppress(Revisited):
                    arrived = self.descend(terrain, point, height)
                    (arrivals if arrived else surrenders).append(terrain.end_descent(arrived))
        except Exhausted:
            return terrain.minimum(converged=False)
        # A descent that gave up matters only if it went clearly lower than all that arrived.
        return terrain.minimum(converged=0.999 * min(arrivals) <= min(surrenders))

    def _starting_points(self, terrain: ObjectiveFunction) -> Iterable[tuple[Array, float]]:
        count = max(_SURVEYED_A_PARAMETER * terrain.size, 2 * self.starts)
        points, heights = terrain.survey(count, sloping=self.starts)
        chosen: list[tuple[Array, float]] = []
        for index in (0, *np.argsort(heights, kind="stable")):
            is_new = all(np.abs(points[index] - other).max() > _APART for other, _ in chosen)
            # The best point of the survey is worth a descent even if it is near the start.
            is_best = len(chosen) == 1 and heights[index] < chosen[0][1]
            if heights[index] < math.inf and len(chosen) < self.starts and (is_new or is_best):
                chosen.append((points[index], float(heights[index])))
        return chosen
