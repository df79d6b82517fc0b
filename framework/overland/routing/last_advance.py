"""What happened during the last advance of a Simulation."""

from collections.abc import Sequence

import numpy as np

from overland.base.physics import Array
from overland.core.hydraulics.reach import ENTRY, Reach
from overland.routing.cells import Cells

_OUTFLOW = ENTRY["outflow"]


class LastAdvance:
    """Remembers some totals as an advance begins, so that their growth can be told after it."""

    def __init__(self, reaches: Sequence[Reach], cells: Cells) -> None:
        self._cells, self._outlet = cells, reaches[-1].entries
        self._began = self._outflow = 0.0
        self._infiltrated = np.zeros(len(cells))
        self._soils = [
            (before, reach.soil.state["infiltrated"])
            for reach, before in cells.split(self._infiltrated)
            if reach.soil is not None
        ]

    def begin(self, time: float) -> None:
        self._began, self._outflow = time, self._outlet.item(_OUTFLOW)
        for before, now in self._soils:
            before[:] = now

    @property
    def outflow(self) -> float:
        """m³."""
        return self._outlet.item(_OUTFLOW) - self._outflow

    def mean_discharge(self, time: float) -> float:
        """At the outlet up to `time`, m³/s."""
        return self.outflow / (time - self._began or 1.0)

    def infiltration_rate(self, time: float) -> Array:
        """The mean in each cell up to `time`, m/s."""
        taken = self._cells.gather(infiltrated_in) - self._infiltrated
        return taken / (time - self._began or 1.0)

    def to_array(self) -> Array:
        return np.concatenate(([self._began, self._outflow], self._infiltrated))

    def from_array(self, marks: Array) -> None:
        self._began, self._outflow = marks[:2].tolist()
        self._infiltrated[:] = marks[2:]


def infiltrated_in(reach: Reach) -> Array | float:
    """The depth (m) that the soil of each cell has taken."""
    return 0.0 if reach.soil is None else reach.soil.state["infiltrated"]
