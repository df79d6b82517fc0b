"""`overland import`."""

from pathlib import Path

import click

from overland.cli import options
from overland.cli.console import print_json, print_rows
from overland.files.display import Display, time_quantity
from overland.model.importing import import_model


@click.command("import")
@click.argument("file", type=options.FILE)
@click.argument("assignments", metavar="[KEY=VALUE]...", nargs=-1)
@click.option("--rain", metavar="FILE", help="The rain file, such as KINEROS2's .pre.")
@click.option(
    "--duration",
    metavar="TIME",
    help="How long to route, such as '360 min'. By default the rain sets it.",
)
@click.option("--multipliers", metavar="FILE", help="KINEROS2's multiplier file.")
@click.option(
    "--type", metavar="NAME", help="The importer, such as rhem-web. By default the suffix picks it."
)
@click.option(
    "-o",
    "--output",
    required=True,
    type=options.FILE,
    metavar="MODEL.toml",
    help="The model file to write. Its rain files go beside it.",
)
@options.units_option
@options.json_option
def command(
    file: Path,
    assignments: tuple[str, ...],
    output: Path,
    units: str,
    as_json: bool,
    **named: str | None,
) -> None:
    """Convert another program's input, such as KINEROS2's.

    KEY=VALUE gives any other option of the importer: see `overland plugins kineros`.
    """
    given = {key: value for key, value in named.items() if value is not None}
    model, files, notes = import_model(
        file, output, **{**options.read_assignments(assignments), **given}
    )
    duration = model.settings.duration
    if as_json:
        print_json(
            {
                "surfaces": len(model.surfaces),
                "gauges": len(model.gauges),
                "outlet": model.outlet,
                "duration_s": duration,
                "files": files,
                "warnings": notes,
            }
        )
        return
    rows = [("Surfaces", f"{len(model.surfaces):,}"), ("Outlet", model.outlet)]
    if model.gauges:
        rows.append(("Gauges", f"{len(model.gauges):,}"))
    if duration is not None:
        rows.append(("Duration", Display(units).text(duration, time_quantity(duration))))
    if notes:
        rows.append(("Left out or simplified", f"{len(notes)}, listed at the top of {output.name}"))
    print_rows([*rows, *(("Wrote", str(path)) for path in files)])
