"""A table of named columns."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import attrs
import numpy as np

from overland.base import units
from overland.base.errors import InputError, suggest
from overland.base.physics import Array
from overland.files import cells
from overland.files.headings import is_units, spelling, split_heading
from overland.files.rows import shown

Column = Sequence[str] | Array

# No length, slope or rate that we read is ever one of these.
_NO_DATA = (-99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9999, -9999.9, -9999.99, -99999)
_ROWS_AT_ONCE = 500


@attrs.frozen(eq=False, kw_only=True)
class Table:
    """Columns, each with a lower-case name and the units that the file gave it.

    A column is asked for by its name, its whole heading, or its index.
    """

    file: Path
    headings: list[str]
    """As they were written."""
    names: list[str]
    units: list[str | None]
    lines: list[int] = attrs.field(repr=False)
    """The line of the file that each row came from."""
    _columns: list[Column] = attrs.field(repr=False)
    _marks: set[str] = attrs.field(factory=set, repr=False)
    decimal: str | None = attrs.field(default=None, repr=False)
    """The decimal mark, if the user stated it."""
    header_row: int | None = attrs.field(default=None, repr=False)
    """The line of the headings, if it is known."""
    serial_epoch: str = attrs.field(default="1899-12-30", repr=False)
    """The date from which a spreadsheet counts its days."""

    @classmethod
    def from_rows(
        cls,
        file: Path,
        headings: Sequence[str],
        rows: Iterable[tuple[int, Sequence[str]]],
        units: Sequence[str] = (),
    ) -> Table:
        """A table from rows of text, each with its line. `units` is a row of units, if any."""
        lines, columns = _gather(file, len(headings), iter(rows))
        names: list[str] = []
        found = []
        for heading, below, column in itertools.zip_longest(headings, units, columns, fillvalue=""):
            if len(names) < len(headings):
                name, own = split_heading(heading)
                beside = cells.units_beside(next(filter(None, column), ""))
                names.append(name or f"column {len(names) + 1}")
                found.append(_agreed(file, heading, own, below) or beside)
        sample = (cell for column in columns for cell in set(column[: 2 * _ROWS_AT_ONCE]))
        return cls(
            file=file,
            headings=[cells.tidy(h) or name for h, name in zip(headings, names, strict=True)],
            names=names,
            units=found,
            lines=lines,
            columns=list(columns),
            marks=cells.decimal_marks(sample),
        )

    def has(self, name: str) -> bool:
        return bool(self._matches(name))

    def index(self, name: str | int) -> int:
        if isinstance(name, int):
            return name
        found = self._matches(name)
        if not found:
            raise InputError(f"has no column '{name}'. {suggest(name, self.names)}", file=self.file)
        if len(found) > 1:
            raise InputError(f"has {len(found)} columns '{name}'. Keep one.", file=self.file)
        return found[0]

    def text(self, name: str | int) -> list[str]:
        column = self._columns[self.index(name)]
        if isinstance(column, np.ndarray):
            return ["" if np.isnan(value) else f"{value:.15g}" for value in column.tolist()]
        return list(map(str.strip, column))

    def sample(self, name: str | int) -> list[str]:
        """The first few cells of a column that are not blank."""
        column = self._columns[self.index(name)]
        if isinstance(column, np.ndarray):
            return [f"{value:.15g}" for value in column[~np.isnan(column)][:20]]
        filled = map(str.strip, filter(None, column))
        return list(itertools.islice((c for c in filled if c and not cells.is_blank(c)), 20))

    def numbers(
        self,
        name: str | int,
        to_units: str | None = None,
        *,
        words: Mapping[str, float] | None = None,
    ) -> Array:
        """A column in `to_units`, or as written. An empty cell, `NA` or -9999 is NaN.

        `words`, in lower case, stand for numbers. They are a series', which takes `missing`.
        """
        index = self.index(name)
        column, given = self._columns[index], self.units[index]
        if isinstance(column, np.ndarray):
            values = column
        else:
            try:
                values = cells.read_numbers(column, given, self._marks, self.decimal, words or {})
            except cells.BadCell as bad:
                complaint, word = bad.complaint, bad.cell.strip()[:60]
                if words is not None and complaint == cells.NOT_A_NUMBER:
                    complaint = f'is not a number. If it means no value, set missing = "{word}".'
                raise self.fault(index, column.index(bad.cell), complaint, bad.key) from None
        values = np.where(np.isin(values, _NO_DATA), np.nan, values)
        if to_units is None:
            return values
        if given is None and to_units != "1":
            raise InputError(
                f"the column '{self.headings[index]}' has no units. Put them in its heading, "
                f"such as '{self.names[index]} ({to_units})'.",
                file=self.file,
            )
        try:
            with np.errstate(over="ignore"):
                values = np.asarray(units.convert(values, given or "1", to_units))
        except InputError as error:
            message = f"in the column '{self.headings[index]}', {error}"
            raise InputError(message, file=self.file) from None
        if np.isinf(values).any():
            raise self.fault(index, int(np.isinf(values).argmax()), "is too large. Correct it.")
        return values

    def where(self, keep: Iterable[bool]) -> Table:
        """The table of the rows for which `keep` is true."""
        mask = list(keep)
        columns: list[Column] = [
            column[mask] if isinstance(column, np.ndarray) else [*itertools.compress(column, mask)]
            for column in self._columns
        ]
        return attrs.evolve(self, lines=list(itertools.compress(self.lines, mask)), columns=columns)

    def head(self, count: int) -> Table:
        """The table of the first rows."""
        columns = [column[:count] for column in self._columns]
        return attrs.evolve(self, lines=self.lines[:count], columns=columns)

    def preview(self) -> str:
        """The headings and the first rows as they were split, to end a message with."""
        top = self.head(4)
        body = zip(top.lines, zip(*map(top.text, range(len(self.names))), strict=True), strict=True)
        return shown([(self.header_row or 0, self.headings), *body])

    def with_text(self, name: str | int, text: Sequence[str]) -> Table:
        """The table with other cells in one column."""
        columns = list(self._columns)
        columns[self.index(name)] = text
        return attrs.evolve(self, columns=columns)

    def fault(self, name: str | int, row: int, complaint: str, key: str = "") -> InputError:
        """An error that quotes one cell, and gives its column and line."""
        index = self.index(name)
        cell = str(self._columns[index][row]).strip()[:60]
        if cell == cells.UNCALCULATED:
            complaint = "was never calculated. Open the workbook in a spreadsheet, and save it."
        elif (
            row
            and len(self.names) > 1
            and not any(cells.is_value(str(own[row])) for own in self._columns)
        ):
            complaint = (
                "begins a row of words. If the table ends above, set last_row = "
                f"{self.lines[row] - 1}."
            )
            complaint += " To read a table below, set `header_row`."
        message = f"'{cell}' in the column '{self.headings[index][:60]}' {complaint}"
        return InputError(message, file=self.file, line=self.lines[row], key=key)

    def _matches(self, name: str) -> list[int]:
        for known in (self.names, self.headings):
            if found := [i for i, own in enumerate(known) if spelling(own) == spelling(name)]:
                return found
        return []


def _gather(
    file: Path, width: int, data: Iterator[tuple[int, Sequence[str]]]
) -> tuple[list[int], list[list[str]]]:
    """Lines and columns. Rows go a few at a time, since a million lists would be slow to keep."""
    lines: list[int] = []
    columns: list[list[str]] = [[] for _ in range(width)]
    while part := list(itertools.islice(data, _ROWS_AT_ONCE)):
        numbers, found = zip(*part, strict=True)
        lines += numbers
        if set(map(len, found)) != {width}:
            found = tuple(_fitted(row, width, file, line) for line, row in part)
        for column, more in zip(columns, zip(*found, strict=True), strict=True):
            column += more
    if not lines:
        raise InputError("has no rows of data. Export or save it again.", file=file)
    return lines, columns


def _fitted(row: Sequence[str], width: int, file: Path, line: int) -> list[str]:
    if any(cells.is_value(cell) or cell[:1].isdigit() for cell in row[width:]):
        raise InputError(
            f"has {len(row)} cells under {width} headings. If commas mark decimals, part the cells "
            "by semicolons. Otherwise set `separator`, `last_row` or `header_row` (0 for none)."
            + shown([(line, row)]),
            file=file,
            line=line,
        )
    return [*row[:width], *[""] * (width - len(row))]


def _agreed(file: Path, heading: str, own: str | None, below: str) -> str | None:
    """The units of a column, from its heading and from the row of units."""
    below = below.strip()
    if own is None or not below.strip("-"):
        return own or (below if below.strip("-") else None)
    if units.is_common(own) and units.is_common(below) and not units.same(own, below):
        raise InputError(
            f"the column '{heading}' has '{below}' in the row of units. Correct one.", file=file
        )
    return own if is_units(own) else below
