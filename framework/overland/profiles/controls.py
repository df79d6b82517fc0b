"""Finds the controls and jumps of a profile, and joins its branches.

Subcritical flow is first marched up the whole course, and held at critical depth wherever it
chokes. Supercritical flow is then marched down from the top and from each choke, until the
subcritical flow has the greater specific force. There it jumps.
"""

import math
from collections.abc import Sequence

import numpy as np

from overland.core.hydraulics.stretch import Stretch
from overland.core.solver import Control, WaterSurface
from overland.profiles.branches import Branch, Point, point_at
from overland.profiles.froude_limits import warnings_on_gap
from overland.profiles.marching import March, StepEquation

_LEAST_JUMP = 0.01  # of the depth; a lesser rise is a smooth passage through critical depth


def water_surface(
    method: StepEquation,
    course: Sequence[Stretch],
    upstream_depth: float | str | None,
    downstream_depth: float | str | None,
) -> WaterSurface:
    subcritical, supercritical = (
        Branch(True, method.froude_gap[0]),
        Branch(False, method.froude_gap[1]),
    )
    head = _given(course[0], 0, upstream_depth, "upstream_depth")
    foot = _given(course[-1], -1, downstream_depth, "downstream_depth")
    backwaters = _backwaters([March(method, stretch, subcritical) for stretch in course], foot)

    controls: list[Control] = []
    joined: list[list[Point]] = []
    rapid = head if head is not None and head.station.froude > 1 else None
    for backwater in backwaters:
        march = March(method, backwater.stretch, supercritical)
        descent = _Descent(march, backwater, is_last=backwater is backwaters[-1])
        rapid = descent.follow(descent.enter(rapid, is_top=not joined))
        controls += descent.controls
        joined.append(descent.points)
    if rapid is None and foot is not None:
        controls.append(_control("downstream depth", course[-1], foot))
    return WaterSurface(
        x=[np.array([point.x for point in points]) for points in joined],
        depth=[np.array([point.depth for point in points]) for points in joined],
        controls=controls,
        cautions=warnings_on_gap(method, course, joined, foot),
    )


def _given(stretch: Stretch, end: int, depth: float | str | None, key: str) -> Point | None:
    if depth is None:
        return None
    if isinstance(depth, str):
        depth = float(stretch.normal_depth(stretch.x[[end]])[0])
    if math.isinf(depth):
        reason = "there is no normal depth where the bed does not fall. Give the depth itself."
        raise stretch.no_solution(stretch.x[end], reason, key=f"profile.{key}")
    return point_at(stretch, float(stretch.x[end]), depth)


def _control(kind: str, stretch: Stretch, point: Point) -> Control:
    return Control(kind, stretch.start + point.x, point.depth, point.depth)


class _Backwater:
    """The subcritical flow on a stretch, as it would be if nothing swept it away."""

    def __init__(self, march: March, foot: Point) -> None:
        self.stretch = march.stretch
        self.points = [foot, *march.through(foot, self.stretch.x[-2::-1].tolist())][::-1]
        self.x = np.array([point.x for point in self.points])
        self.depth = np.array([point.depth for point in self.points])
        self.choked = np.array([point.choked for point in self.points])

    def depth_at(self, x: float) -> float:
        return float(np.interp(x, self.x, self.depth))

    def drowns(self, rapid: Point) -> bool:
        above, below = self.x.searchsorted(rapid.x, "right") - 1, self.x.searchsorted(rapid.x)
        if self.choked[above] and self.choked[below]:
            return False
        return rapid.choked or self.surplus_over(rapid) > 0

    def surplus_over(self, rapid: Point) -> float:
        force = self.stretch.specific_force
        return force(rapid.x, self.depth_at(rapid.x)) - force(rapid.x, rapid.depth)


def _backwaters(marches: Sequence[March], foot: Point | None) -> list[_Backwater]:
    last = marches[-1]
    if foot is None or not last.branch.holds(foot):
        foot = last.branch.at_limit(last.stretch, float(last.stretch.x[-1]))
    found = [_Backwater(last, foot)]
    for march in marches[-2::-1]:
        found.append(_Backwater(march, march.across_junction(found[-1].points[0])))
    return found[::-1]


class _Descent:
    """Goes down one stretch, keeping at each place the flow that prevails."""

    def __init__(self, march: March, backwater: _Backwater, *, is_last: bool) -> None:
        self.points: list[Point] = []
        self.controls: list[Control] = []
        self._march = march
        self._backwater = backwater
        self._stretch = march.stretch
        self._is_last = is_last

    def enter(self, rapid: Point | None, *, is_top: bool) -> Point | None:
        """What remains at the top of the supercritical flow that arrives, if any does."""
        if rapid is None or not (is_top or self._can_race):
            return None
        if not is_top:
            rapid = self._march.across_junction(rapid)
        if self._backwater.drowns(rapid):
            if not is_top:
                self._note_jump(rapid.x, rapid.depth, self._backwater.depth_at(rapid.x))
            return None
        if is_top:
            self.controls.append(_control("upstream depth", self._stretch, rapid))
        return rapid

    def follow(self, rapid: Point | None) -> Point | None:
        """Gather the points. Return the last, if the flow leaves critical or faster."""
        backwater, station = self._backwater, 0
        while station < len(backwater.points):
            if rapid is None and not backwater.choked[station]:
                self.points.append(backwater.points[station])
                station += 1
                continue
            noted = len(self.controls)
            jump = self._race(rapid or self._choke_at(station))
            if jump is None:
                return self.points[-1]
            if self.points[-1].depth < self._march.film:  # too thin to be resolved, or to matter
                del self.controls[noted:]
            rapid, station = None, int(backwater.x.searchsorted(jump, "right"))
        return None

    @property
    def _can_race(self) -> bool:
        return math.isfinite(self._march.branch.limit)

    def _choke_at(self, station: int) -> Point:
        point = self._backwater.points[station]
        is_outfall = self._is_last and station == len(self._backwater.points) - 1
        if self._can_race and not is_outfall:
            point = self._march.branch.at_limit(self._stretch, point.x)
        if point.depth > 0:
            kind = "free overfall" if is_outfall else "critical depth"
            self.controls.append(_control(kind, self._stretch, point))
        return point

    def _race(self, rapid: Point) -> float | None:
        """March supercritical flow down to its jump, and return the x of that, or to the foot."""
        backwater = self._backwater
        below = int(backwater.x.searchsorted(rapid.x, "right"))
        self.points.append(rapid)
        if not self._can_race:  # the method has no such flow; the gap is reported later
            return rapid.x if below < len(backwater.x) else None
        for point in self._march.through(rapid, backwater.x[below:].tolist()):
            if backwater.drowns(point):
                return self._jump_before(point)
            self.points.append(point)
        return None

    def _jump_before(self, drowned: Point) -> float:
        last, backwater = self.points[-1], self._backwater
        before, after = backwater.surplus_over(last), backwater.surplus_over(drowned)
        share = before / (before - after) if before < 0 < after else float(before < 0)
        x = last.x + share * (drowned.x - last.x)
        depths = last.depth + share * (drowned.depth - last.depth), backwater.depth_at(x)
        self.points += [point_at(self._stretch, x, depth) for depth in depths]
        self._note_jump(x, *depths)
        return x

    def _note_jump(self, x: float, before: float, after: float) -> None:
        if after - before > _LEAST_JUMP * before:
            self.controls.append(Control("jump", self._stretch.start + x, before, after))
