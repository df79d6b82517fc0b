"""Delineation, on ground whose answers follow from its geometry."""

import json
import math

import numpy as np
import pytest
import rasterio
from scipy import ndimage

import overland
from overland.terrain.dem import read_dem
from overland.terrain.drainage import find_drainage
from support import MM_H
from synthetic_terrain import (
    EXAMPLE,
    OUTLET,
    branching_valleys,
    rough_valley,
    tilted_v,
    write_dem,
    write_geojson,
)

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

FOOT, AREA = (105, 5), 63_000
UTM = {"crs": "EPSG:32613", "corner": (500_000, 4_400_000)}


@pytest.fixture
def dem(tmp_path):
    return lambda heights=None, **keys: write_dem(
        tmp_path / "dem.tif", tilted_v() if heights is None else heights, **keys
    )


def warned(basin, words):
    return any(words in warning for warning in basin.warnings)


def slopes(basin):
    return basin.model.surfaces["hill-1-left"].slope


def test_a_tilted_v_is_two_planes_and_a_channel(dem):
    settings = {"channels": {"bottom_width": 10}}
    basin = overland.delineate(dem(), FOOT, threshold=2100, settings=settings)
    channel, left, right = (
        basin.model.surfaces[n] for n in ("channel-1", "hill-1-left", "hill-1-right")
    )
    assert (basin.area, basin.outlet, basin.outlet_moved) == (AREA, FOOT, 0)
    assert (channel.length, channel.slope) == (300, 0.02)
    for hill in (left, right):
        assert (hill.length, hill.along, hill.flow_width) == (100, "channel-1", None)
        assert (set(hill.width), set(hill.slope)) == ({290}, {0.1})
    assert left.location[0] == 160  # looking south, left is east
    assert basin.model.surfaces["hill-1-head"].to == "channel-1"


@pytest.mark.parametrize(
    "channels", [{}, {"bottom_width": 0}, {"bottom_width": 12}, {"type": "pipe", "diameter": 3}]
)
def test_the_surfaces_catch_all_the_rain_whatever_the_channel(channels):
    settings = {"channels": channels, "solver": {"cells": 7}, "run": {"duration": 60}}
    basin = overland.delineate(EXAMPLE / "synthetic-dem.tif", OUTLET, settings=settings)
    result = basin.model.run()
    assert result.area == pytest.approx(basin.area, rel=1e-9)
    assert result.areas == pytest.approx(basin.areas, rel=3e-3)


def test_the_defaults_are_stated_and_reach_equilibrium(dem):
    basin = overland.delineate(dem())
    assert basin.outlet == FOOT
    for words in ("largest basin", "50 mm/h for 30 min", "n of 0.06", "no infiltration"):
        assert words in basin.summary()
    assert basin.model.run().peak_discharge == pytest.approx(50 * MM_H * AREA, rel=1e-3)


def test_drainage_areas_are_landlabs(dem):
    landlab = pytest.importorskip("landlab")
    from landlab.components import FlowAccumulator

    heights = np.pad(
        rough_valley(60).astype(float) / 4 + tilted_v(60, 60) / 3, 1, constant_values=999
    )
    heights[-1, 31] = 0
    grid = landlab.RasterModelGrid(heights.shape, xy_spacing=2.0)
    grid.add_field("topographic__elevation", heights[::-1].ravel(), at="node")
    FlowAccumulator(grid, flow_director="D8").run_one_step()
    areas, file = (
        grid.at_node["drainage_area"].reshape(heights.shape),
        dem(heights[1:-1, 1:-1], cell=2),
    )
    for row in (15, 30, 45):
        outlet = 2 * areas[row].argmax() - 1, 2 * row - 1
        assert overland.delineate(file, outlet, snap=0).area == areas[row].max()


@pytest.mark.parametrize("digits", [0, 3])
def test_pits_are_filled_to_the_level_that_plain_iteration_gives(dem, digits):
    heights = (tilted_v() / 5 + np.random.default_rng(0).normal(size=(30, 21))).round(digits)
    level = np.full(heights.shape, np.inf)  # and 0 beyond the border
    for _ in range(heights.size):
        level = np.maximum(heights, ndimage.minimum_filter(level, 3, mode="constant"))
    ground = read_dem(dem(heights), print, crs=None, map_units=None, height_units=None)
    assert (level > heights).sum() > 30
    np.testing.assert_array_equal(find_drainage(ground).filled, level)


