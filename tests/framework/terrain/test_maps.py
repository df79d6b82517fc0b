"""Results on the ground, and the commands. The example's .cells.tif is the sample of format 1."""

import json
import shutil
import sys

import numpy as np
import pytest
import rasterio

import overland
from support import MM_H, case, command
from synthetic_terrain import EXAMPLE, OUTLET, tilted_v, write_dem

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

EROSION = {"type": "kineros2", "texture": "loam", "splash_coefficient": 100, "cohesion": 0.01}


@pytest.fixture(scope="module")
def result():
    changes = {"classes.hillslopes.erosion": EROSION, "classes.hillslopes.interception": "1 mm"}
    return (
        overland.load(EXAMPLE / "synthetic-basin.toml")
        .replace({**changes, "solver.cells": 16})
        .run()
    )


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_example_is_what_its_settings_give():
    settings = EXAMPLE / "synthetic-settings.toml"
    basin = overland.delineate(EXAMPLE / "synthetic-dem.tif", OUTLET, settings=settings)
    assert basin.warnings == ()
    shipped = overland.load(EXAMPLE / "synthetic-basin.toml")
    assert (basin.model.classes, basin.model.order) == (shipped.classes, shipped.order)
    for name, surface in shipped.surfaces.items():
        assert basin.model.surfaces[name].slope == pytest.approx(surface.slope, rel=0.011)


def test_the_maps_add_up_to_the_balances(result):
    names = ("rain", "runoff", "infiltration", "net_erosion")
    painted, water, soil = overland.map_result(result, *names), result.balance, result.sediment
    totals = [100 * np.nansum(painted[name]) for name in names]
    expected = [water.rain, water.outflow, water.infiltration, soil.soil_loss - soil.deposition]
    assert totals == pytest.approx(expected, rel=0.02)


def test_the_peak_depth_is_mannings_at_each_distance_from_the_divide(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", tilted_v())
    model = overland.delineate(
        dem, threshold=2100, settings={"channels": {"bottom_width": 10}}
    ).model
    x = np.arange(15, 100, 10)
    depth = overland.map_result(model.run(), "peak-depth")["peak_depth"][20]
    expected = (0.06 * 50 * MM_H * x / 0.1**0.5) ** 0.6
    assert depth[1:10] == pytest.approx(expected, rel=0.02)
    assert depth[:-11:-1] == pytest.approx(depth[:10])


def test_the_geotiff_lines_up_with_the_dem(tmp_path):
    heights = np.pad(tilted_v(), ((20, 0), (30, 9)), constant_values=np.nan)
    dem = write_dem(tmp_path / "dem.tif", heights, corner=(500_000, 4_400_000), crs="EPSG:32613")
    result = overland.delineate(dem).model.run()
    overland.map_result(result, "rain", "runoff").save(tmp_path / "map.tif")
    with rasterio.open(dem) as ground, rasterio.open(tmp_path / "map.tif") as painted:
        assert (painted.transform, painted.crs) == (ground.transform, ground.crs)
        assert (painted.descriptions, painted.units) == (("rain", "runoff"), ("m", "m"))
        np.testing.assert_allclose(painted.read(1), 0.025 + 0 * heights, rtol=1e-5)


def test_a_renamed_surface_is_blank_and_the_rest_is_not(folder):
    model = folder / "synthetic-basin.toml"
    model.write_text(
        model.read_text("utf-8").replace("surfaces.hill-3-head]", "surfaces.top]"), "utf-8"
    )
    result = overland.load(model).replace({"solver.cells": 8}).run()
    with pytest.warns(overland.DataWarning, match="blank for hill-3-head"):
        rain = overland.map_result(result, "rain")["rain"]
    assert 100 * np.isfinite(rain).sum() == pytest.approx(
        result.area - result.areas["top"], rel=0.001
    )


def test_the_report_has_the_maps_or_says_why_not(result, tmp_path):
    result.save(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text("utf-8").count('<img alt="Map"') == 2
    lost = result.model.replace({"terrain.file": tmp_path / "gone.tif", "run.duration": 60})
    with pytest.warns(overland.PluginWarning, match=r"gone\.tif: cannot be read"):
        lost.run().save(tmp_path / "report.html")


def test_from_a_dem_to_a_map_by_commands(folder):
    (folder / "out").mkdir()
    (folder / "storm.csv").write_text("time (min),rain (mm/h)\n0,40\n10,0\n20,0\n")
    (folder / "s.toml").write_text('[rain]\nfile = "storm.csv"\n[solver]\ncells = 8\n')
    words = ["terrain", "synthetic-dem.tif", "--outlet", *OUTLET, "--settings", "s.toml", "--json"]
    made = json.loads(command(*words, "-o", "out/m.toml", "-o", "m.svg").stdout)
    assert made["surfaces"] == len(overland.load("out/m.toml").surfaces)
    assert command("run", "out/m.toml", "-o", "run.nc").exit_code == 0
    assert overland.load_result("run.nc").area == pytest.approx(made["area_m2"])
    for source in ("out/m.toml", "run.nc"):
        painted = json.loads(command("map", source, "rain", "-o", "rain.tif", "--json").stdout)
        assert painted["rain"]["mean"] == pytest.approx(0.04 / 6)


def test_a_model_made_in_python_is_saved_with_its_cells(tmp_path):
    model = overland.delineate(write_dem(tmp_path / "dem.tif", tilted_v())).model
    model.replace({"classes.hillslopes.friction.n": 0.2}).save(tmp_path / "v.toml")
    again = overland.load(tmp_path / "v.toml")
    assert again.surfaces["hill-1-left"].friction.n == 0.2
    assert overland.map_result(again.run()).quantities == ("runoff", "peak_depth")


def test_nothing_is_overwritten_unasked(folder):
    (folder / "synthetic-dem.toml").write_text("edited")
    assert "synthetic-dem-2.toml" in command("terrain", "synthetic-dem.tif").stdout
    assert (folder / "synthetic-dem.toml").read_text() == "edited"
    for words in (
        ("map", "synthetic-basin.toml", "-o", "synthetic-dem.tif"),
        ("map", "synthetic-basin.toml", "-o", "synthetic-basin.cells.tif"),
        (
            "terrain",
            "synthetic-dem.tif",
            "--settings",
            "synthetic-settings.toml",
            "-o",
            "synthetic-settings.toml",
        ),
    ):
        assert "is an input, and would be lost" in command(*words).stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["runof"], "Did you mean 'runoff'"),
        (["net_erosion"], "no surface has an erosion law"),
        (["--set", "terrain.file=synthetic-dem.tif"], "is not the .cells.tif"),
    ],
)
def test_a_map_that_cannot_be_made_is_refused(folder, words, message):
    outcome = command("map", "synthetic-basin.toml", *words)
    assert (outcome.exit_code, message in outcome.stderr) == (2, True)


def test_what_maps_need_is_named(monkeypatch):
    with pytest.raises(overland.InputError, match="Make the model with `overland terrain`"):
        overland.map_result(case("plane").run())
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(overland.InputError, match=r"overland\[terrain\]"):
        overland.delineate(EXAMPLE / "synthetic-dem.tif")
