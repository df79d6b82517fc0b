"""Prints for a person or for a script. Text is never read as markup."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from overland.files.summary import Summary, aligned, printable


def tell(message: str) -> None:
    """A warning, an error or progress, on standard error."""
    click.echo(printable(message), err=True)


def print_rows(rows: Iterable[Sequence[str]]) -> None:
    """Rows in aligned columns. A row's last cell may run on, and an empty row is a blank line."""
    for line in aligned(rows):
        click.echo(line)


def print_summary(summary: Summary, written: Iterable[Path] = ()) -> None:
    """A summary, and then the files that were written."""
    click.echo(summary)
    if rows := [("Wrote", str(path)) for path in written]:
        print_rows([(), *rows])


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
