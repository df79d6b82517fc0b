"""Manning n from measured depths. The depths are synthetic, from closed forms."""

import numpy as np
import pytest

import overland
from steady_models import G, ditch, manning, sheet, steady


def level_bed_distance(depth, n):
    """x against depth, less a constant, for 1 m²/s on a wide level bed."""
    return (3 * depth ** (4 / 3) / (4 * G) - 3 * depth ** (13 / 3) / 13) / n**2


@pytest.mark.parametrize("depths", [(1.0, 0.9, 0.6), (0.1, 0.2, 0.3)], ids=["H2", "H3"])
@pytest.mark.parametrize("method", ["momentum", "energy"])
def test_each_reach_gets_its_own_n(depths, method):
    n, depths = np.array([0.02, 0.035]), np.array(depths)
    lengths = level_bed_distance(depths[1:], n) - level_bed_distance(depths[:-1], n)
    x = 3 + np.append(0, lengths.cumsum())
    model = steady(sheet(length=500, slope=0, inflow=1, friction=manning(1)), type=method)
    reaches = overland.infer_roughness(model, np.column_stack((x, depths)))
    assert [reach.n for reach in reaches] == pytest.approx(n, rel=1e-3)
    assert [reach.start for reach in reaches] == pytest.approx(x[:2])


@pytest.mark.parametrize("method", ["momentum", "simplified-momentum", "normal-depth"])
def test_uniform_flow_gives_manning_s_n_and_his_exponent(method):
    depth = (0.08 * 0.001 / 0.02**0.5) ** 0.6
    model = steady(sheet(slope=0.02, inflow=0.001), type=method)
    (reach,) = overland.infer_roughness(model, [(20, depth), (60, depth)])
    assert reach.n == pytest.approx(0.08, rel=1e-3)
    assert reach.sensitivity == pytest.approx(5 / 3, rel=0.05)


def test_a_reach_may_span_a_junction():
    chain = {"a": sheet(slope=0.002, inflow=0.1, to="b"), "b": sheet(slope=0.002)}
    depth = (0.04 * 0.1 / 0.002**0.5) ** 0.6
    (reach,) = overland.infer_roughness(steady(chain), [(90, depth), (130, depth)])
    assert reach.n == pytest.approx(0.04, rel=1e-3)


def test_a_reach_that_no_n_explains_says_why_and_spares_the_rest():
    measured = [(0, 0.2), (20, 0.8), (40, 0.9), (60, 0.85)]
    jump, uphill, good = overland.infer_roughness(steady(ditch(slope=0, inflow=1)), measured)
    assert (jump.n, uphill.n, good.failure) == (None, None, "")
    assert "jump" in jump.failure
    assert "no n from" in uphill.failure


def test_one_depth_is_not_enough():
    with pytest.raises(overland.InputError, match=r"profile\.measured: .*two or more"):
        overland.infer_roughness(steady(ditch(slope=0, inflow=1)), [(0, 1)])
