"""Maps of soil or land cover, which give each cell its classes."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np

from overland.base.declared import Declared
from overland.base.errors import InputError, listing, suggest
from overland.base.frozen_map import FrozenMap
from overland.base.parameters import parameter
from overland.files.display import Display, area_quantity
from overland.files.relative_paths import read_path
from overland.terrain.drainage import Catchment
from overland.terrain.georeference import Georeference
from overland.terrain.rasters import first_bytes, gdal, local_file, open_raster
from overland.terrain.vectors import read_polygons

_ANY_PLANE = "EPSG:3857"  # for both sides of a warp that only resamples
_MOST_LISTED = 100


def _read_file(given: Any) -> Path:
    path = read_path(given)
    if not path.is_file():
        local_file(given)
    return path


def _code(value: Any) -> str | None:
    """The same for 12, 12.0 and "12"."""
    if isinstance(value, float):
        return None if np.isnan(value) else f"{value:.15g}"
    return None if value is None else str(value).strip()


def _read_codes(given: Any) -> Mapping[str, str]:
    if not (isinstance(given, Mapping) and all(isinstance(v, str) for v in given.values())):
        raise InputError('must give each code the name of a class, as { 1 = "loam", 2 = "clay" }.')
    return FrozenMap({str(_code(code)): name for code, name in given.items()})


@attrs.frozen(kw_only=True)
class ClassMap(Declared):
    """A table [maps.NAME] of the settings."""

    file: Path = parameter(convert=_read_file, doc="A raster of codes, or GeoJSON polygons.")
    field: str | None = parameter(default=None, doc="The property of a polygon that is its code.")
    codes: Mapping[str, str] = parameter(
        default=FrozenMap({}), convert=_read_codes, doc="The class of each code that names none."
    )
    default: str | None = parameter(default=None, doc="The class of gaps and unknown codes.")


class Ground(NamedTuple):
    classes: list[tuple[str, ...]]
    """Each combination that occurs, with a class from every map."""
    of_cell: Any
    """The number of the combination on each cell of the catchment."""


def classify(maps: Mapping[str, ClassMap], known: Collection[str], catchment: Catchment) -> Ground:
    ground = Ground([()], np.zeros(len(catchment.row), np.int32))
    for label, own in maps.items():
        try:
            names, of_cell = _classes_on(own, known, catchment)
        except InputError as error:
            raise error.under(f"maps.{label}") from None
        found, numbers = np.unique(ground.of_cell * len(names) + of_cell, return_inverse=True)
        joined = [(*ground.classes[n // len(names)], names[n % len(names)]) for n in found]
        ground = Ground(joined, numbers.astype(np.int32))
    return ground


def _classes_on(
    source: ClassMap, known: Collection[str], catchment: Catchment
) -> tuple[list[str], Any]:
    named = {f"codes.{code}": name for code, name in source.codes.items()}
    for key, name in {**named, "default": source.default}.items():
        if name is not None and name not in known:
            raise InputError(f"no class is named '{name}'. Add a table [classes.{name}].", key=key)
    is_json = first_bytes(source.file).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    codes, of_cell = (_polygon_codes if is_json else _raster_codes)(source, catchment)
    areas = np.bincount(of_cell, minlength=len(codes)) * catchment.cell_area
    present = np.flatnonzero(areas)
    if all(codes[number] is None for number in present):
        raise InputError(
            "covers none of the basin. Check that it has the right coordinate system; if it or "
            "the DEM has none, both need the same coordinates.",
            file=source.file,
        )
    names = {
        number: source.codes.get(code or "", code if code in known else source.default)
        for number in present
        for code in [codes[number]]
    }
    if unknown := sorted((n for n in present if names[n] is None), key=lambda n: -areas[n]):
        faults = (
            ("gaps in the map" if codes[n] is None else f"code '{codes[n]}'")
            + f" ({Display().text(areas[n], area_quantity(areas[n]))})"
            for n in unknown
        )
        raise InputError(
            f"there is no class for {listing(faults, _MOST_LISTED)}. Give each code a class under "
            '`codes`, or name one for them all, as default = "loam".'
        )
    distinct = sorted(set(map(str, names.values())))
    numbers = np.zeros(len(codes), np.int32)
    numbers[present] = [distinct.index(str(names[number])) for number in present]
    return distinct, numbers[of_cell]


def _polygon_codes(source: ClassMap, catchment: Catchment) -> tuple[list[str | None], Any]:
    """The codes, and the number among them of the one at the centre of each cell."""
    rasterio, grid = gdal(), catchment.grid
    polygons = read_polygons(source.file, grid)
    fields = list(dict.fromkeys(key for polygon in polygons for key in polygon.properties))
    field = fields[0] if source.field is None and len(fields) == 1 else source.field
    if field not in fields:
        message = f"must name the property that holds the codes. {suggest(field, fields)}"
        raise InputError(message, key="field")
    numbers: dict[str | None, int] = {None: 0}
    shapes = [
        (
            {"type": "Polygon", "coordinates": [ring.tolist() for ring in polygon.rings]},
            numbers.setdefault(_code(polygon.properties.get(field or "")), len(numbers)),
        )
        for polygon in polygons
    ]
    burnt = rasterio.features.rasterize(
        shapes, grid.shape, transform=rasterio.Affine(*grid.transform), dtype="int32"
    )
    return list(numbers), burnt[catchment.row, catchment.column]


def _raster_codes(source: ClassMap, catchment: Catchment) -> tuple[list[str | None], Any]:
    with open_raster(source.file) as dataset:
        values = _warped(dataset, catchment.grid)[catchment.row, catchment.column]
    values[values == -9999] = np.nan
    found, numbers = np.unique(values, return_inverse=True)
    return [_code(value) for value in found.tolist()], numbers


def _warped(dataset: Any, grid: Georeference) -> Any:
    """By nearest neighbour. Only the part that is needed is read, so a national map will do."""
    rasterio = gdal()
    is_placed = grid.is_on_the_globe and attrs.evolve(grid, crs=dataset.crs).is_on_the_globe
    with rasterio.vrt.WarpedVRT(
        dataset,
        src_crs=dataset.crs if is_placed else _ANY_PLANE,
        crs=grid.crs if is_placed else _ANY_PLANE,
        transform=rasterio.Affine(*grid.transform),
        height=grid.shape[0],
        width=grid.shape[1],
        nodata=np.nan,
        dtype="float64",
        tolerance=0.01,
    ) as warped:
        return warped.read(1)
