"""Solves one implicit stage by Newton's method."""

from typing import Any

from overland.compiled import inline
from overland_plugins.solvers.momentum.elimination import eliminate, substitute
from overland_plugins.solvers.momentum.ends import set_entry_velocity
from overland_plugins.solvers.momentum.lookup import set_friction
from overland_plugins.solvers.momentum.reconstruction import (
    set_centre_velocity,
    set_depths,
    set_face,
)
from overland_plugins.solvers.momentum.records import INNER, Network, Records

MOST_ITERATIONS = 14
_MOST_FALL, _MOST_GROWTH = 0.1, 2.0
_BRISK = 0.1  # m/s


@inline
def solve_stage(network: Network, tau: float, tolerance: float) -> int:
    """Move the areas, velocities and flows from a guess to the solution. Return the iterations."""
    inertia = network.settings[0].inertia != 0
    for iteration in range(MOST_ITERATIONS):
        _evaluate(network, inertia, iteration > 0)
        eliminate(network.cells, network.pieces, inertia, 1 / tau)
        change = _update(network.cells, 1 / tau)
        if change < tolerance**2:
            return iteration + 1
        if not change < 1e300:
            break
    return MOST_ITERATIONS + 1


@inline
def _evaluate(network: Network, inertia: bool, has_flows: bool) -> None:
    cells, pieces = network.cells, network.pieces
    set_depths(cells, pieces)
    for index in range(len(cells) - 1):
        cell = cells[index]
        set_face(cells, index, pieces)
        flow = cell.velocity * cell.face_area
        if has_flows and flow * cell.flow > 0 and abs(flow) > abs(cell.flow):
            # Area and velocity have both grown, and their product has outrun the linearised flow.
            cell.velocity, flow = cell.flow / cell.face_area, cell.flow
        cell.flow = flow
    for reach in network.reaches:
        head = cells[reach.first]
        head.fed = head.fed_change = head.fed_by_area = 0.0
    for reach in network.reaches:
        for index in range(reach.first, reach.first + reach.count):
            if cells[index].direction != 0:
                set_friction(reach, cells[index])
        last = cells[reach.first + reach.count - 1]
        if last.face != INNER:
            cells[last.below].fed += last.flow
    if inertia:
        for index in range(len(cells) - 1):
            if cells[index].is_head:
                set_entry_velocity(pieces, cells[index], network.settings[0].upstream_depth)
            else:
                set_centre_velocity(cells, index)


@inline
def _update(cells: Records, per_tau: float) -> float:
    """Apply the changes going up the tree. Return their mean square, as a share of the scale."""
    total = 0.0
    for index in range(len(cells) - 2, -1, -1):
        cell, below = cells[index], cells[cells[index].below]
        flow_change = substitute(cell, below)
        cell.flow += flow_change
        before = cell.velocity
        cell.velocity += cell.velocity_change
        if cell.area == 0:  # any less is water that the ground could still take
            cell.area_change = max(cell.area_change, 0.0)
        doubt = abs(flow_change) + abs(cell.velocity * cell.area_change)
        if cell.velocity * cell.direction < 0:
            # The face took its depth from the wrong side, and might be a false dam.
            doubt += abs(cell.velocity) * max(cell.area, below.area)
        upset = _change_area(cell)
        doubt += upset * cell.length * per_tau
        growth = cell.growth if cell.direction > 0 else below.growth
        if cell.direction != 0 and not _MOST_FALL < growth < _MOST_GROWTH:
            _restrain(cell, before, growth)
        total += cell.weight * doubt**2 + cell.even_weight * (upset * _BRISK) ** 2
    return total


@inline
def _restrain(cell: Any, before: float, growth: float) -> None:
    """Where the upwind area changes manyfold, as at the tip of a front, a tangent is no guide.

    Such a face carries too little to hold up convergence, but its velocity must stay sound.
    """
    most = abs(before) if growth < 1 else abs(cell.flow) / (cell.face_area * growth)
    cell.velocity = cell.direction * min(max(cell.velocity * cell.direction, 0.0), most)


@inline
def _change_area(cell: Any) -> float:
    """Return the change if it is manyfold, since all of that water might then be on the move.

    A cell dries at once only if the ground would take all of it.
    """
    before, area = cell.area, cell.area + cell.area_change
    cell.area = max(area, 0.0 if cell.may_dry else _MOST_FALL * before)
    cell.growth = area / before if before > 0 else 1.0
    if _MOST_FALL * before <= area <= _MOST_GROWTH * before:
        return 0.0
    return float(abs((cell.area if cell.may_dry else area) - before))
