"""One step of the two-stage, L-stable SDIRK method (Alexander 1977), and its error.

Losses are a sink inside each stage, so they are as accurate in time as the flow. A stage's target
may be below 0: that is water which the soil or the depressions could still take.
"""

import math
from typing import Any

from overland.compiled import floats_at, inline
from overland_plugins.solvers.momentum.newton import MOST_ITERATIONS, solve_stage
from overland_plugins.solvers.momentum.records import NOTES, SCALE, Network, Records
from overland_plugins.solvers.momentum.supply import Donors, set_gains, set_losses

GAMMA = 1 - 1 / math.sqrt(2)
_ONWARD = (1 - GAMMA) / GAMMA

# The scale of a reach is its own peak, but no less than these.
_OF_SUPPLY, _OF_GROSS_SUPPLY, _OF_NETWORK = 0.25, 1e-3, 0.02
_TRICKLE = 1e-12  # m³/s
_SLOWEST = 1e-4  # m/s through its fullest cell


@inline
def try_step(
    network: Network, donors: Donors, time: float, dt: float, tolerance: float
) -> tuple[int, bool]:
    """Solve both stages to a `tolerance`. Return the iterations, and whether both converged."""
    iterations = 0
    for stage in range(2):
        # The mean over this span is the rate at the end of the first stage.
        span = dt if stage else 2 * GAMMA * dt
        set_gains(network, donors, time, span)
        set_losses(network, span)
        settings = network.settings[0]
        rise = settings.tailwater_rise * (dt if stage else GAMMA * dt)
        network.cells[-1].depth = settings.tailwater + rise
        if stage:
            _start_second(network, dt)
        else:
            _weigh(network)
            _start_first(network, dt)
        taken = solve_stage(network, GAMMA * dt, tolerance)
        iterations += taken
        if taken > MOST_ITERATIONS:
            return iterations, False
    return iterations, True


@inline
def coast(network: Network, donors: Donors, time: float, dt: float) -> None:
    """Take a step so short that the flows stay as they are."""
    set_gains(network, donors, time, dt)
    for cell in network.cells[:-1]:
        cell.first_flow = cell.flow


@inline
def _weigh(network: Network) -> None:
    """Give each cell its weight in the mean square of an error in discharge."""
    cells, greatest = network.cells, _TRICKLE
    for reach in network.reaches:
        gross = net = reach.inflow + abs(cells[reach.first].old_fed)
        fullest = 0.0
        for cell in cells[reach.first : reach.first + reach.count]:
            gross += cell.gain * cell.length
            net += (cell.gain - cell.loss) * cell.length
            fullest = max(fullest, cell.old_area)
        reach.scale = max(
            floats_at(reach.notes_at, NOTES)[SCALE],
            _OF_SUPPLY * net,
            _OF_GROSS_SUPPLY * gross,
            _SLOWEST * fullest,
        )
        greatest = max(greatest, reach.scale)
    for reach in network.reaches:
        scale = max(reach.scale, _OF_NETWORK * greatest)
        weight = 1 / (scale**2 * reach.length * len(network.reaches))
        for cell in cells[reach.first : reach.first + reach.count]:
            cell.weight, cell.even_weight = (
                weight * cell.length,
                weight * reach.length / reach.count,
            )


@inline
def _set_targets(network: Network, span: float) -> None:
    """What each cell would hold after a span with its faces shut."""
    for index in range(len(network.reaches)):
        reach, ground = network.reaches[index], network.grounds[index]
        cells = network.cells[reach.first : reach.first + reach.count]
        for cell in cells:
            cell.target = cell.old_area + (cell.gain - cell.loss) * span
        cells[0].target += reach.inflow * span / cells[0].length
        if ground.depression_storage > 0:
            held, widths = (
                floats_at(ground.held, reach.count),
                floats_at(ground.widths, reach.count),
            )
            for own in range(reach.count):
                cells[own].target -= ground.depression_storage * widths[own] - held[own]
        for cell in cells:
            cell.may_dry = cell.target < 0


