"""Results, and the files and plots that are made of them."""

import csv
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest
import xarray

import overland
from overland.files import atomic, csv_file
from overland.routing.netcdf import FORMAT_VERSION
from support import CASES, SAMPLES, case, command


@pytest.fixture(scope="module")
def result():
    return overland.load(SAMPLES / "model-1.toml").run(fields=True)


def test_scores_follow_their_definitions():
    observed = np.array([1.0, 2, 3])
    assert overland.nse(observed + 1, observed) == pytest.approx(1 - 3 / 2)
    assert overland.kge(2 * observed, observed) == pytest.approx(1 - 2**0.5)


def test_scores_do_not_depend_on_the_output_interval():
    observed = {"observed": {"file": CASES / "plane.csv"}}
    fine, coarse = (case("plane", {**observed, "run.output_interval": s}).run() for s in (10, 900))
    assert coarse.nse == fine.nse > 0.9999
    assert len(coarse.discharge) == 5


def test_the_last_output_is_at_the_end_of_the_run():
    assert list(case("plane", {"run.output_interval": 1000}).run().time) == [
        0,
        1000,
        2000,
        3000,
        3600,
    ]


def test_regimes_change_where_the_thresholds_lie():
    fields = case("cone").run(fields=True, times=[0, 470, 1200]).fields["cone"]
    reynolds = fields.depth[1] * fields.velocity[1] / (1e-5 * 0.3048**2)
    # K = 60 + 10 × 2, so K / Re meets f_rain = 2 at 40, and K0 / Re_T = 0.15 at 533.
    names = np.array(["disturbed turbulent", "disturbed laminar", "turbulent"])
    assert list(fields.regime[1]) == list(names[np.searchsorted([40, 533.3], reynolds)])
    assert (set(fields.regime[0]), set(fields.regime[2])) == ({"dry"}, {"laminar"})


def test_the_csv_holds_every_hydrograph(result, tmp_path):
    result.save(tmp_path / "out.csv")
    table = np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True)
    assert table.dtype.names == ("time_s", "discharge_m3_s", "from_cone_m3_s", "from_hill_m3_s")
    assert table["discharge_m3_s"] == pytest.approx(result.discharge, rel=1e-11)


@pytest.mark.parametrize("plain", [True, False])
def test_the_netcdf_file_passes_the_cf_check_and_opens_in_xarray(result, plain, tmp_path):
    result = case("plane").run() if plain else result
    result.save(tmp_path / "out.nc")
    checker = Path(sysconfig.get_path("scripts"), "compliance-checker")
    words = [checker, "--test=cf:1.11", "--criteria=strict", tmp_path / "out.nc"]
    report = subprocess.run(words, capture_output=True, text=True)
    assert "All tests passed" in report.stdout, report.stdout
    with xarray.open_dataset(tmp_path / "out.nc") as data:
        assert np.array_equal(data.discharge, result.discharge)
        assert data.attrs["overland_format"] == 2
        xarray.testing.assert_equal(data, result.to_xarray())


def test_a_saved_result_opens_whole(result, tmp_path):
    result.save(tmp_path / "out.nc")
    opened = overland.load_result(tmp_path / "out.nc")
    assert (opened.model, opened.balance, opened.nse) == (result.model, result.balance, result.nse)
    for name, fields in result.fields.items():
        for quantity in ("x", "edges", *fields.QUANTITIES):
            assert np.array_equal(getattr(opened.fields[name], quantity), getattr(fields, quantity))


def test_a_saved_result_runs_again_without_its_data_files(tmp_path):
    (tmp_path / "rain.csv").write_text("time (min),rain (mm/h)\n0,50\n30,0\n")
    result = case("plane", {"rain": {"file": tmp_path / "rain.csv"}}).run()
    result.save(tmp_path / "out.nc")
    (tmp_path / "rain.csv").unlink()
    assert np.array_equal(
        overland.load_result(tmp_path / "out.nc").model.run().discharge, result.discharge
    )


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_result_of_every_format_opens(version):
    opened = overland.load_result(SAMPLES / f"result-{version}.nc")
    assert "Peak" in opened.summary()
    assert opened.model == overland.load(SAMPLES / "model-1.toml")
    assert opened.balance.inflow == pytest.approx(0.6)
    assert opened.fields["hill"].depth.shape == (21, 8)
    assert len(opened.at_observations) == 3


