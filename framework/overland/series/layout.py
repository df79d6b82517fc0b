"""Which columns of a plain table hold a series. Detection proposes what the hints leave unsaid."""

import itertools
import re
from typing import Any

import attrs

from overland.base import units
from overland.base.errors import InputError, listing
from overland.files.cells import is_value
from overland.files.headings import is_units
from overland.files.table import Table
from overland.series.column_names import says
from overland.series.find_times import TimeColumns, duration_column, find_times, hours_left_out
from overland.series.infer_units import measure_in
from overland.series.source import Source, is_station, named_column

_QUANTITIES = ("rain", "evaporation", "discharge")
_HOUR_HEADING = re.compile(r"(?i)(?:h|hr|hour|p)?[ _]?(\d\d?)(?::?00)?h?")


@attrs.frozen(kw_only=True)
class SeriesLayout:
    """The job of each column, by its index. A hint can state every part."""

    time: list[int]
    """None of them, if the rows are `interval` apart."""
    end: list[int]
    duration: int | None
    station: int | None
    values: list[int]
    """One column; none if each row is a tip; or one for each hour of the row's day."""
    notes: tuple[str, ...]

    def as_hints(self, table: Table) -> dict[str, Any]:
        def name(column: int) -> str | int:
            own = table.names[column]
            is_plain = own != f"column {column + 1}" and table.names.count(own) == 1
            return own if is_plain and named_column(table, own, "column") == column else column + 1

        def names(columns: list[int]) -> Any:
            return name(columns[0]) if len(columns) == 1 else list(map(name, columns))

        stated = {
            "column": name(self.values[0]) if len(self.values) == 1 else None,
            "time_column": names(self.time),
            "end_column": names(self.end) if self.end else None,
            "duration_column": None if self.duration is None else name(self.duration),
            "station_column": None if self.station is None else name(self.station),
        }
        return {key: value for key, value in stated.items() if value is not None}


def propose_layout(source: Source, table: Table) -> SeriesLayout:
    hints = source.hints
    stated = {
        key: [named_column(table, name, key) for name in _names(table, given)]
        for key in (
            "column",
            "time_column",
            "end_column",
            "duration_column",
            "station_column",
            "flag_column",
        )
        if (given := hints.value_of(key)) is not None
    }
    taken = [
        i for key, own in stated.items() if key not in ("time_column", "end_column") for i in own
    ]
    found = find_times(table, hints, taken)
    if "time_column" in stated:
        found = TimeColumns(list(dict.fromkeys(stated["time_column"])), [], found.others)
    time, end = found.time, stated.get("end_column", found.end)
    if not time and hints.interval is None:
        raise InputError(
            "is not a time series: no column plainly holds times. Set `time_column`, or `interval` "
            "if the rows are evenly spaced. If the headings are wrong, set `header_row`."
            + table.preview(),
            key="time_column",
        )
    if set(stated.get("column", ())) & {*time, *end}:
        message = "holds the times. Name the column of values, or set `separator` or `time_column`."
        raise InputError(message + table.preview(), key="column")
    station = stated.get("station_column", [None])[0]
    notes = found.notes
    if station is None:
        station, on_stations = _station_column(source, table, time, [*taken, *time, *end])
        notes += on_stations
    if time and "time_column" not in stated:
        _require_hours(source, table, time, station)
    duration = stated.get("duration_column", [None if end else duration_column(table, found)])[0]
    rest = [
        i for i in range(len(table.names)) if i not in (*found.others, *time, *end, *taken, station)
    ]
    values = stated.get("column") or _hour_columns(table, rest)
    if not values:
        values, on_values = _value_column(source, table, rest)
        notes += on_values
    return SeriesLayout(
        time=time, end=end, duration=duration, station=station, values=values, notes=notes
    )


def _hour_of(heading: str) -> int | None:
    found = _HOUR_HEADING.fullmatch(heading)
    return int(found[1]) if found else None


def _names(table: Table, given: str | tuple[str, ...]) -> list[str]:
    """A command line lists columns as `date,hour` or `date+hour`."""
    if isinstance(given, str):
        return [given]
    if len(given) == 1 and not table.has(given[0]):
        return [name.strip() for name in re.split("[,+]", given[0].strip("[]"))]
    return list(given)


