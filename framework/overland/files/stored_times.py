"""Reads the times of a saved result, which another program may have saved again its own way."""

import datetime
from pathlib import Path

import numpy as np

from overland.base import units
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.dataset import Dataset

_UNDATED = datetime.datetime(1970, 1, 1)


def seconds_in(data: Dataset, name: str, start: datetime.datetime | None, path: Path) -> Array:
    """A variable of dates or of time spans, as seconds from the start of the run."""
    _, stored, attributes = data.variables[name]
    written = str(attributes.get("units", ""))
    step, is_dated, epoch = written.partition(" since ")
    try:
        size = units.convert(1.0, step, "s")
        lead = _lead(epoch, attributes.get("calendar", "standard"), start) if is_dated else 0.0
    except ValueError:
        raise InputError(
            f"'{name}' has {f'the units {written!r}' if written else 'no units'}, so its times "
            'are unknown. Give it units such as "minutes", or keep it as dates.',
            file=path,
        ) from None
    seconds = np.asarray(stored * size + lead, dtype=float)
    if stored.dtype == np.int64:  # xarray stores a missing time as the lowest integer
        seconds[stored == np.iinfo(np.int64).min] = np.nan
    return seconds if (size, lead) == (1, 0) else seconds.round(6)


def _lead(epoch: str, calendar: str, start: datetime.datetime | None) -> float:
    """The seconds from the start to the epoch of a file."""
    import cftime

    start = start or _UNDATED
    if start.tzinfo is not None:
        start = start.astimezone(datetime.UTC).replace(tzinfo=None)
    return -float(cftime.date2num(start, f"seconds since {epoch}", calendar))
