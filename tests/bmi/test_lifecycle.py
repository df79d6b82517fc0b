"""Starting, stepping and finishing, as clients do them."""

import copy
import subprocess
import sys
from pathlib import Path

import bmipy
import numpy as np
import pytest

from bmi.driving import (
    DEPTH,
    OUTLET,
    RAIN,
    ROUGHNESS,
    RUNOFF_DEPTH,
    TOTAL_RAIN,
    everything,
    one,
    put,
    started,
)
from overland import InputError, RangeWarning
from overland_bmi import BmiOverland
from support import CASES, MM_H

OPEN_FILES = Path("/proc/self/fd")
PLANE = (CASES / "plane.toml").read_text()
SURFACE = PLANE[PLANE.index("[surfaces") :]


def test_it_is_a_bmi_that_answers_what_it_can_before_it_has_a_model():
    bmi = BmiOverland()
    assert isinstance(bmi, bmipy.Bmi)
    assert bmi.get_component_name() == "Overland"
    assert bmi.get_input_var_names() == (RAIN,)
    for call in (bmi.update, bmi.get_current_time, lambda: bmi.get_value_ptr(DEPTH)):
        with pytest.raises(RuntimeError, match="initialize"):
            call()


def test_finalize_is_safe_at_any_time_and_the_instance_can_start_again():
    bmi = BmiOverland()
    bmi.finalize()
    bmi.initialize(CASES / "plane.toml")
    fresh = everything(bmi)
    depth = bmi.get_value_ptr(DEPTH)
    bmi.update()
    bmi.finalize()
    bmi.finalize()
    assert depth.max() > 0
    with pytest.raises(RuntimeError, match="initialize"):
        bmi.update()
    bmi.initialize(CASES / "plane.toml")
    assert everything(bmi) == fresh


def test_times_are_floats_from_the_file():
    bmi = started()
    times = bmi.get_start_time(), bmi.get_current_time(), bmi.get_time_step(), bmi.get_end_time()
    assert times == (0, 0, 10, 3600)
    assert {type(time) for time in times} == {float}
    assert bmi.get_time_units() == "s"
    assert started(time_step="1 h").get_time_step() == 3600


def test_a_file_with_only_a_surface_has_no_end_and_no_rain(tmp_path):
    (tmp_path / "bare.toml").write_text(SURFACE)
    bmi = BmiOverland()
    bmi.initialize(str(tmp_path / "bare.toml"))
    assert bmi.get_end_time() == sys.float_info.max
    bmi.update()
    assert (bmi.get_current_time(), one(bmi, TOTAL_RAIN)) == (bmi.get_time_step(), 0)
    with pytest.raises(InputError, match="years"):
        bmi.update_until(bmi.get_end_time())


@pytest.mark.parametrize(
    ("start", "shown"),
    [("2020-06-01 12:30:00", "12:30:00"), ("2020-06-01 12:30:00-06:00", "18:30:00")],
)
def test_dated_time_units_are_opt_in(start, shown):
    assert started(changes={"run.start": start}).get_time_units() == "s"
    dated = started(changes={"run.start": start}, dated_time=True)
    assert dated.get_time_units() == f"seconds since 2020-06-01 {shown}"


@pytest.mark.parametrize("time", [0.001, 7.3, 1803.7, np.float32(12.5), 25, 1e5 / 3])
def test_update_until_lands_on_any_time(time):
    bmi = started()
    bmi.update_until(time)
    assert (bmi.get_current_time(), type(bmi.get_current_time())) == (time, float)
    assert one(bmi, TOTAL_RAIN) == pytest.approx(50 * MM_H * min(float(time), 1800) * 100)
    bmi.update()
    assert bmi.get_current_time() == float(time) + 10


@pytest.mark.parametrize(("step", "duration", "count"), [(0.1, 30.0, 300), (0.7, 2.1, 3)])
def test_round_off_adds_no_step(step, duration, count):
    bmi, steps = started(changes={"run.duration": duration}, time_step=step), 0
    while bmi.get_current_time() < bmi.get_end_time():
        bmi.update()
        steps += 1
    assert (steps, bmi.get_current_time()) == (count, duration)


def test_an_update_until_now_moves_nothing():
    bmi = started(time_step=0.1)
    for _ in range(3):
        bmi.update()
    assert bmi.get_current_time() > 0.3  # by round-off
    before = one(bmi, OUTLET), one(bmi, RUNOFF_DEPTH)
    bmi.update_until(0.3)
    assert (one(bmi, OUTLET), one(bmi, RUNOFF_DEPTH)) == before


