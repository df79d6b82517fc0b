"""Level-pool routing: dV/dt = gains − losses − Q(V).

Between two rows of a pond's table every term is a straight line in V, so V relaxes exponentially.
That is solved exactly, row by row, and so there is no time step to choose.
"""

import math
from typing import Any, NamedTuple

from overland.base.physics import Array
from overland.compiled import inline, kernel
from overland.routing.bookkeeping import (
    evaporation_on,
    ledger_of,
    record_discharge,
    record_step,
)

END, VOLUME, MEAN_OUTFLOW, SOAKED = range(4)
"""The columns of a pond's history."""
_MOST_RELAXATION = 0.25  # time constants in one entry of the history, until V has settled
_SETTLED = 1e-4  # of a row


class Pool(NamedTuple):
    volume: Array
    area: Array
    discharge: Array
    seepage: float


class Supply(NamedTuple):
    """Each holds from one of `times` to the next: rain in m/s, the others in m³/s."""

    times: Array
    rain: Array
    top: Array
    side: Array


@inline
def _terms(
    ground: Any, pool: Pool, row: int, rain: float, side: float
) -> tuple[float, float, float]:
    """Seepage, evaporation and outflow at a row, in m³/s.

    Rain on the dry part of the bed, and water from the side, seep as they cross it.
    """
    wet, brim = pool.area[row], pool.area[-1]
    crossing = side + (rain * (brim - wet) if ground.plan_area > 0 else 0.0)
    seepage = pool.seepage * wet + min(pool.seepage * max(brim - wet, 0.0), max(crossing, 0.0))
    return seepage, evaporation_on(ground) * wet, pool.discharge[row]


@inline
def _phi(z: float) -> tuple[float, float]:
    """(e^z − 1) / z, and (e^z − 1 − z) / z²."""
    if abs(z) < 1e-2:
        second = 1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120 + z * (1 / 720 + z / 5040))))
        return 1 + z * second, second
    first = math.expm1(z) / z
    return first, (first - 1) / z


@inline
def _time_to_edge(place: float, rate: float, stiffness: float) -> float:
    """How long V takes to leave its row, in which it is at `place` and moves at `rate` (1/s)."""
    if rate == 0:
        return math.inf
    steady = ((1.0 if rate > 0 else 0.0) - place) / rate
    bend = stiffness * steady
    return steady if bend == 0 else steady * math.log1p(bend) / bend if bend > -1 else math.inf


@kernel
def route_pool(
    ground: Any, pool: Pool, supply: Supply, history: Array, time: float, volume: float
) -> int:
    """Go on from `time` until the supply ends or `history` is full. Return the entries written."""
    ledger, top_row = ledger_of(ground), len(pool.volume) - 2
    span = row = 0
    while row < top_row and pool.volume[row + 1] <= volume:
        row += 1
    place = (volume - pool.volume[row]) / (pool.volume[row + 1] - pool.volume[row])
    for entry in range(len(history)):
        if time >= supply.times[-1]:
            return entry
        while supply.times[span + 1] <= time:
            span += 1
        rain, side = supply.rain[span], supply.side[span]
        inflow, horizon = supply.top[span] + side, supply.times[span + 1]
        gain = inflow + rain * ground.plan_area

        low = _terms(ground, pool, row, rain, side)
        high = _terms(ground, pool, row + 1, rain, side)
        size = pool.volume[row + 1] - pool.volume[row]
        stiffness = (sum(low) - sum(high)) / size
        rate = (gain - sum(low)) / size + stiffness * place
        if row == 0 and place == 0 and rate < 0:  # an empty pond cannot fall but by round-off
            rate = 0.0
        to_edge = math.inf if row == top_row and rate > 0 else _time_to_edge(place, rate, stiffness)
        dt = min(horizon - time, to_edge)
        if abs(rate) > _SETTLED * abs(stiffness) and row < top_row:
            dt = min(dt, _MOST_RELAXATION / abs(stiffness))

        first, second = _phi(stiffness * dt)
        mean = place + rate * dt * second
        place = place + rate * dt * first
        seepage = low[0] + mean * (high[0] - low[0])
        outflow = max(low[2] + mean * (high[2] - low[2]), 0.0)
        ledger.infiltration += seepage * dt
        ledger.evaporation += (low[1] + mean * (high[1] - low[1])) * dt
        time = horizon if dt == horizon - time else time + dt
        record_step(ground, rain, 0.0, 0.0, outflow, dt)
        record_discharge(ground, time, max(low[2] + place * (high[2] - low[2]), 0.0))
        history[entry, END], history[entry, MEAN_OUTFLOW] = time, outflow
        history[entry, VOLUME] = max(pool.volume[row] + place * size, 0.0)
        history[entry, SOAKED] = ledger.infiltration
        if dt == to_edge and rate > 0:
            row, place = row + 1, 0.0
        elif dt == to_edge:
            row, place = (row - 1, 1.0) if row else (0, 0.0)
    return len(history)
