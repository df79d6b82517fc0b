"""Finds the columns of a table that tell the time, and reads them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overland.base import units
from overland.base.errors import InputError, listing
from overland.base.physics import Array
from overland.files.cells import STAMP, BadCell, is_value, tidy
from overland.files.dates import DAY, read_date_order, read_moment, read_stamps
from overland.files.headings import spelling
from overland.files.table import Table
from overland.files.zones import offset_in_heading, utc_offset
from overland.series.clock import Clock

_TIME = re.compile(
    r"^t$| since |time|date|elapsed|stamp|epoch|unix|datum|zeit|temps|tiempo|fecha|hora"
)
_START = re.compile(r"\b(?:start|begin|beginning|from)\b|^(?:start|begin)(?:time|date)")
_END = re.compile(r"\b(?:end|ending|stop|to|until)\b|^end(?:time|date)")
_LENGTH = re.compile(r"\b(?:duration|interval|dt)\b")
_ZONE = re.compile(r"tz(?: cd)?|time ?zone|zone|utc offset")
_CALENDAR = (
    "year|yr|yyyy",
    "month|mon?|mm",
    "day|dy|dd",
    "hour|hr|hh",
    "minute|min?|mn",
    "second|sec|ss",
)
_PATTERN = re.compile(r"(?i)(?:dd?|mm?|yy(?:yy)?)([-/.])(?:dd?|mm?)\1(?:dd?|yy(?:yy)?)")
_SERIAL_1970 = 25569  # a spreadsheet's number for the day
_LONGEST = 2e11  # s either side of 1970 or of the start, within which a date can be written


class TimeColumns(NamedTuple):
    """The indexes of the columns that together give a row's time."""

    time: list[int]
    start: list[int]
    """If `time` ends an interval whose start is written too."""
    others: list[int]
    """Further columns of time, which are not to be taken for values."""


def find_time_columns(table: Table) -> TimeColumns:
    names = [spelling(name) for name in table.names]
    stamped = [i for i in range(len(names)) if _holds_stamps(table, i)]
    numeric = [i for i in range(len(names)) if any(map(is_value, table.sample(i)))]
    named = [
        i
        for i in numeric
        if _is_time_unit(table.units[i])
        or (_TIME.search(names[i]) and not units.is_common(table.units[i] or ""))
        or re.fullmatch("start|begin|from|end|stop|to", names[i])
    ]
    calendar = _calendar_columns(names)
    zones = [i for i, name in enumerate(names) if _ZONE.fullmatch(name) and i not in stamped][:1]
    every = [i for i in dict.fromkeys(stamped + named + calendar) if i not in zones]
    starts = _joined(table, [i for i in every if _START.search(names[i])])
    ends = _joined(table, [i for i in every if _END.search(names[i])])
    if starts and ends:
        day = [i for i in every if i not in starts + ends and _spelt(table, i) == "date"][:1]
        starts, ends = (
            day + own if _spelt(table, own[0]) == "time" else own for own in (starts, ends)
        )
        return TimeColumns(ends + zones, starts + zones, every)
    instants = [i for i in every if not _LENGTH.search(names[i]) or names[i].endswith("end")]
    if len(calendar) > 3 or (calendar and not any(_spelt(table, i) != "time" for i in stamped)):
        hours = [i for i in stamped if _spelt(table, i) == "time"] if len(calendar) == 3 else []
        return TimeColumns(calendar + hours[:1] + zones, [], every)
    time = _joined(table, instants or [i for i in every if _rises(table, i)])
    if not time and table.names[0] == "column 1" and 0 in numeric:
        time = [0]
    if not time:
        raise InputError(
            f"is not a time series: none of its columns ({listing(table.headings)}) holds dates "
            "or times. Give a table with one row for each time, under headings such as "
            "'time (min)' and 'rain (mm/h)'.",
            file=table.file,
        )
    return TimeColumns(time + zones, [], every)


def ends_interval(table: Table, columns: TimeColumns) -> bool | None:
    """Whether the heading says that a time ends its interval, or starts it."""
    name = spelling(table.names[columns.time[0]])
    return True if _END.search(name) else False if _START.search(name) else None


def duration_column(table: Table, columns: TimeColumns) -> int | None:
    """The column that says how long each row lasts, if there is one."""
    for index in columns.others:
        is_length = _LENGTH.search(spelling(table.names[index])) and _is_time_unit(
            table.units[index]
        )
        if is_length and index not in columns.time + columns.start and not _rises(table, index):
            return index
    return None


