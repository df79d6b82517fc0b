"""Sediment against closed forms and other programs."""

import pytest

from validation import erosion_closed_forms

pytestmark = pytest.mark.filterwarnings("ignore::overland.KinematicWarning")


@pytest.mark.parametrize("case", erosion_closed_forms.CLOSED_FORMS)
def test_closed_forms_are_met_within_half_a_percent(case):
    computed, exact = case({"type": "finite-volume"})
    assert computed == pytest.approx(exact, rel=0.005)
