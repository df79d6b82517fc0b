"""The keys that say how a series file is to be understood."""

from pathlib import Path
from typing import Any

import attrs

from overland.base.errors import InputError
from overland.base.parameters import Declared, Parameter, parameter, read_list
from overland.files.dates import read_date_order
from overland.files.relative_paths import read_path
from overland.files.zones import read_zone

KINDS = ("rate", "increment", "cumulative", "tips")
STAMPS = ("start", "end")


def _read_label(given: Any) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int):
        raise InputError(f"must be a name in quotes, not {given!r}.")
    return str(given).strip()


def _read_codes(given: Any) -> tuple[float, ...]:
    codes = given if isinstance(given, list | tuple) else [given]
    return read_list(codes, Parameter().number)


def _read_zone_name(given: Any) -> str:
    name = f"{given:+d}" if type(given) is int else _read_label(given)
    read_zone(name)
    return name


def _label(doc: str) -> Any:
    return parameter(default=None, convert=_read_label, doc=doc)


@attrs.frozen(kw_only=True)
class SeriesFile(Declared):
    """A file, and the hints that it may need to be understood."""

    file: Path | None = parameter(default=None, convert=read_path, doc="A file of the series.")
    column: str | None = _label("The column of values: its name, or its number from 1.")
    units: str | None = parameter(default=None, doc="The units of the values.")
    kind: str | None = parameter(
        default=None,
        choices=KINDS,
        doc="Whether a value is a rate, a row's own amount, a running total, or tips of a bucket.",
    )
    stamp: str | None = parameter(
        default=None,
        choices=STAMPS,
        doc="The end of its interval that a time marks: by default the start for a rate, and "
        "the end for an amount.",
    )
    interval: float | None = parameter(
        default=None, units="s", ge=1e-3, le=4e7, doc="The longest time that one row covers."
    )
    tip: float | None = parameter(
        default=None, units="m", gt=0, le=0.005, doc="The depth of rain in one tip of the bucket."
    )
    date_order: str | None = parameter(
        default=None, convert=read_date_order, doc="`dmy`, `mdy` or `ymd`."
    )
    time_units: str | None = parameter(default=None, doc="The units of times that are numbers.")
    time_zone: str | None = parameter(
        default=None, convert=_read_zone_name, doc="The zone of dates that name none."
    )
    missing: tuple[float, ...] | None = parameter(
        default=None,
        convert=_read_codes,
        doc="Further numbers that mean no value. With [], 999 and its like are real.",
    )
    station: str | None = _label("The station to read, where the rows are of several.")
    sheet: str | None = _label("The sheet to read, where a workbook has several tables.")
    reader: str | None = _label("A reader plugin, or `table`, if the format is not recognised.")
