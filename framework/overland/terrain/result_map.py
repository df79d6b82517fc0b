"""The results of a run, on the ground."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import attrs
import numpy as np

from overland.base.errors import DataWarning, InputError, listing, suggest
from overland.base.physics import Array
from overland.files.atomic import require_writable, whole_file
from overland.files.display import Display, figures
from overland.files.figures import PICTURE_SUFFIXES, GivenAxes, save_figure
from overland.files.summary import Summarised, SummaryTable
from overland.model.model import Model
from overland.model.terrain import Terrain
from overland.routing.run_data import RunData
from overland.terrain.layout import Layout, read_layout
from overland.terrain.painting import paint
from overland.terrain.plots import plot_basin
from overland.terrain.quantities import QUANTITIES
from overland.terrain.quantity_plots import plot_quantities
from overland.terrain.rasters import geotiff

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@attrs.frozen(eq=False, repr=False)
class ResultMap(Summarised):
    """Indexed by a quantity, it gives an array in SI like the DEM, with NaN outside the basin."""

    SUFFIXES: ClassVar = (".tif", ".tiff", *PICTURE_SUFFIXES)

    _model: Model
    _layout: Layout
    _painted: Mapping[str, Any]

    def __repr__(self) -> str:
        return f"<ResultMap: {', '.join(self.quantities)}>"

    def __getitem__(self, quantity: str) -> Array:
        name = _known(quantity, self._painted)
        values: Array = self._layout.on_dem(self._painted[name])
        return values

    @property
    def quantities(self) -> tuple[str, ...]:
        return tuple(self._painted)

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """A panel for each quantity, over a hillshade."""
        return plot_quantities(self._layout, self._painted, Display(units), ax)

    def plot_basin(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """The hillslopes and channels, as `Basin.plot` draws them."""
        return plot_basin(self._layout, self._model, Display(units), ax)

    def save(self, path: str | os.PathLike[str], *, units: str = "si") -> None:
        """Write a picture, or a GeoTIFF on the DEM's grid with a band in SI for each quantity."""
        file, dem = Path(path), self._layout.dem
        require_savable([file], self._model, self._layout)
        if file.suffix.lower() in PICTURE_SUFFIXES:
            save_figure(self.plot(units=units), file)
            return
        bands = {name: self[name] for name in self._painted}
        content = geotiff(bands, dem.transform, dem.crs, units=[QUANTITIES[n].units for n in bands])
        with whole_file(file) as draft:
            draft.write_bytes(content)

    def statistics(self) -> dict[str, dict[str, float]]:
        """The least, mean and greatest value of each quantity over the cells, in SI."""
        return {
            name: {
                "least": float(np.nanmin(values)),
                "mean": float(np.nanmean(values, dtype=float)),
                "greatest": float(np.nanmax(values)),
            }
            for name, values in self._painted.items()
        }

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        rows = [
            (
                display.heading(title, kind),
                *(figures(display.value(v, kind), 3) for v in own.values()),
            )
            for name, own in self.statistics().items()
            for title, _, kind, *_ in [QUANTITIES[name]]
        ]
        return [SummaryTable("Maps", rows, ("On the cells", "Least", "Mean", "Greatest"))]


def map_result(result: RunData, *quantities: str) -> ResultMap:
    """Paint a run on the ground, if `delineate` or `overland terrain` made its model.

    The quantities are "runoff", "infiltration", "peak_depth", "net_erosion" and "rain". By
    default it paints all that the model has, but for rain that is the same everywhere.
    """
    model = result.model
    names, layout = chosen_quantities(model, quantities), layout_of(model)
    if not result.surfaces:
        raise InputError("This result was stored without its cells. Run its model again.")
    if lost := [name for name in layout.names if name not in model.surfaces]:
        message = (
            f"The map is blank for {listing(lost)}, which the model no longer has. Keep the names "
            "that `overland terrain` gave."
        )
        warnings.warn(message, DataWarning, stacklevel=2)
    return ResultMap(
        model, layout, {name: paint(result, layout, QUANTITIES[name]) for name in names}
    )


def layout_of(model: Model) -> Layout:
    terrain = model.terrain
    if terrain and terrain.file and model.origin and not terrain.file.exists():
        beside = model.origin.folder / terrain.file.name  # the folder of a stored result has moved
        terrain = Terrain(file=beside) if beside.exists() else terrain
    try:
        layout = read_layout(terrain)
    except InputError as error:
        raise error.under("terrain.file").in_file(model.file) from None
    if not model.surfaces.keys() & layout.names:
        message = "has none of this model's surfaces. Name the file that was written with it."
        raise InputError(message, key="terrain.file", file=model.file)
    return layout


def chosen_quantities(model: Model, given: Iterable[str]) -> list[str]:
    names = [_known(name, QUANTITIES) for name in given]
    if "net_erosion" in names and not model.erodes:
        raise InputError(
            "no surface has an erosion law, so there is no erosion to map. Add `erosion` or `site` "
            "to [classes.hillslopes].",
            file=model.file,
        )
    surfaces = model.surfaces.values()
    has = {
        "infiltration": any(own.infiltration for own in surfaces),
        "net_erosion": model.erodes,
        "rain": len(model.gauges) > 1 or any(own.rain for own in surfaces),
    }
    return names or [name for name in QUANTITIES if has.get(name, True)]


def require_savable(paths: Iterable[Path], model: Model, layout: Layout) -> None:
    """Nor may a map take the place of the DEM, or of a map of classes."""
    for path in paths:
        is_source = path.is_file() and (path.name, path.stat().st_size) in layout.sources
        require_writable([path], [*model.input_files(), *[path] * is_source], ResultMap.SUFFIXES)


def _known(given: str, names: Iterable[str]) -> str:
    name = str(given).strip().lower().replace("-", "_").replace(" ", "_")
    name = "net_erosion" if name == "erosion" else name
    if name not in names:
        raise InputError(f"there is no map of '{given}'. {suggest(name, names)}")
    return name
