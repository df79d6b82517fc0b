"""Gives each part of the ground the widths and slopes that keep its area and its storage.

Under Manning's law, steady flow that drains an area A over a width w and slope S stores water in
proportion to w^0.4 S^−0.3 A^0.6 for each metre of its path. The rain and n are common factors.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from overland.base.physics import Array
from overland.compiled import inline, kernel
from overland.terrain.partition import Part, Pieces

MOST_BANDS = 8
_MUCH_RUN_ON = 1 / 3  # of a part's own area
_AREA, _STORAGE, _LEVEL_STORAGE = range(3)  # the last is the storage without the slope's factor


class Shape(NamedTuple):
    """A hillslope, in bands of equal length from the top down. SI."""

    length: float
    width: Array
    flow_width: Array
    slope: Array
    enters_at_top: bool
    """Whether its water meets the part below near the top of that, or is spread along it."""


def shape_parts(
    pieces: Pieces, parts: Sequence[Part], part: Any, cell_size: float
) -> tuple[list[Shape], Array, Array]:
    """The shape of each part, and the fractions of its part's length that each piece spans."""
    tree, count = pieces.tree, len(parts)
    within = tree.cut_below(part != part[tree.receiver])
    distance = within.downstream_sum(pieces.length)  # from the top of a piece to its part's foot
    drained = tree.upstream_sum(pieces.area)
    length = np.zeros(count)
    np.maximum.at(length, part, distance)
    crossing = np.flatnonzero((within.receiver < 0) & (tree.receiver >= 0))
    shed = np.bincount(part[crossing], drained[crossing], count)
    ahead = np.bincount(
        part[crossing], drained[crossing] * distance[tree.receiver[crossing]], count
    )
    below = np.array([own.below for own in parts])
    at_top = ahead >= 0.5 * shed * length[below]
    run_on = np.zeros((count, 2))  # the area that drains along each part, and to its top
    np.add.at(run_on, (below, at_top.astype(int)), shed)

    # Run-on would choke in the narrow tip of the longest path. So a part that takes much of it at
    # the top begins where that enters on average, and the ground above is folded into its top band.
    entry = np.bincount(below[at_top & (shed > 0)], ahead[at_top & (shed > 0)], count)
    is_fed = run_on[:, 1] > _MUCH_RUN_ON * np.bincount(part, pieces.area)
    length[is_fed] = entry[is_fed] / run_on[is_fed, 1]
    np.maximum.at(length, part, pieces.length)
    distance = np.minimum(distance, length[part])

    bands = np.ceil(length / cell_size * (1 - 1e-3)).clip(1, MOST_BANDS).astype(np.int64)
    sums = np.zeros((count, 3, MOST_BANDS))
    width, slope = (pieces.area / pieces.length).astype(np.float32), pieces.slope.astype(np.float32)
    geometry = pieces.area, pieces.length, width**0.4, slope**-0.3, distance, drained
    _sum_bands(part, geometry, length, bands, sums)
    shapes = [
        Shape(
            length[n],
            *_bands(length[n], sums[n, :, : bands[n]][:, ::-1], cell_size, *run_on[n]),
            at_top[n],
        )
        for n in range(count)
    ]
    return shapes, 1 - distance / length[part], 1 - (distance - pieces.length) / length[part]


def _bands(
    length: float, sums: Array, cell_size: float, along: float, at_top: float
) -> tuple[Array, Array, Array]:
    """Width, flow width and slope, from the sums over the pieces in each band."""
    area, storage, level_storage = sums
    band_length = length / len(area)
    drained = at_top + np.append(0, (area + along / len(area)).cumsum())
    mean_power = np.diff(drained**1.6) / (1.6 * np.diff(drained))  # of A^0.6 over the band
    width = area / band_length
    flow_width = (level_storage / (band_length * mean_power)) ** 2.5
    flow_width = np.maximum(flow_width, cell_size / np.sqrt(2))  # that of one diagonal path
    return width, np.minimum(flow_width, width), (storage / level_storage) ** (-1 / 0.3)


@inline
def _mean_power(first: float, last: float) -> float:
    """The mean of A^0.6 while A grows evenly."""
    if last - first < 0.1 * last:  # to one part in 10,000
        return float(((first + last) / 2) ** 0.6)
    return float((last**1.6 - max(first, 0.0) ** 1.6) / (1.6 * (last - first)))


@kernel
def _sum_bands(part: Any, geometry: Any, lengths: Array, bands: Any, sums: Array) -> None:
    """Share each piece among the bands that its path crosses, which count from the foot."""
    area, length, width_factor, slope_factor, distance, drained = geometry
    for piece in range(len(part)):
        own, top = part[piece], distance[piece]
        foot, width = top - length[piece], area[piece] / length[piece]
        band_length = lengths[own] / bands[own]
        for band in range(int(foot / band_length), min(int(top / band_length) + 1, bands[own])):
            low, high = max(foot, band * band_length), min(top, (band + 1) * band_length)
            if high > low:
                entering = drained[piece] - width * (high - foot)
                power = _mean_power(entering, entering + width * (high - low))
                level_storage = (high - low) * width_factor[piece] * power
                sums[own, _AREA, band] += width * (high - low)
                sums[own, _STORAGE, band] += level_storage * slope_factor[piece]
                sums[own, _LEVEL_STORAGE, band] += level_storage
