"""Prints for a person or for a script. Text is never read as markup."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import click


def tell(message: str) -> None:
    """A warning, an error or progress, on standard error."""
    click.echo(_printable(message), err=True)


def print_rows(rows: Iterable[Sequence[str]]) -> None:
    """Rows in aligned columns. A row's last cell may run on, and an empty row is a blank line."""
    table = [[_printable(cell) for cell in row] for row in rows]
    widths: dict[int, int] = {}
    for row in table:
        for column, cell in enumerate(row[:-1]):
            widths[column] = max(widths.get(column, 0), len(cell))
    for row in table:
        click.echo("  ".join(c.ljust(widths.get(i, 0)) for i, c in enumerate(row)).rstrip())


def print_json(summary: Mapping[str, Any]) -> None:
    click.echo(json.dumps(_plain(summary), indent=2, default=str))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
