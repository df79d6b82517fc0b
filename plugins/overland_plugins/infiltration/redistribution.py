"""How a Parlange soil recovers between bursts, by the equations of KINEROS2.

The water that the soil holds above its initial content lies in up to three parts, all in m:

- `front`: behind a saturated wetting front, while the supply exceeds the conductivity;
- `block`: an earlier front, which has spread evenly over `block_depth` and goes on spreading;
- `deep`: all that came before that, at rest over `deep_depth` until the block reaches it.

Saturations are effective ones. Water of 1 m over a depth of 1 m raises one by 1 / `pore_space`.
"""

import math
from typing import Any

_BAND = 0.02  # of saturation, within which the soil's conductances are taken as constant
# Narrower bands change the runoff of a second storm by about 0.1% at most.
_SPREADING = 0.85 * 2

Ahead = tuple[float, float, float]
"""The capillary drive (m), deficit and relative conductivity of the soil that a front enters."""


def drive_lost(saturation: float, pore_size_index: float) -> float:
    """φ: the share of the capillary drive that a soil has lost by being this wet (KINEROS2)."""
    if saturation >= 1:
        return 1.0
    exponent = -5 / pore_size_index * math.log(max(saturation, 1e-12))
    log_head = (exponent if exponent > 40 else math.log(math.expm1(exponent))) / 5
    log_scaled = 2.7 * (log_head - math.log(0.55 + 0.16 * pore_size_index))
    log_sum = log_scaled if log_scaled > 40 else math.log(1 + math.exp(log_scaled))
    return math.exp(-(1.02 + 3 * pore_size_index) / 2.7 * log_sum)


def _relative_conductivity(saturation: float, pore_size_index: float) -> float:
    return math.pow(saturation, 3 + 2 / pore_size_index)


def _saturation_under_block(soil: Any, state: Any) -> float:
    raised = state.deep / (state.deep_depth * soil.pore_space) if state.deep > 0 else 0.0
    return float(min(soil.saturation + raised, 1 - 1e-9))


def _block_saturation(soil: Any, state: Any) -> float:
    raised = state.block / (state.block_depth * soil.pore_space)
    return float(min(_saturation_under_block(soil, state) + raised, 1 - 1e-9))


def _wetted_to(soil: Any, saturation: float) -> Ahead:
    return (
        soil.drive * (1 - drive_lost(saturation, soil.pore_size_index)),
        soil.pore_space * (1 - saturation) * soil.fine_earth,
        _relative_conductivity(saturation, soil.pore_size_index),
    )


def untouched(soil: Any) -> Ahead:
    return soil.initial_drive, soil.initial_deficit, 0.0


def ahead_of_block(soil: Any, state: Any) -> Ahead:
    if state.deep == 0:
        return untouched(soil)
    return _wetted_to(soil, _saturation_under_block(soil, state))


def ahead_of_front(soil: Any, state: Any) -> Ahead:
    if state.block == 0:
        return untouched(soil)
    if state.front > 0:
        return state.drive, state.deficit, state.through
    return _wetted_to(soil, _block_saturation(soil, state))


def advance_front(soil: Any, state: Any, taken: float, dt: float) -> None:
    """Add water to the front, which takes in the older layers as it catches up with them."""
    state.drive, state.deficit, state.through = ahead_of_front(soil, state)
    passing = min(state.through * soil.conductivity * dt, taken)
    state.front += taken - passing
    if passing > 0:
        state.block_depth *= 1 + passing / state.block
        state.block += passing
    while state.block > 0:
        own, beyond = (state.drive, state.deficit, state.through), ahead_of_block(soil, state)
        if not (
            _has_caught_up(state.front, own, state.block, beyond)
            or _has_caught_up(state.front, own, state.block + state.deep, untouched(soil))
        ):
            break
        state.front += state.block
        state.block, state.block_depth, state.deep = state.deep, state.deep_depth, 0.0
        state.drive, state.deficit, state.through = beyond


def _has_caught_up(front: float, own: Ahead, older: float, beyond: Ahead) -> bool:
    """Whether a front draws no more water than if it held the `older` water too."""
    return _suction(own) * (front + older) <= _suction(beyond) * front


def _suction(ahead: Ahead) -> float:
    drive, deficit, through = ahead
    return drive * deficit * (1 - through)


def redistribute(soil: Any, state: Any, taken: float, dt: float) -> None:
    """Let the wetted block deepen, and so dry, under a supply too light to keep a front going."""
    if state.front > 0:
        if state.block > 0:
            older = state.deep_depth if state.deep > 0 else 0.0
            state.deep, state.deep_depth = state.deep + state.block, max(older, state.block_depth)
        state.block, state.block_depth, state.front = state.front, 0.0, 0.0
    elif state.block == 0:
        state.block_depth = 0.0
    state.block += taken
    while state.block > 0 and dt > 0:
        dt -= _deepen_block(soil, state, dt)


def _deepen_block(soil: Any, state: Any, dt: float) -> float:
    """Follow Δθ dz/dt = K (k_r + 1.7 G φ / z) through one band at most. Return the time used."""
    beneath = _saturation_under_block(soil, state)
    filled_depth = state.block / soil.pore_space
    depth = max(state.block_depth, filled_depth / (1 - beneath))
    raised = filled_depth / depth
    if state.deep > 0 and (depth >= state.deep_depth or raised < 1e-6):
        state.block, state.block_depth, state.deep = state.block + state.deep, state.deep_depth, 0.0
        return 0.0
    if raised < 1e-6:  # the soil is as it was at the start
        state.block = 0.0
        return dt

    band = math.floor((beneath + raised) / _BAND - 1e-6)
    middle = (max(band, 0) + 0.5) * _BAND
    if middle != state.band:
        state.band = middle
        state.draining = _relative_conductivity(middle, soil.pore_size_index)
        state.drawing = _SPREADING * soil.drive * drive_lost(middle, soil.pore_size_index)
    # Within a band, 1 / Δθ grows with z, so that dz/dt = K (k_r z + 1.7 G φ) / I.
    deepest = filled_depth / max(band * _BAND - beneath, raised / 1.05)
    if state.deep > 0:
        deepest = min(deepest, state.deep_depth)
    middle_depth = (depth + deepest) / 2
    speed = soil.conductivity * (state.draining * middle_depth + state.drawing) / state.block
    if depth + speed * dt < deepest:
        state.block_depth = depth + speed * dt
        return dt
    state.block_depth = deepest
    return float((deepest - depth) / speed)
