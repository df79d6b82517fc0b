"""Takes the sediment of one reach through its steps, cell by cell from the top."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.compiled import inline, kernel
from overland.core.erosion import TRACE
from overland.routing.sediment import exchange
from overland.routing.sediment.cell import Water
from overland.routing.sediment.exchange import Cell, Soil
from overland.routing.sediment.steps import AFTER, AREA, BEFORE, DISCHARGE, SOAKING, SPEED, WET

SCRATCH_ROWS = 8
_DROP = 1e-15  # m³ in a dry cell: far more than the trace that leaves it, so its sediment stays


class Rates(NamedTuple):
    """What a law gave, as [class, step, node]. One that is not by class has one row."""

    splash: Array
    capacity: Array
    detachment: Array
    settling_width: Array
    capacity_by_class: bool
    detachment_by_class: bool


class Bed(NamedTuple):
    """The cells of a reach, which lie between its nodes."""

    nodes: Array
    ground: Array
    """m² of each cell that catch rain."""
    suspended: Array
    """[cell, class], kg."""
    eroded: Array
    is_stirred: bool


class Loads(NamedTuple):
    """[interval between samples, class]: the kg that enter a reach, and that it passes on."""

    from_above: Array
    from_side: Array
    passed_on: Array


@kernel
def is_usable(rates: Array) -> bool:
    """Whether all are finite and not negative."""
    faults = 0
    for i in range(len(rates)):
        faults += not ((rates[i] >= 0) & (rates[i] < math.inf))
    return faults == 0


@kernel
def sweep(
    bed: Bed,
    soil: Soil,
    rates: Rates,
    loads: Loads,
    times: Array,
    outflow: Array,
    spans: NDArray[np.int64],
    flow: Array,
    rain: Array,
    scratch: Array,
    leaving: Array,
) -> float:
    """Fill `leaving`, [step, class], with the concentration at the outlet. Return the kg detached.

    `rain` is [step, node], in m³/s for each metre.
    """
    cells, classes = bed.suspended.shape
    concentration, sideways, overloads = scratch[0, :classes], scratch[1, :classes], scratch[-1]
    lateral, splash, detachment = scratch[2, :classes], scratch[3, :classes], scratch[4, :classes]
    at_inlet, at_outlet = scratch[5, :classes], scratch[6, :classes]
    capacities = classes if rates.capacity_by_class else 1
    detached = 0.0
    for step in range(len(spans)):
        first, final = spans[step, 0], spans[step, 1]
        dt = times[final] - times[first]
        entering = max(flow[DISCHARGE, step, 0], TRACE) * dt
        for n in range(classes):
            concentration[n] = sideways[n] = 0.0
            for i in range(first, final):
                concentration[n] += loads.from_above[i, n]
                sideways[n] += loads.from_side[i, n]
            concentration[n] /= entering
            sideways[n] /= bed.nodes[-1]
        for n in range(capacities):
            at_outlet[n] = rates.capacity[n, step, 0] / flow[SPEED, step, 0]
        _carry_upstream(bed, flow, step, dt)

        for j in range(cells):
            dx = bed.nodes[j + 1] - bed.nodes[j]
            half, per_discharge = dx * dt / 2, 1 / flow[SPEED, step, j + 1]
            upper = bed.ground[j] * flow[WET, step, j] * dt / 2
            lower = bed.ground[j] * flow[WET, step, j + 1] * dt / 2
            for n in range(capacities):
                at_inlet[n] = at_outlet[n]
                at_outlet[n] = rates.capacity[n, step, j + 1] * per_discharge
            for n in range(classes):
                lateral[n] = sideways[n] * dx
                own = rates.splash[min(n, len(rates.splash) - 1), step]
                splash[n] = soil.fraction[n] * (own[j] * upper + own[j + 1] * lower)
                own = rates.detachment[n if rates.detachment_by_class else 0, step]
                share = half if rates.detachment_by_class else half * soil.fraction[n]
                detachment[n] = (own[j] + own[j + 1]) * share
            water, dries = _water_of(bed, soil, flow, rain, step, j, dt)
            widths = rates.settling_width[0, step]
            cell = Cell(
                bed.suspended[j],
                bed.eroded[j],
                concentration,
                lateral,
                splash,
                detachment,
                at_inlet,
                at_outlet,
                (widths[j] + widths[j + 1]) / 2 * dx,
                dt,
            )
            if rates.capacity_by_class:
                detached += exchange.by_class(cell, water, soil)
            else:
                mass, overloads[j] = exchange.together(cell, water, soil, overloads[j])
                detached += mass
            for n in range(classes if dries else 0):
                bed.eroded[j, n] -= bed.suspended[j, n]
                bed.suspended[j, n] = 0.0

        if flow[DISCHARGE, step, cells] > TRACE:
            _pass_on(loads, times, outflow, first, final, concentration)
            for n in range(classes):
                leaving[step, n] = concentration[n]
    return detached


@inline
def _water_of(
    bed: Bed, soil: Soil, flow: Array, rain: Array, step: int, j: int, dt: float
) -> tuple[Water, bool]:
    """The water of cell j, and whether it is gone as the step ends."""
    half = (bed.nodes[j + 1] - bed.nodes[j]) / 2
    entering = max(flow[DISCHARGE, step, j], TRACE) * dt
    leaving = max(flow[DISCHARGE, step, j + 1], TRACE) * dt
    before = (flow[BEFORE, step, j] + flow[BEFORE, step, j + 1]) * half
    after = (flow[AFTER, step, j] + flow[AFTER, step, j + 1]) * half
    dries = after == 0
    if dries:  # what would have been in this much water is left on the bed
        after = max((flow[AREA, step, j] + flow[AREA, step, j + 1]) * half, entering - leaving)
    filtered = 0.0
    if soil.filters:
        for node in range(j, j + 2):
            filtered += max(flow[SOAKING, step, node] - rain[step, node], 0.0) * half * dt
    passing = max(entering, (entering + leaving) / 2)
    inlet_share = 0.0 if bed.is_stirred else entering / passing
    return Water(entering, leaving, before, after + _DROP, filtered, passing, inlet_share), dries


@inline
def _carry_upstream(bed: Bed, flow: Array, step: int, dt: float) -> None:
    """Where the water runs backward, it takes its share of the cell below."""
    for j in range(len(bed.suspended) - 1, 0, -1):
        returning = -flow[DISCHARGE, step, j] * dt
        if returning > 0:
            staying = flow[AFTER, step, j] + flow[AFTER, step, j + 1]
            share = returning / (returning + staying * (bed.nodes[j + 1] - bed.nodes[j]) / 2)
            for n in range(bed.suspended.shape[1]):
                moved = share * bed.suspended[j, n]
                bed.suspended[j, n] -= moved
                bed.suspended[j - 1, n] += moved


@inline
def _pass_on(
    loads: Loads, times: Array, outflow: Array, first: int, final: int, concentration: Array
) -> None:
    """Share a step's outflow among the intervals in which water left."""
    net = forward = 0.0
    for i in range(first, final):
        dt = times[i + 1] - times[i]
        net += (outflow[i] + outflow[i + 1]) * dt
        forward += (max(outflow[i], 0.0) + max(outflow[i + 1], 0.0)) * dt
    for i in range(first, final):
        mean = (max(outflow[i], 0.0) + max(outflow[i + 1], 0.0)) / 2
        volume = mean * (times[i + 1] - times[i]) * (net / forward)
        for n in range(len(concentration)):
            loads.passed_on[i, n] = concentration[n] * volume


@kernel
def interpolate(middles: Array, leaving: Array, times: Array, found: Array) -> None:
    """Fill `found`, [class, time], from the concentrations at the middles of the steps."""
    step, last = 0, len(middles) - 1
    for i in range(len(times)):
        while step < last and middles[step + 1] <= times[i]:
            step += 1
        following = min(step + 1, last)
        span = middles[following] - middles[step]
        fraction = max(times[i] - middles[step], 0.0) / span if span > 0 else 0.0
        for n in range(len(found)):
            found[n, i] = leaving[step, n] + fraction * (leaving[following, n] - leaving[step, n])
