"""The channel network: links from a head or junction to the next junction."""

from typing import Any

import attrs
import numpy as np

from overland.base.physics import Array
from overland.terrain.drainage import Catchment

LEAST_SLOPE, GREATEST_SLOPE = 0.001, 1.0
ROUND_OFF = 1 - 1e-4  # so that an area of just the threshold reaches it in any units


@attrs.frozen(eq=False)
class Channels:
    """The links, numbered from 0 at the outlet by falling drainage area. SI."""

    cells: Any
    """The cells of the catchment that are channel, upstream first."""
    link: Any
    """Of each of these."""
    top: Array
    foot: Array
    """Of each of these: the fractions of its link's length that it spans."""
    above: Any
    """Of each of these: the largest that drains to it, by its place in `cells`; -1 at a head."""
    length: Array
    slope: Array
    to: Any
    """The link that each drains into, or -1."""


def find_channels(catchment: Catchment, threshold: float) -> Channels:
    is_channel = catchment.drained >= threshold * ROUND_OFF
    cells, tree = np.flatnonzero(is_channel), catchment.tree.only(is_channel)
    drained, step = catchment.drained[cells], catchment.length[cells]
    donors = np.bincount(tree.receiver[:-1], minlength=len(cells))
    links = tree.cut_below(donors[tree.receiver] > 1)
    feet, link = links.ends()
    by_size = np.argsort(-drained[feet], kind="stable")
    feet, link = feet[by_size], np.argsort(by_size)[link]
    length: Any = np.bincount(link, step)

    # The slope that keeps the steady storage of a triangular channel, which goes as Q^¾ S^−⅜.
    weights = step * drained**0.75
    slopes = catchment.slope[cells].clip(LEAST_SLOPE, GREATEST_SLOPE)
    mean = np.bincount(link, weights * slopes ** (-3 / 8)) / np.bincount(link, weights)
    top = 1 - links.downstream_sum(step) / length[link]
    return Channels(
        cells=cells,
        link=link,
        top=top,
        foot=top + step / length[link],
        above=tree.largest_donor(drained),
        length=length,
        slope=mean ** (-8 / 3),
        to=np.append(-1, link[tree.receiver[feet[1:]]]),
    )
