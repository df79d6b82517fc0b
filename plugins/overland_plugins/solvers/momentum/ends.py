"""The water at the two ends of a run of cells: how it enters, and what it leaves against."""

import math
from typing import Any, NamedTuple

from overland import GRAVITY, Array
from overland.compiled import inline
from overland_plugins.solvers.momentum.lookup import critical_depth, size_at


class EdgeDepth(NamedTuple):
    """A depth, and its gradients by the last cell's depth, the discharge and the tailwater."""

    depth: float
    by_own: float
    by_flow: float
    by_tailwater: float


@inline
def _force_gained(pieces: Array, cell: Any, depth: float, other: float) -> float:
    """How much greater g times the specific force, Q²/A + g ∫A dh, is at the `other` depth."""
    area = size_at(pieces, cell.face_first, cell.face_last, depth)[0]
    other_area = size_at(pieces, cell.face_first, cell.face_last, other)[0]
    pressure = GRAVITY * (area + other_area) / 2 * (other - depth)
    return float(cell.flow**2 * (1 / other_area - 1 / area) + pressure)


@inline
def _is_subcritical(cell: Any, inertia: bool) -> bool:
    """Without inertia the bed decides, so that no iteration hops from one side to the other."""
    froude_squared = cell.velocity**2 * cell.face_width / (GRAVITY * cell.face_area)
    if inertia:
        return bool(froude_squared < 1)
    critical_friction = cell.drag * cell.velocity * froude_squared ** (-cell.speed_power / 2)
    return bool(critical_friction > GRAVITY * cell.fall * cell.per_spacing)


@inline
def edge_depth(pieces: Array, cell: Any, tailwater: float, inertia: bool) -> EdgeDepth:
    """The depth at a brink: critical, unless the flow is faster or the tailwater drowns it."""
    drowned = EdgeDepth(tailwater, 0.0, 0.0, 1.0)
    if cell.flow == 0 and cell.direction > 0:  # along the secant to critical flow
        critical_flow = cell.face_area * math.sqrt(GRAVITY * cell.face_area / cell.face_width)
        return EdgeDepth(tailwater, 0.0, max(cell.depth - tailwater, 0.0) / critical_flow, 1.0)
    if cell.flow <= 0:
        return drowned
    area, width = size_at(pieces, cell.face_first, cell.face_last, tailwater)
    is_deep = cell.flow**2 * width < GRAVITY * area**3
    if _is_subcritical(cell, inertia):
        if is_deep:
            return drowned
        depth, by_flow = critical_depth(pieces, cell, cell.flow, cell.depth)
        return EdgeDepth(depth, 0.0, by_flow, 0.0)
    if tailwater > cell.depth and (
        not inertia or (is_deep and _force_gained(pieces, cell, cell.depth, tailwater) > 0)
    ):
        return drowned
    return EdgeDepth(cell.depth, 1.0, 0.0, 0.0)


@inline
def set_entry_velocity(pieces: Array, cell: Any, upstream_depth: float) -> None:
    """Water enters a head at the speed that it has there, but no faster than critical.

    An inflow with an `upstream_depth` keeps its own speed, until a jump drowns it.
    """
    cell.centre_flow, cell.centre_velocity, cell.by_own_face = cell.flow, cell.velocity, 1.0
    if cell.flow <= 0:
        return
    if upstream_depth > 0 and cell.fed == 0:
        area, width = size_at(pieces, cell.face_first, cell.face_last, upstream_depth)
        is_jet = cell.flow**2 * width > GRAVITY * area**3
        if is_jet and (
            cell.depth < upstream_depth
            or cell.velocity**2 * cell.face_width > GRAVITY * cell.face_area
            or _force_gained(pieces, cell, upstream_depth, cell.depth) < 0
        ):
            cell.centre_velocity, cell.by_own_face = cell.flow / area, 0.0
            return
    if cell.velocity**2 * cell.face_width > GRAVITY * cell.face_area:
        critical = math.pow(GRAVITY * cell.flow / cell.face_width, 1 / 3)
        cell.centre_velocity, cell.by_own_face = critical, 0.0
