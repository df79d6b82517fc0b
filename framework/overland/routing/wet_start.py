"""The water that a run begins with: initial runoff, baseflow, and the level of ponds."""

import collections
from collections.abc import Sequence

import numpy as np

from overland.core.hydraulics.reach import Reach
from overland.core.storage import Storage
from overland.series.steps import Steps


def start_wet(reaches: Sequence[Reach], runoff: float) -> None:
    """`runoff` is the depth rate (m/s) that sheets shed at the start."""
    into: dict[str | None, float] = collections.defaultdict(float)
    along: dict[str | None, float] = collections.defaultdict(float)
    for reach in reaches:
        surface, name = reach.surface, reach.name
        if surface.baseflow is not None:
            from_above = into[name] + float(reach.inflow.at(0.0))
            from_side = along[name] + float(reach.lateral_inflow.at(0.0))
            _add_gain(reach, surface.baseflow - from_above - from_side)
            outflow = reach.start_steady(from_above, surface.baseflow - from_above, 0.0)
        elif runoff and surface.starts_wet:
            outflow = reach.start_steady(into[name], along[name], runoff)
        elif surface.stores:
            assert isinstance(surface, Storage)
            volume, levels = surface.starting_volume, surface.levels
            outflow = float(np.interp(volume, levels.volume, levels.discharge))
            reach.start_with(volume / surface.length, outflow, outflow)
        else:
            continue
        into[surface.to] += outflow
        along[surface.along] += outflow


def _add_gain(reach: Reach, gain: float) -> None:
    """Let a reach gain this discharge (m³/s) from the ground, or lose it, for the whole run."""
    if gain > 0:
        times, rates = reach.lateral_inflow
        reach.lateral_inflow = Steps(times, rates + gain)
    else:
        reach.leakage = -gain / reach.surface.length
