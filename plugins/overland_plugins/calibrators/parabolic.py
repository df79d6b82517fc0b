"""Brackets a minimum, and takes the vertex of a parabola."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from overland import Array, parameter
from overland_plugins.calibrators.descent import Descent
from overland_plugins.calibrators.objective_function import ObjectiveFunction

Probe = tuple[float, float]
"""A place on a line, and the height there."""

_FIRST_STEP = 0.05
_MOST_ROUNDS = 200


@attrs.frozen(kw_only=True)
class Parabolic(Descent):
    """Steps downhill until three values bracket a minimum, then takes their parabola's vertex.

    The paper stops at the first vertex; here the bracket is narrowed to the tolerance. It fits one
    parameter. Several are searched in turn, and then along each round's net move (Powell 1964).
    """

    name = "parabolic"
    source = "Woolhiser, Hanson and Kuhlman (1970)"

    starts: int = parameter(
        default=3,
        ge=1,
        le=1000,
        doc="Descents, of which the lowest wins. The first is the model's.",
    )

    def descend(self, terrain: ObjectiveFunction, point: Array, height: float) -> bool:
        axes, moves, step = list(np.eye(terrain.size)), list[Array](), _FIRST_STEP
        for _ in range(_MOST_ROUNDS):
            origin, before = point, height
            for direction in (*axes, *moves):
                point, height = self._along(terrain, point, height, direction, step)
            distance = float(np.linalg.norm(point - origin))
            settled = distance <= self.tolerance or height >= before * (1 - self.tolerance)
            if terrain.size == 1 or settled:
                return True
            moves = [*moves, (point - origin) / distance][-terrain.size :]
            step = min(distance, _FIRST_STEP)
            point, height = self._along(terrain, point, height, moves[-1], step)
        return False

    def _along(
        self, terrain: ObjectiveFunction, point: Array, height: float, direction: Array, step: float
    ) -> tuple[Array, float]:
        """The lowest point on a line, as far as the bounds."""
        moving = direction != 0
        walls = np.array([-point[moving], 1 - point[moving]]) / direction[moving]
        ends = float(walls.min(axis=0).max()), float(walls.max(axis=0).min())

        def probe(place: float) -> Probe:
            place = min(max(place, ends[0]), ends[1])
            return place, terrain.height(point + place * direction) if place else height

        place, height = narrow(probe, *bracket(probe, step), self.tolerance)
        return np.clip(point + place * direction, 0, 1), height


def bracket(probe: Callable[[float], Probe], step: float) -> tuple[Probe, Probe, Probe]:
    """Three probes in order, the middle one lowest. At a bound, two of them coincide."""
    behind, middle, ahead = None, probe(0.0), probe(step)
    if ahead[1] >= middle[1]:
        behind, step = ahead, -step
        ahead = probe(step)
    while ahead[1] < middle[1]:
        step *= 2
        behind, middle, ahead = middle, ahead, probe(ahead[0] + step)
    assert behind is not None
    return min(behind, ahead), middle, max(behind, ahead)


def vertex(left: Probe, middle: Probe, right: Probe) -> float:
    """Where the parabola through three probes is least. NaN if they do not make one."""
    to_left, to_right = middle[0] - left[0], right[0] - middle[0]
    left_term, right_term = to_right * (left[1] - middle[1]), to_left * (right[1] - middle[1])
    if not 0 < left_term + right_term < math.inf:
        return math.nan
    return middle[0] + (to_right * left_term - to_left * right_term) / (left_term + right_term) / 2


def narrow(
    probe: Callable[[float], Probe], left: Probe, middle: Probe, right: Probe, tolerance: float
) -> Probe:
    widths = [math.inf, math.inf]
    while (width := right[0] - left[0]) > 3 * tolerance:
        wider_side = max(left[0] - middle[0], right[0] - middle[0], key=abs)
        place = vertex(left, middle, right)
        # Parabolas can creep up on a minimum from one side, so cut the other if they do.
        if math.isnan(place) or width > widths[-2] / 2:
            place = middle[0] + wider_side / 4
        if abs(place - middle[0]) < tolerance:
            place = middle[0] + math.copysign(tolerance, wider_side)
        widths.append(width)
        new = probe(place)
        if new[0] in (left[0], middle[0], right[0]):  # as fine as floats can tell
            break
        if new[1] < middle[1]:
            middle, new = new, middle
        left, right = (new, right) if new[0] < middle[0] else (left, new)
    return middle
