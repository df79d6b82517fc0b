"""Takes one surface through time."""

import math
from typing import Any, Literal

from overland.compiled import call, count_up_to, floats_at, inline, kernel, pointer_to, step_at
from overland.routing import losses
from overland.routing.bookkeeping import ledger_of, record_discharge, record_flow, record_step
from overland.routing.kinematic import equilibrium, exchange, lookup, seepage
from overland.routing.kinematic.arrays import (
    AREA,
    DISCHARGE,
    LOSS,
    SUPPLY,
    Cells,
    Forcing,
    Report,
    Scheme,
    Tables,
    Work,
)
from overland.routing.kinematic.equilibrium import Supply
from overland.routing.kinematic.step_size import Outlook, slowing_for_front, soil_step, stable_step

_ON_ACCOUNT = 0.2  # of the longest step that the soil allows
_FIRST_LOOK = 1.0  # s over which losses are foreseen when the rain changes
_MISJUDGED = 0.0005  # of the water at the outlet. A greater error of loss calls for a new look.
_OUTLET_CELLS = 4  # those that a scheme may read for the discharge at the outlet


@kernel
def route(
    scheme: Scheme,
    cells: Cells,
    tables: Tables,
    ground: Any,
    can_lose: Literal[True] | None,
    on_nodes: Literal[True] | None,
    forcing: Forcing,
    report: Report,
    work: Work,
    time: float,
    end: float,
) -> tuple[float, int, bool]:
    """Step toward `end`, for as many steps as `work.outflow` has room.

    Returns the time reached, the pieces of outflow written, and whether the tables sufficed.
    `on_nodes` says that the first point lies on the top edge, and so carries the inflow. Where it
    or `can_lose` is None, numba leaves that code out, and so compiles less.
    """
    tolerance = scheme.tolerance
    ledger, step, count = ledger_of(ground), work.step[0], len(cells.area)
    area, supply = work.block[AREA], work.block[SUPPLY]
    soaked = floats_at(ground.soaked, count)
    if can_lose is not None:
        losses.fill_depressions(ground, cells.area)
    most_catch, most_per_scale = _load(cells, ground, tables, work)
    step.count, step.dx = len(area), cells.dx
    brim = lookup.area_of_entry(tables, lookup.entries(tables) - 1)
    fullest = lookup.rate_cells(tables, work)
    _record_outlet(scheme, ground, work, time)
    due, pieces, trial = count_up_to(report.times, time), 0, math.inf
    fed, is_settled, rain_before, sinking = Supply(0.0, 0.0, 0.0), False, math.nan, 0.0

    unsettled, soil_allows = 0.0, 0.0  # s for which losses have been taken on account, and may be
    misjudged = False
    for steps_left in range(len(work.outflow) - 1, -1, -1):
        if not (time < end and fullest < brim):
            break
        gross_rain, rain_ends = step_at(forcing.rain_times, forcing.rain_rates, time)
        inflow, inflow_ends = step_at(forcing.inflow_times, forcing.inflow_rates, time)
        lateral, lateral_ends = step_at(forcing.lateral_times, forcing.lateral_rates, time)
        intercepted, canopy_lasts = losses.intercept(ground, gross_rain)
        rain = gross_rain - intercepted
        is_new, rain_before = rain != rain_before, rain
        from_above, arrival = exchange.move_on(forcing.above, time)
        from_side, side_arrival = exchange.move_on(forcing.beside, time)
        arrival = min(arrival, side_arrival)
        if on_nodes is not None and _hold_boundary(tables, work, inflow + from_above):
            fullest = lookup.rate_cells(tables, work)

        horizon = min(end, rain_ends, inflow_ends, lateral_ends, arrival if arrival > time else end)
        dt = min(horizon - time, trial, canopy_lasts)
        if can_lose is not None and losses.takes_water(ground):
            if fullest > 0 and (is_new or misjudged):
                look = min(dt, _FIRST_LOOK if is_new else step.dt)
                seepage.expect_losses(ground, tables, work, rain, look, tolerance)
            if unsettled == 0:
                soil_allows, sinking = soil_step(work, count - 1, fullest, rain, tolerance)
            dt = min(dt, soil_allows)
            dry_for = losses.dry_for(ground, rain, dt) if fullest == 0 and rain > 0 else 0.0
            if dry_for > 0:
                dt, sinking = dry_for, rain * most_catch
        now = Outlook(
            time,
            fullest,
            rain * most_catch,
            most_per_scale / cells.length,
            sinking,
            inflow,
            lateral,
            ground.capacity != 0,
            scheme.courant * slowing_for_front(work, count - 1),
            tolerance,
        )
        dt, trial = stable_step(cells, tables, forcing, work, now, dt)
        later = horizon if dt >= horizon - time else min(time + dt, horizon)
        if is_settled:
            coming = Supply(rain * ground.plan_area, inflow + from_above, lateral + from_side)
            upset = equilibrium.lasts_until(forcing, fed, coming, time)
            upset = min(upset, horizon, time + canopy_lasts)
            is_settled, later = upset > later, max(upset, later)
        dt = later - time
        if not dt > 0:
            break

        volume_above, last_from_above = exchange.delivery(forcing.above, time, later)
        volume_beside = exchange.delivery(forcing.beside, time, later)[0]
        fed = Supply(
            rain * ground.plan_area, inflow + volume_above / dt, lateral + volume_beside / dt
        )
        by_the_metre = fed.side / cells.length
        for cell in range(len(area)):
            work.before[cell] = area[cell]
            supply[cell] = rain * work.catch[cell] + by_the_metre
        for cell in range(count if len(report.soaked) else 0):
            work.soaked_before[cell] = soaked[cell] + work.on_account[cell]
        step.dt, step.inflow, step.mean_inflow = dt, inflow + from_above, fed.top
        if is_settled:
            outflow = equilibrium.total(fed)
        else:
            outflow = call(scheme.advance, (pointer_to(work.block), pointer_to(work.step)))
        if can_lose is not None and losses.takes_water(ground):
            is_settled = False
            unsettled, misjudged = unsettled + dt, False
            goes_on = steps_left > 0 and later < horizon and intercepted == 0 and not is_new
            may_wait = goes_on and fullest > 0 and unsettled < _ON_ACCOUNT * soil_allows
            if not (may_wait and seepage.take_on_account(work, dt, tolerance)):
                expected = work.block[LOSS, count - 1]
                seepage.take_losses(ground, tables, work, rain, step, unsettled)
                error = abs(work.block[LOSS, count - 1] - expected) * dt
                misjudged = error > _MISJUDGED * tolerance * area[count - 1] > 0
                unsettled = 0.0
        else:  # never after a leap, so that a slow drift of the supply cannot add up unseen
            is_settled = not is_settled and equilibrium.is_reached(
                work, fed, outflow, cells.dx / dt
            )
        if on_nodes is not None:
            _hold_boundary(tables, work, inflow + last_from_above)
        fullest = lookup.rate_cells(tables, work)

        for cell in range(count):
            work.deepest[cell] = max(work.deepest[cell], area[cell])
        record_step(ground, gross_rain, intercepted, inflow + lateral, outflow, dt)
        change = _record_outlet(scheme, ground, work, later)
        if outflow > 0:
            exchange.write_piece(work.outflow[pieces], time, later, outflow, change)
            pieces += 1
        if len(tables.flags):
            lookup.tally_flags(tables, work, ledger, count, cells.dx * dt)
        while due < len(report.times) and report.times[due] <= later:
            fraction = (report.times[due] - time) / dt
            _sample(scheme, tables, work, report, due, fraction)
            for cell in range(count if len(report.soaked) else 0):
                before, after = work.soaked_before[cell], soaked[cell] + work.on_account[cell]
                report.soaked[due, cell] = before + fraction * (after - before)
            due += 1
        time = later

    _store(cells, work)
    _record_deepest(ground, tables, work)
    return time, pieces, fullest < brim


