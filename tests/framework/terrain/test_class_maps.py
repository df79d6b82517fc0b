import numpy as np
import pytest
import rasterio.warp
from scipy import ndimage

import overland
from support import MM_H, misfit
from synthetic_terrain import EXAMPLE, OUTLET, box, tilted_v, write_dem, write_geojson

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

CLASSES = {
    name: {"infiltration": {"type": "constant", "rate": rate * MM_H}}
    for name, rate in (("clay", 2), ("sand", 40))
}
STORM = {"run": {"duration": 3000}, "rain": {"steps": [[0, "30 mm/h"], [1800, 0]]}}
FAR = np.tile(np.abs(np.arange(21) - 10) > 5, (30, 1))  # the upper 50 m of each side


@pytest.fixture
def mapped(tmp_path):
    def basin(maps, classes=CLASSES, dem=(), **tables):
        file = write_dem(tmp_path / "dem.tif", tilted_v(), **dict(dem))
        settings = {"channels": {"bottom_width": 10}, "maps": maps, "classes": classes}
        return overland.delineate(file, threshold=2100, settings={**STORM, **settings, **tables})

    return basin


@pytest.fixture
def raster(tmp_path):
    def table(codes, name="soil", **profile):
        file = write_dem(tmp_path / f"{name}.tif", codes.astype("uint8"), **profile)
        return {"file": file, "codes": {1: "clay", 0: "sand"}}

    return table


def typed_by_hand(upper, lower):
    plane = {"type": "plane", "length": 50, "width": 600, "slope": 0.1}
    plane["friction"] = {"type": "manning", "n": 0.06}
    surfaces = {
        "upper": {**plane, **CLASSES[upper], "to": "lower"},
        "lower": plane | CLASSES[lower],
    }
    return overland.Model(surfaces=surfaces, **STORM).run().balance.infiltration


@pytest.mark.parametrize(("codes", "order"), [(FAR, ("clay", "sand")), (~FAR, ("sand", "clay"))])
def test_the_order_of_soils_down_the_slope_is_kept(mapped, raster, codes, order):
    model = mapped({"soil": raster(codes)}).model
    [upper] = [own for own in model.surfaces.values() if (own.to or "").startswith("hill-1-left")]
    assert (upper.classes[1], model.surfaces[upper.to].classes[1]) == order
    assert model.run().balance.infiltration == pytest.approx(typed_by_hand(*order), rel=0.005)


def test_classes_that_are_alike_change_neither_the_hydrograph_nor_the_depths(raster):
    blobs = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(100, 100)), 4) > 0
    maps = {"maps": {"soil": raster(blobs)}, "classes": {"clay": {}, "sand": {}}}
    plain, parted = (
        overland.delineate(
            EXAMPLE / "synthetic-dem.tif",
            OUTLET,
            settings={**STORM, "solver": {"cells": 12}, **more},
        ).model.run()
        for more in ({}, maps)
    )
    assert misfit(parted.discharge, plain.discharge) < 0.03
    deepest = [
        max(own.greatest_depth for name, own in result.surfaces.items() if "hill" in name)
        for result in (plain, parted)
    ]
    assert deepest[1] < 1.5 * deepest[0]


def test_maps_in_other_coordinates_are_warped_and_a_later_map_overrides(mapped, raster, tmp_path):
    utm = {"crs": "EPSG:32613", "corner": (500_000, 4_400_000)}
    north = {"type": "Polygon", "coordinates": box(499_000, 4_400_200, 501_000, 4_401_000)}
    north = rasterio.warp.transform_geom(utm["crs"], "EPSG:4326", north)["coordinates"]
    cover = write_geojson(tmp_path / "cover.geojson", "Polygon", [(north, {"use": "paved"})])
    soil = raster(
        np.array([[1, 0]]), cell=0.01, corner=(-105.01 + 0.00117, 39.745), crs="EPSG:4326"
    )
    classes = {**CLASSES, "paved": {"infiltration": {"type": "constant", "rate": 0}}, "grass": {}}
    basin = mapped({"soil": soil, "cover": {"file": cover, "default": "grass"}}, classes, utm)
    areas = {}
    for name, own in basin.model.surfaces.items():
        rate = round(own.infiltration.rate / MM_H) if own.infiltration else None
        areas[rate] = areas.get(rate, 0) + basin.areas[name]
    assert areas == pytest.approx({0: 20_000, 2: 20_000, 40: 20_000, None: 3000})


def test_every_unknown_code_and_gap_is_listed_with_its_area(mapped, raster):
    codes = FAR.astype(int)
    codes[:2], codes[2], codes[3, :5] = 7, 9, 255
    soil = raster(codes, nodata=255)
    words = (
        r"maps\.soil: .* code '7' \(0.42 ha\), code '9' \(2,100 m²\), gaps in the map \(500 m²\)"
    )
    with pytest.raises(overland.InputError, match=words):
        mapped({"soil": soil})
    assert "clay" in mapped({"soil": {**soil, "default": "clay"}}).summary()


def test_faults_of_a_map(mapped, raster, tmp_path):
    shapes = [(box(0, 0, 210, 300), {"id": 1, "soil": "clay"})]
    polygons = write_geojson(tmp_path / "soil.geojson", "Polygon", shapes)
    for table, words in (
        ({"file": polygons}, "field: must name the property .* id, soil"),
        ({**raster(FAR, "far", corner=(9000, 0)), "default": "clay"}, "covers none of the basin"),
        ({**raster(FAR), "default": "silt"}, r"default: no class is named 'silt'"),
        ({"file": tmp_path / "none.tif"}, r"none\.tif: cannot be read"),
    ):
        with pytest.raises(overland.InputError, match=words):
            mapped({"soil": table})


def test_a_speck_joins_its_hillslope_and_is_reported(raster, tmp_path):
    codes = np.ones((30, 21))
    codes[10, 3] = 0
    settings = {"maps": {"soil": raster(codes)}, "classes": CLASSES}
    dem = write_dem(tmp_path / "dem.tif", tilted_v())
    assert overland.delineate(dem, threshold="2 ha", settings=settings).reclassed_area == 100


def test_the_default_friction_does_not_override_a_site(mapped, raster):
    site = {"type": "rangeland", "texture": "loam", "bunch_grass": 0.3}
    model = mapped({"soil": raster(FAR)}, {"clay": {"site": site}, "sand": {}}).model
    hills = [own for name, own in model.surfaces.items() if name.startswith("hill")]
    assert {(own.classes[1], own.friction.name == "manning") for own in hills} == {
        ("clay", False),
        ("sand", True),
    }


def test_each_hillslope_gets_the_rain_of_its_place(tmp_path):
    gauges = {
        name: {"location": [x, 150], "steps": [[0, rate], [600, 0]]}
        for name, x, rate in (("west", 0, 0.0), ("east", 210, 21 * MM_H))
    }
    dem = write_dem(tmp_path / "dem.tif", tilted_v())
    settings = {"gauges": gauges, "channels": {"bottom_width": 10}}
    model = overland.delineate(dem, threshold=2100, settings=settings).model
    rain = {name: steps.rates[0] / MM_H for name, steps in model.rainfall().items()}
    assert (rain["hill-1-right"], rain["hill-1-left"]) == pytest.approx((5, 16), rel=0.01)
