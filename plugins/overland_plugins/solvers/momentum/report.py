"""What a step gives to the ledgers, the samples and the surfaces below."""

import math
from typing import Any, NamedTuple

import numpy as np

from overland import GRAVITY, Array, record_discharge, record_flow, record_step
from overland.compiled import floats_at, inline
from overland_plugins.solvers.momentum.records import (
    INNER,
    NOTES,
    SCALE,
    VEDERNIKOV,
    Network,
    Records,
)
from overland_plugins.solvers.momentum.supply import END, FIRST, LAST, START

_PARTS = 8  # of a step, where its outflow goes into a pond or rises to a new peak
_FASTEST = 1.25  # the speed in a cell, over that of its faster face
_MAIN_FLOW = 0.3  # of the peak so far; the thin tip of a front does not count for roll waves


class Report(NamedTuple):
    times: Array
    discharge: Array
    """[row, time]."""


NO_REPORT = Report(np.empty(0), np.empty((0, 0)))


@inline
def _outflow_at(last: Any, fraction: float) -> float:
    """Within a step, from the parabola with its exact volume, but never against both its ends."""
    bulge = 6 * last.first_flow - 3 * (last.old_flow + last.flow)
    flow = last.old_flow + fraction * (last.flow - last.old_flow + bulge * (1 - fraction))
    return float(max(flow, 0.0) if min(last.old_flow, last.flow) >= 0 else flow)


@inline
def _half_rise(last: Any) -> float:
    """Of the straight line with a step's exact outflow, as far as that stays positive."""
    mean = max(last.first_flow, 0.0)
    return float(min(max((last.flow - last.old_flow) / 2, -mean), mean))


@inline
def write_piece(piece: Array, last: Any, time: float, later: float) -> None:
    piece[START], piece[END] = time, later
    piece[FIRST], piece[LAST] = (
        last.first_flow - _half_rise(last),
        last.first_flow + _half_rise(last),
    )


@inline
def keep_ledger(network: Network, index: int, time: float, dt: float) -> None:
    reach, ground = network.reaches[index], network.grounds[index]
    cells = network.cells[reach.first : reach.first + reach.count]
    last, inflow = cells[-1], reach.inflow + reach.lateral_inflow
    parts = _PARTS if ground.handover else 1
    for part in range(parts):
        outflow = last.first_flow + _half_rise(last) * ((2 * part + 1) / parts - 1)
        record_step(ground, reach.gross_rain, reach.intercepted, inflow, outflow, dt / parts)
    for part in range(1, _PARTS):
        record_discharge(ground, time + dt * part / _PARTS, _outflow_at(last, part / _PARTS))
    record_discharge(ground, time + dt, last.flow)

    notes, discharge = floats_at(reach.notes_at, NOTES), floats_at(reach.discharge_at, reach.count)
    above, speed_above, greatest = reach.inflow + cells[0].fed, 0.0, notes[SCALE]
    for own in range(reach.count):
        cell = cells[own]
        # A front may be pouring into a cell that as yet holds next to nothing.
        most = _FASTEST * cell.area * max(speed_above, abs(cell.velocity))
        cell.old_discharge = discharge[own]
        discharge[own] = min(max((above + cell.flow) / 2, -most), most)
        above, speed_above, greatest = cell.flow, abs(cell.velocity), max(greatest, abs(cell.flow))
    record_flow(ground, floats_at(reach.area_at, reach.count), discharge)
    notes[SCALE] = greatest
    if network.settings[0].inertia:
        notes[VEDERNIKOV] = max(notes[VEDERNIKOV], _vedernikov(cells, _MAIN_FLOW * greatest))


@inline
def _vedernikov(cells: Records, least_flow: float) -> float:
    """The greatest (c/u − 1) F. A flow faster than the bed can sustain counts at normal speed."""
    greatest = 0.0
    for cell in cells:
        if cell.flow > least_flow and cell.face == INNER and cell.fall > 0 and cell.direction > 0:
            mean_depth = cell.face_area / cell.face_width
            gain = -cell.depth_power * mean_depth / (cell.speed_power * cell.face_depth)
            if (gain * cell.velocity) ** 2 > max(greatest**2, 1.0) * GRAVITY * mean_depth:
                sustained = GRAVITY * cell.fall * cell.per_spacing / (cell.drag * cell.velocity)
                speed = cell.velocity * min(sustained, 1.0) ** (1 / cell.speed_power)
                greatest = max(greatest, gain * speed / math.sqrt(GRAVITY * mean_depth))
    return greatest


@inline
def sample(network: Network, index: int, report: Report, due: int, fraction: float) -> None:
    """Report one reach from within a step."""
    reach = network.reaches[index]
    cells, row = network.cells[reach.first : reach.first + reach.count], 8 * due * reach.count
    report.discharge[reach.row, due] = _outflow_at(cells[-1], fraction)
    if reach.area_samples_at:
        areas = floats_at(reach.area_samples_at + row, reach.count)
        for own in range(reach.count):
            areas[own] = (1 - fraction) * cells[own].old_area + fraction * cells[own].area
    if reach.discharge_samples_at:
        flows = floats_at(reach.discharge_samples_at + row, reach.count)
        now = floats_at(reach.discharge_at, reach.count)
        for own in range(reach.count):
            flows[own] = (1 - fraction) * cells[own].old_discharge + fraction * now[own]
    if reach.soaked_samples_at:
        soaked = floats_at(reach.soaked_samples_at + row, reach.count)
        now = floats_at(network.grounds[index].soaked, reach.count)
        for own in range(reach.count):
            soaked[own] = cells[own].old_soaked + fraction * (now[own] - cells[own].old_soaked)
