"""`overland run`."""

from pathlib import Path

import click

from overland.cli import csv_options, options
from overland.cli.console import print_json, print_summary
from overland.files.atomic import require_writable
from overland.files.figures import PICTURE_SUFFIXES, save_figure
from overland.files.saving import require_dated
from overland.routing.result import TABLES, Result
from overland.routing.summary import run_values


@click.command("run")
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@options.output_option(".csv, .nc, .png, .svg, .pdf, or a report as .html")
@options.set_option
@click.option("--fields", is_flag=True, help="Put the flow over x and t in the netCDF file.")
@click.option("--regimes", type=options.FILE, metavar="FILE", help="Plot the x-t map of regimes.")
@click.option("--water-surface", type=options.FILE, metavar="FILE", help="Plot it over the bed.")
@click.option(
    "--at", "times", multiple=True, metavar="TIME", help='A time for that plot, such as "20 min".'
)
@click.option(
    "--check/--no-check",
    default=None,
    help="Estimate the numerical error by a finer run. By default, if that takes under 2 s.",
)
@options.units_option
@csv_options.table_option(TABLES)
@csv_options.units_option
@csv_options.dates_option
@options.json_option
def command(
    model_file: Path,
    outputs: tuple[Path, ...],
    changes: tuple[str, ...],
    fields: bool,
    regimes: Path | None,
    water_surface: Path | None,
    times: tuple[str, ...],
    check: bool | None,
    units: str,
    table: str | None,
    csv_units: str,
    csv_dates: bool,
    as_json: bool,
) -> None:
    """Route a storm."""
    model = options.load_changed(model_file, changes)
    maps = [path for path in (regimes, water_surface) if path]
    if times and not water_surface:
        raise click.UsageError("--at gives the times of a plot. Add --water-surface FILE.")
    require_writable(outputs, model.input_files(), Result.SUFFIXES)
    require_writable(maps, model.input_files(), PICTURE_SUFFIXES)
    csv_options.require_csv(outputs, given=bool(table) or csv_units != "si" or csv_dates)
    if csv_dates:
        require_dated(model.start)
    fields = fields or bool(maps) or table == "fields"
    result = model.run(fields=fields, check="auto" if check is None else check)
    for path in outputs:
        result.save(path, units=units, table=table, csv_units=csv_units, csv_dates=csv_dates)
    if regimes:
        save_figure(result.plot_regimes(units=units), regimes)
    if water_surface:
        save_figure(result.plot_water_surface(times, units=units), water_surface)
    if as_json:
        print_json(run_values(result))
    else:
        print_summary(result.summary(units=units), [*outputs, *maps])
