"""The balance of one class of sediment in one cell over one step.

    Δ(V C) + W_out C_out − W_in C_in = supply − sink × C

V is the water in the cell and W what crosses its edges. The C that is stored or lost is a weighted
mean over the cell and the step. Equal weights are of second order. Where the sink is strong, as
when sand settles within centimetres, they shift to the outlet and the end of the step, just as the
exact exponential does. So no mass goes negative, at any size of cell or step.
"""

from typing import NamedTuple

from overland.compiled import inline

_STRONGEST_SINK = 1e4  # times the water of the cell. More changes nothing but the round-off.


class Water(NamedTuple):
    """The water of one cell in one step, in m³."""

    entering: float
    leaving: float
    before: float
    after: float
    filtered: float
    """What soaks in and leaves its sediment on the bed."""
    passing: float
    inlet_share: float
    """How much the inlet counts: 1, or less where most of the outflow arises in the cell."""


class Weights(NamedTuple):
    sink: float
    """m³ of water that the bed clears of sediment."""
    inlet: float
    """The weight of C_in in the concentration that the bed meets."""
    stored_inlet: float
    """Its weight in the concentration that is stored."""
    memory: float
    """The weight of the start of the step over that of its end."""
    volume: float
    dilution: float
    """C_out for each kg that is supplied."""


@inline
def inlet_weight(water: Water, sink: float) -> float:
    """1/z − 1/(exp(z) − 1) to third order, where z is the sink over the flow."""
    z = sink / water.passing
    return water.inlet_share * (3 + z) / (6 + z * (3 + z))


@inline
def weigh(water: Water, sink: float) -> Weights:
    sink = min(sink, _STRONGEST_SINK * (water.passing + water.after))
    cleared = sink + water.filtered
    inlet = inlet_weight(water, cleared)
    memory = water.after / max(2 * water.leaving + cleared - water.before, water.after)
    volume = water.after + memory * water.before
    stored_inlet = min(inlet, (water.entering - inlet * cleared) / volume)
    diluting = volume * (1 - stored_inlet) + water.leaving + cleared * (1 - inlet)
    return Weights(sink, inlet, stored_inlet, memory, volume, 1 / diluting)


@inline
def without_sink(water: Water, weights: Weights) -> Weights:
    """The same weights, for an exchange with the bed that is already known."""
    _, inlet, stored_inlet, memory, volume, _ = weights
    diluting = volume * (1 - stored_inlet) + water.leaving + water.filtered * (1 - inlet)
    return Weights(0.0, inlet, stored_inlet, memory, volume, 1 / diluting)


@inline
def outgoing(water: Water, weights: Weights, mass: float, incoming: float, supply: float) -> float:
    """C_out, from the `mass` in the cell, C_in, and the `supply` in kg."""
    cleared = weights.sink + water.filtered
    passed_on = water.entering - weights.stored_inlet * weights.volume - weights.inlet * cleared
    return (mass * (1 + weights.memory) + supply + incoming * passed_on) * weights.dilution


@inline
def between(inlet: float, at_inlet: float, at_outlet: float) -> float:
    return inlet * at_inlet + (1 - inlet) * at_outlet


@inline
def stored(weights: Weights, mass: float, incoming: float, leaving: float) -> float:
    """The mass in the cell as the step ends."""
    mean = between(weights.stored_inlet, incoming, leaving)
    return max(mean * weights.volume - weights.memory * mass, 0.0)
