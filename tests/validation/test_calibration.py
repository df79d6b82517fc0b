"""Calibration recovers known parameters, and fits measured hydrographs."""

import statistics

import pytest

import overland
from support import outside_data
from validation import figures_calibration as figures
from validation import figures_intervals
from validation.figures_calibration import CALIBRATORS, OFFSET, K

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


@pytest.mark.parametrize("calibrator", CALIBRATORS)
@pytest.mark.parametrize("start", [1400, 35_000])
def test_k_is_recovered_from_five_times_off(calibrator, start):
    fit = figures.fit_k(calibrator, start)
    assert fit.parameters[K] == pytest.approx(7000, rel=0.01)
    assert (fit.converged, fit.warnings) == (True, ())


@pytest.mark.parametrize("calibrator", CALIBRATORS[1:])
def test_k_is_recovered_with_a_clock_ten_minutes_fast(calibrator):
    fit = figures.fit_k_and_clock(calibrator, 35_000)
    assert fit.parameters == pytest.approx({K: 7000, OFFSET: -600}, rel=0.01)
    assert (fit.converged, fit.warnings) == (True, ())


@pytest.mark.parametrize(
    ("calibrator", "cells"),
    [("rosenbrock", 10), ("differential-evolution", 10), ("least-squares", 12)],
)
def test_two_synthetic_storms_give_the_four_parameters_of_law_b(calibrator, cells):
    """So few cells make the objective rough. On 10, least squares stalls."""
    fit = figures.fit_fawkes(calibrator, cells=cells)
    assert [*fit.parameters.values()] == pytest.approx([*figures.FAWKES.values()], rel=0.01)


def test_on_the_default_grid_two_storms_fix_all_four():
    fit = figures.fit_fawkes("least-squares")
    assert [*fit.parameters.values()] == pytest.approx([*figures.FAWKES.values()], rel=0.01)
    assert fit.undetermined == ()


def test_one_storm_cannot_tell_raindrops_from_roughness_while_it_rains():
    """Under one steady rain, and with laminar flow throughout, only K0 + a × rain matters."""
    grid = {"solver.cells": 10, "run.duration": "4 min", "surfaces.cone.friction.k0": 60}
    grid["surfaces.cone.friction.transition_reynolds"] = 1e5
    storm = figures.synthetic_storm("1 in/h", (5, 0.2, 250, 1), grid)
    bounds = {f"surfaces.cone.friction.{key}": figures.FAWKES_BOUNDS[key] for key in ("k0", "a")}
    assert overland.calibrate(storm, bounds, starts=1).undetermined == tuple(bounds)


def test_every_sixth_saxony_plot():
    plots = figures.saxony_plots(outside_data("saxony-plots"))
    assert len(plots) == 53
    fits = overland.calibrate_each(dict(list(plots.items())[::6]), figures.PLOT_BOUNDS).fits
    assert statistics.median(fit.nse for fit in fits.values()) >= 0.9
    assert all(fit.converged for fit in fits.values())


def test_intervals_hold_the_truth_under_the_worst_noise():
    assert min(figures_intervals.coverage("Autocorrelated and proportional", 100)) >= 88
