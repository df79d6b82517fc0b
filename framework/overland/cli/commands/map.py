"""`overland map`."""

from pathlib import Path

import click

from overland.base.errors import InputError
from overland.cli import options
from overland.cli.console import print_json, print_summary
from overland.routing.result import load_result
from overland.terrain.result_map import chosen_quantities, layout_of, map_result, require_savable


@click.command("map")
@click.argument("file", metavar="MODEL", type=options.FILE)
@click.argument("quantities", metavar="[QUANTITY]...", nargs=-1)
@options.output_option("a GeoTIFF as .tif, or a picture as .png, .svg or .pdf")
@options.set_option
@options.units_option
@options.json_option
def command(
    file: Path,
    quantities: tuple[str, ...],
    outputs: tuple[Path, ...],
    changes: tuple[str, ...],
    units: str,
    as_json: bool,
) -> None:
    """Paint a run's runoff, infiltration, depth or erosion on the ground.

    MODEL comes from `overland terrain`, or is the .nc of its run. A QUANTITY is runoff,
    infiltration, peak_depth, net_erosion or rain. By default, all that the model has are painted.
    """
    stored = load_result(file) if file.suffix.lower() == ".nc" else None
    if stored and changes:
        raise InputError("is a finished run, which --set cannot change. Give its model.", file=file)
    model = stored.model if stored else options.load_changed(file, changes)
    names = chosen_quantities(model, quantities)
    require_savable(outputs, model, layout_of(model))
    painted = map_result(stored if stored and stored.surfaces else model.run(), *names)
    for path in outputs:
        painted.save(path, units=units)
    if as_json:
        print_json({**painted.statistics(), "files": outputs})
    else:
        print_summary(painted.summary(units=units), outputs)
