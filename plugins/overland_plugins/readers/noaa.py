"""NOAA's hourly and quarter-hourly precipitation, from Climate Data Online."""

from __future__ import annotations

import datetime
import itertools
import re
from collections.abc import Iterator

import attrs
import numpy as np

from overland import Array, InputError, Reader, Readings, Source, Table

_HEADINGS = re.compile(
    r"(?i)(?=.*\b(?:station|stnid)\b)(?=.*\b(?:date|day)\b).*\b(?:[HQ]PCP|HR00Val)\b"
)
_LOOSE_ROW = re.compile(r"\s*(\S+).*?\s(\d{8} +\d\d:\d\d)\s+(\S+)\s*(\S?)\s*(\S?)\s*")
_MISSING = {99999: None, 9999: None, 999.99: "in", 99.99: "in", 25399.75: "mm", 2539.75: "mm"}
_HUNDREDTHS = "0.01 in"
_OPENS, _CLOSES = ("[", "{", "a", ",", "."), ("]", "}", "A")
_FLAGS = ("measurement flag", "quality flag")
# The quality flags of the HPD readme for a value that failed a check, is deleted or is mistimed.
_FAILED = frozenset("XNYKGOZRDM")


@attrs.frozen
class Noaa(Reader):
    """NOAA hourly (HPCP) and 15-minute (QPCP) precipitation, as text or CSV, with its flags."""

    name = "noaa"
    source = "NOAA National Centers for Environmental Information, data sets 3240 and 3260"
    sample = (
        "STATION,DATE,HPCP,Measurement Flag,Quality Flag\n"
        "COOP:000001,20130701 01:00,0.00,g,\n"
        "COOP:000001,20130724 15:00,0.10,,\n"
        "COOP:000001,20130724 16:00,0.42,,\n"
    )

    def recognises(self, head: str) -> bool:
        return any(_HEADINGS.match(line[:500]) for line in head.lstrip().split("\n", 3)[:3])

    def read(self, source: Source) -> Readings:
        if source.quantity != "rain":
            raise InputError("holds rain, and no discharge. Give another file.")
        table = _table(source)
        names = table.text("station" if table.has("station") else 0)
        station = source.station([name for name in names if re.search(r"\d", name)] or names)
        table = table.where(name == station for name in names)  # and no row of units or totals
        if has_every_hour := table.has("HR00Val"):
            table = _by_hour(table)
        element = "HPCP" if table.has("HPCP") else "QPCP"
        column, interval = table.index(element), 3600.0 if element == "HPCP" else 900.0
        flags, quality = _flags(table, column)
        cells = ["0" if cell == "T" else cell for cell in table.text(column)]
        written = source.values(table.with_text(column, cells), column)
        values = np.where(np.isin(written, list(_MISSING)), np.nan, written)
        values[[flag in ("M", "[", "{", "a") for flag in flags]] = np.nan

        failed = np.array([flag in _FAILED for flag in quality])
        left_out, values[failed] = np.flatnonzero(failed & (values > 0)), np.nan
        units = table.units[column] or _units(
            written, values, whole=not re.search("[.,]", "".join(cells))
        )
        if units is None and source.hints.units is None:
            raise InputError(
                "NOAA does not write the units, and these values could be in several. Set "
                f'units = "in", "mm", "{_HUNDREDTHS}" or "0.1 mm", as the file was ordered.',
                key="units",
            )
        readings = Readings(
            times=source.times(table, "date"),
            values=values,
            units=None if source.hints.units else units,
            kind="increment",
            stamp="end",
            interval=interval,
            durations=np.full(len(values), interval),
            dry_rows=False,
            column=element,
            time_columns=["DATE"],
            lines=table.lines,
        )
        if len(left_out):
            readings = readings.noting(
                f"Values that failed NOAA's quality checks are left out, such as that flagged "
                f"{quality[left_out[0]]} on line {table.lines[left_out[0]]}. Clear a flag to keep "
                "its value."
            )
        if doubted := [row for row, flag in enumerate(quality) if flag in ("Q", "q")]:
            readings = readings.noting(
                f"Values that NOAA flags as doubtful (Q) are kept, as on line "
                f"{table.lines[doubted[0]]}. Check them against a gauge nearby."
            )
        absent = _absent(readings.times.seconds, "D" if has_every_hour else "M")
        readings = _with_periods(readings, flags, interval)
        return attrs.evolve(readings, gaps=[*readings.gaps, *absent])


def _table(source: Source) -> Table:
    lines = source.text.split("\n")
    first = next((n for n, line in enumerate(lines[:50]) if _HEADINGS.match(line[:500])), None)
    if first is None:
        raise InputError("has no headings of STATION, DATE and HPCP or QPCP. Order it again.")
    if separator := re.search("[,;\t]", lines[first].strip()):
        rows = ((line, cells) for line, cells in source.rows(separator[0]) if line > first)
        headings = next(rows)[1]
        return Table.from_rows(source.file, headings, (row for row in rows if row[1] != headings))
    body = [(n, line) for n, line in enumerate(lines[first + 1 :], first + 2) if line.strip()]
    if body and re.fullmatch(r"[- ]+", body[0][1]):  # the rule under the headings marks the columns
        edges = [found.start() for found in re.finditer("-+", body[0][1])]

        def cut(line: str) -> list[str]:
            return [line[a:b].strip() for a, b in itertools.pairwise([*edges, len(line) + 1])]

        cut_rows = [(n, cut(line)) for n, line in body if line not in (body[0][1], lines[first])]
        headings = cut(lines[first])
        if "DATE" in headings and all(
            re.fullmatch(r"\d{8} \d\d:\d\d", cells[headings.index("DATE")]) for _, cells in cut_rows
        ):
            return Table.from_rows(source.file, headings, cut_rows)
        body = body[1:]
    element = "HPCP" if "HPCP" in lines[first].upper() else "QPCP"
    headings = ["STATION", "DATE", element, "Measurement Flag", "Quality Flag"]
    return Table.from_rows(source.file, headings, _loose_rows(body))


