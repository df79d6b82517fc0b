"""The 24-hour storms of the Natural Resources Conservation Service."""

import functools
from pathlib import Path

import attrs
import numpy as np

from overland import Array, Steps, Storm, parameter
from overland_plugins.storms.keys import DAY, storm_depth

_DISTRIBUTIONS = ("I", "IA", "II", "III")
_STEP = 360.0  # s between the rows of the table


@attrs.frozen(kw_only=True)
class Nrcs(Storm):
    """A 24-hour depth, spread in steps of 6 minutes by one of the four SCS distributions.

    A shorter storm is the wettest part of the distribution, scaled to hold the whole depth.
    """

    name = "nrcs"
    source = "The rainfall distributions of NRCS TR-55, as HEC-HMS tabulates them"

    distribution: str = parameter(
        choices=_DISTRIBUTIONS, doc="The type. II covers most of the United States."
    )
    depth: float = storm_depth('Of the whole storm, such as "4.8 in".')
    duration: float = parameter(default=DAY, units="s", ge=_STEP, le=DAY, doc="Of the storm.")

    def hyetograph(self) -> Steps:
        shares = _table()[_DISTRIBUTIONS.index(self.distribution)]
        clock = _STEP * np.arange(len(shares))
        starts = clock[clock + self.duration <= DAY]
        wetness = np.interp(starts + self.duration, clock, shares) - shares[: len(starts)]
        start = starts[wetness.argmax()]
        times = np.append(clock[clock < self.duration - 1e-3], self.duration)
        fallen = np.interp(start + times, clock, shares)
        fallen -= fallen[0]
        return self.from_mass_curve(times, self.depth * fallen / fallen[-1])


@functools.cache
def _table() -> Array:
    """For each distribution, the share of the depth that has fallen by each step."""
    file = Path(__file__).with_name("nrcs-24-hour.csv")
    return np.loadtxt(file, delimiter=",", skiprows=1).T[1:]
