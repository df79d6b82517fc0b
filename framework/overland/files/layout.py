"""Finds the headings, the units and the data among the rows of a file."""

import collections
import re
from collections.abc import Sequence
from typing import NamedTuple

from overland.base.errors import InputError
from overland.files.cells import STAMP, is_value, tidy
from overland.files.headings import is_units
from overland.files.rows import Row, shown

_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")
_SUMMARY = re.compile(
    r"(?i)(?:grand |sub)?(?:totals?|sum|summe|gesamt|mean|average|max(?:imum)?|min(?:imum)?)\b.*"
)
_BRACKETED = re.compile(r"\((.*)\)|\[(.*)\]")


class Layout(NamedTuple):
    headings: Row | None
    units: list[str]
    """The cells of a row of units, if there is one."""
    first: int
    """The index of the first row of data."""


def stated_layout(rows: Sequence[Row], header_row: int) -> Layout:
    """The layout under the line that the user named, which is the first of `rows`."""
    below = [row for row in rows[bool(header_row) :] if not _is_rule(row)]
    first = next((row for row in below if any(map(is_value, row.cells))), None)
    if first is None or (header_row and rows[0].line != header_row):
        fault = "no numbers follow it" if first is None else "it is empty"
        message = f"line {header_row} holds no headings, for {fault}. Count every line, from 1."
        raise InputError(message + shown(rows) * bool(rows), key="header_row")
    if not header_row:
        return Layout(None, [], rows.index(first))
    return Layout(rows[0], [] if below[0] is first else _units_in(below[0]), rows.index(first))


def find_layout(rows: Sequence[Row]) -> Layout:
    """Detect the layout of a table, above which may stand titles, or a small table of details."""
    layout = _first_layout(rows)
    for index in range(layout.first + 1, len(rows) // 2 + 2):
        if _heads_the_main_table(rows, layout, index):
            later = find_layout(rows[index:])
            return later._replace(first=later.first + index)
    return layout


def _heads_the_main_table(rows: Sequence[Row], layout: Layout, index: int) -> bool:
    """Whether a row of words parts a few rows from many of another shape."""
    if index + 1 >= len(rows) or any(map(is_value, rows[index].cells)):
        return False
    details, data = rows[layout.first : index], rows[index + 1 :]
    shape = _shape(data[len(data) // 2])
    if len(details) >= len(data) or _filled(rows[index]) < max(len(shape), 2):
        return False
    is_repeat = layout.headings is not None and rows[index].cells == layout.headings.cells
    return not is_repeat and (len(details) == 1 or shape not in map(_shape, details))


def _shape(row: Row) -> list[bool]:
    """For each value in a row, whether it is a date or a time."""
    return [STAMP.fullmatch(tidy(cell)) is not None for cell in row.cells if is_value(cell)]


def _is_rule(row: Row) -> bool:
    return _RULE.fullmatch(" ".join(row.cells)) is not None


def _first_layout(rows: Sequence[Row]) -> Layout:
    numeric = _numeric_columns(rows)
    if not numeric:
        widest = max(range(len(rows)), key=lambda index: _filled(rows[index]))
        units = _units_in(rows[widest + 1]) if widest + 1 < len(rows) else []
        return Layout(rows[widest], units, widest + 1 + bool(units))

    def values(row: Row) -> list[bool]:
        return [column < len(row.cells) and is_value(row.cells[column]) for column in numeric]

    def is_wide(row: Row) -> bool:
        return _filled(row) >= max(len(numeric) - 1, min(len(numeric), 2))

    # Rows with a blank or a slip come before the first perfect one, and are data too.
    first = perfect = next(index for index, row in enumerate(rows) if all(values(row)))
    while first and any(values(rows[first - 1])):
        first -= 1
    above = [row for row in rows[:first] if not _is_rule(row)]
    for index in range(perfect - 1, first - 1, -1):  # hours or gauges may be headed by numbers
        if is_wide(rows[index]) and re.match(r"(?i)\W*(?:dat|time|day)", rows[index].cells[0]):
            return Layout(rows[index], [], index + 1)
    if len(above) > 1 and is_wide(above[-2]) and (units := _units_in(above[-1])):
        return Layout(above[-2], units, first)
    if above and is_wide(above[-1]):
        return Layout(above[-1], [], first)
    for index in range(perfect - 1, first - 1, -1):
        if is_wide(rows[index]) and not values(rows[index])[0]:
            return Layout(rows[index], [], index + 1)
    return Layout(above[-1] if above and len(numeric) == 1 else None, [], first)


def is_footer(cells: Sequence[str], data: Sequence[str]) -> bool:
    """Whether a last row is a total or a remark, given the cells of a row of data."""
    words = [tidy(cell) for cell in cells]
    if not any(is_value(word) or word[:1].isdigit() for word in words):
        return True
    # In a column of notes, "maximum" is no sign of a summary.
    return words[0].lower().rstrip("s:") in ("total", "sum") or any(
        _SUMMARY.fullmatch(word) and is_value(above)
        for word, above in zip(words, data, strict=False)
    )


def _numeric_columns(rows: Sequence[Row]) -> tuple[int, ...]:
    """The columns that hold numbers or dates in the most usual kind of row."""
    found = (tuple(i for i, cell in enumerate(row.cells) if is_value(cell)) for row in rows[::-1])
    kinds = [columns for columns in found if columns]
    counts = collections.Counter(kinds[: max(len(kinds) // 2, 3)])
    return max(counts, key=lambda columns: counts[columns] * len(columns) ** 2, default=())


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)


def _units_in(row: Row) -> list[str]:
    """The cells of a row of units, or nothing if it is another kind of row."""
    cells = [tidy(cell) for cell in row.cells]
    bare = [(m[1] or m[2] or "") if (m := _BRACKETED.fullmatch(c)) else c for c in cells]
    sure = sum(
        cell != inner or (is_units(inner) and inner.lower() not in ("t", "d", "l"))
        for cell, inner in zip(cells, bare, strict=True)
    )
    others = sum(bool(cell.strip("-")) for cell in cells) - sure
    return bare if (sure and sure >= others) or not sure + others else []