def read_clock(
    table: Table, columns: Sequence[int], date_order: str | None, time_units: str | None
) -> Clock:
    """The times in some columns: a stamp, a date and a time, or year, month and so on."""
    zone = next((i for i in columns[1:] if _ZONE.fullmatch(spelling(table.names[i]))), None)
    columns = [i for i in columns if i != zone]
    first = columns[0]
    headings = " ".join(f"{table.headings[i]} {table.units[i] or ''}" for i in columns)
    if len(columns) == 1 and not _holds_stamps(table, first):
        clock = _counted(table, first, time_units)
    else:
        pattern = _PATTERN.search(headings)
        order = date_order or (read_date_order(pattern[0]) if pattern else None)
        clock = _written(table, columns, order)
    if not clock.dated or clock.offsets is not None:
        return clock
    if zone is not None:
        return Clock.zoned(clock.seconds, _offsets(table, zone))
    return Clock.zoned(clock.seconds, offset_in_heading(headings))


def _written(table: Table, columns: list[int], order: str | None) -> Clock:
    if (
        len(columns) == 2
        and _spelt(table, columns[1]) == "number"
        and _is_time_unit(table.units[columns[1]])
        and not re.fullmatch(_CALENDAR[3], table.names[columns[1]])
    ):
        return _written(table, columns[:1], order).shifted(
            _counted(table, columns[1], None).seconds
        )
    texts = [table.text(i) for i in columns]
    if len(columns) > 2:
        texts, order = [_calendar_stamps(table, columns)], "ymd"
    elif len(columns) == 2 and not _holds_stamps(table, columns[1]):
        texts[1] = _hours_as_text(table, columns[1])
    if len(texts) == 2:  # a spreadsheet gives a plain date the time 00:00
        days = {day: re.sub(r"[ T]0?0:00[0:.]*$", "", day) for day in set(texts[0])}
        texts[0] = [days[day] for day in texts[0]]
    cells = texts[0] if len(texts) == 1 else list(map(" ".join, zip(*texts, strict=True)))
    for own in texts:
        if "" in own:
            message = "has a value but no time. Give it one, or delete the row."
            raise InputError(message, file=table.file, line=table.lines[own.index("")])
    try:
        face, offsets, dated = read_stamps(cells, order)
    except BadCell as bad:
        line = table.lines[cells.index(bad.cell)]
        message = f"'{bad.cell[:60]}' {bad.complaint}"
        raise InputError(message, file=table.file, line=line, key=bad.key) from None
    if dated:
        return Clock.zoned(face, offsets)
    written = (table.units[columns[0]] or "").lower()
    if written in ("mm:ss", "min:s", "min:sec", "min") and cells[0].count(":") == 1:
        return Clock(face / 60)
    midnights = np.cumsum(np.diff(face, prepend=face[0]) < -DAY / 2)
    return Clock(face + DAY * midnights)


def _calendar_stamps(table: Table, columns: list[int]) -> list[str]:
    parts = [table.text(i) for i in columns]
    if len(columns) == 4 and not _holds_stamps(table, columns[3]):
        parts[3] = _hours_as_text(table, columns[3])
    return [
        f"{year}-{month}-{day} {':'.join(part.zfill(2) for part in time)}".strip()
        for year, month, day, *time in zip(*parts, strict=True)
    ]


def _hours_as_text(table: Table, column: int) -> list[str]:
    """A time of day that is a number: whole hours, or hours and minutes as in 1430."""
    values = table.numbers(column)
    is_hour = re.fullmatch(_CALENDAR[3] + "|hours", table.names[column]) and not (values > 24).any()
    clocked = values * 100 if is_hour else values
    unclear = not is_hour and not (values >= 100).any() and max(map(len, table.text(column))) < 4
    faulty = ~((values % 1 == 0) & (clocked % 100 < 60) & (clocked >= 0) & (clocked <= 2400))
    if unclear or faulty.any():
        raise table.fault(column, int(faulty.argmax()), "is not a time of day. Write it as 14:30.")
    return [f"{value // 100:.0f}:{value % 100:02.0f}" for value in clocked.tolist()]


