"""Cuts a long record of rain into storms and years."""

import datetime
from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.base.registry import installed
from overland.series.reader import Reader
from overland.series.record import Record
from overland.series.steps import Steps
from overland.series.storm_separation import find_storms

_DRY_SPELL = 6 * 3600.0
_YEAR = 365.25 * 86400


@attrs.frozen(eq=False, kw_only=True)
class Storms:
    """The storms of a record, in SI."""

    start: Array
    """s from the beginning of the record."""
    date: Sequence[str]
    """When each begins, on the record's clock."""
    year: NDArray[np.int64]
    depth: Array
    duration: Array
    peak_intensity: Array
    years: NDArray[np.int64]
    """All that the record touches. Without dates, they count from 1."""
    coverage: Array
    """The share of each of `years` that the record covers."""

    def __len__(self) -> int:
        return len(self.start)


def storms_in(record: Record, dry_spell: float | None) -> tuple[Storms, list[Steps]]:
    """The storms, and the rain of each from its own start."""
    if record.values[-1] > 0:
        raise InputError("never stops. Give a record of storms.", key="storms")
    found = find_storms(record, dry_spell or _usual_dry_spell(record))
    if not found:
        file = record.understanding.file if record.understanding else None
        raise InputError("holds no rain. Check the column and its units.", file=file)
    start, end, depth, peak = np.array(found).T
    record = _without_held_row(record)
    years, new_years = _years(record, end[-1])
    storms = Storms(
        start=start,
        date=[record.when(time) for time in start.tolist()],
        year=years[new_years.searchsorted(start, side="right") - 1],
        depth=depth.round(9),
        duration=end - start,
        peak_intensity=peak,
        years=years,
        coverage=_coverage(record, new_years),
    )
    times, rates = record.times, record.values
    spans = [slice(first, last + 1) for first, last in np.searchsorted(times, (start, end)).T]
    return storms, [Steps(times[span] - times[span.start], rates[span].copy()) for span in spans]


def _usual_dry_spell(record: Record) -> float:
    """A format that lists storms knows what parts them."""
    readers = installed().of(Reader)  # type: ignore[type-abstract]
    reader = readers.get(record.understanding.reader) if record.understanding else None
    return (reader and reader.dry_spell) or _DRY_SPELL


def _without_held_row(record: Record) -> Record:
    """A last row is held for as long as the one before, which may add many dry days."""
    if len(record.times) > 2 and not record.values[-3:].any() and np.ptp(record.times[-2:]) > 86400:
        return attrs.evolve(record, times=record.times[:-1], values=record.values[:-1])
    return record


def _years(record: Record, rain_ends: float) -> tuple[NDArray[np.int64], Array]:
    """The years, and the times at which they begin and the last one ends."""
    # A last row that reaches a few dry hours into January begins no year.
    first, last = float(record.times[0]), float(max(record.times[-1] - 86400, rain_ends))
    if record.origin is None:
        counts = np.arange(int(first // _YEAR), int(np.ceil(last / _YEAR)) + 1)
        return counts[:-1] + 1, np.asarray(counts * _YEAR, dtype=float)
    origin = record.origin.replace(tzinfo=None)
    ends = [origin + datetime.timedelta(seconds=time) for time in (first, last - 1e-3)]
    years = np.arange(ends[0].year, ends[1].year + 2)
    new_years = (years - 1970).astype("M8[Y]") - np.datetime64(origin)
    return years[:-1], new_years / np.timedelta64(1, "s")


def _coverage(record: Record, new_years: Array) -> Array:
    covered = np.diff(new_years.clip(record.times[0], record.times[-1]))
    for begin, end in record.gaps.clip(record.times[0], record.times[-1]).tolist():
        covered -= np.diff(new_years.clip(begin, end))
    return np.asarray(np.maximum(covered, 0.0) / np.diff(new_years))
