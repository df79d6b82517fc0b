"""Chooses each step of a surface, for stability and for accuracy."""

import math
from typing import NamedTuple

from overland.compiled import inline
from overland.routing.kinematic.arrays import (
    AREA,
    DISCHARGE,
    LOSS,
    Cells,
    Forcing,
    Tables,
    Work,
)
from overland.routing.kinematic.exchange import delivery
from overland.routing.kinematic.lookup import celerity_bound

# A step raises the deepest water by at most this fraction, so that a rise from dry is resolved...
_MOST_RISE = 0.1
# ...but it could not begin unless it may last this fraction of the stable step, or this much rain.
_LEAST_FRACTION, _FIRST_RAIN = 0.02, 5e-5  # m
_LEAST_ON_SOIL = 0.002  # for that fraction, since the first trickle starts the soil's clock
_MOST_DRYING = 0.05  # of the deepest water, in a step
_FILM = 1e-6  # m over the wetted width, which may all dry in one step
_DREGS = 0.2  # of the deepest that the outlet has been, below which little more flows out
_LEAST_WET = 0.002  # of the scale
_MOST_RAIN_ON_SOIL = 2.5e-4  # m in a step
_FRONT, _AT_FRONT = 0.1, 0.25  # a jump of this share of the flow, and the share of a step for it


class Outlook(NamedTuple):
    """A surface as a step begins. Areas are for one metre of scale."""

    time: float
    fullest: float
    rain_gain: float
    """The fastest that rain raises any cell."""
    side_gain: float
    """The most that a cubic metre from the side raises any cell."""
    sinking: float
    """The slowest that losses lower any cell."""
    inflow: float
    lateral: float
    has_soil: bool
    courant: float
    tolerance: float


@inline
def _allowed(
    cells: Cells, tables: Tables, forcing: Forcing, work: Work, now: Outlook, dt: float
) -> float:
    """The longest step that would do if the water of the next `dt` seconds were already here."""
    from_above = delivery(forcing.above, now.time, now.time + dt)[0] + now.inflow * dt
    from_side = delivery(forcing.beside, now.time, now.time + dt)[0] + now.lateral * dt
    top = work.block[AREA, 0] + (from_above - work.block[DISCHARGE, 0] * dt) / cells.first_length
    fullest = max(now.fullest, top * work.per_scale[0])
    fullest += now.rain_gain * dt + now.side_gain * from_side
    stable = now.courant * cells.dx / celerity_bound(tables, fullest)
    rise = fullest - now.fullest - now.sinking * dt
    most_rise = _MOST_RISE * now.tolerance * now.fullest
    if rise <= most_rise * dt / stable:
        return stable
    fraction = _LEAST_ON_SOIL if now.has_soil else _LEAST_FRACTION
    least = min(fraction * stable, _FIRST_RAIN / now.rain_gain)
    return max(dt * most_rise / rise, now.tolerance * least)


@inline
def stable_step(
    cells: Cells, tables: Tables, forcing: Forcing, work: Work, now: Outlook, dt: float
) -> tuple[float, float]:
    """A step of at most `dt`, and a good one to try next."""
    while True:
        allowed = _allowed(cells, tables, forcing, work, now, dt)
        if not allowed <= 0.7 * dt:
            return min(dt, allowed), 1.25 * allowed
        dt = max(allowed, dt / 2)


@inline
def soil_step(
    work: Work, last: int, fullest: float, rain: float, tolerance: float
) -> tuple[float, float]:
    """The longest step that follows a soil's changing capacity, and the drying of the surface.

    Also gives `Outlook.sinking`.
    """
    longest, sinking = _MOST_RAIN_ON_SOIL / rain if rain > 0 else math.inf, 0.0
    if fullest > 0:
        drying, wet, sinking = 0.0, _LEAST_WET, math.inf
        for cell in range(len(work.catch)):
            loss, per_scale = work.block[LOSS, cell], work.per_scale[cell]
            sinking = min(sinking, loss * per_scale)
            drying = max(drying, (loss - rain * work.catch[cell]) * per_scale)
            wet = max(wet, work.wetted_width[cell] * per_scale)
        film = _FILM * min(wet, 1.0)
        longest = min(longest, max(_MOST_DRYING * fullest, film) / drying)
        # The outlet may have only a film of rain, while a flood is still far above it.
        area, drying = work.block[AREA, last], work.block[LOSS, last] - rain * work.catch[last]
        if area > 0 and drying > 0:
            area = max(area, _DREGS * work.deepest[last], _DREGS * film / work.per_scale[last])
            longest = min(longest, _MOST_DRYING * area / drying)
    return tolerance * longest, sinking


@inline
def slowing_for_front(work: Work, last: int) -> float:
    """The share of the stable step to take. A peak just behind a front would pass between steps."""
    discharge = work.block[DISCHARGE]
    behind, beyond = discharge[max(last - 1, 0)], discharge[min(last + 1, len(discharge) - 1)]
    smooth = 4 * abs(discharge[max(last - 3, 0)] - discharge[max(last - 2, 0)])
    jump = behind - beyond - smooth
    return max(1 - jump / (_FRONT * behind), _AT_FRONT) if jump > 0 else 1.0
