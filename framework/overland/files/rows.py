"""Cuts delimited text into rows of cells, finding the separator."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from overland import limits
from overland.base.errors import InputError
from overland.files.cells import STAMP, is_value
from overland.files.text import require_within

SPACES = " "
SAMPLE_ROWS = 400

_COMMENT = re.compile(r'\s*(?:"?#(?!N/A|[A-Z/0]+[!?])|//|[%!]|;;(?=\s*\w[^;]*$)|;(?=[^;]*$))')
_COMMENT_STARTS = frozenset('#/%!; \t"')
_DECLARED = re.compile(r'(?i)"?sep=(.)"?[,;\t]*\n')
# A date with its time is one word, and so is a name with its units.
_WORD = re.compile(
    rf'"([^"]*)"|((?:{STAMP.pattern})(?<! )(?!\S)|[^\s(\[]+ ?(?:\([^()]*\)|\[[^\]]*\])(?!\S)|\S+)'
)


class Row(NamedTuple):
    line: int
    cells: list[str]


def shown(rows: Iterable[tuple[int, Sequence[str]]]) -> str:
    """The first few rows as they were split, to end a message with."""
    lines = (
        f"\n  {line or '':>4}  {' | '.join(cell.strip()[:30] for cell in cells[:40])[:150]}"
        for line, cells in itertools.islice(rows, 5)
    )
    return " The rows were split like this:" + "".join(lines)


def is_comment(line: str, separator: str | None = None) -> bool:
    if line[:1] not in _COMMENT_STARTS or not _COMMENT.match(line):
        return False
    return separator != ";" or not line.lstrip().startswith(";")


def without_comments(lines: list[str], separator: str) -> list[str]:
    """The lines, with empty ones in place of comments."""
    starts = _COMMENT_STARTS
    return ["" if line[:1] in starts and is_comment(line, separator) else line for line in lines]


def lines_of(text: str, file: Path) -> list[str]:
    """The lines of a text, unless it has too many cells to hold in memory."""
    cells = text.count("\n") + max(map(text.count, ",;\t"))
    require_within(cells, limits.TABLE_FILE_BYTES // 10, "cells", file)
    return text.split("\n")


def find_separator(text: str, lines: list[str]) -> str:
    """The separator that lays bare the most numbers and dates."""
    if declared := _DECLARED.match(text):
        return declared[1]
    plain = (line[:2000] for line in lines if line.strip(" \t,;|") and not is_comment(line))
    top = list(itertools.islice(plain, SAMPLE_ROWS))
    sample = top[len(top) // 2 :][-20:]  # past any title

    def score(separator: str) -> tuple[int, int]:
        rows = [split_line(line, separator) for line in sample]
        cells = [cell for row in rows if len(row) > 1 for cell in row]
        values = sum(map(is_value, cells))
        return values, values - len(cells)

    present = [mark for mark in "\t;|," if 2 * sum(mark in line for line in sample) >= len(sample)]
    if not present:
        return SPACES
    if present == [","] and _is_one_column(top):
        return SPACES
    if present == [","] and score(SPACES)[0]:  # they may be decimal commas
        in_all = all("," in line for line in sample[:-2])
        return max(",", SPACES, key=lambda mark: (sum(score(mark)), in_all == (mark == ",")))
    return max(present, key=lambda mark: score(mark)[0])


def _is_one_column(lines: list[str]) -> bool:
    """Whether lines such as `3,8` are numbers with decimal commas, and not times with values."""
    number = re.compile(r"\s*-?\d{1,30}(?:,\d+)?\s*")
    data = list(itertools.takewhile(number.fullmatch, reversed(lines)))
    if 2 * len(data) < len(lines) or (len(data) < len(lines) and "," in lines[-len(data) - 1]):
        return False
    firsts = [int(line.partition(",")[0]) for line in data]
    in_order = firsts in (sorted(firsts), sorted(firsts, reverse=True))
    return not in_order or not all("," in line for line in data)


def split_line(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [quoted or word for quoted, word in _WORD.findall(line)]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return line.split(separator)


def word_spans(line: str) -> list[tuple[int, int]]:
    """Where each cell of a line begins and ends, if spaces part them."""
    return [word.span() for word in _WORD.finditer(line)]


def split_rows(lines: Iterable[str], separator: str, file: Path) -> Iterator[Row]:
    """The rows that hold anything, with the line on which each begins."""
    if separator == SPACES:
        for number, line in enumerate(lines, 1):
            plain = ":" not in line and line.replace(".", "").replace(" ", "").isdigit()
            if cells := line.split() if plain else split_line(line, SPACES):
                yield Row(number, cells)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                _require_closed_quote(cells, reader.line_num - done, separator, file, done + 1)
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield tuple.__new__(Row, (done + 1, cells))  # Row() is much slower
            done = reader.line_num
    except csv.Error:
        message = "has a cell that is too long. Look for an unclosed quote."
        raise InputError(message, file=file, line=done + 1) from None


def _require_closed_quote(
    cells: list[str], line_count: int, separator: str, file: Path, line: int
) -> None:
    # A note may span lines, but a stray quote would swallow rows of data.
    swallowed = max(
        (sum(map(is_value, cell.split(separator))) for cell in cells if separator in cell),
        default=0,
    )
    if swallowed or line_count > 20:
        raise InputError(
            "has a quote that is not closed. Close or remove it.", file=file, line=line
        )