@inline
def _guess(cell: Any, area: float, latest: float) -> float:
    if latest == 0:
        return float(max(min(cell.target, cell.gain * 1e9), 0.0))
    return max(area, 0.1 * latest)


@inline
def _onward(velocity: float, change: float, inertia: bool) -> float:
    """A guess. Without inertia a velocity can jump, so a great change in it is no trend."""
    return velocity + change if inertia or abs(change) < abs(velocity) / 2 else velocity


@inline
def _at_face(cell: Any, own: float, below: float) -> float:
    return float(cell.share * own + (1 - cell.share) * below)


@inline
def _start_first(network: Network, dt: float) -> None:
    cells, tau, inertia = network.cells, GAMMA * dt, network.settings[0].inertia != 0
    _set_targets(network, tau)
    for index in range(len(cells) - 1):
        cell = cells[index]
        cell.area = _guess(cell, cell.old_area + cell.area_trend * tau, cell.old_area)
        cell.velocity = _onward(cell.old_velocity, cell.velocity_trend * tau, inertia)
        cell.mass = _at_face(cell, cell.old_area, cells[cell.below].old_area)
        cell.momentum = cell.mass * cell.old_velocity


@inline
def _start_second(network: Network, dt: float) -> None:
    cells, inertia = network.cells, network.settings[0].inertia != 0
    _set_targets(network, dt)
    for index in range(len(cells) - 1):
        cell, below = cells[index], cells[cells[index].below]
        moved = cell.flow * (1 - GAMMA) * dt
        cell.target -= moved / cell.length
        below.target += moved / below.length
        first, old = _at_face(cell, cell.area, below.area), cell.mass
        cell.mass = max(old + (first - old) * _ONWARD, first / 2)
        speeding = cell.velocity - cell.old_velocity
        cell.momentum = cell.mass * cell.old_velocity + first * speeding * _ONWARD
        cell.first_flow = cell.flow
        cell.area = _guess(cell, cell.area + (cell.area - cell.old_area) * _ONWARD, cell.area)
        cell.velocity = _onward(cell.velocity, speeding * _ONWARD, inertia)


@inline
def error_of(cells: Records) -> float:
    """How far the flows have bent from a straight line in time: the rms, over the scale."""
    total = 0.0
    for cell in cells[:-1]:
        bend = cell.flow - cell.old_flow - (cell.first_flow - cell.old_flow) * (1 / GAMMA)
        total += cell.weight * bend**2
    return math.sqrt(total)


@inline
def move_water(network: Network, dt: float) -> None:
    """Make `target` the water in each cell before its losses, and `first_flow` the mean flow.

    The areas come from the flows alone, so no water is made or lost, however loosely the stages
    were solved. A cell that would fall below 0 gives less.
    """
    cells = network.cells
    for cell in cells[:-1]:
        cell.target = (cell.old_area + cell.gain * dt) * cell.length
        cell.first_flow = (1 - GAMMA) * cell.first_flow + GAMMA * cell.flow
    for reach in network.reaches:
        cells[reach.first].target += reach.inflow * dt
    has_tailwater = max(network.settings[0].tailwater, cells[-1].depth) > 0
    cells[-1].target, is_short = math.inf if has_tailwater else 0.0, False
    for cell in cells[:-1]:
        _move(cell, cells[cell.below], cell.first_flow * dt)
        if cell.target < 0:
            _give_back(cell, cells[cell.below], min(-cell.target, max(cell.first_flow, 0) * dt), dt)
            is_short = is_short or cell.target < 0
    if is_short or cells[-1].target < 0:
        for index in range(len(cells) - 2, -1, -1):
            cell, below = cells[index], cells[cells[index].below]
            if below.target < 0 and cell.first_flow < 0:
                _give_back(cell, below, max(below.target, cell.first_flow * dt), dt)
    for cell in cells[:-1]:
        cell.target = max(cell.target / cell.length, 0.0)


@inline
def _move(cell: Any, below: Any, volume: float) -> None:
    cell.target -= volume
    below.target += volume


@inline
def _give_back(cell: Any, below: Any, volume: float, dt: float) -> None:
    _move(cell, below, -volume)
    cell.first_flow -= volume / dt
