"""A table of named columns, and how one is cut out of rows of text."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import attrs
import numpy as np

from overland.base import units
from overland.base.errors import InputError, suggest
from overland.base.physics import Array
from overland.files import cells, rows
from overland.files.headings import is_units, spelling, split_heading
from overland.files.layout import Layout, find_layout, is_footer
from overland.files.rows import Row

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
        filled = (str(cell).strip() for cell in self._columns[self.index(name)])
        return list(itertools.islice((c for c in filled if c and not cells.is_blank(c)), 20))

    def numbers(self, name: str | int, to_units: str | None = None) -> Array:
        """A column in `to_units`, or as written. An empty cell, `NA` or -9999 is NaN."""
        index = self.index(name)
        column, given = self._columns[index], self.units[index]
        if isinstance(column, np.ndarray):
            values = column
        else:
            try:
                values = cells.read_numbers(column, given, self._marks)
            except cells.BadCell as bad:
                raise self.fault(index, column.index(bad.cell), bad.complaint) from None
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

    def with_text(self, name: str | int, text: Sequence[str]) -> Table:
        """The table with other cells in one column."""
        columns = list(self._columns)
        columns[self.index(name)] = text
        return attrs.evolve(self, columns=columns)

    def fault(self, name: str | int, row: int, complaint: str, key: str = "") -> InputError:
        """An error that quotes one cell, and gives its column and line."""
        index = self.index(name)
        cell = str(self._columns[index][row]).strip()[:60]
        message = f"'{cell}' in the column '{self.headings[index][:60]}' {complaint}"
        return InputError(message, file=self.file, line=self.lines[row], key=key)

    def _matches(self, name: str) -> list[int]:
        for known in (self.names, self.headings):
            if found := [i for i, own in enumerate(known) if spelling(own) == spelling(name)]:
                return found
        return []


def table_in_text(text: str, file: Path) -> Table:
    lines = rows.lines_of(text, file)
    separator = rows.find_separator(text, lines)
    plain = ("" if rows.is_comment(line, separator) else line for line in lines)
    found = rows.split_rows(plain, separator, file)
    top = list(itertools.islice(found, rows.SAMPLE_ROWS))
    if not top:
        raise InputError("is empty. Export or save it again.", file=file)
    layout = find_layout(top)
    if layout.first < len(top):
        data = top[layout.first :]
        if layout.headings is None:
            layout = _layout_in_comments(layout, lines, data[0], separator)
        if separator == rows.SPACES:
            layout = _fitted_to_words(layout, lines, data, file)
            width = len(layout.headings.cells) if layout.headings else len(data[0].cells)
            top[layout.first :], found = [], _unshifted(itertools.chain(data, found), width, file)
    table = table_in_rows(file, layout, itertools.chain(top[layout.first :], found))
    # Where commas part the cells the decimal mark is a point, and where semicolons do, a comma.
    if not table._marks and separator == ";":
        table._marks.update(",.")
    return table


def table_in_rows(file: Path, layout: Layout, data: Iterator[Row]) -> Table:
    """The table under some headings, without repeats of them or a footer."""
    top = list(itertools.islice(data, rows.SAMPLE_ROWS))
    if not top:
        raise InputError("has no rows of data. Export or save it again.", file=file)
    headings = layout.headings.cells if layout.headings else [""] * max(len(r.cells) for r in top)
    body: Iterator[Row] = (row for row in itertools.chain(top, data) if row.cells != headings)
    if any(map(cells.is_value, top[0].cells)):
        body = _without_footer(body, top[0].cells)
    return Table.from_rows(file, headings, body, layout.units)


def _without_footer(data: Iterator[Row], first: list[str]) -> Iterator[Row]:
    last = list(itertools.islice(data, _ROWS_AT_ONCE))
    while following := list(itertools.islice(data, _ROWS_AT_ONCE)):
        yield from last[:-20]
        last = last[-20:] + following
    while len(last) > 1 and is_footer(last[-1].cells, first):
        last.pop()
    yield from last


def _layout_in_comments(layout: Layout, lines: list[str], first: Row, separator: str) -> Layout:
    """Programs such as NumPy write the headings as a comment."""
    top = [
        re.sub(r"^\s*(?:#+|//|[%!;]+)", "", line) if rows.is_comment(line, separator) else ""
        for line in lines[: first.line - 1]
    ]
    remarks = [Row(n, rows.split_line(line, separator)) for n, line in enumerate(top, 1) if line]
    found = find_layout([*(row for row in remarks[-3:] if row.cells), first])
    if found.headings is None or len(found.headings.cells) != len(first.cells):
        return layout
    return found._replace(first=layout.first)


def _fitted_to_words(layout: Layout, lines: list[str], data: list[Row], file: Path) -> Layout:
    """Where spaces part the cells, a heading of several words must be matched to its column."""
    if layout.headings is None:
        return layout
    width = max(len(row.cells) for row in data[:20])
    line = lines[layout.headings.line - 1].strip()
    for words in (
        layout.headings.cells,
        re.split(r"\s{2,}", line),
        rows.split_line(re.sub(r"(?i)\bdate +time\b", "date_time", line), rows.SPACES),
        re.split(r"(?<=[)\]])\s+", line),
        [line],
    ):
        if len(words) == width:
            aligned = layout.units if len(layout.units) == width else []
            return Layout(Row(layout.headings.line, words), aligned, layout.first)
    raise InputError(
        f"the headings cannot be matched to the {width} columns of data. Part the cells of "
        "every row by commas, semicolons or tabs.",
        file=file,
        line=layout.headings.line,
    )


def _unshifted(data: Iterator[Row], width: int, file: Path) -> Iterator[Row]:
    for row in data:
        if 1 < len(row.cells) < width and not is_footer(row.cells, ["0"]):
            raise InputError(
                f"has {len(row.cells)} of {width} cells, and spaces cannot show which is missing. "
                "Write NA in its place.",
                file=file,
                line=row.line,
            )
        yield row


def _gather(
    file: Path, width: int, data: Iterator[tuple[int, Sequence[str]]]
) -> tuple[list[int], list[list[str]]]:
    """Lines and columns. Rows go a few at a time, since a million lists would be slow to keep."""
    lines: list[int] = []
    columns: list[list[str]] = [[] for _ in range(width)]
    while part := list(itertools.islice(data, _ROWS_AT_ONCE)):
        lines += [line for line, _ in part]
        even = (row if len(row) == width else _fitted(row, width, file, n) for n, row in part)
        for column, more in zip(columns, zip(*even, strict=True), strict=True):
            column += more
    if not lines:
        raise InputError("has no rows of data. Export or save it again.", file=file)
    return lines, columns


def _fitted(row: Sequence[str], width: int, file: Path, line: int) -> list[str]:
    if any(map(cells.is_value, row[width:])):
        raise InputError(
            f"has {len(row)} cells under {width} headings. If commas mark decimals or thousands, "
            "part the cells by semicolons; otherwise give every column a heading.",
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
