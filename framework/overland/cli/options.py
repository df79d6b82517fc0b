"""Options that several commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from overland.base.errors import InputError
from overland.model.model import Model
from overland.model.reading import load, parse_toml

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI.")
units_option = click.option(
    "--units",
    type=click.Choice(["si", "us"], case_sensitive=False),
    default="si",
    help="Units of the summary and the plots.",
)
set_option = click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="PATH=VALUE",
    help="Change a value of the model, such as 'surfaces.*.friction.n=0.05'.",
)


def output_option(suffixes: str) -> Callable[[F], F]:
    return click.option(
        "-o",
        "--output",
        "outputs",
        multiple=True,
        type=FILE,
        metavar="FILE",
        help=f"Write {suffixes}, by suffix. May be repeated.",
    )


def read_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE words. A value is read as TOML if it can be, and else as text."""
    return {key: read_value(text) for key, text in split_assignments(assignments).items()}


def split_assignments(assignments: Iterable[str]) -> dict[str, str]:
    """KEY=VALUE words, with each value left as it was typed."""
    texts = {}
    for assignment in assignments:
        key, equals, text = assignment[1:].partition("=")
        if not equals:
            raise InputError(f"'{assignment}' has no value. Write it as KEY=VALUE.")
        texts[(assignment[0] + key).strip()] = text.strip()
    return texts


def read_value(text: str) -> Any:
    try:
        return parse_toml(f"value = {text}")["value"]
    except InputError:
        return text.strip()


def load_changed(file: Path, changes: Iterable[str]) -> Model:
    model, values = load(file), read_assignments(changes)
    return model.replace(values) if values else model
