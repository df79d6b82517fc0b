"""Where the surfaces of a model lie on the DEM, and the GeoTIFF that keeps this."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.model.terrain import Terrain
from overland.terrain.georeference import Georeference
from overland.terrain.rasters import gdal, geotiff, open_raster

FORMAT_VERSION = 1
_TAG = "overland_layout"
_BANDS = ("elevation", "surface", "top", "foot", "left_bank", "right_bank")


@attrs.frozen(eq=False, kw_only=True)
class Layout:
    """Its arrays cover a window of the DEM, and have NaN where they do not apply."""

    dem: Georeference
    window: tuple[slice, slice]
    names: list[str]
    """Of the surfaces. The channels come first, and the outlet's first of all."""
    to: list[int]
    """For each channel, the one that it drains into, or -1."""
    sources: list[tuple[str, int]]
    """The name and size of the DEM and of each map, by which to know them wherever they move."""
    elevation: Any
    surface: Any
    """The place in `names` of each cell's surface."""
    top: Any
    foot: Any
    """The fractions of that surface's length which the cell spans."""
    left_bank: Any
    right_bank: Any
    """For a channel's cell, the hillslopes that have the ground beside the bed."""

    @property
    def grid(self) -> Georeference:
        return self.dem.window(*self.window)

    def channel_lines(self) -> list[Array]:
        """Each channel as rows of x and y, from its top to the top of the next."""
        row, column = np.nonzero(self.surface < len(self.to))
        link = self.surface[row, column].astype(int)
        points = np.column_stack(self.grid.centre_of(row, column))
        ordered = points[np.lexsort((self.top[row, column], link))]
        lines = np.split(ordered, np.bincount(link).cumsum()[:-1])
        return [
            line if to < 0 else np.vstack([line, lines[to][:1]])
            for line, to in zip(lines, self.to, strict=True)
        ]

    def on_dem(self, values: Any) -> Any:
        """An array over the window, as one over the whole DEM."""
        whole = np.full(self.dem.shape, np.nan, np.float32)
        whole[self.window] = values
        return whole

    def encoded(self) -> bytes:
        about = {
            "format": FORMAT_VERSION,
            "names": self.names,
            "to": self.to,
            "sources": self.sources,
            "corner": [side.start for side in self.window],
            "dem": {key: getattr(self.dem, key) for key in ("transform", "shape", "unit")},
        }
        bands = {name: getattr(self, name) for name in _BANDS}
        tags = {_TAG: json.dumps(about)}
        return geotiff(bands, self.grid.transform, self.dem.crs, tags=tags, compression="zstd")


def read_layout(terrain: Terrain | None) -> Layout:
    if terrain is None or not (terrain.file or terrain.content):
        raise InputError(
            "is missing, so the surfaces have no place on a map. Make the model with "
            "`overland terrain`, and save it."
        )
    with contextlib.ExitStack() as stack:
        if terrain.file:
            dataset = stack.enter_context(open_raster(terrain.file))
        else:
            memory = stack.enter_context(gdal().MemoryFile(terrain.content))
            dataset = stack.enter_context(memory.open())
        try:
            return _decoded(json.loads(dataset.tags()[_TAG]), dataset)
        except (KeyError, TypeError, ValueError):
            raise InputError(
                "is not the .cells.tif that this release of `overland terrain` writes. Make the "
                "model again, or upgrade Overland.",
                file=terrain.file,
            ) from None


def _decoded(about: Mapping[str, Any], dataset: Any) -> Layout:
    if about["format"] != FORMAT_VERSION:
        raise ValueError
    (row, column), dem = about["corner"], about["dem"]
    return Layout(
        dem=Georeference(
            tuple(dem["transform"]), tuple(dem["shape"]), dataset.crs or None, dem["unit"]
        ),
        window=(slice(row, row + dataset.height), slice(column, column + dataset.width)),
        names=about["names"],
        to=about["to"],
        sources=[(name, size) for name, size in about["sources"]],
        **dict(zip(_BANDS, dataset.read(), strict=True)),
    )
