"""`overland profile`, and the files that it reads and writes."""

import csv
import json
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import overland
from steady_models import ditch, steady
from support import SAMPLES, command

pytestmark = pytest.mark.filterwarnings("ignore::overland.DataWarning")

FLUME, FOOT = "rodman-flume.toml", 0.3048
METHODS = ["momentum", "simplified-momentum", "energy", "integrated-energy", "normal-depth"]


@pytest.fixture(autouse=True)
def in_the_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("example", "rodman-flume").exit_code == 0


def rows(name):
    with Path(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_example_gives_every_kind_of_output():
    outcome = command("profile", FLUME, "-o", "p.csv", "-o", "p.nc", "-o", "p.svg", "--json")
    summary, table = json.loads(outcome.stdout), rows("p.csv")
    assert list(table[0])[:2] == ["x_m", "depth_m"]
    assert float(table[-1]["x_m"]) == pytest.approx(40 * FOOT)
    assert float(table[-1]["depth_m"]) == pytest.approx(0.0632 * FOOT)
    saved = overland.load_profile("p.nc")
    assert np.interp(25.5 * FOOT, saved.x, saved.discharge) == pytest.approx(
        0.05451 * FOOT**3, 1e-4
    )
    errors = saved.depth_at(np.array([11, 21, 31]) * FOOT) / FOOT / [0.0629, 0.0615, 0.0653] - 1
    assert summary["rms_error"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    for label in ("Bed", "Water surface", "Normal depth", "Critical depth", "Measured"):
        assert label in Path("p.svg").read_text(encoding="utf-8")


def test_the_summary_is_in_the_units_asked_for():
    assert "0.7584 in at 40 ft" in command("profile", FLUME, "--units", "us").stdout


def test_a_surveyed_bed_needs_no_run_and_no_profile_table():
    Path("bed.csv").write_text("x (m),elevation (m)\n0,101\n50,101\n100,99\n")
    Path("m.toml").write_text(
        '[surfaces.s]\ntype = "plane"\nlength = 100\nwidth = 1\nbed = "bed.csv"\ninflow = 1\n'
        'friction = { type = "manning", n = 0.02 }\n'
    )
    assert "Critical depth" in command("profile", "m.toml", "-o", "p.csv").stdout
    table = rows("p.csv")
    assert (np.diff([float(row["x_m"]) for row in table]) > 0).all()
    assert (table[0]["bed_m"], table[0]["normal_depth_m"]) == ("101", "")
    assert float(table[-1]["normal_depth_m"]) == pytest.approx((0.02 / 0.2) ** 0.6)


def test_one_call_compares_all_five_methods():
    outcome = command("profile", FLUME, "--compare", "--json", "-o", "c.csv", "-o", "c.png")
    methods = json.loads(outcome.stdout)["methods"]
    assert list(methods)[:5] == METHODS
    assert 0 == methods["momentum"]["difference"] < methods["energy"]["difference"] < 0.005
    assert float(rows("c.csv")[0]["energy_depth_m"]) == pytest.approx(
        methods["energy"]["upstream_depth_m"]
    )


def test_a_method_that_fails_does_not_spoil_a_comparison():
    comparison = overland.compare_profiles(steady(ditch(slope=0.03, inflow=1)), METHODS)
    assert list(comparison.failures) == ["integrated-energy"]
    assert len(comparison.profiles) == 4
    with pytest.raises(overland.InputError, match="Did you mean 'energy'"):
        overland.compare_profiles(comparison.reference.model, ["enrgy"])
    with pytest.raises(overland.InputError, match="no method has a solution"):
        overland.compare_profiles(comparison.reference.model, ["integrated-energy"])


def test_the_plot_of_a_comparison_shows_how_the_methods_differ():
    comparison = overland.compare_profiles(overland.load(FLUME), ["momentum", "normal-depth"])
    _, differences = comparison.plot().axes
    assert differences.get_ylabel() == "From momentum (mm)"
    same, other = (line.get_ydata() for line in differences.lines)
    first, second = (profile.depth[-1] for profile in comparison.profiles.values())
    assert not same.any()
    assert other[-1] == pytest.approx(1000 * (second - first))


def test_the_inferred_roughness_leads_back_through_the_measured_depths():
    assert command("profile", FLUME, "--roughness", "-o", "n.csv").exit_code == 0
    table = rows("n.csv")
    law = {
        "type": "manning-table",
        "distance": [float(row["start_m"]) for row in table],
        "n": [float(row["n"]) for row in table],
        "between": "steps",
    }
    assert overland.load(FLUME).replace({"surfaces.*.friction": law}).profile().rms_error < 1e-3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "rodman-depths.csv"], "is an input"),
        (["-o", "p.txt"], "suffix"),
        (["--roughness", "-o", "n.png"], "suffix"),
        (["--roughness", "--compare"], "one at a time"),
        (["--set", "profile.type=simplified-momentum", "--set", "surfaces.*.slope=0.03"], "0.707"),
        (["--measured", "twice.csv"], "twice.csv, line 3"),
        (["--measured", "dry.csv"], "dry.csv, line 2"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(words, message):
    Path("twice.csv").write_text("x (m),depth (mm)\n1,20\n1,21\n")
    Path("dry.csv").write_text("x (m),depth (mm)\n1,-20\n")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    outcome = command("profile", FLUME, "-o", "p.csv", *words)
    assert (outcome.exit_code, message in outcome.stderr) == (2, True)
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_a_gauge_that_was_not_read_is_left_out_aloud():
    Path("d.csv").write_text("x (ft),depth (mm)\n20,19\n10,\n5,18\n")
    with pytest.warns(overland.DataWarning, match="line 3"):
        model = overland.load(FLUME).replace({"profile.measured": "d.csv"})
    x, depth = model.profile().measured
    assert [*x, *depth] == pytest.approx([5 * FOOT, 20 * FOOT, 0.018, 0.019])


def test_a_saved_profile_comes_back_whole():
    chain = {"a": ditch(slope=0.05, inflow=1, to="b"), "b": ditch(slope=0)}
    profile = steady(chain, measured=[(50, 0.2)]).profile()
    profile.save("p.nc")
    loaded = overland.load_profile("p.nc")
    assert (loaded.controls, loaded.rms_error) == (profile.controls, profile.rms_error)
    for name in ("x", "depth", "water_level", "normal_depth", "surface"):
        assert np.array_equal(getattr(loaded, name), getattr(profile, name))


def test_format_1_still_opens_and_holds_all_that_it_needs():
    profile = overland.load_profile(SAMPLES / "profile-1.nc")
    assert profile.depth[-1] == pytest.approx(0.0632 * FOOT)
    assert profile.model.profile().depth_at(profile.x) == pytest.approx(profile.depth, rel=1e-3)


def test_the_netcdf_files_follow_cf():
    pytest.importorskip("compliance_checker")
    command("profile", FLUME, "-o", "p.nc")
    command("profile", FLUME, "--compare", "-o", "c.nc")
    checker = Path(sysconfig.get_path("scripts"), "compliance-checker")
    checked = subprocess.run(
        [checker, "--test=cf:1.11", "--criteria=strict", "p.nc", "c.nc"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert checked.returncode == 0, checked.stdout
