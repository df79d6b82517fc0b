"""Kernels that fill pits and give each cell the neighbour that it drains to (D8).

The grids are flat arrays with a rim of `RIM` missing cells, so that no index needs a check.
"""

import math
from typing import Any, NamedTuple

from overland.base.physics import Array
from overland.compiled import inline, kernel

RIM = 4
LEAVES, _ON_A_FLAT = -1, -2
_TIE = 1e-3  # wide enough that a change of units, with its rounding, breaks no tie


class Neighbours(NamedTuple):
    offsets: Any
    """From a cell's index to each of its eight neighbours'."""
    distances: Array
    around: Any
    """Offsets to all cells within three, over which the ground is smoothed to break ties."""
    weights: Array


class Heap(NamedTuple):
    """A binary heap of cells, with the least key on top."""

    keys: Array
    cells: Any
    size: Any


@inline
def _push(heap: Heap, key: float, cell: int) -> None:
    place = heap.size[0]
    heap.size[0] += 1
    while place > 0 and heap.keys[(place - 1) >> 1] > key:
        parent = (place - 1) >> 1
        heap.keys[place], heap.cells[place] = heap.keys[parent], heap.cells[parent]
        place = parent
    heap.keys[place], heap.cells[place] = key, cell


@inline
def _pop(heap: Heap) -> tuple[float, int]:
    top = heap.keys[0], heap.cells[0]
    heap.size[0] -= 1
    size, place, child = heap.size[0], 0, 1
    while child < size:
        child += heap.keys[child + 1] < heap.keys[child]
        if heap.keys[size] <= heap.keys[child]:
            break
        heap.keys[place], heap.cells[place] = heap.keys[child], heap.cells[child]
        place, child = child, 2 * child + 1
    heap.keys[place], heap.cells[place] = heap.keys[size], heap.cells[size]
    return top


@inline
def _is_on_the_border(heights: Array, near: Neighbours, cell: int) -> bool:
    for offset in near.offsets:  # noqa: SIM110
        if math.isnan(heights[cell + offset]):
            return True
    return False


@inline
def _is_unreached(heights: Array, filled: Array, cell: int) -> bool:
    return math.isnan(filled[cell]) and not math.isnan(heights[cell])


@kernel
def fill_pits(heights: Array, near: Neighbours, heap: Heap, queue: Any, filled: Array) -> None:
    """Raise each pit to the level at which it spills, by priority flood. `filled` starts as NaN.

    Ground that rises from a drained cell is drained too, so only the rims of pits need the heap.
    """
    for cell in range(len(heights)):
        if not math.isnan(heights[cell]) and _is_on_the_border(heights, near, cell):
            filled[cell] = heights[cell]
            _push(heap, heights[cell], cell)
    while heap.size[0]:
        level, queue[0] = _pop(heap)
        done, reached, rims = 0, 1, 0
        while done < reached:
            cell, is_rim = queue[done], False
            for offset in near.offsets:
                other = cell + offset
                if not _is_unreached(heights, filled, other):
                    continue
                if filled[cell] == level or heights[other] >= filled[cell]:
                    filled[other], queue[reached] = max(heights[other], level), other
                    reached += 1
                else:
                    is_rim = True
            queue[rims] = cell  # the cells that are done make room for the rims
            done, rims = done + 1, rims + is_rim
        for cell in queue[:rims]:
            for offset in near.offsets:
                if _is_unreached(heights, filled, cell + offset):
                    _push(heap, filled[cell], cell)
                    break


@inline
def _smoothed(heights: Array, near: Neighbours, cell: int) -> float:
    total = weight = 0.0
    for place in range(len(near.around)):
        height = heights[cell + near.around[place]]
        if not math.isnan(height):
            total += near.weights[place] * height
            weight += near.weights[place]
    return total / weight


@inline
def _lower_of(heights: Array, near: Neighbours, chosen: int, other: int) -> int:
    """Of two equal ways, the one toward lower ground, which holds however the grid is turned."""
    if chosen < 0 or _smoothed(heights, near, other) < _smoothed(heights, near, chosen):
        return other
    return chosen


@kernel
def descend(heights: Array, filled: Array, near: Neighbours, receiver: Any) -> None:
    """Send each cell that has a lower neighbour to the steepest. `receiver` starts as LEAVES."""
    for cell in range(len(filled)):
        if math.isnan(filled[cell]):
            continue
        steepest, chosen = 0.0, _ON_A_FLAT
        for way in range(8):
            slope = (filled[cell] - filled[cell + near.offsets[way]]) / near.distances[way]
            if slope > steepest:
                steepest = slope
        for way in range(8 if steepest > 0 else 0):
            other = cell + near.offsets[way]
            if filled[cell] - filled[other] >= (1 - _TIE) * steepest * near.distances[way]:
                chosen = _lower_of(heights, near, chosen, other)
        receiver[cell] = chosen


@inline
def _reach_flat_neighbours(
    filled: Array, near: Neighbours, heap: Heap, receiver: Any, to_exit: Array, cell: int
) -> None:
    for way in range(8):
        other, distance = cell + near.offsets[way], to_exit[cell] + near.distances[way]
        is_open = receiver[other] == _ON_A_FLAT and filled[other] == filled[cell]
        if is_open and (to_exit[other] == 0 or distance < to_exit[other]):
            to_exit[other] = distance
            _push(heap, distance, other)


@kernel
def drain_flats(
    heights: Array, filled: Array, near: Neighbours, heap: Heap, receiver: Any, to_exit: Array
) -> None:
    """Lead each flat to its exits by the shortest path, and off the grid only if it has none."""
    tolerance = _TIE * min(near.distances[0], near.distances[1])
    for off_the_grid in (False, True):
        for cell in range(len(filled)):
            if off_the_grid:
                is_exit = receiver[cell] == _ON_A_FLAT and _is_on_the_border(heights, near, cell)
                if is_exit:
                    receiver[cell], to_exit[cell] = LEAVES, 0.0
            else:
                is_exit = receiver[cell] >= 0
            if is_exit:
                _reach_flat_neighbours(filled, near, heap, receiver, to_exit, cell)
        while heap.size[0]:
            distance, cell = _pop(heap)
            if receiver[cell] != _ON_A_FLAT:
                continue
            chosen = _ON_A_FLAT
            for way in range(8):
                other = cell + near.offsets[way]
                is_drained = receiver[other] != _ON_A_FLAT and filled[other] == filled[cell]
                if is_drained and to_exit[other] + near.distances[way] <= distance + tolerance:
                    chosen = _lower_of(heights, near, chosen, other)
            receiver[cell] = chosen
            _reach_flat_neighbours(filled, near, heap, receiver, to_exit, cell)


@kernel
def sort_downstream(receiver: Any, donors: Any, order: Any) -> None:
    """List the cells so that each comes after all that drain to it. `donors` starts as 0."""
    for below in receiver:
        if below >= 0:
            donors[below] += 1
    count = 0
    for start in range(len(receiver)):
        cell = start
        while cell >= 0 and donors[cell] == 0:
            order[count], donors[cell] = cell, -1
            count += 1
            cell = receiver[cell]
            if cell >= 0:
                donors[cell] -= 1
