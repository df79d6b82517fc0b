"""`overland events`."""

from pathlib import Path
from typing import Any

import click

from overland.base.errors import InputError
from overland.cli import csv_options, options
from overland.cli.console import print_json, print_summary
from overland.files.atomic import require_writable
from overland.studies.events.events import events
from overland.studies.events.result import TABLES, EventsResult
from overland.studies.events.tables import events_values


@click.command("events")
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@click.argument("storms", type=options.FILE)
@click.argument("hints", metavar="[KEY=VALUE]...", nargs=-1)
@click.option(
    "--compare",
    "others",
    multiple=True,
    type=options.FILE,
    metavar="MODEL",
    help="Another scenario to run on the same storms. May be repeated.",
)
@options.output_option(".csv, .nc, .png, .svg, .pdf, or a report as .html")
@options.set_option
@click.option(
    "--dry", "dry_spell", metavar="TIME", help="The dry spell that parts storms; by default 6 h."
)
@click.option("--years", type=float, help="The length of the record, if its dates do not tell.")
@click.option("--workers", type=click.IntRange(1), help="Processes to use; by default one a core.")
@options.units_option
@csv_options.table_option(TABLES)
@csv_options.units_option
@options.json_option
def command(
    model_file: Path,
    storms: Path,
    others: tuple[Path, ...],
    outputs: tuple[Path, ...],
    changes: tuple[str, ...],
    hints: tuple[str, ...],
    units: str,
    table: str | None,
    csv_units: str,
    as_json: bool,
    **settings: Any,
) -> None:
    """Run every storm of a record, for annual means and return periods.

    STORMS is a CLIGEN or RHEM storm file, or any long record of rain. The hints say how to read
    it, as for `overland rain`.
    """
    files = model_file, *others
    names = [file.stem for file in files]
    if len(set(names)) < len(names):
        names = list(map(str, files))
    if len(set(names)) < len(names):
        raise InputError("a model is given twice. Name each scenario's file once.")
    models = dict(zip(names, (options.load_changed(file, changes) for file in files), strict=True))
    inputs = [storms, *(file for model in models.values() for file in model.input_files())]
    require_writable(outputs, inputs, EventsResult.SUFFIXES)
    csv_options.require_csv(outputs, given=bool(table) or csv_units != "si")

    result = events(models, {**options.read_assignments(hints), "file": storms}, **settings)

    for path in outputs:
        result.save(path, units=units, table=table, csv_units=csv_units)
    if as_json:
        print_json(events_values(result))
    else:
        print_summary(result.summary(units=units), outputs)
