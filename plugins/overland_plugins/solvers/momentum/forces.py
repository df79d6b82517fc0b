"""The momentum equation across one face, for each unit of mass, and its gradients.

    I {(Ā* u − M*)/τ + u q̄ + [Q̄ (û − u) + P] from centre to centre / d} / Ā + g Δη/d + g S_f = 0

This is the conservative form of Stelling and Duinmeijer (2003). I is 0 for the diffusion wave. A
star marks what a stage of length τ starts from, and a bar a mean. Rain, q, brings no momentum.

Short waves would lag, and trail a bore as ripples. So in deep water a face shares some of its
(Ā* u − M*)/τ with each neighbour, as in a compact difference.
"""

import math
from typing import Any, NamedTuple

from overland import GRAVITY, Array
from overland.compiled import inline
from overland_plugins.solvers.momentum.ends import edge_depth
from overland_plugins.solvers.momentum.lookup import LEAST_SPEED, size_at
from overland_plugins.solvers.momentum.records import INNER

# Friction has no gradient at rest, so without this a still pool has no equation for its velocity.
_LEAST_DRAG = 1e-8 * GRAVITY
_BORE_VISCOSITY = 2.0
_SHARED = 1 / 8  # 1/12 cancels the lag that is due to the cells, and the rest some due to the steps
_FAR_FROM_BALANCE = 3.0


class Slope(NamedTuple):
    """g Δη/d, with what else acts at an edge, and its gradients. In m/s²."""

    value: float
    by_area: float
    by_area_below: float
    by_velocity: float
    by_flow: float


class Inertia(NamedTuple):
    """The terms that I multiplies, and their gradients. In m/s²."""

    value: float
    by_area: float
    by_area_below: float
    by_velocity: float
    by_velocity_above: float
    by_velocity_below: float
    by_centre_velocity: float
    by_centre_velocity_below: float
    by_flow: float
    by_flow_above: float


@inline
def inner_slope(cell: Any, below: Any) -> Slope:
    """The whole fall of the bed is in Δη, so a pool stays still."""
    pull = GRAVITY * cell.per_spacing
    rise = below.depth - cell.depth - cell.fall
    return Slope(pull * rise, -pull * cell.deepening, pull * below.deepening, 0.0, 0.0)


@inline
def bed_slope(cell: Any) -> Slope:
    return Slope(-GRAVITY * cell.fall * cell.per_spacing, 0.0, 0.0, 0.0, 0.0)


@inline
def edge_slope(pieces: Array, cell: Any, below: Any, tailwater: float, inertia: bool) -> Slope:
    """Over the last half cell. With inertia, the water must also reach the speed of the edge."""
    edge, velocity = edge_depth(pieces, cell, tailwater, inertia), cell.velocity
    value = GRAVITY * (edge.depth - cell.depth - cell.fall)
    by_edge, by_depth, by_velocity = GRAVITY, -GRAVITY, 0.0
    if inertia and velocity > 0:
        area, width = size_at(pieces, cell.face_first, cell.face_last, edge.depth)
        ratio, per_mean = cell.face_area / area, 2 / (cell.face_area + area)
        by_velocity = 2 * velocity * cell.face_area * (ratio - 1) * per_mean
        speeding = by_velocity * velocity / 2
        value += speeding
        by_depth += (velocity**2 * (2 * ratio - 1) - speeding / 2) * per_mean * cell.face_width
        by_edge -= ((velocity * ratio) ** 2 + speeding / 2) * per_mean * width
    elif inertia and velocity**2 * cell.face_width > GRAVITY * cell.face_area:
        # Water that runs back in does so no faster than critical.
        critical = math.sqrt(GRAVITY * cell.face_area / cell.face_width)
        value -= 2 * velocity * (critical + velocity)
        by_velocity = -2 * (critical + 2 * velocity)
    return Slope(
        value * cell.per_spacing,
        (by_depth + by_edge * edge.by_own) * cell.deepening * cell.per_spacing,
        by_edge * edge.by_tailwater * below.deepening * cell.per_spacing,
        by_velocity * cell.per_spacing,
        by_edge * edge.by_flow * cell.per_spacing,
    )


