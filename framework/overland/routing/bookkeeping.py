"""Keeps the ledger of a reach, from which the balance and the peak are reported."""

from typing import Any

from overland.base.physics import Array
from overland.compiled import floats_at, inline, kernel, record_at
from overland.core.hydraulics.reach import LEDGER
from overland.routing.handover import hand_over

BETWEEN_STORMS = 6 * 3600.0
"""A dry spell of so many seconds ends a storm."""
_MARK_SPACING = 1.001


@inline
def ledger_of(ground: Any) -> Any:
    return record_at(ground.ledger, LEDGER)


@inline
def evaporation_on(ground: Any) -> float:
    """m/s."""
    return float(floats_at(ground.evaporating, 1)[0])


@kernel
def record_step(
    ground: Any, rain: float, intercepted: float, inflow: float, outflow: float, dt: float
) -> None:
    """Add a step of `dt` seconds to the balance, and dry the canopy if no rain fell.

    `rain` and `intercepted` are in m/s. `inflow`, the surface's own at its top and along its
    length, and `outflow` are means over the step, in m³/s.
    """
    ledger, per_rate = ledger_of(ground), dt * ground.plan_area
    if rain > 0:
        if ledger.later_rain > 0 or (ledger.rain > 0 and ledger.dry_spell >= BETWEEN_STORMS):
            ledger.later_rain += rain * per_rate
        ledger.dry_spell = 0.0
    else:
        ledger.dry_spell += dt
        dried = min(evaporation_on(ground) * ground.canopy_cover * per_rate, ledger.interception)
        ledger.interception -= dried
        ledger.evaporation += dried
    ledger.rain += rain * per_rate
    ledger.interception += intercepted * per_rate
    ledger.inflow += inflow * dt
    ledger.outflow += outflow * dt
    if ground.handover != 0:
        hand_over(ground.handover, outflow * dt, dt)


@inline
def _keep_up(ledger: Any) -> None:
    if ledger.peak > ledger.peak_mark * _MARK_SPACING * _MARK_SPACING:
        ledger.peak_mark, ledger.peak_time = ledger.later_mark, ledger.later_time


@kernel
def record_discharge(ground: Any, time: float, discharge: float) -> None:
    """Note the discharge (m³/s) at the outlet of a reach at one instant, and so its peak.

    The time to peak is when the flow first came within 0.1 to 0.2% of the peak, so that it is the
    start of a plateau. Two marks, left at each rise of 0.1%, are enough to tell.
    """
    ledger = ledger_of(ground)
    ledger.discharge = discharge
    if discharge > ledger.peak:
        ledger.peak = discharge
        _keep_up(ledger)
        if discharge > ledger.later_mark * _MARK_SPACING:
            ledger.later_mark, ledger.later_time = discharge, time
            _keep_up(ledger)


@kernel
def record_flow(ground: Any, area: Array, discharge: Array) -> None:
    """Note the flow (m² and m³/s) in each cell at one instant, to keep the deepest and fastest."""
    count = ground.cells
    extremes = floats_at(ground.extremes, 3 * count)
    for cell in range(count):
        extremes[cell] = max(extremes[cell], area[cell])
        fast_area, fast_discharge = extremes[count + cell], extremes[2 * count + cell]
        if area[cell] > 0 and abs(discharge[cell]) * fast_area >= fast_discharge * area[cell]:
            extremes[count + cell], extremes[2 * count + cell] = area[cell], abs(discharge[cell])
