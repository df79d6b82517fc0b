"""Reads the tables of a section and of its friction, in a kernel."""

import math
from typing import Any

from overland import GRAVITY, Array
from overland.compiled import floats_at, inline
from overland_plugins.solvers.momentum.records import CURVATURE, DEPTH, GRADIENT, VALUE

LEAST_SPEED = 1e-12
_ENDLESS = 1 << 40


@inline
def _piece_holding(pieces: Array, first: int, last: int, column: int, value: float) -> int:
    while first < last:
        middle = (first + last + 1) >> 1
        first, last = (middle, last) if pieces[middle, column] <= value else (first, middle - 1)
    return first


@inline
def size_at(pieces: Array, first: int, last: int, depth: float) -> tuple[float, float]:
    """A size and its gradient: for the pieces of a section, the area and the top width."""
    piece = _piece_holding(pieces, first, last, DEPTH, depth)
    above = depth - pieces[piece, DEPTH]
    spread = pieces[piece, CURVATURE] * above
    mean_gradient = pieces[piece, GRADIENT] + spread
    return pieces[piece, VALUE] + mean_gradient * above, mean_gradient + spread


@inline
def depth_of(pieces: Array, cell: Any, area: float) -> tuple[float, float]:
    """The depth at which a cell holds an area above 0, and dh/dA there."""
    piece = _piece_holding(pieces, cell.centre_first, cell.centre_last, VALUE, area)
    above, bottom = area - pieces[piece, VALUE], pieces[piece, GRADIENT]
    if pieces[piece, CURVATURE] == 0:
        per_width = 1 / bottom
        return pieces[piece, DEPTH] + above * per_width, per_width
    top = math.sqrt(max(bottom * bottom + 4 * pieces[piece, CURVATURE] * above, 1e-24))
    per_both = 1 / (top * (bottom + top))
    return pieces[piece, DEPTH] + 2 * above * top * per_both, (bottom + top) * per_both


@inline
def critical_depth(pieces: Array, cell: Any, flow: float, deepest: float) -> tuple[float, float]:
    """The depth at the face for which Q² T = g A³, and its dh/dQ. Past `deepest`, a tangent."""
    low, high, depth, power = 0.0, deepest, deepest, 1.5
    for _ in range(40):
        area, width = size_at(pieces, cell.face_first, cell.face_last, depth)
        froude = flow / (area * math.sqrt(GRAVITY * area / width))
        power = 0.5 + depth * width / area  # exact for a rectangle and a triangle
        if abs(froude - 1) < 1e-4 or (froude > 1 and depth == deepest):
            break
        low, high = (depth, high) if froude > 1 else (low, depth)
        depth *= math.exp(math.log(froude) / power)
        if not low < depth < high:
            depth = (low + high) / 2
    return depth * (1 + (froude - 1) / power), depth * froude / (power * flow)


@inline
def set_friction(reach: Any, cell: Any) -> None:
    """Give an open face its drag, g S_f / u = f |u| / (8 R), and the powers by which that grows."""
    place = (math.log(cell.face_depth) - reach.least_log_depth) * reach.per_log_depth
    deep = min(max(int(place), 0), reach.depths - 2)
    deeper = place - deep
    radii, at = floats_at(reach.log_radius_at, _ENDLESS), cell.friction_row * reach.depths + deep
    radius_rise = radii[at + 1] - radii[at]
    log_radius = radii[at] + deeper * radius_rise

    speed = max(abs(cell.velocity), LEAST_SPEED)
    factors = floats_at(reach.log_factor_at, _ENDLESS)
    if reach.flows == 1:
        depth_rise, by_flow = factors[at + 1] - factors[at], 0.0
        log_factor = factors[at] + deeper * depth_rise
    else:
        place = (math.log(speed) + log_radius - reach.least_log_flow) * reach.per_log_flow
        fast = min(max(int(place), 0), reach.flows - 2)
        faster = place - fast
        at = (at if reach.factor_depths > 1 else cell.friction_row) * reach.flows + fast
        under = at + reach.flows if reach.factor_depths > 1 else at
        flow_rise = factors[at + 1] - factors[at]
        twist = factors[under + 1] - factors[under] - flow_rise
        depth_rise = factors[under] - factors[at] + faster * twist
        log_factor = factors[at] + faster * flow_rise + deeper * depth_rise
        by_flow = max((flow_rise + deeper * twist) * reach.per_log_flow, -1.9)

    cell.drag = math.exp(log_factor - log_radius) * speed / 8
    cell.speed_power = 2 + by_flow
    cell.depth_power = (depth_rise + (by_flow - 1) * radius_rise) * reach.per_log_depth
