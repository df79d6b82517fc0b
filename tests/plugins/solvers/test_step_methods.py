"""Each method against its own differential equation or closed form, and at its limits."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import overland
from overland_plugins.friction import ManningTable
from steady_models import G, ditch, manning, sheet, steady

# The limit of each step equation on a sheet: dY/dx = (S − S_f − a q r / (g Y²)) / (1 − b Fr²).
LIMITS = {
    "momentum": (2, 1),
    "simplified-momentum": (2, 2),
    "energy": (1, 1),
    "integrated-energy": (1, 0),
}


def integrated(method, slope, n, inflow, rain, span, depth, x):
    a, b = LIMITS[method]

    def gradient(x, y):
        q = inflow + rain * x
        drive = slope - n**2 * q**2 / y ** (10 / 3) - a * q * rain / (G * y**2)
        return drive / (1 - b * q**2 / (G * y**3))

    return solve_ivp(gradient, span, [depth], rtol=1e-9, atol=1e-12, dense_output=True).sol(x)[0]


@pytest.mark.parametrize("method", LIMITS)
def test_subcritical_flow_follows_the_method_s_equation(method):
    plane = sheet(slope=0.001, inflow=0.1, friction=manning(0.015))
    profile = steady(plane, 0.004, type=method, downstream_depth=0.42).profile()
    expected = {
        name: integrated(name, 0.001, 0.015, 0.1, 0.004, (100, 0), 0.42, profile.x)
        for name in LIMITS
    }
    assert profile.depth == pytest.approx(expected.pop(method), rel=1e-3)
    assert all(np.abs(profile.depth / other - 1).max() > 0.01 for other in expected.values())


@pytest.mark.parametrize("method", ["momentum", "simplified-momentum", "energy"])
def test_supercritical_flow_follows_the_method_s_equation(method):
    plane = sheet(slope=0.05, inflow=0.5, friction=manning(0.015))
    profile = steady(plane, 0.004, type=method, upstream_depth=0.1).profile()
    expected = integrated(method, 0.05, 0.015, 0.5, 0.004, (0, 100), 0.1, profile.x)
    assert profile.depth == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("method", "ratio"), [("momentum", 3**0.5), ("energy", 1.5)])
def test_a_level_frictionless_gutter_keeps_its_force_or_its_energy(method, ratio):
    gutter = sheet(slope=0, friction={"type": "darcy-weisbach", "f": 1e-12})
    profile = steady(gutter, 0.001, type=method).profile()
    critical = (0.1**2 / G) ** (1 / 3)
    assert profile.depth[[0, -1]] == pytest.approx([ratio * critical, critical], rel=1e-4)


def test_normal_depth_is_manning_s_depth_everywhere():
    profile = steady(sheet(slope=0.05), 1e-5, type="normal-depth").profile()
    x = np.linspace(0, 100, 5001)
    expected = (0.03 * 1e-5 * x / 0.05**0.5) ** 0.6
    assert profile.depth_at(x) == pytest.approx(expected, abs=2e-4 * expected.max())


@pytest.mark.parametrize(
    ("method", "surface", "keys", "message"),
    [
        ("normal-depth", ditch(bed=[(0, 1), (40, 0), (100, 0)], inflow=1), {}, "x = 40 m.*flat"),
        ("integrated-energy", ditch(slope=0.03, inflow=1), {}, "only below a Froude number of 1"),
        ("integrated-energy", ditch(slope=0.001, inflow=1), {"upstream_depth": 0.1}, "x = 0 m"),
        ("simplified-momentum", ditch(slope=0.0025, inflow=1), {}, r"from x = 0 m.*0\.707"),
        ("simplified-momentum", ditch(bed=[(0, 2), (30, 2), (100, 0)], inflow=1), {}, "x = 30 m"),
    ],
)
def test_a_method_says_where_and_why_it_has_no_solution(method, surface, keys, message):
    with pytest.raises(overland.InputError, match=message):
        steady(surface, type=method, **keys).profile()
    assert steady(surface, type="momentum", **keys).profile().depth.min() > 0


def test_simplified_momentum_owns_up_to_its_overfall():
    with pytest.warns(overland.RangeWarning, match="cannot reach critical depth"):
        profile = steady(ditch(slope=0, inflow=1), type="simplified-momentum").profile()
    assert profile.froude[-1] == pytest.approx(0.5**0.5)


def test_roughness_in_steps_of_distance_gives_each_reach_its_normal_depth():
    law = ManningTable(distance=["0 m", "50 m"], n=[0.05, 0.2], between="steps")
    profile = steady(sheet(slope=0.02, inflow=0.001, friction=law)).profile()
    expected = (np.array([0.05, 0.2]) * 0.001 / 0.02**0.5) ** 0.6
    assert profile.depth_at([25, 75]) == pytest.approx(expected, rel=1e-3)


def test_roughness_against_discharge_is_interpolated_and_its_range_is_watched():
    law = {"type": "manning-table", "discharge": ["0.4 L/s", "0.8 L/s"], "n": [0.1, 0.06]}
    with pytest.warns(
        overland.RangeWarning, match="x = 0.* and 100 m.*discharge above 0.0008 m³/s"
    ):
        profile = steady(sheet(slope=0.02, friction=law), 1e-5, type="normal-depth").profile()
    expected = (np.array([0.1 * 1e-4, 0.08 * 6e-4]) / 0.02**0.5) ** 0.6
    assert profile.depth_at([10, 60]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"n": [0.1]}, "distance: is missing"),
        ({"n": [0.1], "distance": [0, 1]}, "has 2 values, but n has 1"),
        ({"n": [0.1, 0.2], "discharge": [2, 1]}, "discharge: must rise"),
        ({"n": [0.1], "distance": [0], "discharge": [1]}, "cannot be given with"),
        ({"n": [0.1, -0.2], "distance": [0, 1]}, r"n\.1: must be above 0"),
    ],
)
def test_a_bad_table_of_roughness_is_refused(keys, message):
    with pytest.raises(overland.InputError, match=message):
        ManningTable(**keys)
