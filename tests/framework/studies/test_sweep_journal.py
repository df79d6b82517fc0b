"""A sweep resumes from its journal, and never from a stale one."""

import os

import attrs
import numpy as np
import pytest

import overland
from support import case

F = "surfaces.*.friction.f"
AXES = {F: [0.5, 1, 2, 4]}
SCRIPT = """
import attrs, overland

def scaled(f):
    return f * FACTOR

FACTOR = 1.0

@attrs.frozen
class Law(overland.FrictionLaw):
    f: float = overland.parameter(default=1.0, units="1", gt=0)

    def friction_factor(self, flow):
        return scaled(self.f) + 0.0
"""
RUN, STOP_AT = [], []


@attrs.frozen
class Counted(overland.FrictionLaw):
    f: float = overland.parameter(units="1", gt=0)

    def friction_factor(self, flow):
        RUN.append(self.f)
        if self.f in STOP_AT:
            raise STOP_AT[-1]
        return self.f


@pytest.fixture
def model(tmp_path):
    RUN.clear()
    STOP_AT.clear()
    (tmp_path / "rain.csv").write_text("time (min),rain (mm/h)\n0,50\n30,0\n")
    return case("plane", {"surfaces.*.friction": Counted(9), "rain.file": tmp_path / "rain.csv"})


@pytest.fixture
def sweep(tmp_path):
    def run(model, axes=AXES, **settings):
        return overland.sweep(model, axes, journal=tmp_path / "journal", workers=1, **settings)

    return run


def test_an_interrupted_sweep_runs_only_the_rest(model, sweep):
    STOP_AT.extend([4, KeyboardInterrupt])
    with pytest.raises(KeyboardInterrupt):
        sweep(model)
    STOP_AT.clear()
    RUN.clear()
    result = sweep(model)
    assert result.resumed >= 1
    assert set(RUN) - {9} == set(AXES[F][result.resumed :])
    assert np.array_equal(result.discharge, overland.sweep(model, AXES, workers=1).discharge)
    assert sweep(model).resumed == 4


def test_a_failure_is_tried_again(model, sweep):
    STOP_AT.extend([2, MemoryError])
    with pytest.warns(overland.OverlandWarning, match="1 of 4 members failed"):
        sweep(model)
    STOP_AT.clear()
    result = sweep(model)
    assert (result.resumed, result.failures) == (3, {})


def test_warnings_come_back_from_the_journal(sweep):
    for resumed in (0, 1):
        with pytest.warns(overland.KinematicWarning):
            result = sweep(case("plane"), {"surfaces.*.friction.n": [0.0001]})
        assert result.resumed == resumed


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b[:-5],
        lambda b: b[:-80] + bytes(80),
        lambda b: b[:-3000] + bytes(9000),
        lambda b: b[:9],
    ],
)
def test_a_damaged_end_is_run_again(model, sweep, tmp_path, damage):
    whole, journal = sweep(model), tmp_path / "journal"
    journal.write_bytes(damage(journal.read_bytes()))
    mended = sweep(model)
    assert mended.resumed < 4
    assert np.array_equal(mended.discharge, whole.discharge)
    assert sweep(model).resumed == 4


def test_a_changed_model_or_axis_starts_afresh(model, sweep):
    sampled = {F: {"between": [1, 2]}}
    for changed, axes, settings in [
        (model, AXES, {}),
        (model, {F: AXES[F][::-1]}, {}),
        (model, AXES, {}),
        (model.replace({"surfaces.*.slope": 0.051}), AXES, {}),
        (model, sampled, {"samples": 4}),
        (model, sampled, {"samples": 4, "seed": 1}),
    ]:
        assert sweep(changed, axes, **settings).resumed == 0
        assert sweep(changed, axes, **settings).resumed == 4


@pytest.mark.parametrize("on_an_axis", [False, True])
def test_changed_data_start_afresh_even_at_the_same_size_and_date(sweep, model, on_an_axis):
    file = model.rain.file
    stamp, peaks = file.stat().st_mtime_ns, []
    for rate in (50, 25):
        file.write_text(f"time (min),rain (mm/h)\n0,{rate}\n30,0\n")
        os.utime(file, ns=(stamp, stamp))
        if on_an_axis:
            result = sweep(case("plane"), {"surfaces.*.rain": [{"file": file}]})
        else:
            result = sweep(model.replace({"rain.file": file}))
        peaks.append(result.peak_discharge[0])
    assert peaks[1] == pytest.approx(peaks[0] / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "resumed"),
    [
        ("FACTOR = 1.0", "# A remark.\nunrelated = 3\nFACTOR = 1.0", 4),
        ("FACTOR = 1.0", "FACTOR = 2.0", 0),
        ("f * FACTOR", "f + FACTOR", 0),
        ("+ 0.0", "+ 0.5", 0),
    ],
)
def test_a_law_that_was_edited_in_a_script_starts_afresh(sweep, old, new, resumed):
    for text in (SCRIPT, SCRIPT.replace(old, new)):
        exec(text, script := {"__name__": "notebook"})
        result = sweep(case("plane", {"surfaces.*.friction": script["Law"]()}))
    assert result.resumed == resumed


def test_another_file_is_never_taken_for_a_journal(model, sweep, tmp_path):
    (tmp_path / "journal").write_text("Field notes")
    with pytest.raises(overland.InputError, match="is not a sweep's journal"):
        sweep(model)
    assert (tmp_path / "journal").read_text() == "Field notes"
