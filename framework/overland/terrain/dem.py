"""Reads a DEM into metres, with its units settled and its holes patched."""

import itertools
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from overland.base import units
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.terrain.georeference import LONGITUDE_LATITUDE, Georeference, require_few_cells
from overland.terrain.rasters import gdal, open_raster
from overland.terrain.vectors import read_lines

Warn = Callable[[str], None]

_UNDECLARED_MISSING = (-999, -9999, -32767, -32768, 32767, 65535)
_BEYOND_ANY_HEIGHT = 99_000
_SURVEY_FOOT = 1200 / 3937
_SMALLEST_PLAIN_CELL = 0.01
# Cells of public DEMs, in seconds of arc. As metres, nobody would choose any of these sizes.
_ARC_SECONDS = (1 / 27, 1 / 9, 1 / 3, 0.4, 0.75, 1, 1.5, 2, 3, 6, 7.5, 15, 30)
_VERTICAL_UNIT = re.compile(r'VERT_?CS\[.*?UNIT\["([^"]+)"')


@attrs.frozen(eq=False)
class Dem:
    heights: Array
    """m, with NaN outside the ground."""
    grid: Georeference
    height_unit: float
    """Metres in a unit of the file's heights."""
    patched: Any
    """Whether each cell was a hole."""


def read_dem(
    file: Path, warn: Warn, *, crs: Any, map_units: str | None, height_units: str | None
) -> Dem:
    with open_raster(file) as dataset:
        require_few_cells(dataset.height, dataset.width, file)
        if dataset.count >= 3 and dataset.dtypes[0] == "uint8":
            raise InputError("is a colour picture, not heights. Give the DEM itself.", file=file)
        grid = _georeference(dataset, warn, crs, map_units)
        height_unit = _height_unit(dataset, grid, height_units or _esri_height_units(file))
        heights = dataset.read(1, out_dtype="float64")
        missing = (dataset.read_masks(1) == 0) | np.isnan(heights)
        scale, offset = dataset.scales[0], dataset.offsets[0]
    missing |= np.isin(heights, _UNDECLARED_MISSING)
    heights = heights * scale + offset
    missing |= np.abs(heights) > _BEYOND_ANY_HEIGHT
    heights[missing] = np.nan
    if missing.all() or np.nanmin(heights) == np.nanmax(heights):
        raise InputError("has no heights that differ, so no water can run. Check the export.")
    heights *= height_unit
    return Dem(heights, grid, height_unit, _patch_holes(heights, missing))


def unit_name(metres: float) -> str:
    names = {1.0: "m", 0.3048: "ft", _SURVEY_FOOT: "US survey ft", 0.01: "cm", 0.001: "mm"}
    return next((names[size] for size in names if abs(metres / size - 1) < 1e-7), f"{metres:g} m")


def _metres_in(name: str, key: str) -> float:
    words = set(re.findall("[a-z]+", name.lower()))
    if words & {"ftus", "usft"} or (words & {"us", "survey"} and words & {"ft", "foot", "feet"}):
        return _SURVEY_FOOT
    try:
        return float(units.convert(1.0, name, "m"))
    except InputError:
        raise InputError(f"'{name}' is not a length. Give m, ft or us-ft.", key=key) from None


def _read_crs(given: Any) -> Any:
    """From a code or from WKT alone, since GDAL would also open a file or a URL."""
    rasterio, text = gdal(), str(given).strip()
    code = re.fullmatch(r"(?i)(?:epsg:)?(\d+(?:\+\d+)?)", text)
    try:
        with rasterio.Env():
            if code:
                return rasterio.CRS.from_user_input(f"EPSG:{code[1]}")
            return rasterio.CRS.from_wkt(text)
    except ValueError:
        message = f"'{text[:60]}' is not known. Give an EPSG code, such as EPSG:32613, or WKT."
        raise InputError(message, key="crs") from None


