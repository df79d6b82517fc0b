"""Imported files match KINEROS2."""

import pytest

from validation.figures_kineros import FEATURES, differences


@pytest.mark.filterwarnings("ignore::overland.OverlandWarning")
@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_is_within_its_tolerance(feature):
    found, balance_error = differences(feature)
    assert (abs(found) <= FEATURES[feature][1:]).all(), found
    assert balance_error < 1e-10
