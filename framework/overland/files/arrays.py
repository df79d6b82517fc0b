"""Makes a table of data from Python: pandas, xarray, Pint or plain arrays.

None of those libraries is imported: whoever hands over their objects has done that.
"""

from __future__ import annotations

import datetime
import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np

from overland.base.errors import InputError, listing
from overland.base.quantities import pint_units
from overland.files.headings import split_heading
from overland.files.netcdf_tables import SINCE_1970, heading_of
from overland.files.table import Column, Table

_SECOND = np.timedelta64(1, "s")


class _Given(NamedTuple):
    heading: str
    values: Any
    units: str | None = None


@attrs.frozen
class Arrays:
    """A copy of the user's data. Two are equal if they hold the same."""

    table: Table = attrs.field(eq=False, repr=False)
    is_single: bool = attrs.field(repr=False)
    """Whether the last column is the values, and those before it their times or places."""
    digest: str = attrs.field(repr=False)

    @classmethod
    def coerce(cls, given: Any) -> Arrays:
        if isinstance(given, Arrays):
            return given
        parts, is_single = _parts(given)
        found = [column for part in parts for column in _columns(part)]
        if len(lengths := {len(own.values) for own in found}) != 1 or 0 in lengths:
            sizes = listing(f"{len(own.values):,}" for own in found)
            raise InputError(f"needs columns of one length, with values. These have {sizes or 0}.")
        split = [split_heading(own.heading) for own in found]
        table = Table(
            file=Path("data"),
            headings=[own.heading for own in found],
            names=[name for name, _ in split],
            units=[own.units or written for own, (_, written) in zip(found, split, strict=True)],
            lines=list(range(lengths.pop())),
            columns=[own.values for own in found],
        )
        digest = hashlib.blake2b(repr((table.headings, table.units)).encode())
        for own in found:
            is_array = isinstance(own.values, np.ndarray)
            digest.update(own.values.tobytes() if is_array else repr(own.values).encode())
        return cls(table, is_single, digest.hexdigest())


def is_labelled(given: Any) -> bool:
    """Whether data are those of pandas or xarray, or a pair of arrays that is not two pairs."""
    if isinstance(given, tuple) and len(given) == 2:
        return all(getattr(own, "ndim", 0) == 1 and len(own) != 2 for own in given)
    return hasattr(given, "iloc") or hasattr(given, "dims")


def by_row(error: InputError) -> InputError:
    """A fault in the table, in the terms of Python, which has no file and no lines."""
    row = "" if error.line is None else f"in row {error.line}, "
    return InputError(row + error.message.replace("the file", "the data"), key=error.key or "data")


def _parts(given: Any) -> tuple[list[_Given], bool]:
    if hasattr(given, "dims"):
        return _of_xarray(given.squeeze() if len(given.dims) > 1 else given)
    if hasattr(given, "iloc"):
        index, is_single = given.index, given.ndim == 1
        if index.nlevels > 1:
            raise InputError("has an index of several levels. Keep that of time, as `.xs` does.")
        is_default = type(index).__name__ == "RangeIndex" and index.name is None
        is_default = is_default and (index.start, index.step) == (0, 1)
        is_label = not is_single and index.name is None and index.dtype.kind in "iu"
        parts = [] if is_default or is_label else [_Given(str(index.name or "index"), index)]
        if is_single:
            return [*parts, _Given(str(given.name or "values"), given, _units_of(given))], True
        return parts + [_Given(str(name), own) for name, own in given.items()], False
    if isinstance(given, Mapping):
        return [_Given(str(name), own) for name, own in given.items()], False
    if isinstance(given, str | Path) or not hasattr(given, "__len__"):
        message = "must be pandas, xarray or arrays of times and values. A path goes in `file`."
        raise InputError(message)
    if not len(given) or not np.ndim(given[0]):
        return [_Given("values", given)], True
    if isinstance(given, tuple) and len(given) == 2:
        return [_Given("index", given[0]), _Given("values", given[1])], True
    if {np.size(row) for row in given[:100]} != {2}:
        raise InputError("must be pairs of time and value, or a tuple of two arrays.")
    pairs = given.T if isinstance(given, np.ndarray) else list(zip(*given, strict=False))
    return [_Given("index", pairs[0]), _Given("values", pairs[1])], True


def _of_xarray(given: Any) -> tuple[list[_Given], bool]:
    is_single = not hasattr(given, "data_vars")
    axes = [own for own in given.coords.values() if own.ndim == 1]
    axes = [own for own in axes if own.dtype.kind in "Mm"] or axes
    if (is_single and given.ndim != 1) or not (axes or is_single):
        raise InputError(
            f"has the dimensions ({listing(map(str, given.dims))}), and one series is needed. "
            "Choose it with `.sel`, or average with `.mean`."
        )
    variables = [given] if is_single else given.data_vars.values()
    variables = [own for own in variables if is_single or own.dims == axes[0].dims]
    along = str(axes[0].name) if axes else ""
    return [
        _Given(heading_of(str(own.name or "values"), own.attrs, along), own.data, _units_of(own))
        for own in axes[:1] + variables
    ], is_single


def _units_of(given: Any) -> str | None:
    """Dates that xarray decoded from netCDF are in UTC, though they do not say so."""
    stored = str((given.encoding if hasattr(given, "dims") else {}).get("units", ""))
    if " since " in stored and given.dtype.kind == "M":
        return f"{SINCE_1970} UTC"
    return str(given.attrs.get("units", "")) or None


def _columns(given: _Given) -> Iterator[_Given]:
    """A column as floats or as text. Dates become seconds, and may bring further columns."""
    heading, values, units = given
    dtype = getattr(values, "dtype", None)
    if str(dtype).startswith("period"):
        periods = getattr(values, "array", values)
        yield from _columns(_Given("start", periods.start_time))
        yield from _columns(_Given("end", (periods + 1).start_time))
    elif getattr(dtype, "tz", None) is not None:
        face, utc = (
            np.asarray(f(None)) for f in (values.array.tz_localize, values.array.tz_convert)
        )
        yield from _columns(_Given(heading, face))
        offsets, which = np.unique((face - utc) / _SECOND, return_inverse=True)
        zones = [datetime.timezone(datetime.timedelta(0, own)) for own in np.nan_to_num(offsets)]
        yield _Given("tz", np.array(list(map(str, zones)), dtype=object)[which].tolist())
    elif (carried := pint_units(values)) is not None:
        yield from _columns(_Given(heading, values.magnitude, carried))
    else:
        yield _Given(heading, *_plain(values, units))


def _plain(given: Any, units: str | None) -> tuple[Column, str | None]:
    values = np.asarray(given)
    if values.ndim != 1:
        raise InputError(f"has a column of the shape {values.shape}. Give one value for each row.")
    if isinstance(values[:1].tolist()[0] if len(values) else None, datetime.timedelta):
        values = values.astype("timedelta64[us]")
    if values.dtype.kind == "M":
        return (values - np.datetime64(0, "s")) / _SECOND, units if SINCE_1970 in str(
            units
        ) else SINCE_1970
    if values.dtype.kind == "m":
        return values / _SECOND, "s"
    if values.dtype.kind in "fiu":
        floats = values.astype(float)
        floats[np.isinf(floats) | np.ma.getmaskarray(given if np.ma.isMA(given) else floats)] = (
            np.nan
        )
        return floats, units
    return ["" if cell in ("None", "NaT", "<NA>") else cell for cell in map(str, values)], units
