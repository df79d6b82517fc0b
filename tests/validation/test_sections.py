"""Pipes and divided sections against separate solutions."""

import pytest

from validation.figures_sections import BACKWATERS, SECTIONS, backwater, flood

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


@pytest.mark.parametrize("name", SECTIONS)
def test_a_flood_with_shocks_on_both_limbs(name):
    misfit, peak, rebound, balance = flood(name, cells=2000)
    assert misfit < 0.02
    assert abs(peak) < 0.03
    assert rebound < 1e-3
    assert balance < 1e-10


@pytest.mark.parametrize("case", BACKWATERS, ids=lambda case: case[0])
def test_backwater(case):
    assert backwater(*case) < 1e-3
