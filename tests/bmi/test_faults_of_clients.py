"""What went wrong when real clients first drove the model."""

import json
import re

import numpy as np
import pytest

import overland
from bmi.driving import (
    ALL_INPUTS,
    CAPACITY,
    INFILTRATION,
    INFLOW,
    MEAN_DISCHARGE,
    RAIN,
    RUNOFF_DEPTH,
    STATE,
    TOTAL_INFILTRATION,
    TOTAL_OUTFLOW,
    everything,
    get,
    one,
    put,
    started,
)
from support import MM_H, ROOT


def test_ngens_file_pattern_gives_each_catchment_its_own_forcing():
    realization = json.loads((ROOT / "docs" / "ngen" / "realization.json").read_text("utf-8"))
    pattern = realization["global"]["forcing"]["file_pattern"].replace("{{id}}", "cat-1")
    files = ["cat-10.csv", "cat-1.csv", "cat-11.csv", "cat-1_old.csv"]
    assert [file for file in files if re.fullmatch(pattern, file)] == ["cat-1.csv"]


@pytest.mark.parametrize("year", [1990, 2002, 2020])
def test_a_client_that_takes_the_date_for_a_factor_is_told(year):
    """UDUNITS turns 1 of the dated unit into the seconds since 2001, and ngen divides by that."""
    bmi = started(changes={"run.start": f"{year}-06-01 00:00"}, dated_time=True, time_step="1 h")
    with pytest.raises(overland.InputError, match=r"bmi\.dated_time: .* ngen"):
        bmi.update_until(3600 / ((year + 0.4 - 2001) * 3.156e7))
    bmi.update_until(1.0)
    assert bmi.get_current_time() == 1


@pytest.mark.parametrize("name", [RAIN, CAPACITY, INFLOW])
@pytest.mark.parametrize("inputs", [ALL_INPUTS, ["rain", *ALL_INPUTS[1:]]], ids=lambda own: own[0])
def test_round_off_below_zero_is_zero_and_more_is_refused(name, inputs):
    rounded, exact = (started("rangeland", inputs=inputs) for _ in range(2))
    for _ in range(2):  # the first value and the later ones take different paths
        for bmi, value in ((rounded, -3e-16), (exact, 0.0)):
            put(bmi, name, value)
            bmi.update_until(bmi.get_current_time() + 1200)
        assert everything(rounded) == everything(exact)
        with pytest.raises(overland.InputError, match="minus sign"):
            put(rounded, name, -1e-8)


def test_the_mean_discharge_carries_the_volume_of_steps_of_any_length():
    bmi, volume = started(), 0.0
    assert one(bmi, MEAN_DISCHARGE) == 0
    for until in (900.0, 901.5, 1800.0, 3600.0):
        step = until - bmi.get_current_time()
        bmi.update_until(until)
        volume += step * one(bmi, MEAN_DISCHARGE)
        assert volume == pytest.approx(one(bmi, TOTAL_OUTFLOW), rel=1e-12)
    assert volume > 2


@pytest.mark.parametrize("name", [RAIN, CAPACITY, INFLOW])
@pytest.mark.parametrize("restored", [False, True])
def test_a_zero_written_through_a_pointer_replaces_the_files_value(name, restored):
    later = {"rain.steps": [[0, 0], [600, "50 mm/h"]], "surfaces.dike.inflow": [[0, 0], [600, 1]]}
    written, told, untouched = (started("rangeland", later, inputs=ALL_INPUTS) for _ in range(3))
    pointer = written.get_value_ptr(name)
    if restored:
        state = get(written, STATE)
        put(written, name, 0.0)
        put(written, STATE, state)
    assert not pointer.any()
    pointer[:] = 0
    put(told, name, 0.0)
    for bmi in (written, told, untouched):
        bmi.update_until(3000)
    assert everything(written) == everything(told) != everything(untouched)
    assert name != CAPACITY or one(written, TOTAL_INFILTRATION) == 0
    assert not np.signbit(pointer).any()


def test_updating_to_the_present_keeps_the_last_steps_outputs():
    bmi = started("rangeland")
    put(bmi, RAIN, 50 * MM_H)
    bmi.update_until(1800.0)
    before = everything(bmi)
    bmi.update_until(1800.0)
    assert everything(bmi) == before
    assert all(get(bmi, name).any() for name in (RUNOFF_DEPTH, MEAN_DISCHARGE, INFILTRATION))
