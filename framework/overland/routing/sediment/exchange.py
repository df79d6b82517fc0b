"""Exchange with the bed of one cell in one step: toward a capacity for each class, or for all."""

from typing import NamedTuple

from overland.base.physics import Array
from overland.compiled import inline
from overland.routing.sediment.cell import (
    Water,
    Weights,
    between,
    inlet_weight,
    outgoing,
    stored,
    weigh,
    without_sink,
)

_PRESENT = 1e-3  # the least share of the soil at which a class can shield the others
_LOOSE_LAYER = 1e-3  # kg/m² of deposit that hide a pavement
_TOLERANCE, _MOST_TURNS = 1e-4, 40


class Soil(NamedTuple):
    """The grains of a surface by class, and the switches of its law."""

    fraction: Array
    specific_gravity: Array
    settling_velocity: Array
    erodible_share: float
    armours: bool
    filters: bool


class Cell(NamedTuple):
    """One cell in one step. The arrays run over the classes."""

    suspended: Array
    """kg in its water."""
    eroded: Array
    """kg that its bed has lost."""
    concentration: Array
    """kg/m³: that which enters, and afterwards that which leaves."""
    lateral: Array
    """kg that come from the side."""
    splash: Array
    """kg that rain detaches."""
    detachment: Array
    """kg that clear water would detach."""
    inlet_capacity: Array
    """kg/m³. A capacity for all classes together stands first."""
    outlet_capacity: Array
    bed_area: float
    """m² on which sediment settles."""
    duration: float


@inline
def _settle_up(
    cell: Cell, water: Water, weights: Weights, n: int, splash: float, scour: float
) -> float:
    """Move class n on, with `scour` kg from the bed less the sink. Return what was detached."""
    mass, incoming = cell.suspended[n], cell.concentration[n]
    leaving = outgoing(water, weights, mass, incoming, cell.lateral[n] + splash + scour)
    met = between(weights.inlet, incoming, leaving)
    exchange = scour - weights.sink * met
    cell.suspended[n], cell.concentration[n] = stored(weights, mass, incoming, leaving), leaving
    cell.eroded[n] += splash + exchange - water.filtered * met
    return splash + max(exchange, 0.0)


@inline
def _toward_capacity(
    cell: Cell, water: Water, weights: Weights, n: int, splash: float
) -> tuple[float, float]:
    """For e = sink (capacity − C): its first term, and e itself, in kg."""
    capacity = between(weights.inlet, cell.inlet_capacity[n], cell.outlet_capacity[n])
    scour, incoming = weights.sink * capacity, cell.concentration[n]
    supply = cell.lateral[n] + splash + scour
    leaving = outgoing(water, weights, cell.suspended[n], incoming, supply)
    return scour, scour - weights.sink * between(weights.inlet, incoming, leaving)


@inline
def _erosion_sink(cell: Cell, water: Water, n: int, detachment: float) -> float:
    """e = detachment (1 − C / capacity) is a sink of detachment over capacity."""
    capacity = between(water.inlet_share / 2, cell.inlet_capacity[n], cell.outlet_capacity[n])
    return detachment / capacity if capacity > 0 else 0.0


@inline
def _erodible(cell: Cell, soil: Soil, n: int, deposit: float) -> float:
    """A class's share of what can erode: of the soil, or on a hard bed of the `deposit`."""
    if soil.erodible_share > 0:
        return float(soil.fraction[n])
    return -cell.eroded[n] / deposit if cell.eroded[n] < 0 else 0.0