def _counted(table: Table, column: int, time_units: str | None) -> Clock:
    """Times that are numbers: elapsed, since a date, a spreadsheet's days or Unix seconds."""
    values, name = table.numbers(column), table.names[column]
    if np.isnan(values).any():
        message = "has a value but no time. Give it one, or delete the row."
        raise InputError(message, file=table.file, line=table.lines[int(np.isnan(values).argmax())])
    if (far := np.abs(values) > 1e14).any():
        raise table.fault(column, int(far.argmax()), "is too large for a time. Correct it.")
    written = time_units or table.units[column] or ""
    if " since " not in written and " since " in name:
        written = name
    step, _, since = written.partition(" since ")
    try:
        if _is_time_unit(step):
            seconds = units.convert(values, step, "s")
            clock = Clock(seconds, bool(re.search("epoch|unix", name)))
            if since:
                moment = read_moment(re.sub(r":(\d)(?!\d)", r":0\1", since))
                clock = Clock.coerce([moment]).take([0] * len(values)).shifted(seconds.round(3))
        elif values.min() > 10_000 and values.max() < 80_000 and re.search("dat|stamp", name):
            clock = Clock(((values - _SERIAL_1970) * DAY).round(), True)
        elif values.min() > 1e8 and values.max() < 5e9 and re.search("epoch|unix|stamp", name):
            clock = Clock.zoned(values, 0.0)
        else:
            raise InputError(
                f"the times in the column '{table.headings[column]}' have no units. Head it "
                '\'time (min)\', or set time_units = "min" (or "s", "h"). Save dates as text, '
                "not as a spreadsheet's serial numbers.",
                key="time_units",
            )
    except InputError as error:
        raise error.in_file(table.file) from None
    if (far := ~((clock.seconds > -_LONGEST / 4) & (clock.seconds < _LONGEST))).any():
        raise table.fault(column, int(far.argmax()), "is too large for a time. Correct it.")
    return clock


def _offsets(table: Table, column: int) -> Array:
    names = table.text(column)
    known = {name: utc_offset(name) for name in dict.fromkeys(names)}
    for name, offset in known.items():
        if offset is None:
            complaint = "is no known time zone. Write an offset, such as -07:00."
            raise table.fault(column, names.index(name), complaint)
    return np.array([known[name] for name in names], dtype=float)


def _holds_stamps(table: Table, column: int) -> bool:
    sample = table.sample(column)
    if sample and _TIME.search(table.names[column]) and not _is_time_unit(table.units[column]):
        compact = r"(?:19|20)\d\d(?:0\d|1[012])[0-3]\d(?:[ _]?[0-2]\d(?:[0-5]\d){0,2})?"
        if all(re.fullmatch(compact, cell) for cell in sample):
            return True
        if all(re.search(r"\d:\d\d|[a-zA-Z]{3}.*\d{4}", cell) for cell in sample):
            return True
    return 2 * sum(STAMP.fullmatch(tidy(cell[:60])) is not None for cell in sample) > len(sample)


def _spelt(table: Table, column: int) -> str:
    """Whether a column holds a "date", a "time", "both" or a "number"."""
    if not _holds_stamps(table, column):
        return "number"
    sample = table.sample(column)
    if all(re.match(r"\d+:", cell) for cell in sample):
        return "time"
    # A spreadsheet gives a plain date the time 00:00.
    return "both" if any(re.search(r"[1-9]\d?:|:\d?[1-9]|\d{10}", c) for c in sample) else "date"


def _joined(table: Table, columns: list[int]) -> list[int]:
    """The best of some columns: a whole stamp, a date with its time of day, or elapsed time."""
    by_kind: dict[str, list[int]] = {"both": [], "date": [], "time": [], "number": []}
    for column in columns:
        by_kind[_spelt(table, column)].append(column)
    if by_kind["date"] and not by_kind["both"]:
        hours = by_kind["time"] or by_kind["number"]
        hours = hours or [i for i, n in enumerate(table.names) if re.fullmatch(_CALENDAR[3], n)]
        return by_kind["date"][:1] + hours[:1]
    elapsed = [i for i in by_kind["number"] if _is_time_unit(table.units[i])]
    return (by_kind["both"] or elapsed or by_kind["time"] or by_kind["number"])[:1]


def _calendar_columns(names: list[str]) -> list[int]:
    found: list[int] = []
    for pattern in _CALENDAR:
        column = next((i for i, name in enumerate(names) if re.fullmatch(pattern, name)), None)
        if column is None:
            break
        found.append(column)
    return found if len(found) > 2 else []


def _is_time_unit(text: str | None) -> bool:
    step = (text or "").partition(" since ")[0]
    return (units.is_common(step) or step in ("ms", "milliseconds")) and units.compatible(step, "s")


def _rises(table: Table, column: int) -> bool:
    """Whether a column headed `duration` is the time elapsed, which begins at nought."""
    values = table.numbers(column)
    return bool(values[0] == 0 and (np.diff(values) > 0).all())
