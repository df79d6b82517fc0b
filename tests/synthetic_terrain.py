"""Synthetic ground for tests and benchmarks. Run as a script, it makes the example anew."""

import itertools
import json
import os

import numpy as np
import rasterio
from scipy import ndimage

import overland
from support import ROOT

EXAMPLE = ROOT / "framework" / "overland" / "examples" / "synthetic-basin"
OUTLET = (505, 105)
# The example's streams, each from its head to its mouth: x, y and the height of the bed, in m.
STREAMS = (
    [(560, 800, 122), (520, 600, 112), (470, 430, 107), (505, 250, 103), (500, -20, 98)],
    [(220, 660, 122), (330, 520, 113), (470, 430, 107)],
    [(820, 560, 120), (680, 370, 110), (505, 250, 103)],
)


def write_dem(file, heights, cell=10.0, corner=(0, 0), **profile):
    """`corner` is the south-western one, and `cell` one size or a width and a height."""
    (rows, columns), (dx, dy) = heights.shape, np.broadcast_to(cell, 2)
    transform = rasterio.Affine(dx, 0, corner[0], 0, -dy, corner[1] + rows * dy)
    keys = {"driver": "GTiff", "transform": transform, "dtype": heights.dtype, **profile}
    with rasterio.open(file, "w", width=columns, height=rows, count=1, **keys) as dataset:
        dataset.write(heights, 1)
    return file


def write_geojson(file, kind, shapes, **members):
    """`shapes` are pairs of coordinates and properties."""
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": points}}
        for points, own in shapes
    ]
    file.write_text(json.dumps({"type": "FeatureCollection", **members, "features": features}))
    return file


def box(west, south, east, north):
    return [[[west, south], [east, south], [east, north], [west, north], [west, south]]]


def tilted_v(rows=30, columns=21):
    """Cells of 10 m that fall at 0.1 toward the middle column, and at 0.02 toward the south."""
    row, column = np.mgrid[:rows, :columns]
    return 100 + np.abs(column - columns // 2) + 0.2 * (rows - 1 - row)


def rough_valley(size):
    """A valley with hills and pits at all scales, in cells of 2 m, that drains to the south."""
    random, (row, column) = np.random.default_rng(1), np.ogrid[:size, :size]
    heights = 0.1 * np.abs(column - size / 2) + 0.04 * (size - row)
    for scale in (5, 25, 125):
        noise = random.standard_normal((size // scale + 1,) * 2)
        heights += 0.025 * scale * ndimage.zoom(noise, scale, order=1)[:size, :size]
    return heights.astype("float32")


def branching_valleys(cell=10):
    """Three valleys, with a rounded ridge around them, on a square kilometre."""
    y, x = np.mgrid[1000 - cell / 2 : 0 : -cell, cell / 2 : 1000 : cell]
    beds = np.vstack([np.linspace(a, b, 60) for own in STREAMS for a, b in itertools.pairwise(own)])
    bent_x, bent_y = x + 12 * np.sin(y / 37), y + 12 * np.sin(x / 45)
    heights, nearest = np.inf, np.inf
    for bed_x, bed_y, bed in beds:
        distance = np.hypot(bent_x - bed_x, bent_y - bed_y)
        heights = np.minimum(
            heights, bed + 0.06 * distance + 9 * (1 - np.cos(np.minimum(distance / 70, np.pi))) / 2
        )
        nearest = np.minimum(nearest, distance)
    heights -= 0.25 * np.logaddexp(0, (nearest - 140) / 15) * 15
    return ndimage.gaussian_filter(heights, 8 / cell).round(2).astype("float32")


def make_example():
    os.chdir(EXAMPLE)
    dem = write_dem(
        EXAMPLE / "synthetic-dem.tif", branching_valleys(), compress="deflate", predictor=3
    )
    with rasterio.open(dem, "r+") as dataset:
        dataset.update_tags(TIFFTAG_IMAGEDESCRIPTION="Synthetic heights in m. No real place.")
    floor = [[380, 0], [650, 0], [760, 380], [600, 420], [570, 620], [330, 600], [380, 0]]
    soils = [(box(0, 0, 1000, 1000), {"unit": "Cl"}), ([floor], {"unit": "Sa"})]
    write_geojson(EXAMPLE / "synthetic-soils.geojson", "Polygon", soils, name="Synthetic soils")
    model = EXAMPLE / "synthetic-basin.toml"
    overland.delineate(dem, OUTLET, settings="synthetic-settings.toml").save(model)
    title = "# A basin made from a synthetic DEM and soil map: try `overland map`.\n#\n"
    model.write_text(title + model.read_text(encoding="utf-8"), encoding="utf-8")


if __name__ == "__main__":
    make_example()
