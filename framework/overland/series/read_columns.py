"""Reads a series from a table that is of no particular format, strictly by its layout."""

import collections

import attrs
import numpy as np

from overland.base.errors import InputError, listing
from overland.base.physics import Array
from overland.files.dates import DAY
from overland.files.table import Table
from overland.series.clock import Clock
from overland.series.column_names import says
from overland.series.infer_units import measure_in
from overland.series.layout import SeriesLayout, propose_layout
from overland.series.readings import Readings
from overland.series.source import Source

_HOUR = 3600.0


def read_plain(source: Source, tables: list[Table]) -> Readings:
    table = _likeliest(source, tables)
    layout = propose_layout(source, table)
    if layout.station is not None:
        names = table.text(layout.station)
        chosen = attrs.evolve(source, hints=attrs.evolve(source.hints, column=None)).station(names)
        table = table.where(name == chosen for name in names)
    if not layout.values:
        times, ones = source.times(table, *layout.time), np.ones(len(table.lines))
        found = Readings(times=times, values=ones, kind="tips", running=False, lines=table.lines)
    elif len(layout.values) > 1:
        found = _by_hour(source, table, layout)
    else:
        found = _by_row(source, table, layout)
    return attrs.evolve(
        found,
        notes=(*layout.notes, *found.notes),
        layout=layout.as_hints(table),
        time_columns=tuple(table.headings[i] for i in dict.fromkeys(layout.time + layout.end)),
    )


def _likeliest(source: Source, tables: list[Table]) -> Table:
    """netCDF may hold several tables: that with the column that is named, or likely."""

    def suits(table: Table) -> bool:
        if source.hints.column is not None:
            return table.has(source.hints.column)
        return any(says(heading, source.quantity) for heading in table.headings[1:])

    return next(filter(suits, tables), tables[0])


def _by_row(source: Source, table: Table, layout: SeriesLayout) -> Readings:
    (column,) = layout.values
    heading, written = table.headings[column], table.units[column]
    values = source.values(table, column)
    if layout.time and (blank := np.isnan(values)).any():  # rows that only other columns fill
        used = ~blank | np.array(list(map(bool, table.text(layout.time[0]))))
        if used.any():
            table, values = table.where(used.tolist()), values[used]
    measure = measure_in(written, source.quantity)
    kinds = [kind for kind in ("cumulative", "increment", "tips") if says(heading, kind)]
    kind = None if measure and measure.is_rate else next(iter(kinds), None)
    if layout.time:
        times, durations, stamp = _timing(source, table, layout)
    else:
        times, durations = _evenly_spaced(source, table), None
        stamp = None if "cumulative" in (source.hints.kind, kind) else "start"
    return Readings(
        times=times,
        values=values,
        units=written,
        kind=kind,
        stamp=stamp,
        durations=durations,
        column=heading,
        lines=table.lines,
        notes=[] if source.hints.flag_column else _on_flags(table, column, values),
    )


def _timing(
    source: Source, table: Table, layout: SeriesLayout
) -> tuple[Clock, Array | None, str | None]:
    """The times, how long each row lasts if that is written, and the end that the times mark."""
    times, name = source.times(table, *layout.time), table.names[layout.time[0]]
    stamp = "end" if says(name, "end") else "start" if says(name, "start") else None
    if layout.end:
        ends = source.times(table, *layout.end)
        if times.dateless != ends.dateless and not (times.dated and not times.dateless):
            ends = attrs.evolve(ends, dated=times.dated, dateless=times.dateless)
        durations = ends.seconds - times.seconds
        if layout.end[0] == layout.time[0]:  # they share a date, and a row may pass midnight
            late = np.where(durations < 0, DAY, 0.0)
            ends, durations = ends.shifted(late), durations + late
        if times.dated != ends.dated or (durations < 0).any():
            row = int((durations < 0).argmax())
            raise table.fault(layout.end[0], row, "does not come after its start. Correct it.")
        return ends, durations, "end"
    if layout.duration is not None:
        durations = table.numbers(layout.duration, "s")
        if (faulty := ~((durations >= 0) & (durations < 4e7))).any():
            row = int(faulty.argmax())
            raise table.fault(layout.duration, row, "is not a duration. Correct it.")
        return times, durations, source.hints.stamp or stamp or "start"
    return times, None, "end" if says(table.headings[layout.values[0]], "preceding") else stamp


def _evenly_spaced(source: Source, table: Table) -> Clock:
    assert source.hints.interval is not None
    if len(set(steps := np.diff(table.lines))) > 1:
        raise InputError(
            "follows an empty line. With no times, that may be a missing value. Write NA there, "
            "or delete the line.",
            line=table.lines[int((steps > steps.min()).argmax()) + 1],
        )
    first = source.hints.stamp == "end"
    return Clock.coerce(source.hints.interval * (np.arange(len(table.lines)) + first))


def _by_hour(source: Source, table: Table, layout: SeriesLayout) -> Readings:
    days = source.times(table, *layout.time)
    if not days.are_days:
        source.column(table, layout.values)  # which asks for one, since they are no hours
    order = np.argsort(days.seconds, kind="stable")
    values = np.transpose([source.values(table, column) for column in layout.values])[order]
    rows = np.repeat(order, 24)
    found = Readings(
        times=days.take(rows).shifted(np.tile(np.arange(0.0, DAY, _HOUR), len(order))),
        values=values.ravel(),
        kind="tips" if source.hints.tip else "increment",
        running=False,
        stamp="start",
        interval=_HOUR,
        dry_rows=True,
        column=f"{table.headings[layout.values[0]]} to {table.headings[layout.values[-1]]}",
        lines=np.asarray(table.lines)[rows].tolist(),
    )
    if table.headings[layout.values[0]] == "1":
        found = found.noting(
            "The table is read with a row for each day and a column for each hour. If its columns "
            "are gauges, set `column`."
        )
    known = np.flatnonzero(~np.isnan(found.values))  # the last day may be unfinished
    return found.take(slice(known[-1] + 1)) if len(known) else found


def _on_flags(table: Table, column: int, values: Array) -> list[str]:
    """Warn of unusual flags beside values that count."""
    if column + 1 == len(table.names) or not says(table.headings[column + 1], "flag"):
        return []
    flags = table.text(column + 1)
    usual = collections.Counter(flags).most_common(1)[0][0]
    odd = sorted({flags[row] for row in np.flatnonzero(values > 0)} - {usual, ""})
    if not odd:
        return []
    return [
        f"Values flagged {listing(odd)} are kept. To leave them out, set "
        f'flag_column = "{table.names[column + 1]}" and list the `bad_flags`.'
    ]
