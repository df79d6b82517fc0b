"""The climate files of CLIGEN and WEPP, and the storm files that RHEM makes from them."""

from __future__ import annotations

import datetime
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple

import attrs
import numpy as np

from overland import Array, InputError, Reader, Readings, Source
from overland_plugins.storms.cligen import FALLEN, elapsed

Row = tuple[int, list[str]]

_HOUR, _DAY = 3600.0, 86400.0
_LONGEST_STORM = 23.999 * _HOUR
_BETWEEN_STORMS = 2.0  # s, which is less than the longest storm leaves of its day
_HEADER_LINES = 15
_CLIMATE = re.compile(r"\s*\d+\.?\d*[ \t]*\n\s*[1-7][ \t]+([01])[ \t]+[01][ \t]*\n")
_DAILY_HEADING = re.compile(r"^[ \t]*day?[ \t]+mo", re.MULTILINE | re.IGNORECASE)
_STORM = ("depth", "duration", "tp", "ip")
_SAMPLE_HEADER = (
    "5.32300\n   1   {}   0\n  Station: made up\n da mo year  {}\n             (mm)  (h)\n"
)


class _Rain(NamedTuple):
    """The rain of one day, as a mass curve."""

    line: int
    day: int
    """Counted as `datetime.date.toordinal` does."""
    times: Array
    """s from midnight."""
    fallen: Array
    """mm by each time, from 0."""


@attrs.frozen
class CligenDaily(Reader):
    """A CLIGEN or WEPP climate file (.cli) that gives each day's depth, duration, tp and ip.

    The file does not say at what hour it rains, so each storm begins at midnight.
    """

    name = "cligen"
    source = "The climate input file of the WEPP user summary, as wepppy's manual gives it"
    sample = _SAMPLE_HEADER.format(0, "prcp  dur   tp     ip") + (
        " 24  7     1  21.4  2.74 0.07   5.16\n 25  7     1   0.0  0.00 0.00   0.00\n"
    )
    dry_spell: ClassVar[float] = _BETWEEN_STORMS

    def recognises(self, head: str) -> bool:
        return (found := _CLIMATE.match(head)) is not None and found[1] == "0"

    def read(self, source: Source) -> Readings:
        rows = list(_below_header(source))
        days = [_day(row, 0) for row in rows]
        storms, notes = _storms(rows, days, 3)
        return _readings(storms, days[0], days[-1], _gaps(rows, days), notes)


@attrs.frozen
class WeppBreakpoints(Reader):
    """A WEPP climate file (.cli) that gives each day's rain as hours and running totals."""

    name = "wepp-breakpoint"
    source = CligenDaily.source
    sample = _SAMPLE_HEADER.format(1, "nbrkpt") + (
        " 24  7  2021  3\n 14.50  0.00\n 14.75  12.20\n 16.00  15.10\n 25  7  2021  0\n"
    )

    def recognises(self, head: str) -> bool:
        return (found := _CLIMATE.match(head)) is not None and found[1] == "1"

    def read(self, source: Source) -> Readings:
        rows, dated, days, rains = _below_header(source), [], [], []
        for row in rows:
            dated.append(row)
            days.append(_day(row, 0))
            (count,) = _numbers(row, 3, ["number of breakpoints"])
            points = list(itertools.islice(rows, int(min(count, _DAY))))
            if len(points) != count or any(len(cells) != 2 for _, cells in points):
                message = f"should be followed by {count:g} pairs of hour and total. Correct it."
                raise InputError(message, line=row[0])
            if points:
                rains.append(_Rain(row[0], days[-1], *_mass_curve(points)))
        return _readings(rains, days[0], days[-1], _gaps(dated, days))


@attrs.frozen
class RhemStorms(Reader):
    """A storm file of the RHEM web tool: a count, a 0, and then a row for each CLIGEN storm.

    The record is taken to run from the start of its first year to the end of its last.
    """

    name = "rhem-storms"
    source = "The storm files that the RHEM 2.3 web tool writes"
    sample = (
        "2 # storms\n0 # not breakpoints\n# id day month year mm h tp ip\n"
        "1 24 7 1 21.4 2.74 0.07 5.16\n2 9 8 2 10.7 2.16 0.04 4.31\n"
    )
    dry_spell: ClassVar[float] = _BETWEEN_STORMS

    def recognises(self, head: str) -> bool:
        rows = [cells for _, cells in itertools.islice(_rows(head), 3)]
        return [len(cells) for cells in rows] == [1, 1, 8] and rows[1] == ["0"]

    def read(self, source: Source) -> Readings:
        _require_rain(source)
        if not self.recognises(source.text):
            raise InputError("must begin with the number of storms, a 0, and the first storm.")
        (line, (count,)), _, *rows = _rows(source.text)
        if count != str(len(rows)):
            raise InputError(
                f"promises {count} storms, but holds {len(rows)}. Correct the number, or copy the "
                "file again if it was cut short.",
                line=line,
            )
        days = [_day(row, 1) for row in rows]
        storms, notes = _storms(rows, days, 4)
        first, last = (datetime.date.fromordinal(day) for day in (min(days), max(days)))
        span = first.replace(month=1, day=1), last.replace(month=12, day=31)
        storms.sort(key=lambda storm: storm.day)
        return _readings(storms, span[0].toordinal(), span[1].toordinal(), notes=notes)


def _require_rain(source: Source) -> None:
    if source.quantity != "rain":
        raise InputError(f"holds rain, and no {source.quantity}. Give another file.")


