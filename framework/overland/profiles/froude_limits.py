"""Refuses a profile that enters the Froude numbers at which its method has no solution."""

import math
from collections.abc import Sequence

from overland.core.hydraulics.stretch import Stretch
from overland.profiles.branches import Point
from overland.profiles.marching import StepEquation

_HEAD = 0.01
"""A flow that starts from nothing may cross the gap within this share of the top surface."""


def warnings_on_gap(
    method: StepEquation,
    course: Sequence[Stretch],
    joined: Sequence[Sequence[Point]],
    foot: Point | None,
) -> list[str]:
    """Raise an InputError if the flow needs the gap, or else say where it only touches it."""
    low, high = method.froude_gap
    if low == high:
        return []
    first, last = joined[0][0], joined[-1][-1]
    if foot is not None and low <= foot.station.froude <= 1 and last.choked:
        finding = f"the downstream depth gives a Froude number of {foot.station.froude:.2f}"
        raise course[-1].no_solution(foot.x, _reason(method, finding))

    messages = []
    head = _HEAD * course[0].x[-1] if first.station.discharge == 0 else -math.inf
    for stretch, points in reversed(list(zip(course, joined, strict=True))):
        stuck = [
            point
            for point in points
            if point.depth > 0
            and (point.choked or low * 1.001 < point.station.froude < high * 0.999)
        ]
        # An end may lie on the edge of the gap, since the march leads away from it.
        if stuck and stuck[0] is first and first.choked and math.isfinite(high):
            stuck = stuck if len(stuck) > 1 else []
        if stuck and stuck[-1] is last and not _follows_choke(points):
            stuck.pop()
            if low < 1:
                messages.append(
                    f"'{method.name}' cannot reach critical depth, so its free overfall is at a "
                    f"Froude number of {low:.3g}, and the depths near it are too great."
                )
        if stuck and stretch.start + stuck[-1].x <= head:
            messages.append(
                f"'{method.name}' has no solution within {stuck[-1].x:.2g} m of the top, where "
                "the depths are those at its limit."
            )
        elif stuck:
            where = f"from x = {stuck[0].x:.4g} m to here" if len(stuck) > 1 else "here"
            finding = f"the Froude number would be {low:.3g} or more {where}"
            raise stretch.no_solution(stuck[-1].x, _reason(method, finding))
    return messages


def _follows_choke(points: Sequence[Point]) -> bool:
    return points[-2].choked or float(points[-2].station.froude) > 1


def _reason(method: StepEquation, finding: str) -> str:
    low, high = method.froude_gap
    limit = f"holds only below a Froude number of {low:.3g}"
    if math.isfinite(high):
        limit = (
            f"is singular at a Froude number of {low:.3g}, and has no stable solution from that "
            f"limit up to {high:.3g}"
        )
    return f"{finding}, but '{method.name}' {limit}. Use a method such as \"momentum\"."
