"""Keeps velocities sound in water too thin to count in the test of convergence."""

from typing import Any

from overland import GRAVITY
from overland.compiled import inline
from overland_plugins.solvers.momentum.lookup import depth_of, set_friction
from overland_plugins.solvers.momentum.reconstruction import DRY
from overland_plugins.solvers.momentum.records import INNER, Network

_SUDDEN = 1.5  # the speed after a step, over that before
_MARGIN = 2.0


@inline
def _depth_in(network: Network, cell: Any) -> float:
    return depth_of(network.pieces, cell, cell.area)[0] if cell.area > 0 else 0.0


@inline
def check_velocities(network: Network, reach: Any) -> None:
    """After a step, no face leaves a dry cell, or is suddenly faster than its slope can explain."""
    cells = network.cells
    for index in range(reach.first, reach.first + reach.count):
        cell, below = cells[index], cells[cells[index].below]
        is_outlet = cell.below == len(cells) - 1
        downward = cell.velocity > 0 or (cell.velocity == 0 and cell.flow > 0)
        if (cell.area if downward else below.depth if is_outlet else below.area) == 0:
            cell.flow = cell.velocity = 0.0
        speed, most = abs(cell.velocity), _SUDDEN * abs(cell.old_velocity)
        if speed <= most:
            continue
        depth, beyond = _depth_in(network, cell), below.depth
        if not is_outlet:
            beyond = max(_depth_in(network, below) - cell.fall_beyond, 0.0)
        cell.face_depth = depth if cell.velocity > 0 else beyond
        if cell.face_depth > DRY:
            set_friction(reach, cell)
            drive = GRAVITY * (abs(depth + cell.fall - beyond) * cell.per_spacing)
            most = max(
                most, _MARGIN * speed * (drive / (cell.drag * speed)) ** (1 / cell.speed_power)
            )
        if network.settings[0].inertia:  # it may be carried on from upwind
            if cell.velocity > 0 and not cell.is_head:
                most = max(most, cells[index - 1].velocity)
            elif cell.velocity < 0 and cell.face == INNER:
                most = max(most, -below.old_velocity)
        cell.velocity *= min(most / speed, 1.0)