def test_another_kind_of_file_is_not_taken_for_a_result():
    with pytest.raises(overland.InputError, match=r"plane\.csv: cannot be read as netCDF"):
        overland.load_result(CASES / "plane.csv")


def test_the_plot_has_hanging_rain_observations_and_units(result):
    flow, rain = result.plot(units="us").axes
    assert (flow.get_ylabel(), rain.get_ylabel()) == ("Discharge (ft³/s)", "Rain (in/h)")
    assert rain.yaxis_inverted()
    assert flow.lines[1].get_ydata() == pytest.approx(np.array([9, 14, 3]) / 28.316846592)


@pytest.mark.parametrize("name", [r"$\oops{$", "[bold]x[/oops]", "=1+1", "_x", "a,b"])
def test_an_odd_name_breaks_no_output(name, tmp_path):
    model = case("shock")
    surfaces = {name if old == "upper" else old: own for old, own in model.surfaces.items()}
    file = tmp_path / "$_^$ [m].toml"
    model.replace({"surfaces": surfaces, "solver.cells": 4}).save(file)
    outputs = [
        word for suffix in ("csv", "nc", "svg") for word in ("-o", tmp_path / f"[o].{suffix}")
    ]
    outcome = command("run", file, *outputs, "--regimes", tmp_path / "map.png")
    assert "[o].svg" in outcome.stdout
    assert name in overland.load_result(tmp_path / "[o].nc").hydrographs
    with (tmp_path / "[o].csv").open() as table:
        assert next(csv.reader(table))[2] == f"from_{name}_m3_s"


def test_text_like_a_formula_stays_text_in_a_csv(tmp_path):
    csv_file.write_csv(tmp_path / "out.csv", {"=name": ["=1+1"], "value": [-1.0]})
    assert (tmp_path / "out.csv").read_text() == "'=name,value\n'=1+1,-1\n"


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic.whole_file(tmp_path / "out.csv") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.csv", "old")]


@pytest.mark.parametrize(
    "output", ["rain.csv", "link.csv", "absent/out.csv", "out.xyz", "folder.csv"]
)
def test_a_bad_output_is_refused_before_the_run(output, tmp_path, monkeypatch):
    rain = "time (min),rain (mm/h)\n0,50\n30,0\n"
    (tmp_path / "rain.csv").write_text(rain)
    (tmp_path / "link.csv").hardlink_to(tmp_path / "rain.csv")
    (tmp_path / "folder.csv").mkdir()
    case("plane", {"rain": {"file": tmp_path / "rain.csv"}}).save(tmp_path / "m.toml")
    monkeypatch.setattr(overland.Model, "run", lambda *_, **__: pytest.fail("it ran"))
    outcome = command("run", tmp_path / "m.toml", "-o", tmp_path / output)
    assert outcome.exit_code == 2
    assert Path(output).name in outcome.stderr
    assert (tmp_path / "rain.csv").read_text() == rain


def test_the_summary_of_a_plane_at_equilibrium_is_its_normal_flow(tmp_path):
    result = case("plane").run(check=True)
    result.save(tmp_path / "out.nc")
    opened = overland.load_result(tmp_path / "out.nc")
    unit_discharge = 50e-3 / 3600 * 100
    depth = (0.03 * unit_discharge / 0.05**0.5) ** 0.6
    for own in (result, opened):
        row = own.to_pandas("surfaces").iloc[0]
        assert row.greatest_depth_m == pytest.approx(depth, rel=0.002)
        assert row.greatest_velocity_m_s == pytest.approx(unit_discharge / depth, rel=0.002)
        assert row.greatest_shear_stress_pa == pytest.approx(9800 * depth * 0.05, rel=0.005)
    assert (opened.solver, opened.numerical_error) == ("finite-volume", result.numerical_error)