def _require_hours(source: Source, table: Table, time: list[int], station: int | None) -> None:
    if station is not None:
        names = table.text(station)
        table = table.where(name == names[0] for name in names)
    if (hours := hours_left_out(table, time, source.hints)) is not None:
        both = ", ".join(f'"{table.names[i]}"' for i in [*time, hours])
        raise InputError(
            "the dates repeat, and no column is plainly the time of day. If "
            f"'{table.headings[hours]}' "
            f"is, set time_column = [{both}].{table.preview()}",
            key="time_column",
        )


def _station_column(
    source: Source, table: Table, time: list[int], taken: list[int]
) -> tuple[int | None, tuple[str, ...]]:
    """The column that holds the user's station, or whose names part rows that share their times."""
    free = [
        i for i in range(len(table.names)) if i not in taken and not is_units(table.units[i] or "")
    ]
    named = [i for i in free if says(table.names[i], "station")]
    if len(table.names) - len(time) == 1:
        free = named = []  # the only column holds the values
    if (wanted := source.hints.station) is not None:
        holding = (
            i for i in named + free if any(is_station(own, wanted) for own in set(table.text(i)))
        )
        if (column := next(itertools.chain(holding, named), None)) is None:
            message = f"no column holds '{wanted}'. Correct it, or remove the key.{table.preview()}"
            raise InputError(message, key="station")
        return column, ()
    labels = named + [i for i in free if not any(map(is_value, table.sample(i)))]
    labels = [i for i in labels if len(set(table.text(i))) > 1]
    if not labels or not time:
        return None, ()
    stamps = list(zip(*map(table.text, time), strict=True))
    repeats = len(stamps) - len(set(stamps))
    for column in labels if repeats else ():
        names = table.text(column)
        parts = (
            repeats >= len(stamps) / 10
            and len(set(zip(stamps, names, strict=True))) > len(stamps) - repeats / 10
        )
        if column in named or (parts and len(set(names)) <= len(names) / 2):
            return column, ()
    names = list(dict.fromkeys(table.text(labels[0])))
    are_values = len(names) > len(stamps) / 2 or any(re.fullmatch(r"\d*[.,]\d+", n) for n in names)
    if labels[0] not in named or are_values:
        return None, ()
    return None, (
        f"The rows of {listing(names, most=3)} in '{table.headings[labels[0]]}' are read as one "
        "record. Set `station` to read one of them.",
    )


def _hour_columns(table: Table, rest: list[int]) -> list[int]:
    """The columns of a table that has a row for each day and a column for each hour."""
    columns = [i for i in rest if _hour_of(table.headings[i]) is not None]
    hours = [_hour_of(table.headings[i]) for i in columns]
    return columns if hours in (list(range(24)), list(range(1, 25))) else []


def _value_column(
    source: Source, table: Table, rest: list[int]
) -> tuple[list[int], tuple[str, ...]]:
    """The column that holds what is wanted, narrowed by names and then by units."""
    quantity, headings = source.quantity, table.headings
    numeric = [i for i in rest if any(map(is_value, table.sample(i)))]
    columns = [
        i
        for i in numeric or [i for i in rest if says(headings[i], quantity)]
        if (says(headings[i], "stage") if quantity == "stage" else not says(headings[i], "other"))
        and (len(rest) == 1 or not says(headings[i], "station"))
    ]
    named = [i for i in columns if says(headings[i], quantity)]
    columns = named or [i for i in columns if not says(headings[i], *_QUANTITIES)]
    columns = [i for i in columns if not says(headings[i], "statistic")] or columns
    fitting = [i for i in columns if measure_in(table.units[i], quantity)]
    if not named and len(columns) > 1:
        columns = [i for i in columns if i in fitting or not is_units(table.units[i] or "")]
    likely = fitting or columns
    if quantity == "discharge":
        # A result has the outlet beside its tributaries, and a gauging discharge beside runoff.
        flows = [i for i in likely if _is_flow(table.units[i])]
        likely = [i for i in likely if table.names[i] == "discharge"] or flows or likely
    if source.hints.tip and not likely:
        return [], ()
    column = source.column(table, likely)
    if named or len(columns) == 1:
        return [column], ()
    return [column], (
        f"No heading names the {quantity}, so '{headings[column]}' is taken for it, by its units. "
        "Set `column` to confirm that, or to choose another.",
    )


def _is_flow(written: str | None) -> bool:
    return bool(written and units.is_common(written) and units.compatible(written, "m^3/s"))
