"""Breakpoint rainfall from the USDA-ARS experimental watersheds."""

from __future__ import annotations

import datetime
import re

import attrs
import numpy as np

from overland import InputError, Reader, Readings, Source, Table

_HEADINGS = re.compile(
    r'(?im)^"?#? *"?(?:rain ?)?gau?ge"?([,;\t]) *"?date"?\1 *"?time"?\1'
    r' *"?duration[^,;\t]*\1 *"?depth.*'
)
_UNITS = re.compile(r"(?im)^\W*#.*\bdepths? in (inches|millimet(?:er|re)s|mm)\b")
_DATE = r"(\d\d?)/(\d\d?)/(\d{4})"
_OUTAGE = re.compile(
    rf"(?i)gau?ge (\S+) was turned off {_DATE}(?: and was turned back on {_DATE})?"
)
_MONTHS = re.compile(r"(?im)^\W*#\s*For (?!all months)(?:the )?(months?\b.*)")
_SOME_MONTHS = (
    "The report covers only the {}, so the rest read as dry. Order all months for a long run."
)


@attrs.frozen
class ArsBreakpoint(Reader):
    """USDA-ARS breakpoint reports, in which minutes and depth run on from each storm's start."""

    name = "ars-breakpoint"
    source = "USDA-ARS Southwest Watershed Research Center, Data Access Project"
    sample = (
        "#Breakpoint Data sorted by gage, depth in inches.\n"
        "#Gage,Date,Time,Duration,Depth,Time_Est,Rainfall_Rate,Rainfall_Est\n"
        "7,8/4/1980,12:35,0,0.00,N,1.500,N\n"
        "7,8/4/1980,12:35,10,0.25,N,0.750,N\n"
        "7,8/4/1980,12:35,30,0.50,N,0.000,N\n"
    )

    def recognises(self, head: str) -> bool:
        found = _HEADINGS.search(head)
        # A plain table may have these headings too, but not as a comment or with these flags.
        return found is not None and bool(re.search(r'(?i)^"?#|_est\b', found[0]))

    def read(self, source: Source) -> Readings:
        found = _HEADINGS.search(source.text)
        if found is None or source.quantity != "rain":
            raise InputError("is not a report of Gage, Date, Time, Duration and Depth of rain.")
        headings = [word.strip('#" ') for word in found[0].split(found[1])]
        first = source.text.count("\n", 0, found.start()) + 1
        rows = (
            (line, cells)
            for line, cells in source.rows(found[1])
            if line > first and not cells[0].startswith("#")
        )
        table = Table.from_rows(source.file, headings, rows)
        gage = source.station(table.text(0))
        table = table.where(name == gage for name in table.text(0))

        storms = source.times(table, 1, 2, date_order="mdy")
        elapsed, totals = table.numbers(3) * 60, table.numbers(4)
        if (blank := ~(elapsed >= 0) | (elapsed > 4e7)).any():
            raise table.fault(3, int(blank.argmax()), "is not a duration in minutes. Correct it.")
        goes_on = np.append(False, np.diff(storms.seconds) == 0)
        durations = elapsed - np.where(goes_on, np.roll(elapsed, 1), 0)
        depths = totals - np.where(goes_on, np.roll(totals, 1), 0)
        if (falls := (durations < 0) | (depths < 0)).any():
            raise InputError(
                "the duration or the depth falls within a storm. Correct it.",
                line=table.lines[int(falls.argmax())],
            )
        units, months = _UNITS.search(source.text), _MONTHS.search(source.text)
        readings = Readings(
            times=storms.shifted(elapsed),
            values=depths,
            units=table.units[4] or (units[1].lower() if units else None),
            kind="increment",
            stamp="end",
            durations=durations,
            dry_rows=False,
            gaps=_outages(source.text, gage),
            column=f"Depth at gage {gage}",
            time_columns=headings[1:4],
            lines=table.lines,
            notes=[_SOME_MONTHS.format(months[1].rstrip(",."))] if months else [],
        )
        # The row that opens a storm holds nothing, and may precede the close of the one before.
        holds = (durations > 0) | (depths != 0)
        return readings.take(holds) if holds.any() else readings


def _outages(text: str, gage: str) -> list[tuple[datetime.datetime, datetime.datetime]]:
    found = []
    for name, *numbers in _OUTAGE.findall(text):
        if name == gage and all(numbers):
            month, day, year, end_month, end_day, end_year = map(int, numbers)
            try:
                off = datetime.datetime(year, month, day)
                found.append((off, datetime.datetime(end_year, end_month, end_day)))
            except ValueError:
                raise InputError(f"a date on which gage {gage} was off is faulty.") from None
    return found
