"""Parts the ground into hillslopes: by link, side, size of little basin, and class."""

from typing import Any, NamedTuple

import attrs
import numpy as np

from overland.base.physics import Array
from overland.terrain.channels import GREATEST_SLOPE, LEAST_SLOPE, ROUND_OFF, Channels
from overland.terrain.drainage import Catchment
from overland.terrain.flow_tree import FlowTree

SIDES = ("left", "right", "head")
_LEFT, _RIGHT, _HEAD = range(3)
# As shares of the threshold: where the sizes part, and the least area worth a hillslope.
_SIZE_BOUNDS, _LEAST_AREA = np.array([1 / 16, 1 / 4]), 0.02
_FED = 0.25  # of its drainage area lies in other classes


@attrs.frozen(eq=False)
class Pieces:
    """The ground outside the channel beds: whole cells, then the two banks of each channel cell."""

    tree: FlowTree
    """Its paths end at the channel."""
    cell: Any
    area: Array
    length: Array
    slope: Array
    link: Any
    """For each end of a path, the link that it meets."""
    side: Any
    """For each end of a path, its place in SIDES."""


class Part(NamedTuple):
    """What the pieces of one hillslope have in common."""

    link: int
    side: int
    size: int
    ground: int
    """The number of its combination of classes."""
    fed: bool
    """Whether much water runs on to it from other ground."""
    below: int = -1
    """The part that it drains on to, if not the channel."""


def cut_into_pieces(catchment: Catchment, channels: Channels, bed_width: float) -> Pieces:
    """A channel catches rain only on its bed, so the rest of its cell goes to the hillslopes."""
    is_hill = np.ones(len(catchment.row), bool)
    is_hill[channels.cells] = False
    hills, tree = np.flatnonzero(is_hill).astype(np.int32), catchment.tree.only(is_hill)
    mouths = hills[tree.receiver < 0]
    met = channels.cells.searchsorted(catchment.tree.receiver[mouths])
    slope = catchment.slope.clip(LEAST_SLOPE, GREATEST_SLOPE)

    step = catchment.length[channels.cells]
    bank_width = (catchment.cell_area / step - bed_width) / 2
    banked = np.flatnonzero(bank_width > 1e-3 * catchment.cell_area / step).repeat(2)
    links = len(channels.length)
    counts = np.bincount(channels.link[met], minlength=links)
    slopes = np.bincount(channels.link[met], slope[mouths], links)
    bank_slope = np.divide(slopes, counts, out=channels.slope.copy(), where=counts > 0)
    return Pieces(
        tree=FlowTree(np.append(tree.receiver, np.full(len(banked), -1, np.int32))),
        cell=np.append(hills, channels.cells[banked].astype(np.int32)),
        area=np.append(np.full(len(hills), catchment.cell_area), (bank_width * step)[banked]),
        # A bank's path starts at its middle, as the path of a cell does.
        length=np.append(catchment.length[hills], bank_width[banked] / 2),
        slope=np.append(slope[hills], bank_slope[channels.link[banked]]),
        link=channels.link[np.append(met, banked)],
        side=np.append(_sides(catchment, channels, mouths, met), np.arange(len(banked)) % 2),
    )


def _sides(catchment: Catchment, channels: Channels, mouths: Any, met: Any) -> Any:
    """Looking downstream, left is what lies anticlockwise from the way out to the way in."""
    here, row, column = channels.cells[met], catchment.row, catchment.column

    def bearing(cells: Any) -> Any:
        return np.arctan2(row[here] - row[cells], column[cells] - column[here])

    after = catchment.tree.receiver[here]
    out = np.where(
        after < 0, np.arctan2(-catchment.heading[0], catchment.heading[1]), bearing(after)
    )
    to_mouth, to_way_in = (
        (bearing(cells) - out) % (2 * np.pi)
        for cells in (mouths, channels.cells[channels.above[met]])
    )
    is_left = (to_mouth < to_way_in) != catchment.grid.is_mirrored
    return np.where(channels.above[met] < 0, _HEAD, np.where(is_left, _LEFT, _RIGHT))


def partition(pieces: Pieces, ground: Any, threshold: float) -> tuple[list[Part], Any]:
    """The parts, each after the one that it drains on to, and the part of each piece.

    A patch is the ground of one class that drains through one piece. Patches form a part if their
    water meets the same classes, in the same order, on its way to the same side of a link.
    """
    tree, least = pieces.tree, _LEAST_AREA * threshold
    exits, patch = tree.cut_below(ground != ground[tree.receiver]).ends()
    after = tree.receiver[exits]
    patches = FlowTree(np.where(after < 0, np.int32(-1), patch[after]))
    area: Any = np.bincount(patch, pieces.area)
    drained, ground = patches.upstream_sum(area), ground[exits]
    fed = drained - area > _FED * drained
    level = patches.downstream_sum(1.0).astype(int)
    by_level = np.split(level.argsort(kind="stable"), np.bincount(level).cumsum()[1:-1])

    part = np.empty(len(exits), np.int32)
    first = by_level[0]
    size = (_SIZE_BOUNDS * threshold / ROUND_OFF).searchsorted(drained[first])
    keys = np.column_stack([pieces.link, pieces.side, size, ground[first], fed[first]])
    keys[pieces.side == _HEAD, 2] = 0
    for trait in ("size", "fed"):  # too small a part first gives up what matters least
        _, group, areas = _groups(keys, area[first])
        keys[areas[group] < least, Part._fields.index(trait)] = 0
    found, group, areas = _groups(keys, area[first])
    # What is still too small joins the largest part of its link that has its class, or any class.
    largest: dict[tuple[int, ...], int] = {}
    for number in np.argsort(-areas, kind="stable"):
        largest.setdefault((found[number][0],), number)
        if areas[number] >= least:
            largest.setdefault((found[number][0], found[number][3]), number)
    numbers: dict[Part, int] = {}
    joined = []
    for key, own in zip(found, areas, strict=True):
        if own < least:
            key = found[largest.get((key[0], key[3]), largest[key[0],])]
        joined.append(numbers.setdefault(Part(*key), len(numbers)))
    part[first] = np.array(joined)[group]

    for members in by_level[1:]:
        keys = np.column_stack([part[patches.receiver[members]], ground[members], fed[members]])
        _, group, areas = _groups(keys, area[members])
        keys[areas[group] < least, 2] = 0
        found, group, areas = _groups(keys, area[members])
        parts, joined = list(numbers), []
        for (below, own_ground, is_fed), own in zip(found, areas, strict=True):
            above = parts[below]._replace(ground=own_ground, fed=is_fed, below=below)
            is_apart = own_ground != parts[below].ground and (own >= least or above in numbers)
            joined.append(numbers.setdefault(above, len(numbers)) if is_apart else below)
        part[members] = np.array(joined)[group]
    return list(numbers), part[patch]


def _groups(keys: Any, area: Array) -> tuple[list[Any], Any, Any]:
    """The distinct rows of `keys`, the number of each row among them, and the area of each."""
    packed = np.ravel_multi_index(keys.T, keys.max(axis=0) + 1)
    _, firsts, group = np.unique(packed, return_index=True, return_inverse=True)
    return keys[firsts].tolist(), group, np.bincount(group, area)
