"""The options that say what a CSV file holds. Each is an argument of `save`."""

from collections.abc import Callable, Iterable
from pathlib import Path

import click

from overland.base.errors import InputError
from overland.cli.options import F

units_option = click.option(
    "--csv-units",
    type=click.Choice(["si", "us"], case_sensitive=False),
    default="si",
    help="Units of CSV files.",
)
dates_option = click.option(
    "--csv-dates", is_flag=True, help="Give dates in CSV files, in place of seconds."
)


def table_option(names: Iterable[str]) -> Callable[[F], F]:
    choices = list(names)
    return click.option(
        "--table",
        type=click.Choice(choices, case_sensitive=False),
        help=f"What CSV files hold; by default the {choices[0]}.",
    )


def require_csv(outputs: Iterable[Path], *, given: bool) -> None:
    """Refuse options for CSV files that would have no effect."""
    if given and not any(path.suffix.lower() == ".csv" for path in outputs):
        raise InputError("--table and the --csv options apply to a CSV file. Add -o NAME.csv.")
