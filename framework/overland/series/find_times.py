"""Proposes the columns of a table that tell the time: by their content, and then their headings.

Each proposal is tried on the first rows, since a time rises and a temperature does not.
"""

import itertools
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import attrs
import numpy as np

from overland.base import units
from overland.base.errors import InputError, listing
from overland.base.physics import Array
from overland.files.cells import is_value
from overland.files.table import Table
from overland.series.column_names import says
from overland.series.hints import SeriesFile
from overland.series.read_times import holds_stamps, holds_zones, is_time_unit, read_clock

_ROWS_TRIED = 400
_CALENDARS = (
    ("year", "month", "day", "hour", "minute", "second"),
    ("year", "day of year", "hour", "minute", "second"),
)
_RANGES = {"month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59), "second": (0, 60)}


class TimeColumns(NamedTuple):
    """The indexes of the columns that together give a row's time."""

    time: list[int]
    """Empty if the table has no times."""
    end: list[int]
    """If `time` starts an interval whose end is written too."""
    others: list[int]
    """All the columns of time, which are not to be taken for values."""
    notes: tuple[str, ...] = ()


def find_times(whole: Table, hints: SeriesFile, taken: Collection[int]) -> TimeColumns:
    """`taken` are the columns that the user has given another job."""
    table = whole.head(_ROWS_TRIED)
    free = [i for i in range(len(table.names)) if i not in taken]
    zones = [i for i in free if holds_zones(table, i)][:1]
    held = {i: _held(whole, i) for i in free if i not in zones}
    named = [i for i, own in held.items() if own == "number" and _is_named(table, i)]
    calendar = _calendar(table, held)
    every = sorted({*named, *calendar, *(i for i in held if held[i] not in ("number", "text"))})

    def among(columns: list[int]) -> list[list[int]]:
        return list(_proposals(table, {i: held[i] for i in columns}, held, hints))

    instants = [i for i in every if not _is_length(table, i)]
    proposals = among([i for i in instants if i not in calendar])
    if calendar:
        hours = [i for i in instants if i not in calendar and _gives_hours(table, i, held[i])]
        has_hours = any(says(table.names[i], "hour") for i in calendar) or len(calendar) > 3
        own = calendar + ([] if has_hours else hours[:1])
        has_stamps = any(held[i] in ("both", "date") for i in instants)
        proposals.insert(len(proposals) if has_stamps and not has_hours else 0, own)
    rising = [own for own in proposals if _rises(table, own, hints)]

    starts, ends = (among([i for i in every if says(table.names[i], w)]) for w in ("start", "end"))
    if starts and ends and (not rising or _rises(table, starts[0], hints)):
        day = [i for i in every if i not in starts[0] + ends[0] and held[i] == "date"][:1]
        start, end = (
            day + own[0] if held[own[0][0]] == "time" else own[0] for own in (starts, ends)
        )
        return TimeColumns(start + zones, end + zones, every)
    if hints.time_format and "%" in hints.time_format:  # the pattern shows which column it fits
        rising = [
            own for own in [*proposals, *([i] for i in held)] if _fits(table, own, hints)
        ] or rising
    sure = [own for own in proposals if held[own[0]] != "number" or _may_be_time(whole, own)]
    time = next(iter(rising or sure or _unnamed(table, held, hints)), [])
    notes = _on_rivals(table, rising, hints)
    return TimeColumns(time + zones if time else [], [], every, notes)


def duration_column(table: Table, found: TimeColumns) -> int | None:
    """The column that says how long each row lasts, if there is one."""
    columns = [i for i in found.others if i not in found.time and is_time_unit(table.units[i])]
    return next((i for i in columns if _is_length(table, i)), None)


def hours_left_out(table: Table, time: list[int], hints: SeriesFile) -> int | None:
    """A column that would make repeated dates rise, if it were the time of day."""
    table = table.head(_ROWS_TRIED)
    steps = _steps(table, time, hints)
    if steps is None or (steps % 86400).any() or not len(steps) or (steps == 0).mean() < 0.5:
        return None
    for column in range(len(table.names)):
        own = None if column in time else _steps(table, [*time, column], hints)
        if own is not None and max((own > 0).mean(), (own < 0).mean()) > 0.85:
            return column
    return None


def _held(table: Table, column: int) -> str:
    """Whether a column holds a "date", a "time", "both", a "number" or "text"."""
    sample = table.sample(column)
    if is_time_unit(table.units[column]) and " since " in str(table.units[column]):
        return "both"
    if not holds_stamps(table, column):
        return "number" if any(map(is_value, sample)) else "text"
    if all(re.match(r"\d{1,6}[:h]|\d{4} ?[UGZ]", cell) for cell in sample):
        return "time"
    # A spreadsheet gives a plain date the time 00:00.
    return (
        "both" if any(re.search(r"[1-9]\d?[:h]|[:T]\d?[1-9]|\d{10}", c) for c in sample) else "date"
    )


def _is_named(table: Table, column: int) -> bool:
    name, written = table.names[column], table.units[column]
    is_fixed = len(table.lines) > 2 and len(set(table.text(column))) == 1
    if says(name, "year", "month") or (is_fixed and written and not says(name, "length", "hour")):
        return False
    is_edge = name in ("start", "begin", "from", "end", "stop", "to")
    return (
        is_time_unit(written)
        or is_edge
        or (says(name, "time") and not units.is_common(written or ""))
    )


def _may_be_time(table: Table, columns: list[int]) -> bool:
    """Numbers out of order may be faulty times, but not if they never change or are headed `T`."""
    if table.names[columns[0]] == "t" and not table.units[columns[0]]:
        return False
    return len(table.lines) == 1 or len(set(zip(*map(table.text, columns), strict=True))) > 1


def _is_length(table: Table, column: int) -> bool:
    """A column headed `duration` is the time elapsed if it rises from nought."""
    if not says(table.names[column], "length") or says(table.names[column], "end", "start"):
        return False
    if holds_stamps(table, column):
        return table.names[column] != "dt"
    values = _numbers(table, column)
    return not (values[0] == 0 and (np.diff(values) > 0).all())


def _proposals(
    table: Table, columns: dict[int, str], held: dict[int, str], hints: SeriesFile
) -> Iterator[list[int]]:
    """Best first: a whole stamp, a date with its time of day, and elapsed time."""
    of = {
        kind: [i for i in columns if columns[i] == kind]
        for kind in ("both", "date", "time", "number")
    }
    yield from ([i] for i in of["both"])
    for date in of["date"]:
        hours = [i for i in of["time"] + of["number"] if _gives_hours(table, i, held[i])]
        parts = _parts(table, held, ("hour", "minute", "second"), date)
        options = [
            [date, *own] for own in [*[parts] * (len(parts) > 1), *([i] for i in hours), parts]
        ]
        yield next((own for own in options if _rises(table, own, hints)), options[0])
    elapsed = [i for i in of["number"] if is_time_unit(table.units[i])]
    yield from ([i] for i in dict.fromkeys(elapsed + of["time"] + of["number"]))


def _gives_hours(table: Table, column: int, held: str) -> bool:
    name = table.names[column]
    if says(name, "statistic"):
        return False
    is_named = says(name, "time", "minute", "second", "start", "end") and held == "number"
    return held == "time" or (is_named and (name != "t" or table.units[column] is not None))


def _calendar(table: Table, held: dict[int, str]) -> list[int]:
    """Columns of year, month, day and so on, by their headings or else by their values."""
    for parts in _CALENDARS:
        if len(found := _parts(table, held, parts, -1)) >= len(parts) - 3:
            return found
    unnamed = [i for i in held if held[i] == "number" and table.names[i] == f"column {i + 1}"]
    years = [i for i in unnamed if _within(_numbers(table, i), 1800, 2200)]
    found = years[:1]
    for part, column in zip(
        _RANGES, [i for i in unnamed[:-1] if years and i > years[0]], strict=False
    ):
        is_enough = len(found) > 2 and len(set(zip(*map(table.text, found), strict=True))) == len(
            table.lines
        )
        if is_enough or not _within(_numbers(table, column), *_RANGES[part]):
            break
        found.append(column)
    return found if len(found) > 2 else []


def _parts(table: Table, held: dict[int, str], parts: tuple[str, ...], date: int) -> list[int]:
    """The columns headed by these parts of a date, as far as they go."""
    found: list[int] = []
    for part in parts:
        named = [i for i in held if i not in (*found, date) and says(table.names[i], part)]
        if part == "minute":  # `mm` heads the rain, unless `hh` or the hours show otherwise
            hours = table.text(found[-1])
            is_finer = any(this == following for this, following in itertools.pairwise(hours))
            is_finer |= table.names[found[-1]] == "hh" and len(table.names) > max(found) + 2
            named = [i for i in named if table.names[i] != "mm" or is_finer]
            named = [i for i in named if _within(_numbers(table, i), 0, 59)]
        if not named:
            break
        found.append(named[0])
    return found


def _unnamed(table: Table, held: dict[int, str], hints: SeriesFile) -> list[list[int]]:
    """With no better sign, bare numbers are times if they come first, or alone rise."""
    if len(table.names) == 1:
        return [[0]] if hints.tip and not hints.interval and 0 in held else []
    bare = [i for i in held if held[i] == "number" and table.units[i] is None]
    if (
        0 in bare
        and table.names[0] == "column 1"
        and (hints.time_units or _rises(table, [0], hints))
    ):
        return [[0]]
    bare = [i for i in bare if not says(table.names[i], "other", "rain", "discharge")]
    if hints.time_units and len(rising := [[i] for i in bare if _rises(table, [i], hints)]) == 1:
        return rising
    texts = [i for i in held if held[i] == "text" and says(table.names[i], "time")]
    return [[i] for i in texts if re.search(r"\d", "".join(table.sample(i)))]


def _numbers(table: Table, column: int) -> Array:
    try:
        return table.numbers(column)
    except InputError:
        return np.full(len(table.lines), np.nan)


def _within(values: Array, least: float, most: float) -> bool:
    return bool(((values >= least) & (values <= most) & (values % 1 == 0)).all())


def _steps(table: Table, columns: list[int], hints: SeriesFile) -> Array | None:
    """The steps between the times, or None if they cannot be read. Doubts are left for later."""
    for guess in (
        hints,
        attrs.evolve(hints, date_order="dmy"),
        attrs.evolve(hints, time_units="s"),
    ):
        try:
            return np.diff(read_clock(table, columns, guess).seconds)
        except InputError as error:
            if not error.key:
                break
    return None


def _fits(table: Table, columns: list[int], hints: SeriesFile) -> bool:
    return _steps(table.head(3), columns, hints) is not None


def _rises(table: Table, columns: list[int], hints: SeriesFile) -> bool:
    """Whether times mostly run one way. Faulty stamps count, so that their fault is reported."""
    steps = _steps(table, columns, hints)
    if steps is None:
        return all(holds_stamps(table, column) for column in columns)
    forward, back = (steps > 0).sum(), (steps < 0).sum()
    return bool(not len(steps) or max(forward, back) > 4 * min(forward, back))


def _on_rivals(table: Table, rising: list[list[int]], hints: SeriesFile) -> tuple[str, ...]:
    """Warn if another column of the same sort would space the rows differently."""
    for first, other in itertools.product(rising[:1], rising[1:]):
        if _held(table, first[0]) != _held(table, other[0]) or {*first} & {*other}:
            continue
        steps, rival = (_steps(table, own, hints) for own in (first, other))
        if steps is not None and rival is not None and not np.allclose(steps, rival, 0.02, 1):
            used, unused = (
                listing(f"'{table.headings[i]}'" for i in own) for own in (first, other)
            )
            return (
                f"The times are taken from {used}, but {unused} holds other times. Set "
                "`time_column` to choose.",
            )
    return ()