def test_the_same_threshold_gives_the_same_channels_at_another_resolution(dem):
    coarse, fine = (
        overland.delineate(dem(branching_valleys(cell), cell=cell), OUTLET, threshold="3 ha")
        for cell in (10, 5)
    )
    lengths = [
        [s.length for n, s in b.model.surfaces.items() if "channel" in n] for b in (coarse, fine)
    ]
    assert lengths[0] == pytest.approx(lengths[1], abs=40)


@pytest.mark.parametrize("crs", ["EPSG:4326", None])
def test_degrees_become_ground_distances(dem, crs):
    """At 60° a degree is 55.80 km east and 111.41 km north (WGS 84)."""
    basin = overland.delineate(dem(cell=1 / 3600, corner=(10, 60 - 15 / 3600), crs=crs))
    assert basin.area == pytest.approx(630 * 55_800 * 111_412 / 3600**2, rel=1e-4)
    assert warned(basin, "read in degrees") == (crs is None)


def test_web_mercator_is_corrected_for_its_scale(dem):
    north = 6378137 * math.asinh(math.tan(math.radians(60)))
    basin = overland.delineate(dem(corner=(0, north), crs="EPSG:3857"))
    assert basin.area == pytest.approx(AREA / 4, rel=0.005)


def test_feet_are_read_apart_for_the_map_and_the_heights(dem):
    file = dem(crs="EPSG:2232", corner=(3_100_000, 1_700_000))
    with pytest.raises(overland.InputError, match="--height-units"):
        overland.delineate(file)
    in_feet, in_metres = (overland.delineate(file, height_units=own) for own in ("ft", "m"))
    assert in_feet.area == pytest.approx(AREA * 0.3048**2, rel=1e-5)
    assert (slopes(in_feet)[0], slopes(in_metres)[0]) == (0.1, 0.328)
    assert "map in US survey ft, heights in ft" in in_feet.summary()


@pytest.mark.parametrize(
    ("value", "declared"), [(np.nan, None), (-9999, None), (0, 0), (-3.4e38, None)]
)
def test_a_hole_in_the_stream_is_patched_and_a_margin_is_not(dem, value, declared):
    heights = np.pad(tilted_v(), 2, constant_values=value)
    heights[15:17, 11:14] = value
    basin = overland.delineate(dem(heights, nodata=declared))
    assert (basin.area, basin.conditioning.patched_area) == (AREA, 600)
    assert warned(basin, "no heights for 600 m²")


def test_heights_about_zero_and_a_rotated_grid_change_nothing(dem):
    turned = rasterio.Affine(8, 6, 0, 6, -8, 0)
    basin = overland.delineate(dem(tilted_v() - 104, transform=turned))
    assert (basin.area, slopes(basin)[0]) == (pytest.approx(AREA), 0.1)
    basin.plot().draw_without_rendering()


def test_flats_drain_and_cliffs_are_capped(dem):
    flat = overland.delineate(dem(tilted_v() / 1000))
    assert (flat.area, set(slopes(flat))) == (AREA, {0.001})
    assert warned(flat, "100% of the basin is flatter")
    terraced = overland.delineate(dem(np.floor(tilted_v() / 3 + 0.3)), FOOT)
    assert terraced.model.run().balance.error < 1e-9
    steep = overland.delineate(dem(tilted_v() * 20))
    assert warned(steep, "steeper than 45°")
    assert set(slopes(steep)) == {1}


def test_the_outlet_moves_to_the_nearest_stream_and_not_the_largest():
    file = EXAMPLE / "synthetic-dem.tif"
    main, side = (overland.delineate(file, point) for point in ((470, 200), (560, 290)))
    assert 25 < main.outlet_moved < 55
    assert f"moved {main.outlet_moved:.3g} m" in main.summary()
    assert side.area < 0.4 * main.area
    assert side.warnings == main.warnings == ()
    assert warned(overland.delineate(file, (495, 255)), "near a junction")


def test_a_basin_that_reaches_the_edge_is_finished_with_a_warning(dem):
    with pytest.warns(overland.DataWarning, match="area may be missing"):
        assert overland.delineate(dem(), (105, 155)).area == 15 * 2100


def test_an_embankment_is_reported_and_can_be_cut(dem, tmp_path):
    heights = tilted_v()
    heights[20] = np.maximum(heights[20], 105)
    behind = np.maximum(105 - heights[:20], 0)
    basin = overland.delineate(dem(heights), FOOT)
    [fill] = basin.conditioning.deep_fills
    assert fill == pytest.approx((105, 105, 3, 100 * behind.sum()))
    assert warned(basin, "--cuts")
    culvert = write_geojson(tmp_path / "cuts.json", "LineString", [([[105, 105], [105, 85]], {})])
    cut = overland.delineate(dem(heights), FOOT, cuts=culvert)
    assert (cut.area, cut.conditioning.filled_volume) == (AREA, 0)


