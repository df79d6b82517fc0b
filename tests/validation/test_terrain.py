"""A sample of the figures of terrain, held to their targets."""

import pytest

from support import outside_data
from validation import figures_terrain as figures

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


@pytest.mark.parametrize(
    ("site", "area", "short", "long"),
    [
        ("new-mexico", 0.03, 0.97, 0.99),
        ("treynor", 0.01, 0.97, 0.99),
        ("west-bijou-degrees", 0.03, 0.97, 0.99),
        ("tilted-v", 1e-9, 0.998, 0.998),
    ],
)
def test_the_middle_threshold_matches_routing_on_every_cell(site, area, short, long):
    folder = outside_data("terrain", site)
    storms = figures.storms_of(folder)
    first, second = (figures.against_cells(folder, storms[len(storms) // 2 + n]) for n in (-1, 0))
    assert abs(first["area"]) <= area
    assert abs(first["unshared"]) < 1e-9
    assert first["surfaces"] <= 100
    assert first["nse"] >= short
    assert max(abs(first["peak"]), abs(first["time"])) <= 0.1
    assert second["nse"] >= long


@pytest.mark.parametrize(("storm", "least"), [(0, 0.9), (4, 0.98)])
def test_the_coarse_and_the_fine_threshold(storm, least):
    folder = outside_data("terrain", "treynor")
    assert figures.against_cells(folder, figures.storms_of(folder)[storm])["nse"] >= least


def test_whole_metres_with_their_ties_give_one_hydrograph_however_they_are_turned():
    assert max(figures.change_in_disguise(outside_data("terrain", "new-mexico")).values()) < 0.03


def test_the_treynor_storm_with_the_fitted_values():
    """The fit itself takes too long for a test."""
    fitted = {
        "classes.channels.friction.n": 0.01,
        f"{figures.SOIL}.conductivity": "1.2 mm/h",
        f"{figures.SOIL}.suction": "2 m",
    }
    assert figures.treynor(outside_data()).replace(fitted).run().nse >= 0.93
