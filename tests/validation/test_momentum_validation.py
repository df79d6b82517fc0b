"""Holds the figures of the diffusion and dynamic waves to their targets."""

import pytest

from support import case, outside_data, reference
from validation import figures_momentum as figures
from validation.figures_profiles import SMOOTH, flume_tests

both = pytest.mark.parametrize("solver", ["diffusion", "dynamic"])
pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


@pytest.mark.parametrize("name", figures.TARGETS)
def test_a_reference_hydrograph(name):
    error, peak, balance = figures.against_reference(name)
    assert error < figures.TARGETS[name]
    assert abs(peak) < 0.01
    assert balance < 1e-10


def test_a_thin_film_holds_on_cells_a_metre_long():
    result = case("momentum/thin-film", {"solver.cells": 20}).run()
    assert figures.difference(result.discharge, reference("momentum/thin-film")[1]) < 0.003


@both
@pytest.mark.parametrize("soil", figures.SOILS, ids=lambda soil: soil["type"])
def test_a_steep_plane_with_a_soil_flows_as_a_kinematic_wave(solver, soil):
    assert figures.against_kinematic(solver, soil) < 0.005


def test_rodmans_tests_come_to_the_momentum_profile():
    assert max(map(figures.against_profile, flume_tests().values())) < 0.01


@pytest.mark.parametrize("exact", SMOOTH[:4], ids=lambda exact: str(exact.choice))
def test_macdonalds_solutions_with_rain(exact):
    assert figures.against_macdonald(exact) < 0.002


@pytest.mark.parametrize("choice", figures.DAM_BREAKS.values())
def test_a_dam_break(choice):
    assert figures.against_dam_break(choice) < 0.01


def test_inertia_halves_the_error_over_the_measured_sill():
    file = outside_data("triangular-sill", "depths.csv")
    dynamic, diffusion = (figures.over_the_sill(file, name) for name in ("dynamic", "diffusion"))
    assert sum(dynamic.values()) < sum(diffusion.values()) / 2


@both
def test_random_networks_are_sound(solver):
    for seed in range(15):
        figures.sound_hydrograph(figures.random_network(seed, solver))
