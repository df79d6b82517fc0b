"""Interception, infiltration, evaporation and depression storage, for any solver to call."""

import math
from typing import Any

from overland.base.physics import Array
from overland.compiled import call, floats_at, inline, kernel
from overland.routing.bookkeeping import evaporation_on, ledger_of
from overland.routing.soil_state import are_alike, copy_state, record_intake, state_of

_ALL_BUT_ROUND_OFF = 1 - 1e-12
_FULL_CANOPY = 1e-9  # m of room left
_ONSET_BISECTIONS = 16
_AT_ONSET = 1e-3


@kernel
def intercept(ground: Any, rain: float) -> tuple[float, float]:
    """The rate (m/s) at which the canopy takes `rain`, and the time (s) until it is full."""
    rate = rain * ground.canopy_cover
    if ground.interception == 0 or rate == 0 or ground.plan_area == 0:
        return 0.0, math.inf
    held = ledger_of(ground).interception / ground.plan_area
    room = ground.interception * ground.canopy_cover - held
    return (rate, room / rate) if room > _FULL_CANOPY else (0.0, math.inf)


@inline
def takes_water(ground: Any) -> bool:
    """Whether `take_losses` has anything to do at present."""
    holds = ground.capacity != 0 or ground.depression_storage > 0
    return bool(holds or ground.leakage > 0 or evaporation_on(ground) > 0)


@inline
def _demand(
    ground: Any,
    cell: int,
    width: float,
    wetted: float,
    covered: float,
    depth_per_area: float,
    rain: float,
    water: float,
    dt: float,
) -> float:
    """What the soil could take of a cell's `water`, which includes this step's `rain`, all in m².

    Rain soaks in over the whole `width`. Standing water does so only over the `wetted` width,
    and the `covered` share of the cell's length.
    """
    if ground.capacity == 0 or water == 0:
        return 0.0
    soil_width = max(width, wetted)
    standing = water - rain if rain < water * _ALL_BUT_ROUND_OFF else 0.0
    soil, state, rate = ground.constants, state_of(ground, cell), rain / (soil_width * dt)
    head, wet = standing * depth_per_area, covered * wetted / soil_width
    if wet == 1 or rain > 0:
        capacity = call(ground.capacity, (soil, state, rate, head, dt)) * soil_width
        if wet == 1 or not capacity > rain:
            return 0.0 if capacity < 0 else float(capacity)
    # The soil of a cell is one, so ground that is partly wet takes what all would in less time.
    capacity = call(ground.capacity, (soil, state, rate, head, wet * dt)) if wet > 0 else 0.0
    return float(rain * (1 - wet) + (0.0 if capacity < 0 else capacity * soil_width))


@inline
def _shares(demand: float, drying: float, water: float, rain: float) -> tuple[float, float]:
    """What soaks in and what evaporates. They share standing water that is too little for both."""
    if not demand + drying >= water * _ALL_BUT_ROUND_OFF:
        return demand, drying
    if drying == 0:
        return water, 0.0
    taken = min(demand, water - max(water - rain, 0.0) * drying / (demand + drying))
    return taken, water - taken


@kernel
def take_losses(
    ground: Any, area: Array, wetted_width: Array, depth_per_area: Array, rain: float, dt: float
) -> None:
    """Let the soil, the air and the depressions take their share of `area`, for the balance.

    `area` (m²) is the water in each cell at the end of a step of `dt` seconds, with the `rain`
    (m/s) that passed the canopy already in it. Flowing water soaks in over `wetted_width` (m), and
    presses on the soil with its depth, which is its area times `depth_per_area`.
    """
    take_losses_behind_front(ground, area, wetted_width, area[:0], depth_per_area, rain, dt)


