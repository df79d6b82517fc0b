"""Cuts a table out of text or rows: by the user's hints, and else as its layout is detected."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

import attrs

from overland.base.errors import InputError
from overland.files import cells, rows
from overland.files.layout import Layout, find_layout, is_footer, stated_layout
from overland.files.rows import Row
from overland.files.table import Table
from overland.files.table_hints import TableFile

_ROWS_AT_ONCE = 500
_COMMENT_MARK = re.compile(r"^\s*(?:#+|//|[%!;]+)")


def table_in_text(text: str, file: Path, hints: TableFile) -> Table:
    lines = rows.lines_of(text, file)
    del lines[hints.last_row or len(lines) :]
    above = max((hints.header_row or hints.first_row or 1) - 1, 0)
    separator = hints.separator or rows.find_separator(text, lines[above:] if above else lines)
    headed = min(hints.header_row or 0, len(lines))
    if headed and re.match(r"\s*(?:#+|//|[%!]+|;;)\s*\w", lines[headed - 1]):
        lines[headed - 1] = _COMMENT_MARK.sub("", lines[headed - 1])
    below = rows.without_comments(lines[headed:], separator)
    plain = itertools.chain(
        [""] * (headed - 1), lines[headed - 1 : headed] if headed else [], below
    )
    layout, data, rest = _parted(rows.split_rows(plain, separator, file), file, hints)
    if layout.headings is None and hints.header_row is None:
        layout = _layout_in_comments(layout, lines, data[0], separator)
    body: Iterator[Row] = itertools.chain(data, rest)
    if separator == rows.SPACES:
        layout = _fitted_to_words(layout, lines, data, file)
        body = _unshifted(body, layout, data, lines, file)
    table = _table(file, layout, data, body, hints)
    # Where commas part the cells the decimal mark is a point, and where semicolons do, a comma.
    if not table._marks and separator == ";":
        table._marks.update(",.")
    return table


def table_in_rows(found: Iterator[Row], file: Path, hints: TableFile) -> Table:
    within = itertools.takewhile(lambda row: row.line <= (hints.last_row or row.line), found)
    layout, data, rest = _parted(within, file, hints)
    return _table(file, layout, data, itertools.chain(data, rest), hints)


def _parted(
    found: Iterator[Row], file: Path, hints: TableFile
) -> tuple[Layout, list[Row], Iterator[Row]]:
    """The layout, the first rows of data, and the rest."""
    found = itertools.dropwhile(lambda row: row.line < (hints.header_row or 0), found)
    top = list(itertools.islice(found, rows.SAMPLE_ROWS))
    if not top and not hints.header_row:
        raise InputError("is empty. Export or save it again.", file=file)
    try:
        stated = hints.header_row
        layout = find_layout(top) if stated is None else stated_layout(top, stated)
    except InputError as error:
        raise error.in_file(file) from None
    below = itertools.chain(top[layout.first :], found)
    rest = itertools.dropwhile(lambda row: row.line < (hints.first_row or 0), below)
    if not (data := list(itertools.islice(rest, rows.SAMPLE_ROWS))):
        message = "has no rows of data. Export it again, or set `separator` or `header_row`."
        raise InputError(message + rows.shown(top), file=file)
    return layout, data, below


def _table(
    file: Path, layout: Layout, top: list[Row], data: Iterator[Row], hints: TableFile
) -> Table:
    """The table under some headings, without repeats of them or a footer."""
    headings = layout.headings.cells if layout.headings else [""] * max(len(r.cells) for r in top)
    body: Iterator[Row] = (row for row in data if row.cells != headings)
    if any(map(cells.is_value, top[0].cells)):
        body = _without_footer(body, top[0].cells)
    table = Table.from_rows(file, headings, body, layout.units)
    line = layout.headings.line if layout.headings else 0
    return attrs.evolve(table, decimal=hints.decimal, header_row=line)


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
        _COMMENT_MARK.sub("", line) if rows.is_comment(line, separator) else ""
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
        f"the headings cannot be matched to the {width} columns of data. Set `separator` or "
        "`header_row`, or set header_row = 0 and name the columns by number."
        + rows.shown([layout.headings, *data]),
        file=file,
        line=layout.headings.line,
    )


def _unshifted(
    data: Iterator[Row], layout: Layout, top: list[Row], lines: list[str], file: Path
) -> Iterator[Row]:
    """Where spaces part the cells, only straight columns can show which cell a short row lacks."""
    width = len(layout.headings.cells) if layout.headings else len(top[0].cells)
    full = [lines[row.line - 1] for row in top[:50] if len(row.cells) == width]
    ruler = rows.word_spans(full[0]) if full and "  " in full[0] else []
    if not all(_places(line, ruler) for line in full):
        ruler = []
    for row in data:
        if not 1 < len(row.cells) < width or is_footer(row.cells, ["0"]):
            yield row
        elif places := _places(lines[row.line - 1], ruler):
            placed = dict(zip(places, row.cells, strict=True))
            yield Row(row.line, [placed.get(column, "") for column in range(width)])
        else:
            raise InputError(
                f"has {len(row.cells)} of {width} cells, and spaces cannot show which is missing. "
                "Write NA in its place.",
                file=file,
                line=row.line,
            )


def _places(line: str, ruler: list[tuple[int, int]]) -> list[int]:
    """The column of each word, if all begin or end where a column does."""
    starts, ends = ({span[side]: i for i, span in enumerate(ruler)} for side in (0, 1))
    places = [ends.get(end, starts.get(start, -1)) for start, end in rows.word_spans(line)]
    return places if -1 not in places and len(set(places)) == len(places) else []
