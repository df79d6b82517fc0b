"""The constant loss rate, read from a hydrograph with no routing."""

from typing import NamedTuple

import numpy as np

from overland.base.errors import InputError
from overland.base.parameters import Parameter
from overland.model.calibration import Calibration
from overland.routing.simulation import Simulation
from overland.studies.calibration.event import Event
from overland.studies.calibration.result import ModelOrFile, model_of

_TIME = Parameter(units="s", ge=0)


class LossEstimate(NamedTuple):
    rate: float
    """m/s over the whole watershed."""
    start: float
    end: float
    """s: when the recession came back to the discharge at `start`."""


def estimate_loss(model: ModelOrFile, start: float | str) -> LossEstimate:
    """Rain less runoff, from `start` on the rise until the recession has the same discharge.

    The water on the surface is taken to be the same at both moments, so what is missing was lost
    (Woolhiser, Hanson and Kuhlman 1970, Table 2). The observations are joined by straight lines.
    """
    watershed = model_of(model)
    event = Event.of(watershed, Calibration(fit_to="discharge"))
    try:
        begin = _TIME.number(start)
        end, runoff = _until_return(event, begin)
        simulation = Simulation(watershed)
        supply = sum(reach.supply(begin, end) for reach in simulation.reaches.values())
        if supply < runoff or not simulation.area:
            raise InputError(
                f"from {begin:g} to {end:.0f} s, {runoff:.4g} m³ ran off, but only {supply:.4g} m³ "
                "came in. Start earlier in the rise, and check the area and the units."
            )
    except InputError as error:
        raise error.under("start").in_file(watershed.file) from None
    return LossEstimate((supply - runoff) / simulation.area / (end - begin), begin, end)


def _until_return(event: Event, begin: float) -> tuple[float, float]:
    """When the flow is back to that at `begin`, after its peak, and the volume (m³) until then."""
    clock = event.times + event.offset
    if not clock[0] <= begin < clock[-1]:
        raise InputError(f"must lie among the observations, from {clock[0]:g} to {clock[-1]:g} s.")
    level = float(np.interp(begin, clock, event.values))
    times = np.append(begin, clock[clock > begin])
    flows = np.append(level, event.values[clock > begin])
    peak = int(flows.argmax())
    if peak == 0:
        raise InputError("is on the recession. Choose a moment before the peak.")
    if flows[peak:].min() > level:
        raise InputError(
            f"the flow never falls back to that at {begin:g} s. Choose a later moment on the rise."
        )
    last = peak + int(np.argmax(flows[peak:] <= level))
    times[last] = np.interp(level, flows[[last, last - 1]], times[[last, last - 1]])
    flows[last] = level
    volumes = np.diff(times[: last + 1]) * (flows[:last] + flows[1 : last + 1]) / 2
    return float(times[last]), float(volumes.sum())