def _rows(text: str, skip: int = 0) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n")[skip:], skip + 1):
        if cells := line.partition("#")[0].split():
            yield number, cells


def _below_header(source: Source) -> Iterator[Row]:
    _require_rain(source)
    heading = _DAILY_HEADING.search(source.text)
    skip = source.text.count("\n", 0, heading.start()) + 1 if heading else _HEADER_LINES
    rows = itertools.dropwhile(lambda row: row[1][0].startswith("("), _rows(source.text, skip))
    if (first := next(rows, None)) is None:
        raise InputError("has no days below its header. Copy or make the file again.")
    return itertools.chain([first], rows)


def _numbers(row: Row, first: int, names: Sequence[str]) -> list[float]:
    line, cells = row
    try:
        numbers = [float(cell) for cell in cells[first : first + len(names)]]
    except ValueError:
        numbers = []
    if len(numbers) < len(names) or not (min(numbers) >= 0 and math.isfinite(sum(numbers))):
        raise InputError(
            f"'{' '.join(cells)[:60]}' needs {', '.join(names)} from its column {first + 1}, as "
            "numbers of 0 or more with a decimal point. Correct it.",
            line=line,
        )
    return numbers


def _day(row: Row, first: int) -> int:
    line, cells = row
    try:
        day, month, year = map(int, cells[first : first + 3])
        leap = (day, month) == (29, 2)  # some generators give one to every fourth year
        return datetime.date(year, month, day - leap).toordinal() + leap
    except (ValueError, OverflowError):
        date = " ".join(cells[first : first + 3])[:40]
        raise InputError(f"'{date}' is not a day, month and year. Correct it.", line=line) from None


def _gaps(rows: Sequence[Row], days: Sequence[int]) -> list[tuple[int, int]]:
    """The first day of each span that has no rows, and the day after it."""
    gaps = []
    for row, (before, day) in enumerate(itertools.pairwise(days), 1):
        is_extra_leap_day = rows[row - 1][1][:2] == ["29", "2"] != rows[row][1][:2]
        if day < before or (day == before and not is_extra_leap_day):
            message = "this day does not come after the one before. Correct it, or sort the rows."
            raise InputError(message, line=rows[row][0])
        if day > before + 1:
            gaps.append((before + 1, day))
    return gaps


def _storms(rows: Sequence[Row], days: Sequence[int], first: int) -> tuple[list[_Rain], list[str]]:
    """The storms of the wet rows, whose four numbers begin at the cell `first`, and any note."""
    table = np.array([_numbers(row, first, _STORM) for row in rows])
    wet = np.flatnonzero(table[:, 0])
    depth, hours, tp, ip = table[wet].T
    notes = []
    if (untimed := hours == 0).any():
        line = rows[wet[untimed.argmax()]][0]
        notes.append(
            f"Rain with no duration, as on line {line}, is spread evenly over an hour. Give it a "
            "duration if its peak matters."
        )
        hours[untimed], ip[untimed] = 1.0, 1.0
    times = np.minimum(hours * _HOUR, _LONGEST_STORM)[:, None] * elapsed(tp, ip)
    curves = zip(wet.tolist(), times, depth[:, None] * FALLEN, strict=True)
    return [_Rain(rows[row][0], days[row], *curve) for row, *curve in curves], notes


def _mass_curve(points: Sequence[Row]) -> tuple[Array, Array]:
    """Rain before the first breakpoint began at midnight. Two at one time count as one."""
    pairs = np.array([(0, 0), *(_numbers(point, 0, ("hour", "total")) for point in points)])
    if (faulty := (np.diff(pairs, axis=0) < 0).any(axis=1) | (pairs[1:, 0] > 24)).any():
        message = "within a day, the hour must rise up to 24 and the total never fall. Correct it."
        raise InputError(message, line=points[int(faulty.argmax())][0])
    hours, first = np.unique(pairs[:, 0], return_index=True)
    if len(hours) == 1 and pairs[-1, 1] > 0:
        raise InputError("this rain takes no time. Add a later breakpoint.", line=points[-1][0])
    return hours * _HOUR, np.append(pairs[first[:-1], 1], pairs[-1, 1])


def _readings(
    rains: Sequence[_Rain],
    first_day: int,
    last_day: int,
    gaps: Sequence[tuple[int, int]] = (),
    notes: Sequence[str] = (),
) -> Readings:
    """Every step of the rain, and the dry times between. Storms of one day follow each other."""
    edges, depths, lines, end = [np.zeros(1)], [], [], 0.0
    for rain in rains:
        start = (rain.day - first_day) * _DAY
        edges.append((start if start >= end else end + 2 * _BETWEEN_STORMS) + rain.times)
        depths += [np.zeros(1), rain.fallen[1:] - rain.fallen[:-1]]
        lines += [rain.line] * len(rain.times)
        end = edges[-1][-1]
    times = np.concatenate([*edges, [max(end, (last_day + 1 - first_day) * _DAY)]]).round(3)
    kept = np.flatnonzero(np.diff(times))
    midnight = datetime.datetime.fromordinal
    stamps = np.datetime64(midnight(first_day)) + (times[kept] * 1000).round().astype("m8[ms]")
    return Readings(
        times=stamps.tolist(),
        values=np.concatenate([*depths, [0.0]])[kept],
        units="mm",
        kind="increment",
        stamp="start",
        durations=np.diff(times)[kept],
        gaps=[(midnight(begin), midnight(after)) for begin, after in gaps],
        column="precipitation",
        lines=np.array([*lines, max(lines, default=1)])[kept].tolist(),
        notes=notes,
    )
