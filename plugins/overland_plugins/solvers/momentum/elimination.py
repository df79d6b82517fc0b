"""Solves the linearised equations of a whole tree in one sweep down it.

Each cell has one lower face, and so two unknowns, δA and δu. Going down, all that changes above a
cell is written as linear in those two. Its continuity and momentum equations then give them as
linear in the two of the cell below. The limiter is in the gradients, so one iteration often does.
"""

from typing import Any, NamedTuple

from overland import Array
from overland.compiled import inline
from overland_plugins.solvers.momentum import forces
from overland_plugins.solvers.momentum.reconstruction import DRY, depth_beyond
from overland_plugins.solvers.momentum.records import EDGE, INNER, Records


class Linear(NamedTuple):
    """constant + area δA + velocity δu, for the δA and δu of one cell."""

    constant: float
    area: float
    velocity: float


class Above(NamedTuple):
    """The changes just above a cell, as linear in its own."""

    depth: Linear
    velocity: Linear
    flow: Linear
    centre_velocity: Linear
    """At the centre of the cell itself."""


class Equation(NamedTuple):
    """own + area_below δA + velocity_below δu = 0, the last two being of the cell below."""

    own: Linear
    area_below: float
    velocity_below: float


@inline
def _plus(first: Linear, factor: float, second: Linear) -> Linear:
    return Linear(
        first.constant + factor * second.constant,
        first.area + factor * second.area,
        first.velocity + factor * second.velocity,
    )


@inline
def _scaled(factor: float, form: Linear) -> Linear:
    return Linear(factor * form.constant, factor * form.area, factor * form.velocity)


@inline
def _passed_down(change: Equation, area: Linear, velocity: Linear) -> Linear:
    """A change in terms of the cell below, given the cell's own δA and δu in those terms."""
    rest = Linear(change.own.constant, change.area_below, change.velocity_below)
    return _plus(_plus(rest, change.own.area, area), change.own.velocity, velocity)


@inline
def _solved(first: Equation, second: Equation) -> tuple[Linear, Linear]:
    """δA and δu by Cramer's rule."""
    per = 1 / (first.own.area * second.own.velocity - first.own.velocity * second.own.area)
    one = Linear(first.own.constant, first.area_below, first.velocity_below)
    two = Linear(second.own.constant, second.area_below, second.velocity_below)
    return (
        _scaled(per, _plus(_scaled(first.own.velocity, two), -second.own.velocity, one)),
        _scaled(per, _plus(_scaled(second.own.area, one), -first.own.area, two)),
    )


@inline
def _momentum(
    cells: Records,
    index: int,
    pieces: Array,
    above: Above,
    changes: tuple[Equation, Equation, Equation],
    inertia: bool,
    per_tau: float,
) -> Equation:
    """`changes` are those of the face's depth, its flow, and the next centre's velocity."""
    cell, (face_depth, flow, centre_below) = cells[index], changes
    below, beyond = cells[cell.below], depth_beyond(cells, cell)
    if cell.face == INNER:
        slope = forces.inner_slope(cell, below)
    elif cell.face == EDGE:
        slope = forces.edge_slope(pieces, cell, below, beyond, inertia)
    else:
        slope = forces.bed_slope(cell)
    own = Linear(slope.value, slope.by_area, slope.by_velocity)
    drive, by_flow, by_area_below, by_velocity_below = -slope.value, slope.by_flow, 0.0, 0.0

    if inertia and cell.face <= EDGE:
        slowing = cells[index - 1].velocity - cell.velocity
        if cell.is_head:  # water that runs up to it stops there, unless its feeders take it
            slowing = max(min(cell.fed, 0.0) / cell.face_area - cell.velocity, 0.0)
            slowing *= cell.velocity < 0
        term = forces.inertia_of(cells[index - 1], cell, below, slowing, per_tau)
        own = _plus(own, 1.0, Linear(term.value, term.by_area, term.by_velocity))
        own = _plus(own, term.by_velocity_above, above.velocity)
        own = _plus(own, term.by_flow_above, above.flow)
        own = _plus(own, term.by_centre_velocity, above.centre_velocity)
        own = _plus(own, term.by_centre_velocity_below, centre_below.own)
        drive, by_flow, by_area_below = (
            drive - term.value,
            by_flow + term.by_flow,
            term.by_area_below,
        )
        by_velocity_below = (
            term.by_velocity_below + term.by_centre_velocity_below * centre_below.velocity_below
        )
    if cell.velocity == 0 and (beyond if drive < 0 else cell.depth) <= DRY:
        return Equation(Linear(0.0, 0.0, 1.0), 0.0, 0.0)

    friction, by_velocity, by_depth = forces.friction_of(cell, drive)
    own = _plus(own, 1.0, Linear(friction, 0.0, by_velocity))
    own = _plus(_plus(own, by_depth, face_depth.own), by_flow, flow.own)
    by_area_below += (
        slope.by_area_below + by_depth * face_depth.area_below + by_flow * flow.area_below
    )
    return Equation(own, by_area_below, by_velocity_below)


