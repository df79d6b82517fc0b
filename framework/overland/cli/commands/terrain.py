"""`overland terrain`."""

import itertools
from pathlib import Path
from typing import Any

import click

from overland.cli import options
from overland.cli.console import print_json, print_summary
from overland.files.atomic import require_writable
from overland.model.terrain import Terrain
from overland.terrain.basin import Basin
from overland.terrain.delineate import delineate
from overland.terrain.summary import basin_values


@click.command("terrain")
@click.argument("dem")
@click.option(
    "--outlet",
    nargs=2,
    type=float,
    metavar="X Y",
    help="In the DEM's coordinates. Without it, the largest basin is taken.",
)
@click.option(
    "--threshold",
    metavar="AREA",
    help="The drainage area at which channels begin, such as '2 ha'. By default 5 % of the basin.",
)
@click.option(
    "--settings", type=options.FILE, metavar="FILE", help="Rain, friction, soils and their maps."
)
@options.output_option("the model as .toml, the shapes as .geojson, or a map as .png, .svg or .pdf")
@click.option("--snap", metavar="LENGTH", help="How far the outlet may move to reach a stream.")
@click.option("--cuts", metavar="FILE", help="GeoJSON lines along culverts, to cut embankments.")
@click.option("--crs", metavar="EPSG:CODE", help="The coordinate system, if the DEM has none.")
@click.option("--map-units", metavar="UNITS", help="Of the coordinates: m, ft, us-ft or degrees.")
@click.option("--height-units", metavar="UNITS", help="Of the heights: m, ft or us-ft.")
@click.option(
    "--flow-width/--no-flow-width",
    default=True,
    help="Let water gather in the hollows of a hillslope (the default), or cover it all.",
)
@options.units_option
@options.json_option
def command(dem: str, outputs: tuple[Path, ...], units: str, as_json: bool, **given: Any) -> None:
    """Make a model of the basin above an outlet, from a DEM.

    DEM is a GeoTIFF or an ESRI ASCII grid. Without -o, the model is named after it.
    """
    require_writable(outputs, [Path(dem), *filter(None, [given["settings"]])], Basin.SUFFIXES)
    basin = delineate(dem, **given)
    written = []
    for path in outputs or [_free_name(Path(dem).stem)]:
        basin.save(path, units=units)
        written += [path, Terrain.file_beside(path)] if path.suffix.lower() == ".toml" else [path]
    if as_json:
        print_json({**basin_values(basin), "files": written})
    else:
        print_summary(basin.summary(units=units), written)


def _free_name(stem: str) -> Path:
    """A model that nobody asked for by name must not replace one that may have been edited."""
    names = (Path(f"{stem}-{n}.toml" if n > 1 else f"{stem}.toml") for n in itertools.count(1))
    return next(own for own in names if not (own.exists() or Terrain.file_beside(own).exists()))
