"""The depth of water at the outlet, as it changes with time."""

import datetime
from typing import Any, Self

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.parameters import Parameter, parameter
from overland.base.physics import Array
from overland.series.read_record import read_stages
from overland.series.record import Record
from overland.series.series import Pairs, Series, pairs_of

DEPTH = Parameter(units="m", ge=0, le=1000)


@attrs.frozen(kw_only=True)
class Tailwater(Series):
    """Depths at the outlet. The first holds before the series begins, and the last after it."""

    alternatives = (("depths", "steps", "file", "data"),)

    depths: Pairs | None = pairs_of(DEPTH, "Pairs of time and depth, joined by straight lines.")
    steps: Pairs | None = pairs_of(DEPTH, "Pairs of time and depth, each held until the next.")
    bed_level: float = parameter(
        default=0.0, units="m", doc="What the series reads when the water is level with the bed."
    )

    @classmethod
    def coerce(cls, given: Any) -> Self:
        is_typed = isinstance(given, list | tuple | np.ndarray)
        return super().coerce({"depths": given} if is_typed else given)

    def _read(self) -> Record:
        if self.is_read:
            record = read_stages(self, self.data)
        else:
            times, depths = np.array(self.depths or self.steps).T.copy()
            if self.steps:
                times, depths = times.repeat(2)[1:], depths.repeat(2)[:-1]
            record = Record(times, depths, "m")
        depths = np.maximum(record.values - self.bed_level, 0.0)
        if not DEPTH.allows(depths.max()):
            raise InputError(f"reaches {depths.max():g} m. Check its units, and bed_level.")
        return attrs.evolve(record, values=depths)

    def from_start(self, start: datetime.datetime | None) -> tuple[Array, Array]:
        """Times since a run began, and depths, as `Reach.tailwater` has them."""
        return self.record.times_from(start), self.record.values

    def inlined(self, start: datetime.datetime | None, duration: float) -> Self:
        times, depths = self.from_start(start)
        return self.coerce(tuple(zip(times.tolist(), depths.tolist(), strict=True)))