@inline
def eliminate(cells: Records, pieces: Array, inertia: bool, per_tau: float) -> None:
    nothing = Linear(0.0, 0.0, 0.0)
    above = Above(nothing, nothing, nothing, nothing)
    for index in range(len(cells) - 1):
        cell, below = cells[index], cells[cells[index].below]
        if cell.is_head:
            inflow, fed = cell.fed, Linear(cell.fed_change, cell.fed_by_area, 0.0)
            above = Above(nothing, nothing, fed, Linear(0.0, 0.0, cell.by_own_face))
        else:
            inflow = cells[index - 1].flow

        depth = _plus(Linear(0.0, cell.by_own * cell.deepening, 0.0), cell.by_above, above.depth)
        face_depth = Equation(depth, cell.by_below * below.deepening, 0.0)
        widening = cell.velocity * cell.face_width
        flow = Equation(
            _plus(Linear(0.0, 0.0, cell.face_area), widening, depth),
            widening * face_depth.area_below,
            0.0,
        )
        centre_below = Equation(
            _plus(Linear(0.0, 0.0, below.by_face_above), below.by_second_above, above.velocity),
            0.0,
            below.by_own_face,
        )

        storage = cell.length * per_tau
        excess = (cell.area - cell.target) * storage + cell.flow - inflow
        balance = _plus(_plus(Linear(excess, storage, 0.0), 1.0, flow.own), -1.0, above.flow)
        momentum = Equation(Linear(0.0, 0.0, 1.0), 0.0, 0.0)
        if cell.direction != 0:
            changes = face_depth, flow, centre_below
            momentum = _momentum(cells, index, pieces, above, changes, inertia, per_tau)
        area, velocity = _solved(Equation(balance, flow.area_below, 0.0), momentum)

        above = Above(
            _scaled(cell.deepening, area),
            velocity,
            _passed_down(flow, area, velocity),
            _passed_down(centre_below, area, velocity),
        )
        _keep(cell, area, velocity, above.flow)
        if cell.face != INNER:
            below.fed_change += above.flow.constant
            below.fed_by_area += above.flow.area


@inline
def _keep(cell: Any, area: Linear, velocity: Linear, flow: Linear) -> None:
    cell.area_0, cell.area_1, cell.area_2 = area
    cell.velocity_0, cell.velocity_1, cell.velocity_2 = velocity
    cell.flow_0, cell.flow_1, cell.flow_2 = flow


@inline
def substitute(cell: Any, below: Any) -> float:
    """Find a cell's changes from those of the cell below, and return that of its flow."""
    area, velocity = below.area_change, below.velocity_change
    cell.area_change = cell.area_0 + cell.area_1 * area + cell.area_2 * velocity
    cell.velocity_change = cell.velocity_0 + cell.velocity_1 * area + cell.velocity_2 * velocity
    return float(cell.flow_0 + cell.flow_1 * area + cell.flow_2 * velocity)
