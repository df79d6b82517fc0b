"""Horton's decaying capacity."""

import math
from typing import Any

import attrs

from overland import Infiltration, InputError, parameter

_RECOVERED = 0.98
_SPENT = 1e-12


@attrs.frozen
class Horton(Infiltration):
    """Under ponding, capacity f = f∞ + (f₀ − f∞) exp(−k t), integrated exactly.

    t is the time in which a ponded soil would have taken the same depth, so rain below the
    capacity wears it down more slowly, and a late start changes nothing. The soil dries for
    the rest of the time, if it has a `drying_time`.
    """

    name = "horton"
    source = "Horton (1940)"

    initial_rate: float = parameter(
        units="m/s", ge=0, le=0.01, usual=(0, 1e-3), doc="f₀, of dry soil."
    )
    final_rate: float = parameter(
        units="m/s", ge=0, le=0.01, usual=(0, 1e-3), doc="f∞, after long wetting."
    )
    decay: float = parameter(units="1/s", gt=0, le=1, usual=(0, 0.05), doc='k, such as "4 /h".')
    drying_time: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        doc="Dry time in which 98 % of the lost capacity returns. Without it, none does.",
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.final_rate > self.initial_rate:
            raise InputError(
                "is above initial_rate, but the capacity can only fall. Are the two swapped?",
                key="final_rate",
            )

    @property
    def recovers(self) -> bool:
        return self.drying_time is not None or self.initial_rate == self.final_rate

    def constants(self) -> dict[str, float]:
        return {
            "final_rate": self.final_rate,
            "dry_surplus": self.initial_rate - self.final_rate,
            "decay": self.decay,
            "drying": drying_rate(self.drying_time),
        }

    def initial_state(self) -> dict[str, float]:
        return {"left": 1.0}  # (f − f∞) / (f₀ − f∞)

    @staticmethod
    def capacity(soil: Any, state: Any, rain: float, depth: float, dt: float) -> float:
        final_rate: float = soil.final_rate
        surplus: float = soil.dry_surplus * state.left
        if surplus == 0 or (depth == 0 and rain <= final_rate):
            return final_rate * dt
        before_ponding = 0.0
        if depth == 0 and rain < final_rate + surplus:
            at_ponding = rain - final_rate
            before_ponding = surplus - at_ponding + final_rate * math.log(surplus / at_ponding)
            before_ponding /= soil.decay
            if before_ponding >= rain * dt:
                return rain * dt
            surplus, dt = at_ponding, dt - before_ponding / rain
        decaying_part = -surplus * math.expm1(-soil.decay * dt) / float(soil.decay)
        return before_ponding + final_rate * dt + decaying_part

    @staticmethod
    def update(soil: Any, state: Any, taken: float, dt: float) -> None:
        surplus, idle = soil.dry_surplus * state.left, dt
        if taken > 0 and surplus > 0:
            elapsed = _time_to_take(taken * soil.decay, surplus, soil.final_rate)
            state.left = state.left * math.exp(-elapsed) if state.left > _SPENT else 0.0
            idle -= elapsed / soil.decay
        elif taken > 0:
            idle -= taken / soil.final_rate
        if soil.drying > 0 and idle > 0 and state.standing == 0:
            state.left -= (1 - state.left) * math.expm1(-soil.drying * idle)


def drying_rate(drying_time: float | None) -> float:
    """The rate (1/s) of an exponential recovery that is 98 % complete after `drying_time`."""
    return -math.log(1 - _RECOVERED) / (drying_time or math.inf)


def _time_to_take(wear: float, surplus: float, final_rate: float) -> float:
    """Solve f∞ τ + (f − f∞) (1 − exp(−τ)) = k ΔF = `wear` for τ = k Δt, by Newton's method."""
    if final_rate == 0:
        return -math.log(max(1 - wear / surplus, _SPENT))
    elapsed = wear / (final_rate + surplus)
    for _ in range(50):
        lost = -surplus * math.expm1(-elapsed)
        correction = (wear - final_rate * elapsed - lost) / (final_rate + surplus - lost)
        elapsed += correction
        if not correction > 1e-4:
            break
    return elapsed
