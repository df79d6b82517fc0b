"""The [sweep] table, the command, and the files that a sweep writes."""

import csv
import json
import shutil
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import overland
from overland_plugins.friction import Chezy
from support import CASES, MM_H, SAMPLES, case, command

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

N = "surfaces.*.friction.n"
TABLES = """
[observed]
file = "plane.csv"

[sweep.axes]  # kept
"surfaces.*.friction.n" = [0.05, 0.03, -1]
rain.file = ["heavy.csv", "light.csv"]
"surfaces.*.length" = { between = ["100 m", "120 m"], count = 2, name = "reach" }
"""


@pytest.fixture
def model_file(tmp_path):
    shutil.copy(CASES / "plane.csv", tmp_path)
    for name, rate in (("heavy", 50), ("light", 20)):
        (tmp_path / f"{name}.csv").write_text(f"time (min),rain (mm/h)\n0,{rate}\n30,0\n")
    (tmp_path / "model.toml").write_text((CASES / "plane.toml").read_text() + TABLES)
    return tmp_path / "model.toml"


def run(*words):
    return command("sweep", *words, "--workers", 1)


def test_the_command_ranks_and_writes_every_output(model_file):
    folder = model_file.parent
    before = {path.name for path in folder.iterdir()}
    names = ("all.nc", "all.csv", "all.png", "best.toml")
    outcome = run(model_file, *(word for name in names for word in ("-o", folder / name)))
    assert outcome.exit_code == 0, outcome.output
    assert outcome.stdout.splitlines()[1].split()[:6] == [
        "1",
        "0.03",
        "heavy",
        "100",
        "m",
        "1.0000",
    ]
    assert outcome.stderr.count("Warning:") == 2
    assert "2.49 times the rain" in outcome.stderr  # the light storm cannot give what was observed
    assert "4 of 12 members failed" in outcome.stderr
    assert {path.name for path in folder.iterdir()} == before | set(names)

    rows = list(csv.DictReader((folder / "all.csv").read_text().splitlines()))
    assert list(rows[0])[:7] == ["rank", "member", "n", "rain_file", "reach_m", "nse", "kge"]
    assert [row["rank"] for row in rows] == [*"12345678", "", "", "", ""]
    assert "must be above 0" in rows[-1]["failure"]
    assert overland.load(folder / "best.toml").run().nse == pytest.approx(float(rows[0]["nse"]))


@pytest.mark.parametrize(
    ("words", "column", "expected"),
    [
        ([f"{N}=0.02,0.05"], "n", [0.02, 0.05]),
        ([f"{N}=[0.02, 0.05]"], "n", [0.02, 0.05]),
        ([f"{N}=.02...04:3"], "n", [0.02, 0.03, 0.04]),
        ([f"{N}=1e-2..1:3:log"], "n", [0.01, 0.1, 1]),
        ([f"{N}={{ values = [2], multiply = true }}"], "n_factor", [2]),
        (["rain.rate=36 mm/h, 72 mm/h"], "rain_rate_m_s", [1e-5, 2e-5]),
        (["rain.rate=36 mm/h .. 72 mm/h:2"], "rain_rate_m_s", [1e-5, 2e-5]),
        (["solver=finite-volume,lax-wendroff"], "solver", ["finite-volume", "lax-wendroff"]),
        (
            ['surfaces.*.friction={type="chezy",c=9},{type="manning",n=1}'],
            "friction",
            ["chezy", "manning"],
        ),
    ],
)
def test_axes_can_come_from_options(words, column, expected):
    summary = json.loads(run(CASES / "plane.toml", "--json", "--vary", *words).stdout)
    assert [row[column] for row in summary["table"]] == pytest.approx(expected)
    assert (summary["members"], summary["failed"]) == (len(expected), 0)


