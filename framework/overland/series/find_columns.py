"""Finds a series in a table that is of no particular format."""

import re

import attrs
import numpy as np

from overland.base import units
from overland.base.errors import InputError
from overland.files.cells import is_value
from overland.files.headings import is_units, spelling
from overland.files.table import Table
from overland.series.infer_units import measure_of
from overland.series.readings import Readings
from overland.series.source import Source
from overland.series.time_columns import (
    TimeColumns,
    duration_column,
    ends_interval,
    find_time_columns,
)

_NAMES = {
    "rain": re.compile(
        r"rain|precip|pr[e]?cp|\b(?:ppt|pcp|pr?|tips?|event)\b|intensit|niederschlag|regen|pluie"
        r"|lluvia|chuva|pioggia"
    ),
    "evaporation": re.compile(r"evap|\bp?et[o0]?\b"),
    "discharge": re.compile(
        r"discharge|flow|runoff|\bq(?:obs)?\b|abfluss|d[ée]bit|caudal|vaz[ãa]o"
    ),
}
_OTHER = re.compile(
    r"stage|level|(?<!rain )(?<!rainfall )(?<!precipitation )height|snow|wind|veloc|speed"
    r"|temp(?!s)|infiltr|humid|batt|volt"
    r"|press|sediment|\b(?:flag|quality|qc|code|cd|status|id|no|record|index|row)\b|^#$"
    r"|^(?:lat|lon)|elev"
)
_STATION = re.compile(r"(?:station|site|gauge|gage|run|plot)(?: (?:id|no|name|number))?")
_KINDS = (
    ("cumulative", re.compile(r"cumul|accum|\b(?:cum|acc|running)\b|kumul|acumul")),
    ("increment", re.compile(r"increment|\bincr?\b|(?:per|in) (?:interval|step)|preceding")),
    ("tips", re.compile(r"\btips\b")),
)


def read_plain(source: Source, tables: list[Table]) -> Readings:
    table = _likeliest(source, tables)
    timing = find_time_columns(table)
    table = _one_station(source, table, timing)
    candidates = _candidates(source, table, timing)
    if source.hints.tip and not candidates and source.hints.column is None:
        times = source.times(table, *timing.time)
        ones = np.ones(len(table.lines))
        return Readings(times=times, values=ones, kind="tips", running=False, lines=table.lines)
    column = source.column(table, candidates)
    if column in timing.time + timing.start:
        message = f"'{table.headings[column]}' holds the times. Name the column of values."
        raise InputError(message, key="column", file=source.file)
    values = table.numbers(column)
    if (blank := np.isnan(values)).any():  # rows that only other columns fill
        used = ~blank | np.array(list(map(bool, table.text(timing.time[0]))))
        table, values = (
            (table.where(used.tolist()), values[used]) if used.any() else (table, values)
        )

    times, durations = source.times(table, *timing.time), None
    heading = spelling(table.headings[column])
    ends = ends_interval(table, timing)
    if timing.start:
        starts = source.times(table, *timing.start)
        durations, ends = times.seconds - starts.seconds, True
        if starts.dated != times.dated or (durations < 0).any():
            row = int((durations < 0).argmax())
            raise table.fault(timing.time[0], row, "does not come after its start. Correct it.")
    elif (lasting := duration_column(table, timing)) is not None:
        durations = table.numbers(lasting, "s")
        if (faulty := ~((durations >= 0) & (durations < 4e7))).any():
            raise table.fault(lasting, int(faulty.argmax()), "is not a duration. Correct it.")
        ends = source.hints.stamp == "end" if source.hints.stamp else bool(ends)
    elif re.search("preceding|previous", heading):
        ends = True
    written = table.units[column]
    return Readings(
        times=times,
        values=values,
        units=written,
        kind=_kind_in(heading, written, source.quantity),
        stamp=None if ends is None else "end" if ends else "start",
        durations=durations,
        column=table.headings[column],
        lines=table.lines,
    )


def _likeliest(source: Source, tables: list[Table]) -> Table:
    """netCDF may hold several tables: that with the column that is named, or likely."""

    def suits(table: Table) -> bool:
        if source.hints.column is not None:
            return table.has(source.hints.column)
        return any(_NAMES[source.quantity].search(spelling(h)) for h in table.headings[1:])

    return next(filter(suits, tables), tables[0])


def _one_station(source: Source, table: Table, timing: TimeColumns) -> Table:
    column = next((i for i, n in enumerate(table.names) if _STATION.fullmatch(spelling(n))), None)
    if column is None or table.units[column] or len(table.names) - len(timing.time) == 1:
        if source.hints.station is not None:
            message = "the table has no column of stations. Remove the key, or set `column`."
            raise InputError(message, key="station", file=source.file)
        return table
    names = table.text(column)
    if source.hints.station is None:
        stamps = list(zip(*map(table.text, timing.time), strict=True))
        if len(set(stamps)) == len(stamps) or len(set(names)) == 1:
            return table
    chosen = attrs.evolve(source, hints=attrs.evolve(source.hints, column=None)).station(names)
    return table.where(name == chosen for name in names)


def _candidates(source: Source, table: Table, timing: TimeColumns) -> list[int]:
    """The columns that may hold what is wanted, narrowed by their names and then their units."""
    other = re.compile("|".join(p.pattern for q, p in _NAMES.items() if q != source.quantity))
    names = [spelling(heading) for heading in table.headings]
    rest = [i for i in range(len(names)) if i not in timing.time + timing.start + timing.others]
    numeric = [i for i in rest if any(map(is_value, table.sample(i)))]
    columns = [
        i
        for i in numeric or [i for i in rest if _NAMES[source.quantity].search(names[i])]
        if not _OTHER.search(names[i]) and (len(rest) == 1 or not _STATION.fullmatch(names[i]))
    ]
    named = [i for i in columns if _NAMES[source.quantity].search(names[i])]
    columns = named or [i for i in columns if not other.search(names[i])]
    fitting = [i for i in columns if _fits(table.units[i], source.quantity)]
    if not named and len(columns) > 1:
        columns = [i for i in columns if i in fitting or not is_units(table.units[i] or "")]
    columns = fitting or columns
    if source.quantity == "discharge":
        # A result has the outlet beside its tributaries, and a gauging discharge beside runoff.
        flows = [i for i in columns if _is_flow(table.units[i])]
        return [i for i in columns if table.names[i] == "discharge"] or flows or columns
    return columns


def _fits(written: str | None, quantity: str) -> bool:
    try:
        return bool(written and is_units(written) and measure_of(written, quantity))
    except InputError:
        return False


def _is_flow(written: str | None) -> bool:
    return bool(written and units.is_common(written) and units.compatible(written, "m^3/s"))


def _kind_in(heading: str, written: str | None, quantity: str) -> str | None:
    if written and _fits(written, quantity) and measure_of(written, quantity).is_rate:
        return None
    return next((kind for kind, pattern in _KINDS if pattern.search(heading)), None)
