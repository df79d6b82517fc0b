"""Shares the rain of several gauges out to a point."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from overland.base.physics import Array

_Offset = tuple[float, float]
_FLAT = 1e-12


def gauge_weights(point: Sequence[float], locations: Sequence[Sequence[float]]) -> Array:
    """The weight of each gauge at a point, by the rule of KINEROS2.

    With the gauges in order of distance, the first triangle that holds the point gives
    barycentric weights. Failing that, the first pair between which the point's perpendicular
    foot lies gives linear ones. Failing that, the nearest gauge has it all.
    """
    offsets = [(float(x - point[0]), float(y - point[1])) for x, y in locations]
    nearest = sorted(range(len(offsets)), key=lambda gauge: math.hypot(*offsets[gauge]))
    offsets = [offsets[gauge] for gauge in nearest]
    weights = np.zeros(len(offsets))
    for rank, share in (_in_triangle(offsets) or _along_pair(offsets) or {0: 1.0}).items():
        weights[nearest[rank]] = share
    return weights


def _in_triangle(offsets: Sequence[_Offset]) -> dict[int, float] | None:
    # The triangles at any one gauge cover all that any triangle does, so the nearest is a corner.
    x, y = offsets[0]
    for (j, (xj, yj)), (k, (xk, yk)) in itertools.combinations(enumerate(offsets[1:], 1), 2):
        areas = (xj * yk - yj * xk, xk * y - yk * x, x * yj - y * xj)
        whole, round_off = sum(areas), _FLAT * (xk * xk + yk * yk)
        if abs(whole) > round_off and (min(areas) if whole > 0 else -max(areas)) >= -round_off:
            whole = sum(map(abs, areas))
            return {rank: abs(area) / whole for rank, area in zip((0, j, k), areas, strict=True)}
    return None


def _along_pair(offsets: Sequence[_Offset]) -> dict[int, float] | None:
    for (i, (xi, yi)), (j, (xj, yj)) in itertools.combinations(enumerate(offsets), 2):
        along, span = xi * (xi - xj) + yi * (yi - yj), (xi - xj) ** 2 + (yi - yj) ** 2
        if span > 0 and 0 <= along <= span:
            return {i: 1 - along / span, j: along / span}
    return None