@inline
def _bore_pressure(area: float, slowing: float) -> tuple[float, float, float]:
    """P = 2 A (Δu)², where the flow slows, keeps a bore from ringing. With dP/dΔu and dP/dA."""
    by_area = _BORE_VISCOSITY * max(slowing, 0.0)
    return by_area * slowing * area, 2 * by_area * area, by_area * slowing


@inline
def _sharing(upper: Any, lower: Any) -> float:
    """Between the two faces of the `lower` cell, in m. Thin water could not bear its share."""
    is_even = 2 * min(upper.mass, lower.mass) > max(upper.mass, lower.mass)
    return _SHARED * lower.length if is_even and lower.face == INNER else 0.0


@inline
def _gained(cell: Any) -> float:
    return float(cell.mass * cell.velocity - cell.momentum)


@inline
def inertia_of(above: Any, cell: Any, below: Any, slowing: float, per_tau: float) -> Inertia:
    """`slowing` is how much faster the water crosses the cell's upper face than its lower."""
    velocity, share, per_spacing = cell.velocity, cell.share, cell.per_spacing
    gain = share * cell.gain + (1 - share) * below.gain
    per_mean = 1 / max(share * cell.area + (1 - share) * below.area, 1e-3 * cell.face_area)
    lag = cell.centre_velocity - velocity
    pressure, by_slowing, by_area = _bore_pressure(cell.area, slowing)
    flow_below = lead = pressure_below = by_slowing_below = by_area_below = 0.0
    with_above, with_below = 0.0 if cell.is_head else _sharing(above, cell) * per_tau, 0.0
    if cell.face == INNER:
        with_below = _sharing(cell, below) * per_tau
        flow_below, lead = below.centre_flow, below.centre_velocity - velocity
        pressure_below, by_slowing_below, by_area_below = _bore_pressure(
            below.area, velocity - below.velocity
        )
    flux = flow_below * lead - cell.centre_flow * lag + pressure_below - pressure
    flux += with_above * (_gained(above) - _gained(cell))
    flux += with_below * (_gained(below) - _gained(cell))
    local = _gained(cell) * per_tau + velocity * gain
    value = (local + flux * per_spacing) * per_mean
    of_flux = per_spacing * per_mean
    by_velocity = (cell.mass * per_tau + gain) * per_mean
    by_velocity += (cell.centre_flow - flow_below + by_slowing + by_slowing_below) * of_flux
    by_velocity -= (with_above + with_below) * cell.mass * of_flux
    by_flow = (lead - (2 * lag if cell.is_head else lag)) / 2 * of_flux
    return Inertia(
        value,
        -value * share * per_mean - by_area * of_flux if cell.area > 0 else 0.0,
        -value * (1 - share) * per_mean + (by_area_below + lead * below.velocity / 2) * of_flux
        if below.area > 0
        else 0.0,
        by_velocity,
        (with_above * above.mass - by_slowing) * of_flux,
        (lead * below.face_area / 2 - by_slowing_below + with_below * below.mass) * of_flux,
        -cell.centre_flow * of_flux,
        flow_below * of_flux,
        # Beside a dry cell there is no mass to outweigh this, and the iteration would turn round.
        by_flow if 2 * by_flow * cell.face_area > -by_velocity else 0.0,
        0.0 if cell.is_head else -lag / 2 * of_flux,
    )


@inline
def friction_of(cell: Any, drive: float) -> tuple[float, float, float]:
    """g S_f, and its gradients by the velocity and the face's depth, against a `drive` in m/s².

    Far from balance the tangent misleads, so this gives the secant to the balancing velocity.
    """
    friction, by_velocity = cell.drag * cell.velocity, cell.drag * cell.speed_power
    speed = max(abs(cell.velocity), LEAST_SPEED)
    if not 1 / _FAR_FROM_BALANCE < drive / friction < _FAR_FROM_BALANCE:
        ratio = abs(drive) / (cell.drag * speed)
        growth = math.sqrt(ratio) if cell.speed_power == 2 else ratio ** (1 / cell.speed_power)
        shortfall = math.copysign(speed * growth, drive) - cell.velocity
        if abs(shortfall) > LEAST_SPEED:
            by_velocity = (drive - friction) / shortfall
    by_depth = friction * cell.depth_power / cell.face_depth
    return friction + _LEAST_DRAG * cell.velocity, by_velocity + _LEAST_DRAG, by_depth