@inline
def _load(cells: Cells, ground: Any, tables: Tables, work: Work) -> tuple[float, float]:
    """Copy a surface into the scratch space. Its ghosts are cells like its last."""
    last, most_catch, most_per_scale = len(cells.area) - 1, 0.0, 0.0
    for column in range(len(work.catch)):
        cell = min(column, last)
        work.block[AREA, column] = cells.area[cell]
        work.deepest[column] = max(cells.area[cell], floats_at(ground.extremes, last + 1)[cell])
        work.block[LOSS, column] = floats_at(ground.loss, ground.cells)[cell]
        work.on_account[column] = work.wetted_width[column] = 0.0
        work.catch[column] = floats_at(ground.rain_widths, ground.cells)[cell]
        work.per_scale[column] = 1 / tables.scale[cell]
        work.row_start[column] = tables.row[cell] * lookup.entries(tables)
        most_catch = max(most_catch, work.catch[column] * work.per_scale[column])
        most_per_scale = max(most_per_scale, work.per_scale[column])
    # Ghosts are kept as differences, so that they follow when someone else changes the last cell.
    for ghost in range(len(work.catch) - last - 1):
        work.block[AREA, last + 1 + ghost] = max(cells.area[last] + cells.memory[ghost], 0.0)
        if cells.area[last] == 0:
            work.block[AREA, last + 1 + ghost] = 0.0
    return most_catch, most_per_scale


