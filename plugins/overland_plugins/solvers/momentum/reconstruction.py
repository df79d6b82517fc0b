"""Carries depths from the cells to the faces, and velocities from the faces to the cells.

Each value comes from the upwind side, along a limited slope. It is the depth that is carried, not
the water level, so a thin film on a steep bed keeps its own depth on cells of any size.
"""

from typing import Any

from overland import Array
from overland.compiled import inline
from overland_plugins.solvers.momentum.lookup import depth_of, size_at
from overland_plugins.solvers.momentum.records import INNER, WALL, Records

DRY = 1e-10
"""The depth (m) below which no water leaves a cell."""

_MOST_CHANGE = 0.9
_AT_A_JUNCTION = 5  # a cell is so much longer than the one above only below a junction


@inline
def _limited(behind: float, ahead: float) -> tuple[float, float]:
    """Van Leer's limiter: the weights of two gradients in their harmonic mean, or 0 at a crest."""
    if behind * ahead <= 1e-200:
        return 0.0, 0.0
    per_sum = 1 / (behind + ahead)
    return 2 * (ahead * per_sum) ** 2, 2 * (behind * per_sum) ** 2


@inline
def set_depths(cells: Records, pieces: Array) -> None:
    for index in range(len(cells) - 1):
        cell = cells[index]
        cell.depth, cell.deepening = 0.0, 0.0
        if cell.area > 0:
            cell.depth, cell.deepening = depth_of(pieces, cell, cell.area)


@inline
def depth_beyond(cells: Records, cell: Any) -> float:
    """The depth of the water on the far side of a cell's lower face."""
    depth = cells[cell.below].depth
    return float(max(depth - cell.fall_beyond, 0.0)) if depth > 0 else 0.0


@inline
def _direction(cell: Any, beyond: float) -> float:
    """The way that the water runs, or else would start to. Nothing runs out of a dry cell."""
    if cell.velocity > 0 and cell.depth > DRY:
        return 1.0
    if cell.velocity < 0 and beyond > DRY:
        return -1.0
    cell.velocity = 0.0
    if cell.face == WALL:
        return 0.0
    if cell.depth + cell.fall >= beyond:
        return 1.0 if cell.depth > DRY else 0.0
    return -1.0 if beyond > DRY else 0.0


@inline
def _carried_depth(
    upwind: Any, behind: float, per_behind: float, ahead: float, per_ahead: float
) -> tuple[float, float, float]:
    """The depth at a face, and its gradients by the depths behind and ahead of its upwind cell."""
    rise_behind, rise_ahead = upwind.depth - behind, ahead - upwind.depth
    of_behind, of_ahead = _limited(rise_behind * per_behind, rise_ahead * per_ahead)
    of_behind *= per_behind * upwind.length / 2
    of_ahead *= per_ahead * upwind.length / 2
    change, most = of_behind * rise_behind + of_ahead * rise_ahead, _MOST_CHANGE * upwind.depth
    if abs(change) > most:
        return upwind.depth + (most if change > 0 else -most), 0.0, 0.0
    return upwind.depth + change, -of_behind, of_ahead


@inline
def set_face(cells: Records, index: int, pieces: Array) -> None:
    """Give a cell's lower face its direction, depth and section."""
    cell = cells[index]
    beyond = depth_beyond(cells, cell)
    cell.direction = _direction(cell, beyond)
    depth, by_above, by_own, by_below = cell.depth, 0.0, 1.0, 0.0
    if cell.direction == 0:
        depth = 0.0
    elif cell.direction > 0 and cell.face == INNER and not cell.is_head:
        above = cells[index - 1]
        depth, by_above, by_below = _carried_depth(
            cell, above.depth, above.per_spacing, beyond, cell.per_spacing
        )
        by_own = 1 - by_above - by_below
    elif cell.direction < 0:
        depth, by_own, below = beyond, 0.0, cells[cell.below]
        if cell.face == INNER and below.face == INNER:
            depth, _, by_own = _carried_depth(
                below, cells[index + 2].depth, below.per_spacing, cell.depth, cell.per_spacing
            )
        by_below = 1 - by_own  # the cell after that is beyond the reach of the elimination
    cell.face_depth, cell.by_above, cell.by_own, cell.by_below = depth, by_above, by_own, by_below
    cell.face_area, cell.face_width = size_at(pieces, cell.face_first, cell.face_last, depth)


@inline
def set_centre_velocity(cells: Records, index: int) -> None:
    """The velocity with which momentum crosses the centre of a cell that is not a head."""
    cell, above = cells[index], cells[index - 1]
    cell.centre_flow = (above.flow + cell.flow) / 2
    rise = cell.velocity - above.velocity
    if cell.centre_flow >= 0:
        rise_behind, of_behind, of_ahead = 0.0, 0.0, 0.0
        if not above.is_head and cell.length < _AT_A_JUNCTION * above.length:
            stretch = cell.length / above.length
            rise_behind = above.velocity - cells[index - 2].velocity
            of_behind, of_ahead = _limited(rise_behind * stretch, rise)
            of_behind *= stretch
        cell.centre_velocity = above.velocity + (of_behind * rise_behind + of_ahead * rise) / 2
        cell.by_second_above, cell.by_own_face = -of_behind / 2, of_ahead / 2
        cell.by_face_above = 1 + (of_behind - of_ahead) / 2
    else:
        rise_behind, of_behind, of_ahead = 0.0, 0.0, 0.0
        if cell.face == INNER:
            below = cells[index + 1]
            rise_behind = (below.velocity - cell.velocity) * cell.length / below.length
            of_behind, of_ahead = _limited(rise_behind, rise)
        cell.centre_velocity = cell.velocity - (of_behind * rise_behind + of_ahead * rise) / 2
        cell.by_second_above, cell.by_face_above = 0.0, of_ahead / 2
        cell.by_own_face = 1 - of_ahead / 2
