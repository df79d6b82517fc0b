"""Reads the cells of a column as numbers."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from overland.base import units
from overland.base.errors import InputError
from overland.base.physics import Array

_BLANK = re.compile(
    r"(?i)|[-–—.*?/]+|n/?a|n\.[ad]\.?|nd|nan|null|none|nil|no ?data|missing|m|<na>"
    r"|#[^ ]+[!?]|#n/?[av]"
)
_NUMBER = re.compile(r"([-+]?(?:\d|[.,]\d)(?:[\d.,]|[ '’](?=\d{3}))*(?:[eE][-+]?\d+)?) ?(.*)")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark} '’])\d{{3}}(?:\1\d{{3}})*(?:[{point}]\d*)?")
    for mark, point in (",.", ".,")
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(r"[-+]?[\d.,' ’]*?([.,])\d+(?:[eE][-+]?\d+)?")
_DATE = r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}\.?[-/ ]?[^\W\d_]{3,9}\.?[-/ ,]*\d{2,4}"
_DATE += r"|[A-Za-z]{3,9}\.? \d{1,2},? \d{4}|\d{4}-[A-Za-z]{3}-\d\d"
_TIME = r"\d{1,4}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp](?:\.?[Mm]\.?|\b))?|[0-2]?\dh[0-5]\d"
_ZONE = r"(?: ?(?:[A-Z]{1,4})?(?:[-+]\d\d?(?::?\d\d)?)?)"
STAMP = re.compile(
    rf"(?:(?:{_DATE}|\d{{8}})(?:,? +|[T_]))?(?:{_TIME}){_ZONE}|{_DATE}|\d{{8}}T\d{{4,6}}Z?"
    r"|[0-2]\d[0-5]\d ?(?:UTC|GMT|Z)|\d{4}-\d\d-\d\dT\d\d"
)
_LONGEST = 60
NOT_A_NUMBER = "is not a number. Correct it, or leave the cell empty."
UNCALCULATED = "=formula"
"""Stands in a workbook's cell whose formula has no result."""


class BadCell(Exception):
    """A cell that cannot be read. The table adds the file and the line."""

    def __init__(self, cell: str, complaint: str, key: str = "") -> None:
        self.cell, self.complaint, self.key = cell, complaint, key


def tidy(cell: str) -> str:
    """A cell without the spaces, full-width forms and typographic minus of pasted text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("\u200b", "")
    return cell.strip()


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or a word or sign for "no value"."""
    return _BLANK.fullmatch(tidy(cell)) is not None


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time, as against a heading or a label."""
    cell = tidy(cell)
    if len(cell) > _LONGEST:
        return False
    number = _NUMBER.fullmatch(cell)
    if number and (not number[2] or units.is_common(number[2])):
        return True
    return cell == UNCALCULATED or STAMP.fullmatch(cell) is not None


def units_beside(cell: str) -> str | None:
    """The units in a cell such as `5 %`."""
    number = _NUMBER.fullmatch(tidy(cell)[:_LONGEST])
    return number[2] if number and units.is_common(number[2]) else None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cells are sure to use. `1,234` and `1.234` prove nothing."""
    marks = set()
    for cell in cells:
        number = _NUMBER.fullmatch(tidy(cell)[:_LONGEST])
        if number and (not number[2] or units.is_common(number[2])):
            decimal = _DECIMAL.fullmatch(number[1])
            if decimal and number[1].count(decimal[1]) == 1 and not _EITHER.fullmatch(number[1]):
                marks.add(decimal[1])
    return marks


def read_numbers(
    cells: Sequence[str],
    column_units: str | None,
    marks: set[str],
    decimal: str | None,
    words: Mapping[str, float],
) -> Array:
    """Cells as floats, and NaN where blank.

    `marks` are the decimal marks of the whole table, and `decimal` the one that the user stated.
    `words`, in lower case, stand for numbers.
    """
    if "," not in (decimal or marks) and "_" not in "".join(cells):
        try:
            values = np.array([cell or "nan" for cell in cells], dtype=float)
        except ValueError:
            pass
        else:
            if not np.isinf(values).any():
                return values
    distinct = dict.fromkeys(cells)
    own, known = decimal_marks(distinct), {}
    for cell in distinct:
        if (word := tidy(cell).lower()) in words:
            known[cell] = words[word]
        elif decimal and _EITHER.fullmatch(word):
            known[cell] = float(word.replace(word[-4], "." if word[-4] == decimal else ""))
        else:
            known[cell] = _read_number(cell, column_units, own, marks)
    return np.array([known[cell] for cell in cells], dtype=float)


def _read_number(cell: str, column_units: str | None, own: set[str], marks: set[str]) -> float:
    text = tidy(cell)
    number = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if number is None and is_blank(text):
        return math.nan
    try:
        if number is None or (number[2] and not units.is_common(number[2])):
            raise ValueError
        value = float(_with_point(cell, number[1], own, marks))
        if number[2]:
            value = units.convert(value, number[2], column_units or "1")
    except InputError:
        raise BadCell(cell, "is not in the units of its column. Correct it.") from None
    except ValueError:
        raise BadCell(cell, NOT_A_NUMBER) from None
    if not math.isfinite(value):
        raise BadCell(cell, "is not a finite number. Correct it, or leave the cell empty.")
    return value


def _with_point(cell: str, digits: str, own: set[str], marks: set[str]) -> str:
    if _EITHER.fullmatch(digits):
        mark = digits[-4]
        if mark in own or (not own and (mark in marks or (mark == "." and not marks))):
            return digits.replace(",", ".")
        if mark == "," and (own or marks) == {"."}:
            return digits.replace(",", "")
        raise BadCell(cell, 'may hold decimals or thousands. Set decimal = "." or ",".', "decimal")
    if digits.count(",") + digits.count(".") > 1 or not {" ", "'", "’"}.isdisjoint(digits):
        for mark, pattern in _GROUPED.items():
            if pattern.fullmatch(digits):
                return re.sub(f"[{mark} '’]", "", digits).replace(",", ".")
    return digits.replace(",", ".")