@inline
def _store(cells: Cells, work: Work) -> None:
    last = len(cells.area) - 1
    for cell in range(last + 1):
        cells.area[cell] = work.block[AREA, cell]
    for ghost in range(len(work.catch) - last - 1):
        cells.memory[ghost] = work.block[AREA, last + 1 + ghost] - cells.area[last]


@inline
def _record_deepest(ground: Any, tables: Tables, work: Work) -> None:
    for cell in range(ground.cells):
        area = work.deepest[cell]
        work.probe[cell] = area * lookup.velocity(
            tables, work.row_start[cell], area * work.per_scale[cell]
        )
    record_flow(ground, work.deepest, work.probe)


@inline
def _hold_boundary(tables: Tables, work: Work, inflow: float) -> bool:
    """Give the first point the area that carries the inflow. Return whether that changed it."""
    was, per_scale = work.block[AREA, 0], work.per_scale[0]
    work.block[AREA, 0] = (
        lookup.area_carrying(tables, work.row_start[0], inflow * per_scale) / per_scale
    )
    return bool(work.block[AREA, 0] != was)


@inline
def _record_outlet(scheme: Scheme, ground: Any, work: Work, time: float) -> float:
    """Note the discharge at the outlet, and return how much it has changed."""
    was, discharges = ledger_of(ground).discharge, work.block[DISCHARGE]
    discharge = call(scheme.outlet, (pointer_to(discharges), len(discharges)))
    record_discharge(ground, time, discharge)
    return float(discharge - was)


@inline
def _sample(
    scheme: Scheme, tables: Tables, work: Work, report: Report, due: int, fraction: float
) -> None:
    """Report from within a step. Area, not discharge, is what rises in a straight line."""
    columns = len(work.before)
    for cell in range(columns - scheme.ghosts if len(report.area) else 0):
        report.area[due, cell] = _area_within(work, cell, fraction)
    for cell in range(max(columns - _OUTLET_CELLS, 0), columns):
        area = _area_within(work, cell, fraction)
        relative = area * work.per_scale[cell]
        work.probe[cell] = area * lookup.velocity(tables, work.row_start[cell], relative)
    report.discharge[due] = call(scheme.outlet, (pointer_to(work.probe), columns))


@inline
def _area_within(work: Work, cell: int, fraction: float) -> float:
    return float((1 - fraction) * work.before[cell] + fraction * work.block[AREA, cell])
