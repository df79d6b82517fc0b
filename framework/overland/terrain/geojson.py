"""A basin as GeoJSON."""

import json
from collections import defaultdict
from typing import Any

import numpy as np

from overland.model.network import receiver_of
from overland.terrain.basin_data import BasinData
from overland.terrain.georeference import LONGITUDE_LATITUDE, Georeference, transformed
from overland.terrain.rasters import gdal


def basin_geojson(basin: BasinData) -> str:
    """In longitude and latitude (RFC 7946), unless the DEM has only local coordinates."""
    layout, grid = basin.layout, basin.layout.grid
    numbers = np.nan_to_num(layout.surface, nan=-1).astype(np.int32)
    whole = _outlines(np.minimum(numbers, 0), grid)[0]
    hills = _outlines(np.where(numbers < len(layout.to), -1, numbers), grid)
    lines = [_placed(line, grid).tolist() for line in layout.channel_lines()]
    features = [_feature("MultiPolygon", whole, name="basin", kind="basin", area_m2=basin.area)]
    for number, name in enumerate(layout.names):
        surface = basin.model.surfaces[name]
        if number < len(lines):  # a line needs two points
            kind, shape = "channel", ("LineString", lines[number] * (1 + (len(lines[number]) < 2)))
        else:
            kind, shape = "hillslope", ("MultiPolygon", hills[number])
        features.append(
            _feature(
                *shape,
                name=name,
                kind=kind,
                area_m2=basin.areas[name],
                length_m=surface.length,
                classes=", ".join(surface.classes),
                drains_to=receiver_of(surface),
            )
        )
    features.append(_feature("Point", lines[0][-1], name="outlet", kind="outlet"))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _feature(shape: str, coordinates: Any, /, **properties: Any) -> str:
    """A hillslope that is only the banks of a channel has no cell of its own, and no geometry."""
    geometry = {"type": shape, "coordinates": coordinates} if coordinates else None
    return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})


def _outlines(numbers: Any, grid: Georeference) -> dict[int, list[Any]]:
    """The polygons that each number from 0 up covers."""
    rasterio, polygons = gdal(), defaultdict(list)
    transform = rasterio.Affine(*grid.transform)
    for shape, number in rasterio.features.shapes(numbers, numbers >= 0, transform=transform):
        rings = (_placed(np.array(ring), grid) for ring in shape["coordinates"])
        polygons[int(number)].append([_wound(ring, not n) for n, ring in enumerate(rings)])
    return polygons


def _wound(ring: Any, anticlockwise: bool) -> Any:
    x, y = (ring - ring[0]).T
    return (ring if (x[:-1] @ y[1:] > x[1:] @ y[:-1]) == anticlockwise else ring[::-1]).tolist()


def _placed(points: Any, grid: Georeference) -> Any:
    if not grid.is_on_the_globe:
        return points.round(4)
    return transformed(points[:, 0], points[:, 1], grid.crs, LONGITUDE_LATITUDE).T.round(8)
