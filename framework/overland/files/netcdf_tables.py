"""Reads the series of a netCDF file as tables, by the CF conventions: one for each axis of time."""

import datetime
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from overland import limits
from overland.base import units
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.dates import DAY, EPOCH
from overland.files.table import Table
from overland.files.text import require_within
from overland.files.zones import utc_offset

SINCE_1970 = "seconds since 1970-01-01 00:00"
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian", "julian")
_MOST_STATIONS = 1000
_EPOCH = re.compile(r"(\d+)-(\d+)-(\d+)(?:[ T]+(\d+(?::[\d.]+)*))?\s*(.*)")
_MEANINGS = {"precipitation|rainfall": "rain", "water_volume_transport": "discharge"}
_METHODS = {"sum": "increment", "maximum": "maximum", "minimum": "minimum"}

Columns = dict[str, tuple[Array, str | None]]
Selection = dict[str, Any]
"""For a dimension, the indexes to read."""
ChooseStation = Callable[[list[str]], str | None]
"""Picks one of the stations of a file, or None to read them all."""


def tables_in_netcdf(file: Path, choose: ChooseStation | None = None) -> list[Table]:
    """Tables along time come first. A table's first column is its coordinate."""
    import netCDF4

    try:
        with netCDF4.Dataset(file.absolute()) as data:
            numeric = [v for v in data.variables.values() if _is_numeric(v)]
            chosen = _one_station(data, choose) if choose else {}
            bounds = {getattr(v, "bounds", None) for v in numeric}
            axes = [v for v in numeric if len(_axes_of(v, chosen)) == 1 and v.name not in bounds]
            timed = [axis for axis in axes if " since " in str(getattr(axis, "units", ""))]
            axes = timed or [axis for axis in axes if axis.name in axis.dimensions] or axes[:1]
            found = [_columns(data, axis, chosen, file) for axis in axes if axis.size]
    except (OSError, RuntimeError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"cannot be read as netCDF ({reason}). Copy or export it again."
        raise InputError(message, file=file) from None
    if not found:
        raise InputError("holds no series. Give a file with variables along time.", file=file)
    return [_table(file, columns) for columns in found]


def heading_of(name: str, attributes: Mapping[str, Any], along: str) -> str:
    """A variable's name, with what its standard name and cell methods say in a heading's words."""
    standard = str(attributes.get("standard_name", ""))
    words = [word for pattern, word in _MEANINGS.items() if re.search(pattern, standard)]
    over_time = rf"\b(?:time|{re.escape(along)}): *(?:\w+: *)*(\w+)"
    methods = re.findall(over_time, str(attributes.get("cell_methods", "")))
    words += [_METHODS[method] for method in methods[:1] if method in _METHODS]
    return f"{name} ({' '.join(words)})" if words and words != [name] else name


def _table(file: Path, columns: Columns) -> Table:
    values = [column for column, _ in columns.values()]
    table = Table(
        file=file,
        headings=list(columns),
        names=[heading.partition(" (")[0].lower() for heading in columns],
        units=[own for _, own in columns.values()],
        lines=list(range(1, len(values[0]) + 1)),
        columns=list(values),
    )
    unused = np.isnan(values[0])  # CF pads the shorter of several series
    return table.where((~unused).tolist()) if unused.any() else table


def _one_station(data: Any, choose: ChooseStation) -> Selection:
    """Where one station's values are, in any layout of CF's chapter 9."""
    import netCDF4

    variables = list(data.variables.values())
    labels = [v for v in variables if getattr(v, "cf_role", "") == "timeseries_id"]
    labels += [v for v in variables if re.fullmatch(r"(?i)(station|site|gau?ge)s?(_id)?", v.name)]
    counts = [v for v in variables if "sample_dimension" in v.ncattrs()]
    indexes = [v for v in variables if "instance_dimension" in v.ncattrs()]
    if labels:
        written = np.ma.getdata(labels[0][...])
        written = netCDF4.chartostring(written) if written.dtype == "S1" else written
        if written.ndim != 1:
            return {}
        along, names = labels[0].dimensions[0], [str(name).strip() for name in written.tolist()]
    elif counts or indexes:
        along = counts[0].dimensions[0] if counts else indexes[0].instance_dimension
        names = [str(number + 1) for number in range(len(data.dimensions.get(along, ())))]
    else:
        return {}
    if not names or (name := choose(names)) is None:
        return {}
    station = names.index(name)
    chosen: Selection = {along: station}
    for count in counts:  # contiguous ragged arrays
        edges = np.append(0, np.cumsum(count[:]))
        chosen[count.sample_dimension] = slice(int(edges[station]), int(edges[station + 1]))
    for index in indexes:  # indexed ragged arrays
        chosen[index.dimensions[0]] = np.flatnonzero(index[:] == station)
    return chosen


def _axes_of(variable: Any, chosen: Selection) -> list[str]:
    return [name for name in variable.dimensions if not isinstance(chosen.get(name), int)]


def _columns(data: Any, axis: Any, chosen: Selection, file: Path) -> Columns:
    (along,) = _axes_of(axis, chosen)
    length = len(data.dimensions[along])
    variables = [
        variable
        for variable in data.variables.values()
        if along in variable.dimensions
        and _is_numeric(variable)
        and _size(variable, chosen) <= _MOST_STATIONS * length
        and not variable.name.startswith("cell_")
        and "instance_dimension" not in variable.ncattrs()
        and variable.name != axis.name
    ]
    size = sum(_size(variable, chosen) for variable in [axis, *variables])
    require_within(size, limits.TABLE_FILE_BYTES // 10, "values", file)

    def times(values: Array, of: Any = axis) -> tuple[Array, str | None]:
        return _times(values, of, data, file)

    columns: Columns = {axis.name: times(_values(axis, chosen))}
    for variable in variables:
        series = np.moveaxis(_values(variable, chosen), _axes_of(variable, chosen).index(along), -1)
        series = series.reshape(int(np.prod(series.shape[:-1])), series.shape[-1])
        if variable.name == getattr(axis, "bounds", None) and len(series) == 2:
            own = variable if " since " in str(getattr(variable, "units", "")) else axis
            columns |= {"start": times(series[0], own), "end": times(series[1], own)}
            continue
        for number, values in enumerate(series, 1):
            name = variable.name if len(series) == 1 else f"{variable.name}_{number}"
            columns[heading_of(name, variable.__dict__, axis.name)] = values, _units(variable)
    if "overland_content" in data.ncattrs() and axis.name == "rain_time":
        starts, clock = columns[axis.name]
        end = times(_values(data["time"], {}), data["time"])[0][-1]
        columns |= {"start": (starts, clock), "end": (np.append(starts[1:], end), clock)}
    return columns


def _is_numeric(variable: Any) -> bool:
    return isinstance(variable.dtype, np.dtype) and variable.dtype.kind in "iuf"


def _size(variable: Any, chosen: Selection) -> int:
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    return int(np.prod([sizes[name] for name in _axes_of(variable, chosen)], dtype=float))


def _values(variable: Any, chosen: Selection) -> Array:
    stored = variable[tuple(chosen.get(name, slice(None)) for name in variable.dimensions)]
    values: Array = np.ma.filled(np.ma.asarray(stored).astype(float), np.nan)
    return np.where(np.isinf(values), np.nan, values)


def _units(variable: Any) -> str | None:
    return str(getattr(variable, "units", "")).strip() or None


def _times(values: Array, axis: Any, data: Any, file: Path) -> tuple[Array, str | None]:
    """CF's times as seconds since 1970, with their units. CF means UTC where no zone is written."""
    written, calendar = _units(axis), str(getattr(axis, "calendar", "standard")).lower()
    if written is None or " since " not in written:
        return values, written
    step, _, since = written.partition(" since ")
    try:
        epoch = _EPOCH.fullmatch(since.strip())
        if epoch is None or (epoch[5] and utc_offset(epoch[5]) is None):
            raise ValueError("its date is not like 2020-06-30 14:05 -07:00")
        time = (epoch[4] or "0") + ":0" * (2 - (epoch[4] or "").count(":"))
        origin = f"{epoch[1]}-{epoch[2]}-{epoch[3]} {time}"
        seconds = _since_1970(units.convert(values, step, "s"), origin, calendar)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"the times in '{axis.name}' ({written}, calendar {calendar}) cannot be read: "
            f"{str(error).rstrip('.')}. Convert them to the standard calendar, in hours or days.",
            file=file,
        ) from None
    if "overland_model" in data.ncattrs():
        # Our own results must name a date and a zone even if their run had neither.
        start = re.search(r"(?m)^start = (.*)", str(data.overland_model))
        if start is None:
            return seconds, "s"
        if not re.search(r"(?:Z|[-+]\d\d:\d\d)$", start[1]):
            return seconds, SINCE_1970
    offset = round((utc_offset(epoch[5]) or 0) / 60)
    return seconds, f"{SINCE_1970} {'+-'[offset < 0]}{abs(offset) // 60:02}:{abs(offset) % 60:02}"


def _since_1970(seconds: Array, origin: str, calendar: str) -> Array:
    """A model's calendar keeps its dates if they all exist. Otherwise its days go end to end."""
    import cftime

    begins = cftime.num2date(0, f"seconds since {origin}", calendar)
    if calendar in _REAL_CALENDARS:
        real = begins.change_calendar("proleptic_gregorian")
        return seconds + float(cftime.date2num(real, SINCE_1970, "proleptic_gregorian"))
    days, within = np.divmod(seconds + float(cftime.date2num(begins, SINCE_1970, calendar)), DAY)
    distinct, which = np.unique(np.nan_to_num(days, nan=np.nanmin(days)), return_inverse=True)
    dates = cftime.num2date(distinct, "days since 1970-01-01", calendar)
    try:
        real = [(datetime.datetime(d.year, d.month, d.day) - EPOCH).days for d in dates]
    except ValueError:
        month = datetime.datetime(dates[0].year, dates[0].month, 1)
        real = distinct - distinct[0] + (month - EPOCH).days + dates[0].day - 1
    return np.asarray(np.array(real)[which] * DAY + within)
