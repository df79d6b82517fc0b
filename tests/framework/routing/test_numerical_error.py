"""Losses are followed closely enough in time, and a run can tell its own error."""

import json
import warnings

import numpy as np
import pytest

import overland
from support import CASES, MM_H, case, command, misfit, reference
from validation.figures_networks import errors

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


@pytest.mark.parametrize(("name", "volume"), [("wet-start", 0.214), ("losing-channel", 1.506)])
def test_a_soil_that_takes_nearly_all_leaves_the_right_rest(name, volume):
    result = case(f"faults/{name}").run()
    assert result.balance.outflow == pytest.approx(volume, rel=0.015)
    assert misfit(result.discharge, reference(f"faults/{name}")[1]) < 0.015


def test_a_wet_start_on_a_dry_green_ampt_soil_drains_as_sorption_says():
    """The film, of depth h at the outlet, sinks by √(2 K ψ Δθ t) long before a wave can move."""
    soil = {"type": "green-ampt", "conductivity": 1e-5, "suction": 0.2, "deficit": 0.3}
    result = case("faults/wet-start", {"surfaces.field.infiltration": soil}).run()
    discharge = MM_H * 200 * 50
    depth = (0.15 * discharge / 50 / 0.02**0.5) ** 0.6
    drying_time = depth**2 / (2 * 1e-5 * 0.2 * 0.3)
    # The integral of (1 − √s)^(5/3) from 0 to 1 is 9 / 44. Gravity takes about 2% more.
    assert result.balance.outflow == pytest.approx(discharge * drying_time * 9 / 44, rel=0.06)


@pytest.mark.parametrize("step", [3600, 0.25])
@pytest.mark.parametrize("lasts", [10, 30, 60])
def test_the_peak_behind_a_shock_is_kept(lasts, step):
    """A pulse runs onto dry ground, and its recession overtakes its front.

    Then h rises as x^(3/2) up to the shock, so a volume V leaves with h = 5 V / 2 L.
    """
    plane = {"type": "plane", "length": 100, "width": 1, "slope": 0.05}
    plane |= {"friction": {"type": "manning", "n": 0.03}, "inflow": [[0, 0.005], [lasts, 0]]}
    run = overland.Simulation(overland.Model(surfaces={"plane": plane}))
    while run.discharge == 0 or run.discharge > 0.9 * run.reaches["plane"].ledger["peak"]:
        run.advance(run.time + step)
    peak = 0.05**0.5 / 0.03 * (2.5 * 0.005 * lasts / 100) ** (5 / 3)
    assert run.reaches["plane"].ledger["peak"].item() == pytest.approx(peak, rel=0.015)


def test_a_sharp_crest_is_not_worn_flat():
    """A crest keeps its discharge as it travels, as long as no shock forms."""
    times = np.arange(0, 200, 0.25)
    inflow = 0.01 + 0.001 * np.maximum(1 - np.abs(times - 100) / 100, 0)
    plane = {"type": "plane", "length": 100, "width": 1, "slope": 0.05, "baseflow": 0.01}
    plane |= {"friction": {"type": "manning", "n": 0.03}}
    plane["inflow"] = [*zip(times, inflow, strict=True), (200, 0.01)]
    result = overland.Model(run={"duration": 400}, surfaces={"plane": plane}).run()
    assert result.peak_discharge - 0.01 == pytest.approx(0.001, rel=0.01)


def test_a_wet_start_that_dries_at_once_has_the_slope_of_its_flow_at_the_outlet():
    """Each depth falls at the rate f, so the outlet sheds 3/8 of Q h / f."""
    soil = {"type": "constant", "rate": 1e-3}
    result = case("faults/wet-start", {"surfaces.field.infiltration": soil}).run()
    discharge = MM_H * 200 * 50
    depth = (0.15 * discharge / 50 / 0.02**0.5) ** 0.6
    assert result.balance.outflow == pytest.approx(3 / 8 * discharge * depth / 1e-3, rel=0.004)


def test_a_wet_start_that_fits_in_the_depressions_sheds_nothing():
    balance = case("faults/wet-start", {"surfaces.field.depression_storage": "5 mm"}).run().balance
    assert (balance.outflow, balance.error) == (0, pytest.approx(0, abs=1e-12))


def test_a_soil_set_in_mid_run_is_felt_from_the_first_step():
    """Steady flow meets a thirsty soil as a wet start does."""
    steady = {"rain": "1 mm/h", "surfaces.field.infiltration": None}
    run = overland.Simulation(case("faults/wet-start", steady))
    run.advance(60)
    run.set_rain(0.0)
    run.set_infiltration_capacity(50 * MM_H)
    run.advance(360)
    assert run.latest_outflow == pytest.approx(0.214, rel=0.015)


def test_a_sharp_peak_is_right_or_warned_of():
    result = case("faults/sharp-peak").run(check=True)
    is_warned = any("solver.cells" in text for text in result.warnings)
    assert is_warned or result.peak_discharge == pytest.approx(0.0367, rel=0.015)


def test_a_scheme_that_loses_its_balance_is_named_with_the_remedy():
    with pytest.warns(overland.NumericalWarning, match="'lax-wendroff'.*finite-volume"):
        case("faults/lax-wendroff-balance").run()


@pytest.mark.parametrize("slope", np.geomspace(0.005, 0.3, 12))
@pytest.mark.parametrize("n", [0.02, 0.1])
def test_the_time_to_a_plateau_is_the_time_to_equilibrium(slope, n):
    changes = {"surfaces.plane.slope": slope, "surfaces.plane.friction.n": n}
    model = case("plane", changes | {"rain": "50 mm/h", "run.duration": "3 h"})
    exact = (n * 100 / slope**0.5) ** 0.6 / (50 * MM_H) ** 0.4
    assert model.run().time_to_peak == pytest.approx(exact, rel=0.03)


def test_the_check_finds_the_size_of_a_known_error_and_names_the_setting():
    model = case("shock", {"solver.cells": 6})
    with pytest.warns(overland.NumericalWarning, match="solver.cells = 24"):
        result = model.run(check=True)
    true_error = misfit(result.discharge, reference("shock")[1])
    assert true_error / 3 < result.numerical_error < true_error * 3
    assert model.run().numerical_error is None
    assert np.array_equal(model.run().discharge, result.discharge)


def test_the_command_checks_a_quick_run_unless_told_not_to():
    def error(*flags):
        printed = command("run", CASES / "plane.toml", "--json", *flags).stdout
        return json.loads(printed)["numerical_error"]

    assert 0 < error() == error("--check") < 0.001
    assert error("--no-check") is None
    assert "Numerical error" in command("run", CASES / "plane.toml").stdout


def test_a_run_from_which_nothing_flows_has_no_error():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert case("plane", {"rain": 0}).run(check=True).numerical_error == 0


@pytest.mark.parametrize("seed", range(20, 32))
def test_a_random_network_is_close_to_converged_or_warned_of(seed):
    error, checked, _ = errors(seed)
    assert error < 0.02 or checked > 0.01


def test_a_surface_that_needs_too_many_steps_is_refused():
    plane = {"length": "1 mm", "inflow": 1, "infiltration": {"type": "constant", "rate": 1e-7}}
    changes = {f"surfaces.plane.{key}": value for key, value in plane.items()}
    with pytest.raises(overland.InputError, match="would need over 100,000,000 steps"):
        case("plane", changes).run()