@inline
def take_losses_behind_front(
    ground: Any,
    area: Array,
    wetted_width: Array,
    covered: Array,
    depth_per_area: Array,
    rain: float,
    dt: float,
) -> None:
    """As `take_losses`, where the flow has `covered` only a share of the length of some cells."""
    count, depression_storage = ground.cells, ground.depression_storage
    evaporation = evaporation_on(ground)
    infiltrated = evaporated = taken = dried = 0.0
    held, loss = floats_at(ground.held, count), floats_at(ground.loss, count)
    soaked, lengths = floats_at(ground.soaked, count), floats_at(ground.lengths, count)
    widths, rain_widths = floats_at(ground.widths, count), floats_at(ground.rain_widths, count)
    typical = _first_like_the_last(ground, area, wetted_width, covered, depth_per_area)
    for cell in range(typical + 1):
        water, width = area[cell] + held[cell], widths[cell]
        if water == 0 and ground.update == 0:
            loss[cell] = taken = dried = 0.0
            continue
        wetted, deepening = wetted_width[cell], depth_per_area[cell]
        along = covered[cell] if len(covered) else 1.0
        if held[cell] > 0 and wetted < width:
            wetted, deepening = width, 1 / width
        fallen = rain * rain_widths[cell] * dt
        demand = _demand(ground, cell, width, wetted, along, deepening, fallen, water, dt)
        taken, dried = _shares(
            demand + ground.leakage * dt, evaporation * width * dt, water, fallen
        )
        left = water - taken - dried
        if ground.capacity != 0:
            if taken < demand:  # too little to wet so much of the banks
                wetted *= taken / demand
            per_width = 1 / max(width, wetted)
            depth = taken * per_width
            record_intake(ground, cell, depth, left * per_width)
            if ground.update != 0:
                call(ground.update, (ground.constants, state_of(ground, cell), depth, dt))
        held[cell] = min(left, depression_storage * width)
        area[cell] = left - held[cell]
        loss[cell] = (taken + dried) * (1 / dt)
        soaked[cell] += taken
        infiltrated += taken * lengths[cell]
        evaporated += dried * lengths[cell]
    for cell in range(typical + 1, count):
        area[cell], held[cell], loss[cell] = area[typical], held[typical], loss[typical]
        soaked[cell] += taken
        infiltrated += taken * lengths[cell]
        evaporated += dried * lengths[cell]
    copy_state(ground, typical)
    ledger_of(ground).infiltration += infiltrated
    ledger_of(ground).evaporation += evaporated


@inline
def _first_like_the_last(
    ground: Any, area: Array, wetted_width: Array, covered: Array, depth_per_area: Array
) -> int:
    """The cell from which on all are alike, so that the soil need be asked about only that one.

    Under even rain they are so until the wave from the top of the surface reaches them.
    """
    cell: int = ground.cells - 1
    while (
        cell > 0
        and area[cell - 1] == area[cell]
        and wetted_width[cell - 1] == wetted_width[cell]
        and depth_per_area[cell - 1] == depth_per_area[cell]
        and (len(covered) == 0 or covered[cell - 1] == covered[cell])
        and are_alike(ground, cell - 1, cell)
    ):
        cell -= 1
    return cell


@kernel
def potential_losses(
    ground: Any,
    area: Array,
    wetted_width: Array,
    depth_per_area: Array,
    rain: float,
    dt: float,
    rate: Array,
) -> None:
    """Fill `rate` (m²/s) with what `take_losses` would take, were there water enough.

    It changes nothing else, so an implicit solver can count on the losses before it takes them.
    """
    count = ground.cells
    held, widths = floats_at(ground.held, count), floats_at(ground.widths, count)
    for cell in range(count):
        width, wetted, deepening = widths[cell], wetted_width[cell], depth_per_area[cell]
        if held[cell] > 0 and wetted < width:
            wetted, deepening = width, 1 / width
        fallen = rain * floats_at(ground.rain_widths, count)[cell] * dt
        demand = _demand(
            ground, cell, width, wetted, 1.0, deepening, fallen, area[cell] + held[cell], dt
        )
        rate[cell] = demand / dt + ground.leakage + evaporation_on(ground) * width


@inline
def fill_depressions(ground: Any, area: Array) -> None:
    """Water that was put on the ground, as by a wet start, runs into them at once."""
    held, widths = floats_at(ground.held, len(area)), floats_at(ground.widths, len(area))
    for own in range(len(area)):
        moved = max(min(ground.depression_storage * widths[own] - held[own], area[own]), 0.0)
        held[own] += moved
        area[own] -= moved


@inline
def _sheds(ground: Any, cell: int, rain: float, dt: float) -> bool:
    width = floats_at(ground.widths, ground.cells)[cell]
    fallen = rain * floats_at(ground.rain_widths, ground.cells)[cell] * dt
    water = fallen + floats_at(ground.held, ground.cells)[cell]
    lost = _demand(ground, cell, width, width, 1.0, 1 / width, fallen, water, dt)
    lost += evaporation_on(ground) * width * dt
    return bool(water * _ALL_BUT_ROUND_OFF - lost > ground.depression_storage * width)


@kernel
def until_runoff(ground: Any, rain: float, dt: float) -> float:
    """Shorten a step on dry ground so that it ends just as the first cell begins to shed water."""
    dry = dry_for(ground, rain, dt)
    return dry if dry > 0 else dt


@inline
def dry_for(ground: Any, rain: float, dt: float) -> float:
    """For how much of `dt` dry ground sheds no water. It is 0 if runoff begins at once."""
    dry = dt
    for cell in range(ground.cells):
        if not (cell and are_alike(ground, cell - 1, cell)) and _sheds(ground, cell, rain, dry):
            early, late = _AT_ONSET * dt, dry
            if _sheds(ground, cell, rain, early):
                return 0.0
            for _ in range(_ONSET_BISECTIONS):
                middle = (early + late) / 2
                if _sheds(ground, cell, rain, middle):
                    late = middle
                else:
                    early = middle
            dry = early
    return dry