@inline
def by_class(cell: Cell, water: Water, soil: Soil) -> float:
    """Each class tends to its own capacity. Return the mass that was detached.

    On a bed that armours, the class that settles fastest leads: the others erode only while it
    does, and no faster than it uncovers them.
    """
    count, is_hard = len(cell.suspended), soil.erodible_share == 0
    deposit, leader, fastest = 0.0, 0, 0.0
    for n in range(count if is_hard else 0):
        deposit += max(-cell.eroded[n], 0.0)
    for n in range(count if soil.armours else 0):
        if _erodible(cell, soil, n, deposit) > _PRESENT and soil.settling_velocity[n] > fastest:
            leader, fastest = n, soil.settling_velocity[n]

    inert, detached = weigh(water, 0.0), 0.0
    is_shielded, uncovered = False, 0.0
    for turn in range(count):
        n = leader + turn - (count if leader + turn >= count else 0)
        splash, settling = cell.splash[n], soil.settling_velocity[n] * cell.bed_area * cell.duration
        share, weights = _erodible(cell, soil, n, deposit), weigh(water, settling)
        scour, exchange = _toward_capacity(cell, water, weights, n, splash)
        # The stored mass was weighted for settling or for none, so a test by either counts.
        supply = cell.lateral[n] + splash
        unchanged = outgoing(water, inert, cell.suspended[n], cell.concentration[n], supply)
        is_overloaded = exchange <= 0 or unchanged >= cell.outlet_capacity[n]
        if not (is_overloaded or is_shielded):
            if is_hard:
                sink = share * settling
            else:
                is_loose = cell.eroded[n] < -_LOOSE_LAYER * cell.bed_area
                exposed = 1.0 if is_loose else soil.erodible_share
                sink = exposed * _erosion_sink(cell, water, n, cell.detachment[n])
                splash *= exposed
            weights = weigh(water, sink)
            scour, exchange = _toward_capacity(cell, water, weights, n, splash)
        if (exchange > 0) == is_overloaded or (is_shielded and not is_overloaded):
            weights, scour, exchange = inert, 0.0, 0.0
        if soil.armours and turn == 0:
            is_shielded = is_overloaded
            uncovered = exchange / (max(share, _PRESENT) * soil.specific_gravity[n])
        elif soil.armours and exchange > 0:
            most = uncovered * share * soil.specific_gravity[n]
            scour = most if exchange > most else scour
        if is_hard and exchange > 0 and min(exchange, scour) > -cell.eroded[n]:
            weights, scour = inert, max(-cell.eroded[n], 0.0)
        detached += _settle_up(cell, water, weights, n, splash, scour)
    return detached


@inline
def together(cell: Cell, water: Water, soil: Soil, overload: float) -> tuple[float, float]:
    """All classes share one capacity. Return the mass that was detached, and 1 − capacity / G.

    `overload` is a guess at the second.
    """
    count = len(cell.suspended)
    mass = incoming = supply = detachment = 0.0
    for n in range(count):
        mass += cell.suspended[n]
        incoming += cell.concentration[n]
        supply += cell.lateral[n] + cell.splash[n]
        detachment += cell.detachment[n]
    weights, scour, detached = weigh(water, 0.0), 0.0, 0.0
    if outgoing(water, weights, mass, incoming, supply) > cell.outlet_capacity[0]:
        overload = _overload(cell, water, soil, incoming, overload)
        for n in range(count):
            sink = overload * soil.settling_velocity[n] * cell.bed_area * cell.duration
            detached += _settle_up(cell, water, weigh(water, sink), n, cell.splash[n], 0.0)
        return detached, overload
    if detachment > 0:
        eroding = weigh(water, _erosion_sink(cell, water, 0, detachment))
        capacity = between(eroding.inlet, cell.inlet_capacity[0], cell.outlet_capacity[0])
        leaving = outgoing(water, eroding, mass, incoming, supply + eroding.sink * capacity)
        room = capacity - between(eroding.inlet, incoming, leaving)
        if room > 0:
            weights, scour = without_sink(water, eroding), eroding.sink * room / detachment
    for n in range(count):
        detached += _settle_up(cell, water, weights, n, cell.splash[n], scour * cell.detachment[n])
    return detached, 0.0


@inline
def _overload(cell: Cell, water: Water, soil: Soil, incoming: float, guess: float) -> float:
    """The φ = 1 − capacity / G that holds once each class has settled at φ times its full rate."""
    swept, carried, sinking = cell.bed_area * cell.duration, 1e-300, 0.0
    for n in range(len(cell.suspended)):
        mass = cell.suspended[n] + cell.concentration[n] * water.entering
        carried += mass
        sinking += mass * soil.settling_velocity[n]
    inlet = inlet_weight(water, min(swept * sinking / carried, 1e9 * water.passing))
    capacity = between(inlet, cell.inlet_capacity[0], cell.outlet_capacity[0])
    low, high = 0.0, 1.0
    for _ in range(_MOST_TURNS):
        leaving = fall = 0.0
        for n in range(len(cell.suspended)):
            full = soil.settling_velocity[n] * swept
            weights, supply = weigh(water, guess * full), cell.lateral[n] + cell.splash[n]
            own = outgoing(water, weights, cell.suspended[n], cell.concentration[n], supply)
            leaving += own
            fall += full * weights.dilution * between(weights.inlet, cell.concentration[n], own)
        load = between(inlet, incoming, leaving)
        excess = (1 - guess) * load - capacity
        if abs(excess) <= _TOLERANCE * load or (excess < 0 and guess == 0):
            break
        low, high = (guess, high) if excess > 0 else (low, guess)
        newton = max(guess + excess / (load + (1 - guess) * (1 - inlet) * fall), 0.0)
        guess = newton if low <= newton <= high else (low + high) / 2
    return guess