def test_paths_are_resolved_once_against_the_folder_of_the_file(tmp_path, monkeypatch):
    (tmp_path / "case").mkdir()
    (tmp_path / "case" / "rain.csv").write_text("time (min),rate (mm/h)\n0,36\n10,0\n")
    rain = '[rain]\nfile = "rain.csv"\nstamp = "start"\n'
    (tmp_path / "case" / "model.toml").write_text(rain + SURFACE)
    monkeypatch.chdir(tmp_path)
    bmi = BmiOverland()
    bmi.initialize("case/model.toml")
    monkeypatch.chdir(tmp_path.parent)
    (tmp_path / "case" / "rain.csv").unlink()
    put(bmi, ROUGHNESS, 2.0)
    put(bmi, "surfaces.plane.slope", 0.1)
    bmi.update_until(900)
    assert one(bmi, TOTAL_RAIN) == pytest.approx(0.006 * 100)


def test_instances_of_one_file_share_nothing():
    alone, first, second = (started("cone") for _ in range(3))
    second.get_value_ptr(DEPTH)[:] = 0.01
    put(second, ROUGHNESS, 3.0)
    for step in range(30):
        put(second, RAIN, step * MM_H)
        for bmi in (first, second):
            bmi.update()
    for _ in range(30):
        alone.update()
    assert everything(first) == everything(alone)
    assert one(second, OUTLET) != one(first, OUTLET)


def test_a_deep_copy_goes_its_own_way():
    bmi = started("rangeland")
    bmi.get_value_ptr(DEPTH)
    bmi.update_until(2400)
    twin, before = copy.deepcopy(bmi), everything(bmi)
    twin.update()
    assert everything(bmi) == before
    bmi.update()
    assert everything(bmi) == everything(twin)


@pytest.mark.skipif(not OPEN_FILES.is_dir(), reason="counts open files through /proc")
def test_no_file_is_held_open():
    started().update()
    before = len([*OPEN_FILES.iterdir()])
    kept = [started() for _ in range(10)]
    for bmi in kept:
        bmi.update()
    assert len([*OPEN_FILES.iterdir()]) <= before


OUT_OF_RANGE = """
import sys, attrs, numpy, overland, overland_bmi

@overland.register
@attrs.frozen
class Narrow(overland.FrictionLaw):
    name = "narrow"
    valid_range = {"reynolds": (1, 2)}

    def friction_factor(self, flow):
        return 0.5

bmi = overland_bmi.BmiOverland()
bmi.initialize(sys.argv[1])
bmi.update_until(600.0)
for name in bmi.get_output_var_names():
    bmi.get_value_ptr(name)
bmi.update()
kinds = [type(warning).__name__ for warning in bmi.get_warnings()]
bmi.finalize()
assert sys.argv[2] in kinds, kinds
"""


def test_it_prints_nothing_even_when_there_is_something_to_warn_of(tmp_path):
    (tmp_path / "model.toml").write_text(PLANE.replace('"manning", n = 0.03', '"narrow"'))
    words = [sys.executable, "-c", OUT_OF_RANGE, tmp_path / "model.toml", RangeWarning.__name__]
    outcome = subprocess.run(words, capture_output=True, text=True, check=False)
    assert (outcome.returncode, outcome.stdout, outcome.stderr) == (0, "", "")


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ("timestep = 5", "bmi.timestep: unknown key. Did you mean 'time_step'"),
        ("time_step = 0", "bmi.time_step: must be above 0"),
        ('inputs = "rain"', "bmi.inputs: must be a list"),
        ('inputs = ["infow"]', "Did you mean 'inflow'"),
        ('inputs = ["rain", "rain-by-cell"]', "Keep one"),
        ('inflow_to = "plane"', "bmi.inflow_to: has no effect"),
        ('inputs = ["inflow"]\ninflow_to = "plain"', "bmi.inflow_to: .* Did you mean 'plane'"),
        ('grid = "raster"', "bmi.grid"),
        ("dated_time = true", "bmi.dated_time: needs a date"),
    ],
)
def test_a_bad_table_is_refused_and_the_run_in_hand_goes_on(tmp_path, table, complaint):
    (tmp_path / "bad.toml").write_text(f"{PLANE}\n[bmi]\n{table}\n")
    bmi = started()
    bmi.update()
    before = everything(bmi)
    with pytest.raises(InputError, match=f"bad.toml: .*{complaint}"):
        bmi.initialize(str(tmp_path / "bad.toml"))
    assert everything(bmi) == before


@pytest.mark.parametrize("file", [None, "", "absent.toml"])
def test_a_missing_file_is_refused(file):
    with pytest.raises(InputError, match=file or "needs a model file"):
        BmiOverland().initialize(file)
