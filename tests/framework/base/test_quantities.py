"""Time spans and Pint's quantities keep their units, wherever a number is asked for."""

import datetime

import numpy as np
import pandas as pd
import pint
import pytest

import overland
from steady_models import ditch, steady
from support import MM_H, case

Quantity = pint.UnitRegistry().Quantity


@pytest.mark.parametrize(
    ("path", "given", "in_si"),
    [
        ("run.duration", datetime.timedelta(minutes=20), 1200),
        ("run.duration", np.timedelta64(20, "m"), 1200),
        ("run.duration", np.timedelta64(1200 * 10**9, "ns"), 1200),
        ("run.duration", pd.Timedelta("20min"), 1200),
        ("run.water_temperature", Quantity(68, "degF"), 20),
        ("rain.rate", Quantity(2, "in/h"), 50.8 * MM_H),
        ("surfaces.plane.length", Quantity(300, "ft"), 91.44),
        ("surfaces.plane.slope", Quantity(5, "percent"), 0.05),
        ("surfaces.plane.friction.n", Quantity(0.04, "s/m**(1/3)"), 0.04),
        ("surfaces.plane.friction.n", np.array(0.04), 0.04),
    ],
)
def test_a_parameter_is_converted(path, given, in_si):
    assert case("plane", {path: given}).find(path)[0].value == pytest.approx(in_si)


@pytest.mark.parametrize(
    "given", [datetime.timedelta(seconds=50), Quantity(50, "s"), np.timedelta64("NaT", "s")]
)
def test_a_parameter_of_other_dimensions_is_refused(given):
    with pytest.raises(overland.InputError, match=r"surfaces\.plane\.length"):
        case("plane", {"surfaces.plane.length": given})


@pytest.mark.parametrize(
    "times",
    [
        np.array([1, 2], "timedelta64[m]"),
        pd.to_timedelta([1, 2], "min"),
        [datetime.timedelta(minutes=1), 120],
        Quantity([1, 2], "min"),
        [Quantity(1, "min"), Quantity(120, "s")],
        ["1 min", "2 min"],
        range(60, 121, 60),
    ],
)
def test_output_times_are_converted(times):
    assert case("plane").run(times=times).time.tolist() == [60, 120]


@pytest.mark.parametrize(
    "times", [np.array(["2020-01-01"], "datetime64[D]"), ["1 m"], [None], [[1, 2], [3]]]
)
def test_what_is_no_list_of_times_is_refused(times):
    with pytest.raises(overland.InputError, match="times"):
        case("plane").run(times=times)


def test_a_simulation_is_steered_in_any_units():
    simulation = overland.Simulation(case("plane"))
    simulation.set_rain(Quantity(np.full(len(simulation.cells), 36.0), "mm/h"))
    simulation.advance(np.timedelta64(10, "m"))
    assert simulation.time == 600
    assert simulation.balance.rain == pytest.approx(0.006 * 100)


@pytest.mark.parametrize(
    "values", [np.array([600, 1200], "m8[s]").astype("m8[ns]"), Quantity([10, 20], "min")]
)
def test_an_axis_of_a_sweep_is_converted(values):
    result = overland.sweep(case("plane"), {"run.duration": values}, workers=1)
    assert result.axes["duration"].tolist() == [600, 1200]


def test_bounds_keep_their_units():
    bounds = {"observed.offset": [np.timedelta64(-5, "m"), datetime.timedelta(minutes=5)]}
    typed = {"observed.offset": ["-300.0 s", "300.0 s"]}
    one, other = (case("plane", {"calibration": {"parameters": own}}) for own in (bounds, typed))
    assert one == other


def test_discharges_distances_and_measurements_are_converted():
    law = {"type": "manning", "n": 0.03}
    flow = overland.uniform_flow(law, slope=0.01, discharge=Quantity([1, 2, 4], "L/s"))
    assert flow.discharge == pytest.approx([0.001, 0.002, 0.004])

    columns = {"discharge": flow.discharge, "depth": Quantity(1000 * flow.depth, "mm")}
    fit = overland.fit(columns, width=1, slope=0.01, section="wide")
    assert fit.measurements.n == pytest.approx(0.03)

    profile = steady(ditch(slope=0.001, inflow=1)).profile()
    assert profile.depth_at(Quantity(100, "ft")) == pytest.approx(profile.depth_at(30.48))
