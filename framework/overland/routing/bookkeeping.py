"""Keeps the ledger of a reach, from which the balance and the peak are reported."""

from typing import Any

from overland.compiled import inline, kernel, record_at
from overland.core.hydraulics.reach import LEDGER

# On a plateau, the time to peak is when the flow last rose by this much, not by round-off.
_NEW_PEAK = 1 + 1e-4


@inline
def ledger_of(ground: Any) -> Any:
    return record_at(ground.ledger, LEDGER)


@kernel
def record_step(
    ground: Any, rain: float, intercepted: float, inflow: float, outflow: float, dt: float
) -> None:
    """Add a step of `dt` seconds to the balance.

    `rain` and `intercepted` are in m/s. `inflow`, the surface's own, and `outflow` are means over
    the step, in m³/s.
    """
    ledger = ledger_of(ground)
    ledger.rain += rain * dt * ground.plan_area
    ledger.interception += intercepted * dt * ground.plan_area
    ledger.inflow += inflow * dt
    ledger.outflow += outflow * dt


@kernel
def record_discharge(ground: Any, time: float, discharge: float) -> None:
    """Note the discharge (m³/s) at the outlet of a reach at one instant, and so its peak."""
    ledger = ledger_of(ground)
    ledger.discharge = discharge
    ledger.peak = max(ledger.peak, discharge)
    if discharge > ledger.peak_mark * _NEW_PEAK:
        ledger.peak_mark, ledger.peak_time = discharge, time