def _loose_rows(body: list[tuple[int, str]]) -> Iterator[tuple[int, tuple[str, ...]]]:
    for number, line in body:
        found = _LOOSE_ROW.fullmatch(line[:500])
        if found is None:
            raise InputError(
                "is not a station, a date, a value and flags. Correct it.", line=number
            )
        yield number, found.groups()


def _by_hour(table: Table) -> Table:
    """The newer layout has a row for each day, in which HR00Val is the hour that ends at 01:00."""
    dates = table.text("date" if table.has("date") else "Year-Month-Day")
    hours = [
        [table.text(f"HR{hour:02}{part}") for part in ("Val", "MF", "QF")] for hour in range(24)
    ]
    rows = (
        (line, ["", f"{dates[day]} {hour:02}:00", *(cells[day] for cells in columns)])
        for day, line in enumerate(table.lines)
        for hour, columns in enumerate(hours, 1)
    )
    headings = ["STATION", "DATE", f"HPCP ({_HUNDREDTHS})", "Measurement Flag", "Quality Flag"]
    return Table.from_rows(table.file, headings, rows)


def _flags(table: Table, column: int) -> tuple[list[str], list[str]]:
    """The measurement and quality flags: two columns, or one of attributes such as `g,Q`."""
    is_moved = all(table.names.count(name) == 1 for name in _FLAGS) and not table.has("QGAG")
    first, second = (
        table.text(own)
        if own < len(table.names) and re.search("flag|attributes", table.names[own])
        else [""] * len(table.lines)
        for own in (map(table.index, _FLAGS) if is_moved else (column + 1, column + 2))
    )
    parts = [cell.split(",") if len(cell) > 1 else [cell] for cell in first]
    quality = [
        (own[1] if len(own) > 1 else cell).strip() for own, cell in zip(parts, second, strict=True)
    ]
    return [own[0].strip() for own in parts], quality


def _absent(seconds: Array, period: str) -> list[tuple[datetime.datetime, datetime.datetime]]:
    """The months ("M") or days ("D") with no row. A working station has a row in each."""
    hours = (seconds - 1).astype(np.int64).astype("datetime64[s]")  # a stamp ends its interval
    present = np.unique(hours.astype(f"datetime64[{period}]"))
    spans = np.stack([present[:-1] + 1, present[1:]], axis=1).astype("datetime64[s]").tolist()
    return [(first, last) for first, last in spans if first < last]


def _units(written: Array, values: Array, *, whole: bool) -> str | None:
    """The same headings come with inches, hundredths or millimetres, which only the values show.

    The gauges measure in hundredths of an inch, so metric values are multiples of 0.254 mm.
    """
    for code, units in _MISSING.items():
        if units and code in written:
            return units
    wet = np.unique(values[values > 0])
    if not len(wet):
        return "in"
    if whole:
        could_be_metric = _are_multiples(wet, 2.54, 0.5) and (wet % 10).any() and len(wet) > 2
        return None if could_be_metric else _HUNDREDTHS
    has_hundredths = np.abs(wet * 10 - np.round(wet * 10)).max() > 1e-6
    if has_hundredths and _are_multiples(wet, 0.254, 0.005):
        return "mm" if len(wet) > 2 or wet.max() >= 2.54 else None
    if wet.min() < 0.25:  # less than a metric file can hold
        return "in" if wet.max() < 8 else None
    return (
        "in"
        if wet.max() <= 2 and not _are_multiples(wet, 0.254, 0.005 if has_hundredths else 0.05)
        else None
    )


def _are_multiples(values: Array, step: float, rounding: float) -> bool:
    return bool((np.abs(values - step * np.round(values / step)) <= rounding + 1e-9).all())


def _with_periods(readings: Readings, flags: list[str], interval: float) -> Readings:
    """Flags open and close the periods that are missing, deleted, or known only by their total."""
    seconds, values = readings.times.seconds, readings.values.copy()
    durations, kept = np.full(len(flags), interval), np.ones(len(flags), dtype=bool)
    gaps, opened, totalled = [], None, None
    for row, flag in enumerate(flags):
        if flag in _OPENS and opened is None:
            opened = row
        elif flag in _CLOSES and opened is not None:
            if flag == "A" and values[row] >= 0:
                kept[opened:row] = ~np.isnan(values[opened:row]) & (values[opened:row] != 0)
                durations[row] += max(seconds[row] - seconds[opened], 0)
                totalled = totalled or row
            elif flag == "A" and flags[row + 1 : row + 2] == [","]:
                continue  # into the next month
            else:
                gaps.append((readings.times.moment(opened), readings.times.moment(row)))
            opened = None
    if opened is not None:
        gaps.append((readings.times.moment(opened), readings.times.moment(-1)))
    if totalled is not None:
        line = readings.line(totalled)
        readings = readings.noting(
            f"A total of several hours, as on line {line}, is spread evenly over them, so its peak "
            "is too low. Use another gauge for that storm."
        )
    return attrs.evolve(readings, durations=durations, gaps=gaps).take(kept)