def test_options_take_the_place_of_the_axes_in_the_file(model_file):
    words = "--vary", f"{N}=0.02..0.04", "--samples", 5, "--set", "surfaces.*.width=2"
    summary = json.loads(run(model_file, *words, "--json").stdout)
    assert summary["axes"] == {"n": N}
    assert [row["peak_m3_s"] for row in summary["table"]] == pytest.approx(
        [1e4 * MM_H] * 5, rel=1e-3
    )


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["-o", "light.csv"], "is an input"),
        (["-o", "model.toml"], "is an input"),
        (["-o", "all.txt"], "suffix"),
        (["-o", "all.nc", "--journal", "all.nc"], "both the journal and an output"),
        (["--journal", "plane.csv"], "is an input"),
        (["--vary", N], "is not an axis"),
        (["--vary", f"{N}=1", "--vary", f"{N}=2"], "varied twice"),
        (["--vary", "surfaces.*.friction={type=chezy}"], "write TOML"),
        (["--vary", f"{N}=-1"], "every member failed"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_touched(model_file, monkeypatch, words, complaint):
    monkeypatch.chdir(model_file.parent)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = run("model.toml", *words)
    assert (outcome.exit_code, complaint in outcome.stderr) == (2, True), outcome.output
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_table_survives_a_save_to_another_folder(model_file):
    model = overland.load(model_file).replace({"sweep.seed": 7})
    moved = model_file.parent / "elsewhere" / "model.toml"
    moved.parent.mkdir()
    model.save(moved)
    assert "# kept" in moved.read_text()
    assert "../light.csv" in moved.read_text()
    assert overland.load(moved) == model
    assert hash(overland.load(moved).sweep) == hash(model.sweep)


def test_a_sweep_made_in_python_can_be_saved_in_its_model(tmp_path):
    axes = {
        "surfaces.*.friction": [Chezy(9), {"type": "manning", "n": np.float64(0.1)}],
        "surfaces.*.infiltration": [None, {"type": "constant", "rate": "5 mm/h"}],
        "surfaces.*.slope": {"between": ["2 %", 0.1], "scale": "log"},
        "storm": {"cases": {"a b": {"rain": [[0, "9 mm/h"]], "run.duration": 900}}},
    }
    plane = case("plane")
    keys = {"run": plane.settings, "surfaces": plane.surfaces}
    for model in (plane, overland.Model(**keys)):
        model = model.replace({"sweep": {"axes": axes, "samples": 2}})
        model.save(tmp_path / "model.toml")
        given, read = (overland.sweep(m, workers=1) for m in (model, tmp_path / "model.toml"))
        assert np.array_equal(given.discharge, read.discharge)
        assert len(set(given.outflow)) == 8


def test_the_data_set_follows_cf_and_opens_again(model_file):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("compliance_checker")
    result, path = overland.sweep(model_file, workers=1), model_file.with_name("all.nc")
    result.save(path)
    checker = Path(sysconfig.get_path("scripts"), "compliance-checker")
    report = subprocess.run([checker, "-t", "cf:1.11", "-c", "strict", path], capture_output=True)
    assert report.returncode == 0, report.stdout.decode()

    with xarray.open_dataset(path) as data:
        grid = data.set_index(member=["n", "rain_file", "reach"]).unstack("member")
        peak = grid.peak_discharge.sel(n=0.05, rain_file="light", reach=120)
        assert peak == pytest.approx(20 * MM_H * 120, rel=1e-3)
        assert np.array_equal(data.discharge, result.to_xarray().discharge, equal_nan=True)

    overland.load_sweep(path).save(again := path.with_name("again.nc"))
    read = overland.load_sweep(again)
    assert np.array_equal(read.discharge, result.discharge, equal_nan=True)
    assert (str(read), read.failures) == (str(result), result.failures)
    assert np.array_equal(read.storms[1].discharge, result.storms[1].discharge)
    with pytest.raises(overland.InputError, match="does not hold"):
        overland.load_result(path)


def test_members_that_begin_on_different_dates_share_no_date():
    dates = ["1980-08-04 12:35:00", "1981-07-01 00:00:00"]
    data = overland.sweep(case("plane"), {"run.start": dates}, workers=1).to_xarray()
    assert data.member_start.values.tolist() == dates
    assert data.time[0] == np.datetime64("1970-01-01")
    data = overland.sweep(case("plane"), {"run.start": dates[:1]}, workers=1).to_xarray()
    assert data.time[0] == np.datetime64("1980-08-04T12:35")


def test_format_1_still_opens():
    result = overland.load_sweep(SAMPLES / "sweep-1.nc")
    assert result.label(result.best) == "n 0.03, solver finite-volume"
    assert result.peak_discharge[result.best] == pytest.approx(50 * MM_H * 100, rel=1e-3)
    assert list(result.failures) == [4, 5]


@pytest.mark.parametrize("count", [3, 12])
def test_the_plot_names_the_best_and_has_a_panel_an_axis(model_file, count):
    axes = {N: np.linspace(0.03, 0.1, count), "solver": {"values": {"$_x": "finite-volume"}}}
    figure = overland.sweep(model_file, axes, workers=1).plot(units="us")
    figure.draw_without_rendering()
    hydrographs, roughness, *_ = figure.axes
    assert "n 0.03 (NSE 1.000)" in [text.get_text() for text in hydrographs.get_legend().texts]
    assert hydrographs.get_ylabel() == "Discharge (ft³/s)"
    assert roughness.collections[0].get_offsets()[:, 0].tolist() == pytest.approx(axes[N])