def ascii_grid(heights=None):
    rows = [
        " ".join(f"{h:.1f}" for h in row) for row in (tilted_v() if heights is None else heights)
    ]
    return "ncols 21\nnrows 30\nxllcorner 0\nyllcorner 0\ncellsize 10\n" + "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode(),
        lambda text: text.upper().replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(".", ",").replace(" ", "\t").encode("utf-16"),
        lambda text: text.replace("corner 0", "center 5").encode(),
    ],
)
def test_an_ascii_grid_however_it_was_saved(dem, tmp_path, saved):
    (tmp_path / "dem.txt").write_bytes(saved(ascii_grid()))
    read, clean = (overland.delineate(file, FOOT).model for file in (tmp_path / "dem.txt", dem()))
    assert read.surfaces == clean.surfaces


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ascii_grid().replace("115.8", "n/a", 1), "line 6: 'n/a' is not a number"),
        (ascii_grid()[:-200], "header promises 30 rows"),
        (ascii_grid().replace("nrows 30", "nrows 9000000"), "over the limit of 25,000,000"),
        (ascii_grid().replace("cellsize 10", "cellsize 0.001"), "--map-units degrees"),
        (ascii_grid(0 * tilted_v()), "no heights that differ"),
        ("<VRTDataset></VRTDataset>", "Convert it to a GeoTIFF"),
        ("II*\0 cut short", "is damaged"),
        ("", "neither a GeoTIFF nor"),
    ],
    ids=range(8),
)
def test_a_bad_dem_is_refused_by_name(tmp_path, text, words):
    (tmp_path / "bad.asc").write_text(text)
    with pytest.raises(overland.InputError, match=rf"bad\.asc.*{words}"):
        overland.delineate(tmp_path / "bad.asc")


def test_a_virtual_path_is_not_opened(tmp_path):
    with pytest.raises(overland.InputError, match="is not a local file"):
        overland.delineate(f"/vsizip/{tmp_path}/dem.zip/dem.tif")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"outlet": (4_400_005, 500_105)}, "look swapped"),
        ({"outlet": (-104.9988, 39.7501)}, r"looks like degrees. On the DEM's map it is 5001"),
        ({"outlet": (0, 0)}, "reaches from 500000 4400000"),
        ({"outlet": (1, 2, 3)}, "outlet: must be a list of 2"),
        ({"threshold": 50}, "between the area of two cells, 200 m²"),
        ({"threshold": "1 km2"}, "that of the basin, 63,000 m²"),
        ({"threshold": "3 m"}, "threshold: "),
        ({"threshold": "300 %"}, "threshold: must be"),
        ({"crs": "Lambert"}, "Give an EPSG code"),
        ({"settings": {"hillslope": {}}}, "Did you mean 'hillslopes'"),
        ({"settings": {"hillslopes": {"slope": 0.1}}}, r"^hillslopes\.slope: comes from the DEM"),
        ({"settings": {"hillslopes": {"frction": 1}}}, r"^hillslopes\.frction: unknown key"),
        ({"settings": {"channels": {"bottom_width": -1}}}, r"^channels\.bottom_width: must"),
        ({"settings": {"run": 5}}, "^run: must be a table"),
    ],
)
def test_a_bad_option_is_refused_with_its_remedy(dem, keys, words):
    with pytest.raises(overland.InputError, match=words):
        overland.delineate(dem(**UTM), **keys)


def test_geojson_is_in_degrees_and_wound_as_its_standard_asks(dem, tmp_path):
    basin = overland.delineate(dem(**UTM))
    basin.save(tmp_path / "basin.geojson")
    features = json.loads((tmp_path / "basin.geojson").read_text())["features"]
    shapes = {own["properties"]["name"]: own["geometry"] for own in features}
    assert list(shapes) == ["basin", *basin.model.surfaces, "outlet"]
    assert shapes["outlet"]["coordinates"] == pytest.approx([-104.99877, 39.74995], abs=1e-5)
    back = rasterio.warp.transform_geom("EPSG:4326", UTM["crs"], shapes["basin"])
    x, y = (np.array(back["coordinates"][0][0]) - UTM["corner"]).T
    assert (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 == pytest.approx(AREA, rel=1e-4)
