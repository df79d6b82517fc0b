"""Sediment against closed forms and other programs."""

import numpy as np
import pytest

from support import outside_data
from validation import erosion_closed_forms, erosion_plots, figures_erosion

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


@pytest.mark.parametrize("case", erosion_closed_forms.CLOSED_FORMS)
def test_closed_forms_are_met_within_half_a_percent(case):
    computed, exact = case({"type": "finite-volume"})
    assert computed == pytest.approx(exact, rel=0.005)


def test_imported_cases_give_the_yield_of_their_equations():
    data = outside_data()
    for totals in erosion_plots.rows_of(data / "erosion" / "totals.csv"):
        sediment = figures_erosion.event_case(data, totals).run().sediment
        expected, tolerance = figures_erosion.target_of(totals)
        assert sediment.sediment_yield == pytest.approx(expected, rel=tolerance), totals["case"]
        assert sediment.balance.error < 1e-10


def test_the_tombstone_century_gives_the_runoff_of_rhem_and_the_yield_of_its_equations():
    ours, references = figures_erosion.tombstone(outside_data(), workers=1)
    runoff = float(references["program", "runoff_mm", "yearly total"]["mean"])
    soil = references["equations", "yield_t_ha", "yearly total"]
    assert 1000 * ours.annual_mean("runoff") == pytest.approx(runoff, rel=0.03)
    assert 10 * ours.annual_mean("sediment_yield") == pytest.approx(float(soil["mean"]), rel=0.05)
    for period, level in ours.return_levels("sediment_yield").items():
        assert 10 * level == pytest.approx(float(soil[f"{period}_yr"]), rel=0.05)


def test_a_plot_has_no_say_in_its_own_prediction():
    candidates, plots = np.array([[1.0, 1, 1], [9, 9, 9]]), np.array(["a", "a", "b"])
    predicted, _ = erosion_plots.left_out(candidates, np.array([1, 1, 9]), plots, 0.1)
    assert predicted.tolist() == [9, 9, 1]
