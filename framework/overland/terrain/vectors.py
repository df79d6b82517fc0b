"""Reads GeoJSON into the coordinates of a DEM."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from overland import limits
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.text import read_text
from overland.terrain.georeference import LONGITUDE_LATITUDE, Georeference, transformed
from overland.terrain.rasters import local_file

_NESTING = {"LineString": 0, "Polygon": 1}


class Polygon(NamedTuple):
    rings: list[Array]
    properties: dict[str, Any]


def read_lines(file: Path, grid: Georeference) -> list[Array]:
    """Each line as rows of x and y."""
    return [line for line, _ in _read(file, grid, "LineString")]


def read_polygons(file: Path, grid: Georeference) -> list[Polygon]:
    return [Polygon(*found) for found in _read(file, grid, "Polygon")]


def _read(file: Path, grid: Georeference, kind: str) -> list[tuple[Any, dict[str, Any]]]:
    text = read_text(local_file(file), limits.TABLE_FILE_BYTES)
    try:
        document = json.loads(text)
        source = _named_crs(document)
        found = [
            (_on_grid(part, _NESTING[kind], source, grid), dict(feature.get("properties") or {}))
            for feature in document.get("features", [document])
            for part in _parts(feature.get("geometry", feature), kind)
        ]
    except InputError as error:
        raise error.in_file(file) from None
    except (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError) as error:
        message = f"is not valid GeoJSON ({error}). Export it as GeoJSON from your GIS."
        raise InputError(message, file=file) from None
    if not found:
        raise InputError(f"holds no {kind}. Export the layer that does.", file=file)
    return found


def _parts(geometry: Any, kind: str) -> Iterator[Any]:
    if geometry is None:
        return
    if geometry["type"] == kind:
        yield geometry["coordinates"]
    elif geometry["type"] == f"Multi{kind}":
        yield from geometry["coordinates"]
    for member in geometry.get("geometries", ()):
        yield from _parts(member, kind)


def _named_crs(document: Any) -> str | None:
    """From the `crs` member of GeoJSON before RFC 7946, which GIS programs still write."""
    if not document.get("crs"):
        return None
    name = str(document["crs"].get("properties", {}).get("name", ""))
    if name.upper().endswith("CRS84"):
        return LONGITUDE_LATITUDE
    if code := re.search(r"(?i)EPSG\b.*?(\d+)$", name):
        return f"EPSG:{code[1]}"
    raise InputError("its crs is not an EPSG code, and links are never followed. Give a code.")


def _on_grid(coordinates: Any, nesting: int, source: str | None, grid: Georeference) -> Any:
    if nesting:
        return [_on_grid(part, nesting - 1, source, grid) for part in coordinates]
    points = np.array([point[:2] for point in coordinates], dtype=float)
    if len(points) < 2 or not np.isfinite(points).all():
        raise ValueError("a line or ring lacks points")
    if source is None and (np.abs(points) <= (180, 90)).all():
        source = LONGITUDE_LATITUDE
    if source is None or not grid.is_on_the_globe:
        return points
    return transformed(points[:, 0], points[:, 1], source, grid.crs).T
