"""Sediment that was sampled at the outlet."""

import datetime
from typing import Self

import attrs
import numpy as np

from overland.base import units
from overland.base.errors import InputError, listing
from overland.base.parameters import Parameter
from overland.files.read_table import read_table
from overland.series.hints import SeriesFile
from overland.series.read_record import read_points
from overland.series.record import Record
from overland.series.series import Pairs, Series, _zipped, pairs_of

_UNITS = {"concentration": "kg/m^3", "load": "kg/s"}


@attrs.frozen(kw_only=True)
class ObservedSediment(Series):
    """Samples of sediment at the outlet. They share the `offset` of [observed]."""

    alternatives = (("file", "concentration", "load"),)

    concentration: Pairs | None = pairs_of(
        Parameter(units="kg/m^3", ge=0, le=2650), "Pairs of time and concentration."
    )
    load: Pairs | None = pairs_of(Parameter(units="kg/s", ge=0), "Pairs of time and load.")

    @property
    def quantity(self) -> str:
        """Whether it is a "concentration" or a "load"."""
        return "load" if self.record.units == _UNITS["load"] else "concentration"

    def _read(self) -> Record:
        if self.file is None:
            times, values = np.array(self.concentration or self.load).T.copy()
            return Record(times, values, _UNITS["load" if self.load else "concentration"])
        column, written, wanted = self._column()
        hints = {key: self.value_of(key) for key in SeriesFile.declarations()}
        # The column is read as a hydrograph would be, for its dates and its missing values.
        record = read_points(SeriesFile.from_keys(hints | {"column": column, "units": "m^3/s"}))
        if (record.values < 0).any():
            message = f"'{column}' has a negative value. Correct it, or list it in `missing`."
            raise InputError(message, file=self.file)
        assert record.understanding is not None
        return attrs.evolve(
            record,
            values=units.convert(record.values, written, wanted),
            units=wanted,
            gaps=np.empty((0, 2)),  # most rows of a runoff record have no sample
            understanding=attrs.evolve(record.understanding, units=written),
        )

    def _column(self) -> tuple[str, str, str]:
        """The heading of the samples, their units, and the SI units of those."""
        assert self.file is not None
        table = read_table(self.file, sheet=self.sheet)
        if self.column is not None:
            numbers = {str(place + 1): place for place in range(len(table.names))}
            chosen = [table.index(numbers.get(self.column, self.column))]
        else:
            chosen = [place for place, own in enumerate(table.units) if _in_si(own)]
            chosen = chosen or ([1] if len(table.names) == 2 else [])
        if len(chosen) != 1:
            choices = listing(f"'{heading}'" for heading in table.headings)
            message = f'is needed to find the sediment. Set column = "NAME", from {choices}.'
            raise InputError(message, key="column", file=self.file)
        written = self.units or table.units[chosen[0]]
        if written is None or (wanted := _in_si(written)) is None:
            message = 'must be of a concentration or a load. Set units = "g/L", say, or "kg/s".'
            raise InputError(message, key="units", file=self.file)
        return table.headings[chosen[0]], written, wanted

    def inlined(self, start: datetime.datetime | None, duration: float) -> Self:
        pairs = _zipped(self.record.times_from(start), self.record.values)
        return self._with_pairs(self.quantity, pairs)


def _in_si(written: str | None) -> str | None:
    return next(
        (own for own in _UNITS.values() if written and units.compatible(written, own)), None
    )