def _georeference(dataset: Any, warn: Warn, crs: Any, map_units: str | None) -> Georeference:
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise InputError("does not say how large its cells are. Export it with its georeference.")
    crs = (dataset.crs or None) if crs is None else _read_crs(crs)
    grid = Georeference(tuple(dataset.transform)[:6], dataset.shape, crs, 1.0)
    west, south, east, north = grid.bounds
    fits_globe = west >= -181 and east <= 361 and south >= -90.1 and north <= 90.1
    if map_units is not None:
        if map_units.lower().startswith("deg"):
            crs = crs if grid.in_degrees else _read_crs(LONGITUDE_LATITUDE)
            grid = attrs.evolve(grid, crs=crs)
        else:
            unit = _metres_in(map_units, "map_units")
            agrees = crs and crs.is_projected and abs(crs.linear_units_factor[1] / unit - 1) < 1e-4
            grid = attrs.evolve(grid, crs=crs if agrees else None, unit=unit)
    elif crs is None and fits_globe and (size := max(dataset.res)) < _SMALLEST_PLAIN_CELL:
        if not np.isclose(3600 * size, _ARC_SECONDS, 1e-3, 0).any():
            raise InputError(
                f"has no coordinate system, and cells of {size:g}, which may be degrees. Say "
                "which, with --map-units degrees or --map-units m."
            )
        warn(
            f"The DEM has no coordinate system, but it has {3600 * size:.3g}-arc-second "
            "cells, so it is read in degrees (WGS 84). Confirm that with --map-units degrees, or "
            "give the true units."
        )
        grid = attrs.evolve(grid, crs=_read_crs(LONGITUDE_LATITUDE))
    elif crs is not None and not grid.in_degrees:
        grid = attrs.evolve(grid, unit=crs.units_factor[1])
    if grid.in_degrees and not fits_globe:
        raise InputError(
            f"is said to be in degrees, but reaches {grid.text(east, north)}. Give its true "
            "coordinate system with --crs, or its units with --map-units."
        )
    return grid


def _esri_height_units(file: Path) -> str | None:
    """From the Zunits line of an old ArcInfo projection file, which GDAL passes over."""
    projection = file.with_suffix(".prj")
    text = projection.read_text("latin-1") if projection.is_file() else ""
    found = re.search(r"(?i)Zunits\s+(feet|meters)", text)
    return found[1] if found else None


def _height_unit(dataset: Any, grid: Georeference, given: str | None) -> float:
    in_crs = _VERTICAL_UNIT.search(grid.crs.to_wkt()) if grid.crs else None
    label = given or dataset.units[0] or (in_crs[1] if in_crs else None)
    if label:
        try:
            return _metres_in(label, "height_units")
        except InputError:
            if given:
                raise
            problem = f"its heights are labelled '{label}'"
    elif grid.unit == 1:
        return 1.0
    else:
        problem = f"its map is in {unit_name(grid.unit)}, and its heights have no units"
    raise InputError(f"{problem}. Say which they are in, with --height-units ft or m.")


def _patch_holes(heights: Array, missing: Any) -> Any:
    """Interpolate across missing cells that ground surrounds, lest they swallow a stream."""
    if not missing.any():
        return missing
    from scipy import ndimage

    holes = ndimage.binary_fill_holes(~missing, np.ones((3, 3))) & missing
    if holes.any():
        base = np.nanmin(heights)  # GDAL interpolates in single precision
        relief = np.where(missing, 0, heights - base).astype(np.float32)
        reach = 2 * ndimage.distance_transform_cdt(holes).max() + 2
        relief = gdal().fill.fillnodata(relief, (~missing).astype(np.uint8), float(reach))
        heights[holes] = relief[holes] + base
    return holes


def cut_embankments(dem: Dem, file: Path) -> None:
    """Lower the ground along each line to an even grade between the heights at its two ends."""
    for number, line in enumerate(read_lines(file, dem.grid), 1):
        corners = np.column_stack(dem.grid.place(*line.T))
        if not ((corners >= 0) & (corners < dem.grid.shape)).all():
            raise InputError(f"line {number} runs off the DEM. Check its coordinates.", file=file)
        points = np.concatenate(
            [
                np.linspace(start, end, 2 * int(np.abs(end - start).max()) + 2)
                for start, end in itertools.pairwise(corners)
            ]
        )
        cells = tuple(points.astype(int).T)
        along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
        grade = np.interp(along, along[[0, -1]], dem.heights[cells][[0, -1]])
        if np.isnan(grade).any():
            raise InputError(f"line {number} ends on a missing height. Move its end.", file=file)
        with np.errstate(invalid="ignore"):
            np.minimum.at(dem.heights, cells, grade)
