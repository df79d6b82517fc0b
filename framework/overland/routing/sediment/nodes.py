"""The points of a reach at which an erosion law is asked."""

import math

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.core.erosion import TRACE, ErosiveFlow
from overland.core.hydraulics.normal_flow import depth_of_area
from overland.core.hydraulics.reach import Reach
from overland.routing.sediment.steps import AREA, SOAKING, SPEED

_FEWEST = 16
_FOR_EACH_ROOT = 2.5  # nodes for the square root of the water's cells: 20 for 64
_WHERE_SLOPE_VARIES = 1.6  # times as many
_PULL_OF_SLOPE = 0.3  # on the nodes, for a change by a factor e, where the length has 1
_FILM = 1e-18  # m on a dry node
_PROBES = np.array([[1e-4], [3.0], [9.0]])  # m


class Nodes:
    """The two ends of a reach, and some of the points that stand for its cells.

    They lie closest at the top, where the flow grows fastest, and wherever the slope changes.
    """

    def __init__(self, reach: Reach) -> None:
        self.reach, surface = reach, reach.surface
        length = float(reach.edges[-1])
        inner = np.flatnonzero((reach.x > 0) & (reach.x < length) & (len(reach.x) > 1))
        x = np.concatenate(([0.0], reach.x[inner], [length]))
        slope = surface.slope_at(x)
        chosen = _chosen(x / length, slope)
        self.x: Array = x[chosen]
        self.cells = np.concatenate(([0], inner, [len(reach.x) - 1]))[chosen]
        """The cell of the water that each is read from."""
        self.slope: Array = np.maximum(slope + np.zeros(len(x)), 0.0)[chosen]
        self.widths = reach.widths[self.cells]
        above = np.append(0.0, (reach.widths * reach.lengths).cumsum())
        ground = np.interp(self.x, reach.edges, above)
        self.ground: Array = ground[1:] - ground[:-1]
        """m² between each and the next."""

        zeros = np.zeros((len(_PROBES), len(self.x) + 2))
        probed = np.append(self.x, reach.x[[0, -1]])
        _, perimeter, top = (part + zeros for part in surface.section(probed, _PROBES, _PROBES))
        self.is_sheet = surface.starts_wet and bool((perimeter[1] == perimeter[2]).all())
        is_flat = self.is_sheet and (top[0] == top[2]).all()
        self.top_width: Array = np.maximum(top[1, :-2], _FILM)
        self._is_flat = is_flat
        self.end_shapes = np.ones(2)
        """The area at each end over that in its cell, for the same discharge."""
        for end, near in ((0, -2), (-1, -1)):
            if self.is_sheet:
                self.end_shapes[end] = (self.top_width[end] / top[1, near]) ** 0.4
            if reach.discharge is None and isinstance(slope, np.ndarray):
                self.end_shapes[end] *= (slope[1 if end == 0 else -2] / slope[end]) ** 0.3

    def erosive_flow(self, flow: Array, rain: Array, duration: Array, passed: Array) -> ErosiveFlow:
        """What a law is told of some steps. `rain` is in m/s."""
        reach, surface = self.reach, self.reach.surface
        discharge, area = flow[SPEED], np.maximum(flow[AREA], _FILM * self.top_width)
        if self._is_flat:
            depth, perimeter, top_width = area / self.top_width, self.top_width, self.top_width
        else:
            x = np.broadcast_to(self.x, area.shape).ravel()
            depth = depth_of_area(surface, x, discharge.ravel(), area.ravel()).reshape(area.shape)
            _, perimeter, top_width = map(np.asarray, surface.section(self.x, depth, discharge))
        slope = self.slope
        if reach.discharge is not None and not surface.stores:
            slope = reach.hydraulics.friction_slope(self.x, discharge, depth)
            slope = np.where((discharge > TRACE) & (slope > 0), np.minimum(slope, 1.0), 0.0)
        soaking = flow[SOAKING] / np.maximum(self.widths, _FILM)
        return ErosiveFlow(
            discharge=discharge,
            area=area,
            depth=depth,
            top_width=top_width,
            perimeter=perimeter,
            width=self.widths,
            slope=slope,
            rain=rain,
            excess=np.maximum(rain - soaking, 0.0),
            distance=self.x,
            duration=duration,
            passed_before=passed,
            viscosity=reach.hydraulics.viscosity,
            paths=surface.paths,
            is_sheet=self.is_sheet,
            friction=surface.friction,
        )


def _chosen(place: Array, slope: Array | float) -> NDArray[np.int64]:
    """Which of some places, from 0 to 1, become nodes. Their number depends on no parameter."""
    wanted = max(_FOR_EACH_ROOT * math.sqrt(len(place) - 2), _FEWEST)
    measure = (place + np.sqrt(place)) / 2
    if isinstance(slope, np.ndarray):
        wanted *= _WHERE_SLOPE_VARIES
        change = np.append(0.0, np.abs(np.diff(np.log(np.maximum(slope, 1e-4)))).cumsum())
        measure += change * min(_PULL_OF_SLOPE, 1 / (change[-1] or 1.0))
    count = min(round(wanted) + 1, len(place))
    ranks = np.arange(count)
    nearest = np.interp(ranks * (measure[-1] / (count - 1)), measure, np.arange(len(place)))
    skipped = np.maximum.accumulate(nearest.round().astype(np.int64) - ranks)
    chosen: NDArray[np.int64] = np.minimum(skipped, len(place) - count) + ranks
    return chosen
