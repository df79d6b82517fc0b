"""SWMM's user-prepared rain files, and the rain in its model files."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import attrs

from overland import InputError, Reader, Readings, Source, Table

_ROW = re.compile(
    r"\s*\S+\s+(?:1[6-9]|2[0-2])\d\d\s+[01]?\d\s+[0-3]?\d\s+[0-2]?\d\s+[0-5]?\d\s+\S+\s*"
)
_HEADINGS = ("station", "year", "month", "day", "hour", "minute", "value")
_SECTION = re.compile(r"(?im)^[ \t]*\[(?:RAINGAGES|TIMESERIES)\]")
_OTHER_SECTIONS = re.compile(r"(?im)^[ \t]*\[OPTIONS\][^\[]*^[ \t]*FLOW_UNITS\b")
_KINDS = {"INTENSITY": "rate", "VOLUME": "increment", "CUMULATIVE": "cumulative"}
_DEPTH_UNITS = dict.fromkeys(("CFS", "GPM", "MGD"), "in") | dict.fromkeys(
    ("CMS", "LPS", "MLD"), "mm"
)

Lines = list[tuple[int, list[str]]]


@attrs.frozen
class Swmm(Reader):
    """SWMM rain: station, year, month, day, hour, minute and value, with dry times left out.

    SWMM keeps the units and the interval in its [RAINGAGES] section, so they must be given.
    """

    name = "swmm"
    source = "Rossman (2015), Storm Water Management Model User's Manual 5.1, rainfall files"
    sample = "G1 2021 7 24 15 0 0.12\nG1 2021 7 24 16 0 0.40\nG1 2021 7 25 3 0 0.05\n"
    sample_hints = (("units", "in/h"), ("interval", "1 h"))

    def recognises(self, head: str) -> bool:
        lines = [line.partition(";")[0][:200] for line in head.split("\n", 200)[:200]]
        lines = [line for line in lines if line.strip()][:6]
        fits = [_ROW.fullmatch(line) is not None for line in lines]
        # Headings with units make it a plain table, which needs no hints.
        titled = len(fits) > 1 and all(fits[1:]) and not re.search(r"[(\[/]|_(?:mm|in)", lines[0])
        return bool(fits) and (fits[0] or titled)

    def read(self, source: Source) -> Readings:
        if source.quantity != "rain":
            raise InputError("holds rain, and no discharge. Give another file.")
        rows: list[tuple[int, list[str]]] = []
        for number, line in enumerate(source.text.split("\n"), 1):
            cells = line.partition(";")[0].split()
            if len(cells) == len(_HEADINGS) and (rows or cells[1].isdigit()):
                rows.append((number, cells))
            elif cells and rows:
                raise InputError(f"needs {', '.join(_HEADINGS)}. Correct it.", line=number)
        table = Table.from_rows(source.file, _HEADINGS, rows)
        station = source.station(table.text("station"))
        table = table.where(name == station for name in table.text("station"))
        if absent := [key for key in ("units", "interval") if getattr(source.hints, key) is None]:
            raise InputError(
                f"a SWMM rain file does not give its {' or its '.join(absent)}. Copy them from "
                '[RAINGAGES], such as units = "in/h" and interval = "1 h"; for VOLUME, '
                'units = "in" and kind = "increment".',
                key=absent[0],
            )
        return Readings(
            times=source.times(table, *_HEADINGS[1:6]),
            values=source.values(table, "value"),
            reset="fall" if source.hints.kind == "cumulative" else None,
            stamp="start",
            dry_rows=False,
            column=f"station {station}",
            lines=table.lines,
        )


@attrs.frozen
class SwmmModel(Reader):
    """A SWMM model (.inp): the [TIMESERIES] of a rain gage, read as [RAINGAGES] describes it."""

    name = "swmm-model"
    source = "Rossman (2015), Storm Water Management Model User's Manual 5.1, appendix D"
    sample = (
        "[OPTIONS]\nFLOW_UNITS CMS\n"
        "[RAINGAGES]\nG1 INTENSITY 0:10 1.0 TIMESERIES storm\n"
        "[TIMESERIES]\nstorm 0:00 12\nstorm 0:10 48\n"
    )

    def recognises(self, head: str) -> bool:
        return bool(_SECTION.search(head) or _OTHER_SECTIONS.search(head))

    def read(self, source: Source) -> Readings:
        if source.quantity != "rain":
            raise InputError("is a SWMM model, of which only rain is read. Export the series.")
        sections = _sections(source.text)
        gages = {cells[0]: (line, cells) for line, cells in sections["RAINGAGES"]}
        series = [cells[0] for _, cells in sections["TIMESERIES"]]
        if not gages and not series:
            raise InputError("has no [RAINGAGES] or [TIMESERIES]. Give the file of its rain.")
        is_series = source.hints.station in series and source.hints.station not in gages
        name = source.station(series if is_series or not gages else list(gages))
        using = [gage for gage in gages.values() if gage[1][5:6] == [name]]
        gage = next(iter(using), None) if is_series else gages.get(name)
        kind, interval, name = _gage(*gage) if gage else (None, None, name)
        options = {cells[0].upper(): cells[-1].upper() for _, cells in sections["OPTIONS"]}
        depth = _DEPTH_UNITS.get(options.get("FLOW_UNITS", ""))
        table = Table.from_rows(source.file, ("date", "time", "value"), _points(sections, name))
        times: Any = table.numbers("time")
        if any(dates := table.text("date")):
            start = options.get("START_DATE", "")
            days = table.with_text("date", [date or start for date in dates])
            times = source.times(days, "date", date_order="mdy").shifted(times)
        return Readings(
            times=times,
            values=source.values(table, "value"),
            units=f"{depth}{'/h' * (kind == 'rate')}" if depth and kind else None,
            kind=kind,
            stamp="start",
            interval=interval,
            dry_rows=False,
            reset="fall" if (source.hints.kind or kind) == "cumulative" else None,
            column=f"time series {name}",
            lines=table.lines,
        )


def _sections(text: str) -> dict[str, Lines]:
    sections: dict[str, Lines] = {"OPTIONS": [], "RAINGAGES": [], "TIMESERIES": []}
    within = None
    for number, line in enumerate(text.split("\n"), 1):
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line.partition(";")[0])]
        if words and words[0].startswith("["):
            within = sections.get(words[0].strip("[]").upper())
        elif words and within is not None:
            within.append((number, words))
    return sections


def _gage(line: int, cells: list[str]) -> tuple[str, float, str]:
    """The kind of a gage's values, their interval, and the name of its time series."""
    if len(cells) < 6 or cells[1].upper() not in _KINDS or not _seconds(cells[2], line):
        message = "needs a name, a format, an interval, a snow factor and a source. Correct it."
        raise InputError(message, line=line)
    if cells[4].upper() == "FILE":
        raise _in_another_file(cells[5], line)
    return _KINDS[cells[1].upper()], _seconds(cells[2], line), cells[5]


