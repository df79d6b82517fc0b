"""Merges the samples of one reach into the longer steps and cells that its sediment takes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.compiled import inline, kernel
from overland.core.erosion import TRACE
from overland.routing.kinematic.lookup import FINE, locate

FIELDS = 7
"""The flow of the steps is one block, [field, step, node], with these fields."""
DISCHARGE, SPEED, AREA, BEFORE, AFTER, WET, SOAKING = range(FIELDS)

_MOST_SAMPLES = 8  # in a step, since the load may change while the water does not
_STEEPEST_END = 4.0  # the most that the discharge at an end counts for, over that of its cell


class Sampled(NamedTuple):
    """The water of a reach at some instants."""

    times: Array
    rows: NDArray[np.int64]
    """Where those stand in `area`, `soaked` and `cell_discharge`."""
    area: Array
    soaked: Array
    cell_discharge: Array
    """Empty if the discharge follows from a rating."""
    outflow: Array
    from_above: Array
    from_side: Array
    inflow: Array
    """Its own, between each instant and the next."""
    rain: Array
    """That passes the canopy, likewise."""


class Velocities(NamedTuple):
    """The part of a Rating that gives the discharge at the nodes."""

    table: Array
    row: NDArray[np.int64]
    scale: Array
    first_octave: int


@kernel
def choose_steps(
    water: Sampled,
    cells: NDArray[np.int64],
    tolerance: float,
    spans: NDArray[np.int64],
    stale: bool,
) -> int:
    """Fill `spans` with the first and last instant of each step, and return how many there are.

    Within a step the rain, the storage and the flows in and out each change by at most `tolerance`
    of their greatest. Dry spells get no steps, unless `stale` sediment has to be put down.
    """
    count = len(water.times) - 1
    most_rain = most_stored = most_flow = 1e-300
    for i in range(count + 1):
        interval = min(i, count - 1)
        most_rain = max(most_rain, water.rain[interval])
        most_stored = max(most_stored, _stored(water, cells, i))
        most_flow = max(most_flow, abs(water.outflow[i]), _fed(water, i, interval))
    steps, change, before = 0, 0.0, _stored(water, cells, 0)
    for i in range(count):
        after, fed = _stored(water, cells, i + 1), _fed(water, i + 1, i)
        flowing = before + after + fed + _fed(water, i, i) + abs(water.outflow[i + 1])
        if flowing > 0 or (stale and i == 0):
            previous = max(i - 1, 0)
            own = max(
                abs(after - before) / most_stored,
                abs(water.outflow[i + 1] - water.outflow[i]) / most_flow,
                abs(fed - _fed(water, i, previous)) / most_flow,
                abs(water.rain[i] - water.rain[previous]) / most_rain,
            )
            change += own
            goes_on = steps > 0 and spans[steps - 1, 1] == i
            if not goes_on or change > tolerance or i - spans[steps - 1, 0] >= _MOST_SAMPLES:
                spans[steps, 0], change = i, own
                steps += 1
            spans[steps - 1, 1] = i + 1
        before = after
    return steps


@inline
def _stored(water: Sampled, cells: NDArray[np.int64], i: int) -> float:
    areas, total = water.area[water.rows[i]], 0.0
    for cell in cells:
        total += areas[cell]
    return total


@inline
def _fed(water: Sampled, i: int, interval: int) -> float:
    return float(water.from_above[i] + water.from_side[i] + water.inflow[interval])


@kernel
def average_flow(
    water: Sampled,
    velocities: Velocities,
    cells: NDArray[np.int64],
    end_shapes: Array,
    spans: NDArray[np.int64],
    flow: Array,
    rain: Array,
) -> None:
    """Add up the `flow` at each node and the `rain`, as means over each step.

    DISCHARGE carries the sediment, and SPEED is the discharge that erodes, which has no sign.
    """
    last = len(cells) - 1
    for step in range(len(spans)):
        first, final = spans[step, 0], spans[step, 1]
        per_second = 1 / (water.times[final] - water.times[first])
        discharges, speeds, areas = flow[DISCHARGE, step], flow[SPEED, step], flow[AREA, step]
        top = bottom = 0.0
        for i in range(first, final + 1):
            weight = water.times[min(i + 1, final)] - water.times[max(i - 1, first)]
            weight *= per_second / 2
            for node in range(last + 1):
                area = water.area[water.rows[i], cells[node]]
                if area > 0:
                    discharges[node] += weight * _discharge(water, velocities, i, cells[node], area)
                    areas[node] += weight * area
                    flow[WET, step, node] += weight
            top += weight * water.from_above[i]
            bottom += weight * water.outflow[i]
            if i < final:
                share = (water.times[i + 1] - water.times[i]) * per_second
                top += share * water.inflow[i]
                rain[step] += share * water.rain[i]
        start, end = water.rows[first], water.rows[final]
        for node in range(last + 1):
            cell = cells[node]
            speeds[node] = abs(discharges[node])
            flow[BEFORE, step, node] = water.area[start, cell]
            flow[AFTER, step, node] = water.area[end, cell]
            soaked = water.soaked[end, cell] - water.soaked[start, cell]
            flow[SOAKING, step, node] = soaked * per_second
        _extend(flow, step, 0, top, end_shapes[0])
        _extend(flow, step, last, bottom, end_shapes[1])
        for node in range(last + 1):
            speeds[node] = max(speeds[node], TRACE)


@inline
def _discharge(water: Sampled, velocities: Velocities, i: int, cell: int, area: float) -> float:
    if len(water.cell_discharge):
        return float(water.cell_discharge[water.rows[i], cell])
    entry, fraction = locate(area / velocities.scale[cell], velocities.first_octave, FINE)
    if entry < 0:
        return 0.0
    table = velocities.table[velocities.row[cell]]
    entry = min(entry, len(table) - 2)
    return float(area * (table[entry] + fraction * (table[entry + 1] - table[entry])))


@inline
def _extend(flow: Array, step: int, node: int, discharge: float, shape: float) -> None:
    """Turn the flow of an end cell into that of the end itself, as under Manning's law.

    `shape` is what the change of width and slope does to the area. It is 0 for level water.
    """
    flow[DISCHARGE, step, node] = discharge
    if shape > 0 and flow[SPEED, step, node] > 0:
        ratio = min(abs(discharge) / flow[SPEED, step, node], _STEEPEST_END)
        flow[SPEED, step, node] *= ratio
        growth = shape * ratio**0.6 if ratio > 0 else 0.0
        flow[AREA, step, node] *= growth
        flow[BEFORE, step, node] *= growth
        flow[AFTER, step, node] *= growth
