"""The summary of a model or result: a few tables, shown as text or as HTML."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple, Self

from overland.files.display import Display

Row = Sequence[str]

MOST_ROWS = 20
_LEFT = ' style="text-align:left"'  # Jupyter sets every cell to the right


class SummaryTable(NamedTuple):
    """Rows of text. Without headings, the first cell of each row says what the others are."""

    title: str
    rows: Sequence[Row]
    headings: Row = ()
    omitted: int = 0
    """How many more rows there would be."""

    def text(self) -> str:
        rows = [self.headings, *self.rows] if self.headings else self.rows
        return "\n".join([*aligned(rows), *self._remainder()])

    def html(self) -> str:
        width = max(map(len, [self.headings, *self.rows]))
        head = _html_row(self.headings, width, labels=width) if self.headings else ""
        body = [_html_row(row, width, labels=0 if self.headings else 1) for row in self.rows]
        body += [_html_row([note], width, labels=0) for note in self._remainder()]
        return f"<table><thead>{head}</thead><tbody>\n{''.join(body)}</tbody></table>"

    def _remainder(self) -> list[str]:
        return [f"and {self.omitted:,} more"] if self.omitted > 0 else []


class Summary(str):
    """Text to print, which a notebook shows as tables."""

    tables: list[SummaryTable]
    warnings: Sequence[str]

    def __new__(cls, tables: Iterable[SummaryTable], warnings: Sequence[str] = ()) -> Self:
        filled = [table for table in tables if table.rows]
        summary = super().__new__(cls, "\n\n".join(table.text() for table in filled))
        summary.tables, summary.warnings = filled, warnings
        return summary

    def __getnewargs__(self) -> Any:
        return self.tables, self.warnings

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        parts = [f"<p><b>{escape(table.title)}</b></p>{table.html()}" for table in self.tables]
        parts += [f"<p><b>Warning:</b> {escape(text)}</p>" for text in self.warnings[:MOST_ROWS]]
        # The classes stop a notebook from reading a user's dollar signs as mathematics.
        return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


class Summarised:
    """Gives `summary()`, and the same tables in a notebook, to a class that has `_summary`."""

    __slots__ = ()

    def summary(self, *, units: str = "si", most: int = MOST_ROWS) -> Summary:
        """The main figures as text, in "si" or "us" units, with at most `most` rows a table."""
        return Summary(self._summary(Display(units), most), self._warnings())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    def _summary(self, display: Display, most: int) -> Iterable[SummaryTable]:
        raise NotImplementedError

    def _warnings(self) -> Sequence[str]:
        return ()


def aligned(rows: Iterable[Row]) -> list[str]:
    """Rows as lines in aligned columns. A row's last cell may run on."""
    table = [[printable(cell) for cell in row] for row in rows]
    widths: dict[int, int] = {}
    for row in table:
        for column, cell in enumerate(row[:-1]):
            widths[column] = max(widths.get(column, 0), len(cell))
    return [
        "  ".join(cell.ljust(widths.get(column, 0)) for column, cell in enumerate(row)).rstrip()
        for row in table
    ]


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that a terminal does not act on them."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def _html_row(row: Row, width: int, *, labels: int) -> str:
    cells = []
    for column, text in enumerate(row):
        tag = "th" if column < labels else "td"
        span = f' colspan="{width - column}"' if column == len(row) - 1 < width - 1 else ""
        cells.append(f"<{tag}{span}{_LEFT}>{escape(printable(text))}</{tag}>")
    return f"<tr>{''.join(cells)}</tr>\n"
