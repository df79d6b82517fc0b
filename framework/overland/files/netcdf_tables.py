"""Reads the series of a netCDF file as tables, one for each dimension that has a coordinate."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from overland import limits
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.table import Table
from overland.files.text import require_within

_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_MOST_STATIONS = 1000
# What CF's standard names and cell methods say, in words that a heading would use.
_MEANINGS = (
    ("precipitation|rainfall", "rain"),
    ("water_volume_transport", "discharge"),
    (r": sum\b", "increment"),
)

Columns = dict[str, tuple[Array, str | None]]


def tables_in_netcdf(file: Path) -> list[Table]:
    """Tables along time come first. A table's first column is its coordinate."""
    import netCDF4

    try:
        with netCDF4.Dataset(file.absolute()) as data:
            axes = [v for v in data.variables.values() if v.ndim == 1 and _is_numeric(v)]
            timed = [axis for axis in axes if " since " in str(getattr(axis, "units", ""))]
            axes = timed or [axis for axis in axes if axis.name in axis.dimensions] or axes[:1]
            tables = [_table(file, _columns(data, axis, file)) for axis in axes if axis.size]
    except (OSError, RuntimeError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"cannot be read as netCDF ({reason}). Copy or export it again."
        raise InputError(message, file=file) from None
    if not tables:
        raise InputError("holds no series. Give a file with variables along time.", file=file)
    return tables


def _table(file: Path, columns: Columns) -> Table:
    values = [column for column, _ in columns.values()]
    return Table(
        file=file,
        headings=list(columns),
        names=[heading.partition(" (")[0].lower() for heading in columns],
        units=[units for _, units in columns.values()],
        lines=list(range(1, len(values[0]) + 1)),
        columns=list(values),
    )


def _columns(data: Any, axis: Any, file: Path) -> Columns:
    calendar = str(getattr(axis, "calendar", "standard"))
    if calendar.lower() not in _CALENDARS:
        message = f"uses the calendar '{calendar}'. Convert it to the standard one."
        raise InputError(message, file=file)
    (along,) = axis.dimensions
    variables = [
        variable
        for variable in data.variables.values()
        if along in variable.dimensions
        and _is_numeric(variable)
        and variable.size <= _MOST_STATIONS * axis.size
        and not variable.name.startswith("cell_")
    ]
    size = sum(int(variable.size) for variable in [axis, *variables])
    require_within(size, limits.TABLE_FILE_BYTES // 10, "values", file)
    clock = _clock_units(data, axis)
    columns: Columns = {axis.name: (_values(axis), clock)}
    for variable in variables:
        if variable.name == axis.name:
            continue
        series = np.moveaxis(_values(variable), variable.dimensions.index(along), -1)
        series = series.reshape(-1, axis.size)
        if variable.name == getattr(axis, "bounds", None) and len(series) == 2:
            columns |= {"start": (series[0], clock), "end": (series[1], clock)}
            continue
        for number, values in enumerate(series, 1):
            name = variable.name if len(series) == 1 else f"{variable.name}_{number}"
            columns[name + _meaning(variable)] = values, _units(variable)
    if "overland_content" in data.ncattrs() and axis.name == "rain_time":
        starts = columns[axis.name][0]
        ends = np.append(starts[1:], _values(data["time"])[-1])
        columns |= {"start": (starts, clock), "end": (ends, clock)}
    return columns


def _is_numeric(variable: Any) -> bool:
    return isinstance(variable.dtype, np.dtype) and variable.dtype.kind in "iuf"


def _values(variable: Any) -> Array:
    values: Array = np.ma.filled(np.ma.asarray(variable[...]).astype(float), np.nan)
    return np.where(np.isinf(values), np.nan, values)


def _units(variable: Any) -> str | None:
    return str(getattr(variable, "units", "")).strip() or None


def _meaning(variable: Any) -> str:
    said = " ".join(str(getattr(variable, key, "")) for key in ("standard_name", "cell_methods"))
    words = [word for pattern, word in _MEANINGS if re.search(pattern, said)]
    return f" ({' '.join(words)})" if words and words != [variable.name] else ""


def _clock_units(data: Any, axis: Any) -> str | None:
    """The units of time, with the zone. CF means UTC where none is written."""
    units = _units(axis)
    if units is None or " since " not in units:
        return units
    if "overland_model" in data.ncattrs():
        # Our own results must name a date and a zone even if their run had neither.
        start = re.search(r"(?m)^start = (.*)", str(data.overland_model))
        if start is None:
            return "s"
        if not re.search(r"(?:Z|[-+]\d\d:\d\d)$", start[1]):
            return units
    if ":" not in units:
        return f"{units} 00:00 UTC"
    return units if re.search(r":[\d.]+ ?(?:[A-Za-z]+|[-+][\d:]+)$", units) else f"{units} UTC"
