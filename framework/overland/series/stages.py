"""Turns the readings of a file into water levels at instants."""

from pathlib import Path

import attrs

from overland.base import units
from overland.base.errors import InputError
from overland.series.cleaning import without_codes
from overland.series.hints import SeriesFile
from overland.series.infer_units import Measure
from overland.series.rates import as_points
from overland.series.readings import Readings
from overland.series.record import Record


def as_stages(found: Readings, hints: SeriesFile, file: Path, reader: str) -> Record:
    """A stage is sampled as a hydrograph is, so its codes and gaps are found in the same way."""
    written = hints.units or found.units
    if not (written and units.compatible(written, "m")):
        fault = f'is in "{written}", which is not a length' if written else "has no units"
        message = f'the column \'{found.column}\' {fault}. Set units = "m" or "ft", or `column`.'
        raise InputError(message, key="units")
    measure = Measure(units.convert(1.0, written, "m"), "m^3/s", is_rate=True)
    found = attrs.evolve(found, units=written, kind="rate", durations=None)
    found = without_codes(found, hints, measure, "discharge")
    record = as_points(found, measure, file, reader)
    assert record.understanding is not None
    in_gaps = "the level follows a straight line there"
    how = attrs.evolve(record.understanding, notes=tuple(found.notes), in_gaps=in_gaps)
    return attrs.evolve(record, units="m", understanding=how)
