"""Where a grid lies on the map, and how large its cells are on the ground."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from overland import limits
from overland.base.errors import InputError

LONGITUDE_LATITUDE = "EPSG:4326"
_EQUATORIAL_RADIUS, _ECCENTRICITY_SQUARED = 6378137.0, 0.00669437999014  # WGS 84
_TRUE_TO_SCALE = 0.003  # UTM and state planes stay within this, and are taken at their word


@attrs.frozen
class Georeference:
    """Rows and columns count from 0 at the corner of the first cell, and may be fractions."""

    transform: tuple[float, ...]
    """x = a column + b row + c, and y = d column + e row + f."""
    shape: tuple[int, int]
    crs: Any
    """A rasterio CRS, or None for local coordinates."""
    unit: float
    """Metres in a unit of a map that is not in degrees."""

    @property
    def in_degrees(self) -> bool:
        return bool(self.crs and self.crs.is_geographic)

    @property
    def is_on_the_globe(self) -> bool:
        return bool(self.crs and (self.crs.is_projected or self.crs.is_geographic))

    @property
    def is_mirrored(self) -> bool:
        """Whether the array, printed with its first row on top, shows the ground from below."""
        a, b, _, d, e, _ = self.transform
        return a * e - b * d > 0

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        rows, columns = self.shape
        x, y = self.point(np.array([0, 0, rows, rows]), np.array([0, columns, 0, columns]))
        return x.min(), y.min(), x.max(), y.max()

    def point(self, row: Any, column: Any) -> tuple[Any, Any]:
        a, b, c, d, e, f = self.transform
        return a * column + b * row + c, d * column + e * row + f

    def centre_of(self, row: Any, column: Any) -> tuple[Any, Any]:
        return self.point(row + 0.5, column + 0.5)

    def place(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The row and column of a point."""
        a, b, c, d, e, f = self.transform
        determinant = a * e - b * d
        return (a * (y - f) - d * (x - c)) / determinant, (e * (x - c) - b * (y - f)) / determinant

    def holds(self, x: float, y: float, margin: float = 0) -> bool:
        """Whether a point is on the grid, or within `margin` cells of it."""
        sides = zip(self.place(x, y), self.shape, strict=True)
        return all(-margin <= place <= size + margin for place, size in sides)

    def window(self, rows: slice, columns: slice) -> Georeference:
        a, b, _, d, e, _ = self.transform
        x, y = self.point(rows.start, columns.start)
        shape = rows.stop - rows.start, columns.stop - columns.start
        return attrs.evolve(self, transform=(a, b, x, d, e, y), shape=shape)

    def spacing(self) -> tuple[float, float]:
        """Ground distances (m) between rows and between columns, at the middle of the grid."""
        a, b, _, d, e, _ = self.transform
        nominal = math.hypot(b, e) * self.unit, math.hypot(a, d) * self.unit
        if not self.is_on_the_globe:
            return nominal
        x, y = self.point(
            self.shape[0] / 2 + np.array([-0.5, 0.5, 0, 0]),
            self.shape[1] / 2 + np.array([0, 0, -0.5, 0.5]),
        )
        if self.in_degrees:
            return _ground_distances(x, y)
        ground = _ground_distances(*transformed(x, y, self.crs, LONGITUDE_LATITUDE))
        return nominal if np.allclose(ground, nominal, _TRUE_TO_SCALE, 0) else ground

    def rounded(self, x: float, y: float) -> tuple[float, float]:
        """A point to a hundredth of a cell or so."""
        a, _, _, d, _, _ = self.transform
        digits = max(2 - math.floor(math.log10(math.hypot(a, d))), 1)
        return round(float(x), digits), round(float(y), digits)

    def text(self, x: float, y: float) -> str:
        """A point as --outlet takes it."""
        return "{:.12g} {:.12g}".format(*self.rounded(x, y))


def transformed(x: Any, y: Any, source: Any, target: Any) -> Any:
    """Points in another coordinate system, as a row of x and a row of y."""
    from rasterio.warp import transform

    try:
        return np.array(transform(source, target, np.ravel(x), np.ravel(y)))
    except Exception as error:  # rasterio has no public class for PROJ's errors
        raise InputError(
            f"its coordinates do not fit its coordinate system ({error}). Correct one of them."
        ) from None


def _ground_distances(longitude: Any, latitude: Any) -> tuple[float, float]:
    """Between the first two points and the last two, by the ellipsoid's radii of curvature."""
    middle = math.radians(np.mean(latitude))
    squeeze = 1 - _ECCENTRICITY_SQUARED * math.sin(middle) ** 2
    east = np.radians((np.diff(longitude)[::2] + 180) % 360 - 180) * math.cos(middle)
    north = np.radians(np.diff(latitude)[::2]) * (1 - _ECCENTRICITY_SQUARED) / squeeze
    first, second = np.hypot(east, north) * _EQUATORIAL_RADIUS / math.sqrt(squeeze)
    return float(first), float(second)


def require_few_cells(rows: int, columns: int, file: Path) -> None:
    if rows * columns > limits.TERRAIN_CELLS:
        raise InputError(
            f"has {rows:,} by {columns:,} cells, over the limit of {limits.TERRAIN_CELLS:,}. "
            "Clip it to the basin, or resample it to larger cells.",
            file=file,
        )
