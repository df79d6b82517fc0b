"""Other people's clients, driving the model."""

import importlib
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import overland
from bmi.driving import (
    ALL_INPUTS,
    AREA,
    CAPACITY,
    DEPTH,
    INFLOW,
    MEAN_DISCHARGE,
    OUTLET,
    RAIN,
    ROUGHNESS,
    STATE,
    STORED,
    TOTAL_EXCHANGE,
    TOTAL_OUTFLOW,
    TOTAL_RAIN,
    coordinates,
    everything,
    get,
    imbalance,
    one,
    put,
    started,
)
from overland.base.registry import installed
from overland_bmi import BmiOverland
from overland_bmi.variables import for_udunits
from support import CASES, MM_H, ROOT, case

NGEN = ROOT / "docs" / "ngen"


def peer(module):
    """Only the extra run with NumPy 1 may do without the other programs."""
    if np.__version__.startswith("1."):
        return pytest.importorskip(module, reason=f"{module} is not installed beside NumPy 1")
    return importlib.import_module(module)


def bmi_test(folder, *words):
    """The names of the checks that bmi-test passed."""
    peer("bmi_tester")
    options = f"--confcutdir=/ -rp -p no:cacheprovider --basetemp={folder.parent / 'stages'}"
    outcome = subprocess.run(
        [sys.executable, "-m", "bmi_tester", "overland_bmi:BmiOverland", *words],
        cwd=folder,
        env={**os.environ, "PYTEST_ADDOPTS": options, "TMPDIR": str(folder), "COLUMNS": "300"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr
    assert "All tests passed" in outcome.stderr
    return set(re.findall(r"(?m)^PASSED \S*::(\S+)", outcome.stdout))


@pytest.mark.parametrize("from_metadata", [False, True], ids=["network", "template"])
def test_bmi_test_passes_with_its_unit_checks_running(tmp_path, from_metadata):
    (folder := tmp_path / "case").mkdir()
    bmi = started() if from_metadata else started("rangeland", inputs=ALL_INPUTS)
    if from_metadata:
        passed = bmi_test(folder)
    else:
        case("rangeland", {"bmi.inputs": ALL_INPUTS}).save(folder / "model.toml")
        passed = bmi_test(folder, "--root-dir", ".", "--config-file", "model.toml")
    names = (*bmi.get_input_var_names(), *bmi.get_output_var_names())
    assert {f"test_get_var_units[{name}]" for name in names} <= passed
    lists = {"test_get_input_var_names", "test_get_output_var_names"}
    assert {"test_time_units_is_valid", "test_get_grid_edge_nodes[1]", *lists} <= passed


def test_every_listed_name_is_a_well_formed_standard_name():
    is_valid = peer("standard_names.standardname").is_valid_name
    bmi = started(inputs=ALL_INPUTS)
    names = (*bmi.get_input_var_names(), *bmi.get_output_var_names(), ROUGHNESS)
    assert [name for name in names if not is_valid(name)] == []


def test_udunits_reads_the_units_of_every_parameter():
    parse = peer("gimli").units.Unit
    kinds = [entry.component for entry in installed().entries.values()]
    declared = {own.units for kind in kinds for own in kind.declarations().values()} - {None}
    assert "s/m^(1/3)" in declared
    for units in declared:
        parse(for_udunits(units))
    bmi = started()
    assert bmi.get_var_units("surfaces.*.friction.n") == "1"
    assert parse(bmi.get_var_units("surfaces.*.length")) == parse("meter")


CONDUCTIVITY, SUCTION, DEFICIT = 2e-6, 0.05, 0.25
FIRST_WETTING = 1e-5  # m; Landlab's soil divides by the depth that it has taken


def couple_to_landlab(name, step):
    """A run in which Landlab's soil works on our depths in place, and the depth that it took."""
    landlab, components = peer("landlab"), peer("landlab.components")
    bmi = started(name, time_step=step)
    x, y, _ = coordinates(bmi)
    links = bmi.get_grid_edge_nodes(1, np.empty(2 * bmi.get_grid_edge_count(1), dtype=int))
    grid = landlab.NetworkModelGrid((y, x), links.reshape(-1, 2))
    grid.add_field("surface_water__depth", bmi.get_value_ptr(DEPTH), at="node")
    soaked = grid.add_full("soil_water_infiltration__depth", FIRST_WETTING, at="node")
    soil = components.SoilInfiltrationGreenAmpt(
        grid, hydraulic_conductivity=CONDUCTIVITY, wetting_front_capillary_pressure_head=SUCTION
    )
    soil.moisture_deficit = DEFICIT
    while bmi.get_current_time() < bmi.get_end_time():
        bmi.update()
        soil.run_one_step(step)
    return bmi, soaked - FIRST_WETTING


@pytest.mark.parametrize("name", ["plane", "cone", "shock"])
def test_landlabs_soil_takes_water_from_our_cells_and_the_joint_balance_closes(name):
    bmi, soaked = couple_to_landlab(name, 5.0)
    in_soil, rain = soaked @ get(bmi, AREA), one(bmi, TOTAL_RAIN)
    assert 0.2 * rain < in_soil < 0.99 * rain
    assert in_soil + one(bmi, TOTAL_OUTFLOW) + one(bmi, STORED) == pytest.approx(rain, rel=1e-12)
    assert one(bmi, TOTAL_EXCHANGE) == pytest.approx(-in_soil, rel=1e-12)


def test_landlabs_soil_takes_about_what_our_own_green_ampt_does():
    bmi, soaked = couple_to_landlab("plane", 2.0)
    soil = {"conductivity": CONDUCTIVITY, "suction": SUCTION, "deficit": DEFICIT}
    ours = case("plane", {"surfaces.plane.infiltration": {"type": "green-ampt", **soil}}).run()
    # Landlab adds the depth of the water, some 3 mm here, to the suction of 50 mm.
    assert 1 < soaked @ get(bmi, AREA) / ours.balance.infiltration < 1.06


@pytest.fixture
def remote():
    """A grpc4bmi client of a model behind a server that only this machine can reach."""
    grpc = peer("grpc")
    stubs, servers = peer("grpc4bmi.bmi_pb2_grpc"), peer("grpc4bmi.bmi_grpc_server")
    server = grpc.server(ThreadPoolExecutor(1))
    stubs.add_BmiServiceServicer_to_server(servers.BmiServer(BmiOverland()), server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        with grpc.insecure_channel(f"127.0.0.1:{port}", [("grpc.enable_http_proxy", 0)]) as channel:
            yield peer("grpc4bmi.bmi_grpc_client").BmiClient(channel, timeout=10)
    finally:
        server.stop(None).wait()


def test_a_grpc_client_does_all_that_a_local_one_does(remote, tmp_path):
    case("rangeland", {"bmi.inputs": ALL_INPUTS}).save(tmp_path / "model.toml")
    local = BmiOverland()
    for bmi in (local, remote):
        bmi.initialize(str(tmp_path / "model.toml"))
        put(bmi, RAIN, np.linspace(0, 40 * MM_H, bmi.get_grid_size(1)))
        put(bmi, CAPACITY, 0)  # an integer
        put(bmi, ROUGHNESS, np.float32(1.5))
        put(bmi, "surfaces.dike.slope", 0.03)
        bmi.update_until(1234.5)
        saved = get(bmi, STATE)
        put(bmi, INFLOW, 5)
        bmi.update()
        put(bmi, STATE, saved)
        bmi.set_value_at_indices(DEPTH, np.array([3, 4]), np.array([0.01, 0.02]))
        bmi.update()
    assert everything(remote) == everything(local)
    assert one(remote, OUTLET) > 0
    assert imbalance(remote) < 1e-12
    assert np.array_equal(coordinates(remote), coordinates(local))
    edges = [
        bmi.get_grid_edge_nodes(1, np.empty(2 * bmi.get_grid_edge_count(1), dtype=np.int64))
        for bmi in (local, remote)
    ]
    assert np.array_equal(*edges)
    for name in (*local.get_input_var_names(), *local.get_output_var_names()):
        for ask in ("get_var_units", "get_var_location", "get_var_grid", "get_var_type"):
            assert getattr(remote, ask)(name) == getattr(local, ask)(name)
    remote.finalize()


def test_a_grpc_client_gets_the_hydrograph_and_hears_of_its_mistakes(remote):
    whole = case("plane").run()
    remote.initialize(str(CASES / "plane.toml"))
    with pytest.raises(peer("grpc").RpcError, match="without the minus sign"):
        put(remote, RAIN, -1e-5)
    for time, discharge in zip(whole.time[::10], whole.discharge[::10], strict=True):
        remote.update_until(time)
        assert one(remote, OUTLET) == pytest.approx(discharge, abs=1e-3 * whole.peak_discharge)


def test_pymts_library_stages_the_class_of_our_entry_point(tmp_path):
    """pymt itself cannot be installed from PyPI. model_metadata is what it sets models up with."""
    api, set_up = peer("model_metadata.api"), peer("model_metadata.model_setup")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    module, name = project["entry-points"]["pymt.plugins"]["Overland"].split(":")
    model = getattr(importlib.import_module(module), name)
    assert api.query(model, "info.version") == overland.__version__
    assert api.query(model, "api.class") == name
    defaults = {key: row["value"]["default"] for key, row in api.query(model, "parameters").items()}

    def run(**changes):
        set_up.FileSystemLoader(api.find(model)).stage_all(str(tmp_path), **defaults | changes)
        bmi = model()
        bmi.initialize(str(tmp_path / api.query(model, "run.config_file.path")))
        bmi.update()
        assert bmi.get_grid_type(bmi.get_var_grid(DEPTH)) == "points"
        return bmi.get_end_time(), one(bmi, OUTLET), one(bmi, STORED)

    usual = run()
    for key, value in defaults.items():
        assert run(**{key: 2 * value + 0.1}) != usual, f"{key} has no effect"


def test_the_ngen_example_under_the_calls_that_ngen_would_make(tmp_path, monkeypatch):
    """ngen itself is not run here. These calls follow its source, with synthetic rain."""
    realization = json.loads((NGEN / "realization.json").read_text(encoding="utf-8"))
    settings = realization["global"]["formulations"][0]["params"]
    shutil.copytree(NGEN, tmp_path / "config")
    monkeypatch.chdir(tmp_path)
    module, _, name = settings["python_type"].rpartition(".")
    bmi = getattr(importlib.import_module(module), name)()
    bmi.initialize(settings["init_config"].replace("{{id}}", "cat-1"))
    for name, value in settings["model_params"].items():
        described = bmi.get_var_type(name), bmi.get_var_itemsize(name), bmi.get_var_nbytes(name)
        assert described == ("float64", 8, 8)
        put(bmi, name, value)
    assert tuple(settings["variables_names_map"]) == bmi.get_input_var_names()
    main = settings["main_output_variable"]
    assert {main, *settings["output_variables"]} <= set(bmi.get_output_var_names())
    assert bmi.get_var_units(main) == "m"
    assert bmi.get_time_step() == realization["time"]["output_interval"]
    masses = [f"ngen::mass_{term}" for term in ("in", "out", "stored", "leaked")]
    assert len({bmi.get_var_units(name) for name in masses}) == 1

    depths = []
    for rain in [14 * MM_H] * 6 + [0.0] * 42:
        put(bmi, RAIN, rain)
        bmi.update()
        depths.append(bmi.get_value_at_indices(main, np.zeros(1), np.zeros(1, np.int32))[0])
        came, *went = (bmi.get_value_ptr(name)[0] for name in masses)
        assert abs(came - sum(went)) < settings["mass_balance"]["tolerance"]
    assert depths[5] == pytest.approx((0.010 * 600_000 + 0.014 * 2000) / 602_000, rel=1e-3)
    bmi.finalize()


SEWER = """
[OPTIONS]
FLOW_UNITS CMS
FLOW_ROUTING DYNWAVE
START_DATE 01/01/2000
END_DATE 01/01/2000
END_TIME 03:00:00
ROUTING_STEP 5
[JUNCTIONS]
inlet 1 2
[OUTFALLS]
river 0 FREE
[CONDUITS]
pipe inlet river 50 0.013 0 0
[XSECTIONS]
pipe CIRCULAR 1 0 0 0
"""


def test_swmm_receives_our_volume_at_a_step_of_15_minutes(tmp_path):
    """The discharge of the moment, handed on at this step, carries the wrong volume."""
    pyswmm, step = peer("pyswmm"), 900
    larger = {"surfaces.plane.width": "100 m", "run.duration": "3 h"}
    bmi, momentary = started(changes=larger, time_step=step), 0.0
    (tmp_path / "sewer.inp").write_text(SEWER)
    with pyswmm.Simulation(str(tmp_path / "sewer.inp")) as sewer:
        inlet, river = (pyswmm.Nodes(sewer)[name] for name in ("inlet", "river"))
        sewer.step_advance(step)
        sewer.start()
        while bmi.get_current_time() < bmi.get_end_time():
            bmi.update()
            inlet.generated_inflow(one(bmi, MEAN_DISCHARGE))
            momentary += one(bmi, OUTLET) * step
            next(sewer, None)
        received, discharged = inlet.statistics["lateral_infow_vol"], river.cumulative_inflow
    alone = case("plane", larger).run().balance.outflow
    assert received == pytest.approx(alone, rel=1e-3)
    assert discharged == pytest.approx(alone, rel=1e-2)
    assert momentary != pytest.approx(alone, rel=2e-2)


SENSIBLE = {"grid": "points", "scalar_grid": "none", "inputs": ALL_INPUTS}


def test_the_calls_that_sensible_bmi_makes():
    """It is in no package index, so these follow its source. The next test runs it if it can."""
    bmi, whole = started("rangeland", **SENSIBLE), case("rangeland").run()
    names = (*bmi.get_input_var_names(), *bmi.get_output_var_names())
    located = [name for name in names if bmi.get_var_location(name) != "none"]
    assert DEPTH in located
    for size in (bmi.get_var_itemsize, bmi.get_var_nbytes):
        assert all(type(size(name)) is int and size(name) > 0 for name in names)
    for grid in {bmi.get_var_grid(name) for name in located}:
        assert (bmi.get_grid_type(grid), bmi.get_grid_rank(grid)) == ("points", 2)
        for fill in (bmi.get_grid_x, bmi.get_grid_y):
            assert np.ptp(fill(grid, np.empty(bmi.get_grid_node_count(grid)))) > 0
    bmi.set_value(INFLOW, np.broadcast_to(0.0, 1))  # a view that cannot be written
    bmi.update_until(whole.time_to_peak)
    assert one(bmi, OUTLET) == pytest.approx(whole.peak_discharge, rel=1e-2)


def test_sensible_bmi_gets_the_hydrograph(tmp_path):
    sensible = pytest.importorskip("sensible_bmi.sensible_bmi", reason="in no package index")
    case("plane", {"bmi": SENSIBLE}).save(tmp_path / "model.toml")
    model = sensible.make_sensible("Overland", BmiOverland)()
    model.initialize(str(tmp_path / "model.toml"), where=str(tmp_path))
    model.var[RAIN].set(50 * MM_H)
    while model.time.current < 900:
        model.update()
    assert model.var[OUTLET].get() == pytest.approx([50 * MM_H * 100])
    assert model.var[DEPTH].get().size == model.grid[1].node_count
    model.finalize()
