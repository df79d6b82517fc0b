"""The keys that say how a series file is to be understood."""

import re
from typing import Any, TypeVar

import attrs

from overland.base import units
from overland.base.errors import InputError
from overland.base.parameters import Parameter, parameter, read_list
from overland.files.dates import read_date_order
from overland.files.table_hints import TableFile, label, read_label
from overland.files.zones import read_zone

T = TypeVar("T")
KINDS = ("rate", "increment", "cumulative", "tips")
STAMPS = ("start", "end")
RESETS = ("hourly", "daily", "monthly", "yearly", "fall", "never")
_RESET_WORDS = {"midnight": "daily", "day": "daily", "hour": "hourly", "month": "monthly"}
_RESET_WORDS |= {"year": "yearly", "any": "fall", "none": "never", "false": "never"}
TIME_FORMATS = ("elapsed", "clock", "serial", "unix")
LAYOUT_KEYS = (
    "separator",
    "header_row",
    "first_row",
    "last_row",
    "time_column",
    "end_column",
    "duration_column",
    "station_column",
)
"""The hints that only a plain table can need."""


def _read_labels(given: Any) -> tuple[str, ...]:
    return read_list(given if isinstance(given, list | tuple) else [given], read_label)


def _read_codes(given: Any) -> tuple[float | str, ...]:
    def read(code: Any) -> float | str:
        is_word = isinstance(code, str) and not re.fullmatch(r"[-+]?[.,]?\d[-+\d.,eE]*", code)
        return str(code).strip() if is_word else Parameter().number(code)

    return read_list(given if isinstance(given, list | tuple) else [given], read)


def _read_time_format(given: Any) -> str:
    if given not in TIME_FORMATS and "%" not in read_label(given):
        words = ", ".join(f'"{word}"' for word in TIME_FORMATS)
        raise InputError(
            f'{given!r} is not known. Give a pattern like "%d/%m/%Y %H:%M", or {words}.'
        )
    return " ".join(given.split())


def _read_reset(given: Any) -> str:
    text = _RESET_WORDS.get(word := str(given).strip().lower(), word)
    if text in RESETS:
        return text
    if time := re.fullmatch(r"([01]?\d|2[0-4])?:([0-5]\d)(?::00)?", text):
        return f"{int(time[1]) % 24:02}:{time[2]}" if time[1] else f":{time[2]}"
    if span := re.fullmatch(r"(\d+) ?(min|h|d)[a-z]*", text):
        seconds = units.convert(float(span[1]), span[2], "s")
        if seconds in (3600, 86400):
            return "hourly" if seconds == 3600 else "daily"
    raise InputError(
        f'{given!r} is not known. Give a time of day like "09:00", a minute of each hour like '
        f'":53", or one of: {", ".join(RESETS)}.'
    )


def _read_zone_name(given: Any) -> str:
    name = f"{given:+d}" if type(given) is int else read_label(given)
    read_zone(name)
    return name


def _labels(doc: str) -> Any:
    return parameter(default=None, convert=_read_labels, doc=doc)


@attrs.frozen(kw_only=True)
class SeriesFile(TableFile):
    """A file, and the hints that it may need to be understood."""

    column: str | None = label("The column of values: its name, or its number from 1.")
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
    reset: str | None = parameter(
        default=None,
        convert=_read_reset,
        doc="When a running total restarts: `hourly`, `daily`, `monthly`, `yearly`, a time of day "
        "such as `09:00`, a minute of each hour such as `:53`, at any `fall`, or `never`.",
    )
    time_column: tuple[str, ...] | None = _labels(
        "The column of times, or a list such as a date and an hour. With [], the rows are "
        "`interval` apart."
    )
    end_column: tuple[str, ...] | None = _labels("The column or columns of each row's end.")
    duration_column: str | None = label("The column that says how long each row lasts.")
    time_format: str | None = parameter(
        default=None,
        convert=_read_time_format,
        doc="A pattern such as `%d/%m/%Y %H:%M`; `elapsed` or `clock` for h:mm; a spreadsheet's "
        "`serial` days; or `unix` seconds.",
    )
    date_order: str | None = parameter(
        default=None, convert=read_date_order, doc="`dmy`, `mdy` or `ymd`."
    )
    time_units: str | None = parameter(default=None, doc="The units of times that are numbers.")
    time_zone: str | None = parameter(
        default=None, convert=_read_zone_name, doc="The zone of dates that name none."
    )
    missing: tuple[float | str, ...] | None = parameter(
        default=None,
        convert=_read_codes,
        doc="Further numbers or words that mean no value. With [], 999 and its like are real.",
    )
    station: str | None = label("The station to read, where the rows are of several.")
    station_column: str | None = label("The column that names each row's station.")
    flag_column: str | None = label("A column of quality flags. A value with a bad one is a gap.")
    bad_flags: tuple[str, ...] | None = _labels(
        "The flags that are bad. By default, all but empty, 0, A, ok, good and valid."
    )
    reader: str | None = label("A reader plugin, or `table`, if the format is not recognised.")

    def missing_codes(self, kind: type[T]) -> list[T]:
        """The numbers (`float`) or the words (`str`) among `missing`."""
        return [code for code in self.missing or () if isinstance(code, kind)]
