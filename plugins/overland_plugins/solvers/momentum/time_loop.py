"""Takes one tree of reaches through time."""

import math

from overland import Array, fill_depressions, takes_water
from overland.compiled import count_up_to, floats_at, inline, kernel
from overland_plugins.solvers.momentum import supply
from overland_plugins.solvers.momentum.records import (
    KEPT,
    LATEST_ERROR,
    NOTES,
    STEP,
    UNCONVERGED,
    Network,
)
from overland_plugins.solvers.momentum.report import Report, keep_ledger, sample, write_piece
from overland_plugins.solvers.momentum.step import coast, error_of, move_water, try_step
from overland_plugins.solvers.momentum.supply import Donors
from overland_plugins.solvers.momentum.thin_water import check_velocities

_ROWS = len(KEPT)
_FIRST_STEP = 1.0  # s
_SURE_STEP = 1e-4  # s; one as short is accepted, whatever its error
_LAST_RESORT = 1e-7  # s; one as short is accepted even if it does not converge, and is counted
_LEAST_STEP = 1e-10  # s
_NONSENSE = 1e6  # times the tolerance
_NEWTON_TOLERANCE = 5.0  # times that of a step
_CAREFUL_TOLERANCE = 0.2  # after a poor step, lest the error be that of the iterations
_POOR, _IDLE = 1.2, 0.05  # of the tolerance
_AFTER_CHANGE = 1 / 3
_MOST_GROWTH, _MOST_CUT, _AFTER_FAILURE, _SAFETY = 2.0, 0.2, 0.4, 0.9


@kernel
def route(
    network: Network, donors: Donors, report: Report, outflow: Array, time: float, end: float
) -> tuple[float, int, bool]:
    """Step toward `end`, for as many steps as `outflow` has room.

    Returns the time reached, the steps taken, and whether no step could be found.
    """
    notes = floats_at(network.reaches[-1].notes_at, NOTES)
    due = count_up_to(report.times, time)
    _load(network)
    for steps in range(len(outflow)):
        if time >= end:
            _store(network)
            return time, steps, False
        change = supply.read_forcing(network, time)
        later = _find_step(network, donors, notes, time, min(end, change))
        if not later > time:
            return time, steps, True
        dt = later - time
        if later == change and notes[LATEST_ERROR] < _IDLE:  # a steady flow's step would now fail
            notes[STEP] = min(notes[STEP], max(_AFTER_CHANGE * dt, _FIRST_STEP))
        _finish_step(network, dt)
        write_piece(outflow[steps], network.cells[-2], time, later)
        for index in range(len(network.reaches)):
            keep_ledger(network, index, time, dt)
        while due < len(report.times) and report.times[due] <= later:
            for index in range(len(network.reaches)):
                sample(network, index, report, due, (report.times[due] - time) / dt)
            due += 1
        _move_on(network)
        time = later
    _store(network)
    return time, len(outflow), False


@inline
def _find_step(
    network: Network, donors: Donors, notes: Array, time: float, horizon: float
) -> float:
    """Try shorter steps until one converges and is accurate. Return the time at which it ends."""
    tolerance = network.settings[0].tolerance
    looseness = _CAREFUL_TOLERANCE if notes[LATEST_ERROR] > _POOR else _NEWTON_TOLERANCE
    if horizon - time < _LAST_RESORT:  # two changes all but coincide, and round-off would rule
        coast(network, donors, time, horizon - time)
        return horizon
    wanted = notes[STEP] if notes[STEP] > 0 else _FIRST_STEP
    while wanted > _LEAST_STEP:
        left = horizon - time
        dt = supply.soil_step(network, left if wanted >= left else min(wanted, left / 2))
        later = horizon if dt >= left else max(time + dt, time * (1 + 1e-15))
        dt = later - time
        _, has_converged = try_step(network, donors, time, dt, looseness * tolerance)
        error = error_of(network.cells) / tolerance
        ideal, shortest = dt * _SAFETY / math.sqrt(error), min(dt, wanted)
        if (has_converged and (error <= 2 or shortest <= _SURE_STEP)) or (
            shortest <= _LAST_RESORT and error < _NONSENSE
        ):
            notes[UNCONVERGED] += not has_converged
            notes[LATEST_ERROR] = error
            notes[STEP] = max(
                min(ideal, max(_MOST_GROWTH * dt, wanted)), dt / 2, min(2 * dt, _SURE_STEP)
            )
            return later
        wanted = shortest * (max(ideal / dt, _MOST_CUT) if has_converged else _AFTER_FAILURE)
        looseness = _CAREFUL_TOLERANCE
    return time


@inline
def _finish_step(network: Network, dt: float) -> None:
    """Move the water by the flows that were found, and let the ground take its share."""
    move_water(network, dt)
    for index in range(len(network.reaches)):
        reach = network.reaches[index]
        cells = network.cells[reach.first : reach.first + reach.count]
        area = floats_at(reach.area_at, reach.count)
        soaked = floats_at(network.grounds[index].soaked, reach.count)
        for own in range(reach.count):
            area[own], cells[own].old_soaked = cells[own].target, soaked[own]
        if reach.takes_water:
            supply.let_ground_take(network, index, dt)
        for own in range(reach.count):
            cells[own].area = area[own]
    for reach in network.reaches:
        check_velocities(network, reach)
    for cell in network.cells[:-1]:
        cell.area_trend = (cell.area - cell.old_area) * (1 / dt)
        cell.velocity_trend = (cell.velocity - cell.old_velocity) * (1 / dt) if cell.flow else 0.0
    _feed_heads(network)


@inline
def _feed_heads(network: Network) -> None:
    for reach in network.reaches:
        network.cells[reach.first].fed = 0.0
    for reach in network.reaches[:-1]:
        last = network.cells[reach.first + reach.count - 1]
        network.cells[last.below].fed += last.flow


@inline
def _move_on(network: Network) -> None:
    for cell in network.cells[:-1]:
        cell.old_area, cell.old_velocity = cell.area, cell.velocity
        cell.old_flow, cell.old_fed = cell.flow, cell.fed


@inline
def _load(network: Network) -> None:
    for index in range(len(network.reaches)):
        reach = network.reaches[index]
        reach.takes_water = takes_water(network.grounds[index])
        area, kept = (
            floats_at(reach.area_at, reach.count),
            floats_at(reach.kept_at, _ROWS * reach.count),
        )
        fill_depressions(network.grounds[index], area)
        for own in range(reach.count):
            cell, at = network.cells[reach.first + own], _ROWS * own
            cell.area, cell.loss = area[own], 0.0
            cell.velocity, cell.flow = kept[at], kept[at + 1]
            cell.area_trend, cell.velocity_trend = kept[at + 2], kept[at + 3]
    _feed_heads(network)
    _move_on(network)


@inline
def _store(network: Network) -> None:
    for reach in network.reaches:
        kept = floats_at(reach.kept_at, _ROWS * reach.count)
        for own in range(reach.count):
            cell, at = network.cells[reach.first + own], _ROWS * own
            kept[at], kept[at + 1] = cell.velocity, cell.flow
            kept[at + 2], kept[at + 3] = cell.area_trend, cell.velocity_trend
