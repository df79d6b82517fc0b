"""The diffusion and dynamic waves."""

import numpy as np
import pytest

from support import case, reference

CASES = {
    "low-k-plane": 0.003,
    "level-plane": 0.003,
    "thin-film": 0.003,
    "tailwater": 0.006,
    "y-junction": 0.006,
}


@pytest.mark.parametrize("name", CASES)
def test_a_reference_hydrograph(name):
    result, expected = case(f"momentum/{name}").run(), reference(f"momentum/{name}")[1]
    assert np.abs(result.discharge - expected).sum() < CASES[name] * np.abs(expected).sum()
    assert result.peak_discharge == pytest.approx(expected.max(), rel=0.01)
    assert result.balance.error < 1e-10
