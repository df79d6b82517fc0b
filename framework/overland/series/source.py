"""A series file as a reader plugin is handed it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import attrs
import numpy as np

from overland.base.errors import InputError, listing, suggest
from overland.base.physics import Array
from overland.files import rows
from overland.files.headings import spelling
from overland.files.table import Table
from overland.series.clock import Clock
from overland.series.column_names import says
from overland.series.hints import SeriesFile
from overland.series.read_times import read_clock

_TRACES = dict.fromkeys(("t", "tr", "trace", "<0.1", "<0,1", "<0.01"), 0.0)
_OVERFLOWS = ("inf", "+inf", "-inf")
_GOOD_FLAGS = ("", "0", "a", "ok", "good", "valid")


@attrs.frozen(eq=False, kw_only=True)
class Source:
    """The text of a file, what is wanted from it, and the steps that most formats need."""

    file: Path
    text: str = attrs.field(repr=False)
    """Decoded, with plain newlines."""
    quantity: str
    """"rain" or "discharge"."""
    hints: SeriesFile
    """The keys that the user gave, such as `hints.units`. Each may be None."""

    def rows(self, separator: str | None = None) -> Iterator[tuple[int, list[str]]]:
        """Each row that is not empty, with its line. " " parts the cells at any white space."""
        lines = rows.lines_of(self.text, self.file)
        return rows.split_rows(lines, separator or rows.find_separator(self.text, lines), self.file)

    def times(self, table: Table, *columns: str | int, date_order: str | None = None) -> Clock:
        """The times in one column of stamps, in a date and a time, or in year, month and so on.

        A column of zones may follow. `date_order` is the format's own, if it has one.
        """
        hints = attrs.evolve(self.hints, date_order=self.hints.date_order or date_order)
        return read_clock(table, list(map(table.index, columns)), hints)

    def values(self, table: Table, column: str | int) -> Array:
        """A column as written, with NaN for the user's `missing` words and bad flags.

        A logger's INF is no value, and a trace of rain is 0.
        """
        missing = [word.lower() for word in self.hints.missing_codes(str)]
        words = _TRACES if self.quantity == "rain" else {}
        table = attrs.evolve(table, decimal=self.hints.decimal)
        values = table.numbers(column, words=words | dict.fromkeys((*_OVERFLOWS, *missing), np.nan))
        if self.hints.flag_column is None:
            if self.hints.bad_flags is not None:
                raise InputError("needs `flag_column`. Add it.", key="bad_flags", file=self.file)
            return values
        named = named_column(table, self.hints.flag_column, "flag_column")
        flags = [flag.lower() for flag in table.text(named)]
        bad = [flag.lower() for flag in self.hints.bad_flags or set(missing) & set(flags)]
        is_listed = np.isin(flags, bad or _GOOD_FLAGS)
        return np.where(is_listed == bool(bad), np.nan, values)

    def is_wanted(self, heading: str) -> bool:
        """Whether a heading has a word for the quantity, as `Rain_Tot` has and `Drain_Tot` not."""
        return says(heading, self.quantity)

    def column(self, table: Table, likely: Sequence[int]) -> int:
        """The index of the column that the user named, or else of the only likely one."""
        if (named := self.hints.column) is not None:
            return named_column(table, named, "column")
        if len(likely) == 1:
            return likely[0]
        choices = [table.headings[i] for i in likely] or table.headings
        doubt = "several columns may hold" if likely else "no column is plainly"
        quoted = listing((f"'{heading[:40]}'" for heading in choices), most=12)
        message = f'{doubt} the {self.quantity}. Set column = "NAME", choosing from {quoted}.'
        raise InputError(message + table.preview() * (not likely), key="column", file=self.file)

    def station(self, names: Sequence[str]) -> str:
        """The station that the user named, or else the only one among `names`."""
        distinct = list(dict.fromkeys(names))
        wanted = self.hints.station
        if wanted is None and len(distinct) == 1:
            return distinct[0]
        for name in distinct:
            if (wanted or self.hints.column) and is_station(name, wanted or self.hints.column):
                return name
        if wanted is not None:
            message = f"there is no station '{wanted}'. {suggest(wanted, distinct)}"
        else:
            message = (
                f"holds {len(distinct)} stations ({listing(distinct)}). "
                f'Choose one, such as station = "{distinct[0]}".'
            )
        raise InputError(message, key="station", file=self.file)


def named_column(table: Table, name: str, key: str) -> int:
    """The column that a hint names: by its name, its number from 1, or a part of its heading."""
    if table.has(name):
        return table.index(name)
    if name in map(str, range(1, len(table.names) + 1)):
        return int(name) - 1
    wanted = spelling(name)
    partly = [i for i, own in enumerate(table.names) if f" {spelling(own)}".endswith(f" {wanted}")]
    partly = partly or [
        i for i, own in enumerate(table.headings) if spelling(own).startswith(wanted)
    ]
    if len(partly) == 1:
        return partly[0]
    message = f"there is no column '{name}'. {suggest(name, table.names)}{table.preview()}"
    raise InputError(message, key=key, file=table.file)


def is_station(name: str, wanted: str | None) -> bool:
    # A number typed without quotes loses its leading zeros, and few type NOAA's "COOP:".
    own, other = (spelling(text or "").rpartition(":")[2].lstrip("0") for text in (name, wanted))
    return own == other and bool(name) == bool(wanted)