def _points(sections: dict[str, Lines], name: str) -> Iterator[tuple[int, list[str]]]:
    """A line may hold several points, and a date holds until the next."""
    date = ""
    for line, (own, *words) in sections["TIMESERIES"]:
        if own.lower() != name.lower():
            continue
        if len(words) == 2 and words[0].upper() == "FILE":
            raise _in_another_file(words[1], line)
        while words:
            if re.fullmatch(r"\w+[-/]\d+[-/]\d+", words[0]):
                date = words.pop(0)
            if len(words) < 2:
                raise InputError("needs a value after each time. Correct it.", line=line)
            yield line, [date, repr(_seconds(words.pop(0), line)), words.pop(0)]


def _seconds(time: str, line: int) -> float:
    """From decimal hours, or hours:minutes."""
    if not re.fullmatch(r"\d{1,7}(?::\d\d?){1,2}|\d{0,7}\.?\d{1,20}\.?", time):
        raise InputError(f"'{time[:30]}' is not a time. Write it as 1:30 or 1.5.", line=line)
    parts = zip(time.rstrip(".").split(":"), (3600, 60, 1), strict=False)
    return float(round(sum(float(part) * size for part, size in parts)))


def _in_another_file(name: str, line: int) -> InputError:
    return InputError(
        f"takes its rain from '{name}'. Give that file, with the gage's `units` and `interval`.",
        line=line,
    )
