"""Tells when a surface has come to equilibrium, so that one step can cross all of it."""

from typing import NamedTuple

from overland.compiled import inline
from overland.routing.kinematic.arrays import (
    AREA,
    Forcing,
    Work,
)
from overland.routing.kinematic.exchange import level_until

_TOLERANCE = 1e-10  # of the outflow


class Supply(NamedTuple):
    """All that feeds a surface, in m³/s."""

    rain: float
    top: float
    side: float


@inline
def total(supply: Supply) -> float:
    return supply.rain + supply.top + supply.side


@inline
def is_reached(work: Work, supply: Supply, outflow: float, dx_dt: float) -> bool:
    """Whether the step just taken passed on all of its supply, and changed no cell."""
    if not abs(outflow - total(supply)) < _TOLERANCE * outflow:
        return False
    change = 0.0
    for cell in range(len(work.before)):
        change += abs(work.block[AREA, cell] - work.before[cell])
    return change * dx_dt < _TOLERANCE * outflow


@inline
def lasts_until(forcing: Forcing, held: Supply, coming: Supply, time: float) -> float:
    """When other surfaces will upset an equilibrium under `held`: now, if the supply differs."""
    change = abs(coming.rain - held.rain) + abs(coming.top - held.top)
    if not change + abs(coming.side - held.side) < _TOLERANCE * total(held):
        return time
    above = level_until(forcing.above, time, _TOLERANCE)
    return min(above, level_until(forcing.beside, time, _TOLERANCE))
