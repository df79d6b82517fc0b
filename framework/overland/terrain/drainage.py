"""The flow paths of a whole DEM, and of the catchment above one cell."""

from typing import Any

import attrs
import numpy as np

from overland.base.physics import Array
from overland.terrain import flow_directions as d8
from overland.terrain.dem import Dem
from overland.terrain.flow_tree import FlowTree
from overland.terrain.georeference import Georeference

_WAYS = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, -1), (-1, 1)])
_SMOOTHING = 1.5  # cells
_MARGIN = 0.06  # of the catchment's size, kept around it for maps


@attrs.frozen(eq=False)
class Drainage:
    """Every cell that has a height, in the order of `tree`."""

    grid: Georeference
    filled: Array
    """[row, column]: the heights with their pits filled level."""
    tree: FlowTree
    row: Any
    column: Any
    count: Array
    """How many cells drain through each, itself included."""


@attrs.frozen(eq=False)
class Catchment:
    """The cells above an outlet, which is the last of them, in the order of `tree`. SI."""

    window: tuple[slice, slice]
    """The rows and columns of the DEM that hold it, with a margin."""
    grid: Georeference
    """Of that window, within which `row` and `column` count."""
    tree: FlowTree
    row: Any
    column: Any
    cell_area: float
    drained: Array
    """The drainage area of each cell, itself included."""
    length: Array
    """To the centre of the next cell."""
    slope: Array
    """To the first lower cell on the path."""
    heading: tuple[int, int]
    """The step in rows and columns by which the water leaves the outlet."""

    @property
    def area(self) -> float:
        return float(self.drained[-1])

    def on_grid(self, values: Any, cells: Any = slice(None)) -> Any:
        """The values of its cells, or of some, as an array over the window, with NaN elsewhere."""
        array = np.full(self.grid.shape, np.nan, np.float32)
        array.ravel()[self.row[cells] * np.int32(array.shape[1]) + self.column[cells]] = values
        return array


def find_drainage(dem: Dem) -> Drainage:
    padded = np.pad(dem.heights, d8.RIM, constant_values=np.nan)
    heights, width, size = padded.ravel(), padded.shape[1], padded.size
    block = np.mgrid[-3:4, -3:4].reshape(2, -1).T
    near = d8.Neighbours(
        offsets=_WAYS @ (width, 1),
        distances=np.hypot(*(_WAYS * dem.grid.spacing()).T),
        around=block @ (width, 1),
        weights=np.exp(-(block**2).sum(axis=1) / (2 * _SMOOTHING**2)),
    )
    # A cell of a flat can enter once for each of three step lengths. Unused room costs no memory.
    heap = d8.Heap(np.empty(3 * size), np.empty(3 * size, np.int32), np.zeros(1, np.int64))
    filled, receiver = np.full(size, np.nan), np.full(size, d8.LEAVES, np.int32)
    order = np.empty(size, np.int32)
    d8.fill_pits(heights, near, heap, order, filled)
    d8.descend(heights, filled, near, receiver)
    d8.drain_flats(heights, filled, near, heap, receiver, np.zeros(size))
    d8.sort_downstream(receiver, np.zeros(size, np.int8), order)

    order = order[~np.isnan(heights)[order]]
    rank = np.full(size + 1, -1, np.int32)  # the last serves LEAVES
    rank[order] = np.arange(len(order), dtype=np.int32)
    tree = FlowTree(rank[receiver[order]])
    row, column = (index - np.int32(d8.RIM) for index in np.divmod(order, np.int32(width)))
    inner = filled.reshape(padded.shape)[d8.RIM : -d8.RIM, d8.RIM : -d8.RIM]
    return Drainage(dem.grid, inner, tree, row, column, tree.upstream_sum(1.0))


def catchment_above(drainage: Drainage, outlet: int) -> Catchment:
    is_outlet = np.arange(len(drainage.row)) == outlet
    inside = drainage.tree.downstream_sum(is_outlet) > 0
    row, column, count = drainage.row[inside], drainage.column[inside], drainage.count[inside]
    margin = 3 + int(_MARGIN * max(np.ptp(row), np.ptp(column)))
    rows, columns = (
        slice(max(int(index.min()) - margin, 0), min(int(index.max()) + margin + 1, size))
        for index, size in zip((row, column), drainage.grid.shape, strict=True)
    )
    grid, tree = drainage.grid.window(rows, columns), drainage.tree.only(inside)
    spacing = grid.spacing()

    # The outlet's own length and slope come from the path below it, where there is one.
    below = drainage.tree.upstream_sum(is_outlet) > 0
    length, slope = (own[: len(row)] for own in _steps(drainage, inside | below, spacing))
    donor, after = tree.largest_donor(count), drainage.tree.receiver[outlet]
    if after >= 0:
        heading = drainage.row[after] - row[-1], drainage.column[after] - column[-1]
    else:
        heading = row[-1] - row[donor[-1]], column[-1] - column[donor[-1]]
        length[-1] = length[donor[-1]]
    for cell in np.flatnonzero((slope == 0) & (donor >= 0)):  # with no lower cell ahead
        slope[cell] = slope[donor[cell]]

    cell_area = spacing[0] * spacing[1]
    row, column = row - np.int32(rows.start), column - np.int32(columns.start)
    return Catchment(
        (rows, columns),
        grid,
        tree,
        row,
        column,
        cell_area,
        count * cell_area,
        length,
        slope,
        heading,
    )


def _steps(drainage: Drainage, cells: Any, spacing: tuple[float, float]) -> tuple[Array, Array]:
    """The length and slope of some cells. Across a flat, the slope is that to the next drop."""
    tree, row, column = drainage.tree.only(cells), drainage.row[cells], drainage.column[cells]
    after = np.where(tree.receiver < 0, np.arange(len(row), dtype=np.int32), tree.receiver)
    steps = np.array([0, *spacing, np.hypot(*spacing)])
    length = steps[(row[after] != row) + np.int8(2) * (column[after] != column)]
    drop = drainage.filled[row, column]
    drop -= drop[after]
    flats = tree.cut_below(drop > 0)
    fall = flats.downstream_sum(drop)
    return length, np.divide(fall, flats.downstream_sum(length), out=fall, where=fall > 0)
