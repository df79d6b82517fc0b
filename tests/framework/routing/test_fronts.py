"""Fronts over dry and losing ground arrive on time, and with the right peak behind them."""

import numpy as np
import pytest
from scipy.integrate import quad

import overland
from support import MM_H

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

SLOPE, N, LENGTH = 0.01, 0.05, 100
REACH = {"length": LENGTH, "slope": SLOPE, "friction": {"type": "manning", "n": N}}
PLANE = REACH | {"type": "plane", "width": 1}


def depth_of(discharge):
    return (discharge * N / SLOPE**0.5) ** 0.6


def run(surface, duration, cells=50, **tables):
    tables |= {"run": {"duration": duration}, "solver": {"cells": cells}}
    return overland.Model(surfaces={"reach": surface}, **tables).run()


def assert_arrives_on_time(surface, discharge_at, water_at):
    """The flow behind the front is steady, so the front moves at its discharge over its water."""
    expected = quad(lambda x: water_at(x) / discharge_at(x), 0, LENGTH)[0]
    arrival = 2 * expected - run(surface, 2 * expected).balance.outflow / discharge_at(LENGTH)
    one_cell = LENGTH / 50 * water_at(LENGTH) / discharge_at(LENGTH)
    assert arrival == pytest.approx(expected, abs=one_cell / 4)


@pytest.mark.parametrize("depressions", [0, 0.02])
@pytest.mark.parametrize("lost", [0.5, 0.9])
def test_a_front_crosses_dry_soil_at_the_speed_of_the_steady_flow_behind_it(lost, depressions):
    def discharge_at(x):
        return 0.002 * (1 - lost * x / LENGTH)

    plane = PLANE | {"inflow": 0.002, "depression_storage": depressions}
    plane["infiltration"] = {"type": "constant", "rate": lost * 0.002 / LENGTH}
    assert_arrives_on_time(plane, discharge_at, lambda x: depth_of(discharge_at(x)) + depressions)


def test_a_front_in_a_v_shaped_bed_arrives_on_time():
    """With sides of 1:1, A = h², P = √8 h and Q = k h^(8/3), so h^(5/3) falls evenly with x."""
    k, top, foot = SLOPE**0.5 / N / 2, 0.1, 0.04
    fall = (top ** (5 / 3) - foot ** (5 / 3)) / LENGTH

    def depth_at(x):
        return (top ** (5 / 3) - fall * x) ** 0.6

    ditch = REACH | {"type": "channel", "bottom_width": 0, "side_slopes": 1}
    ditch["inflow"] = k * top ** (8 / 3)
    ditch["infiltration"] = {"type": "constant", "rate": 8 / 5 * k * fall / 8**0.5}
    assert_arrives_on_time(ditch, lambda x: k * depth_at(x) ** (8 / 3), lambda x: depth_at(x) ** 2)


@pytest.mark.parametrize("lasts", np.linspace(100, 110, 6))
def test_the_peak_behind_a_front_does_not_pass_between_steps(lasts):
    """The pulse of volume V leaves with h = 5 V / 2 L, whenever in a step it arrives."""
    result = run(PLANE | {"inflow": [[0, 0.005], [lasts, 0]]}, 1500, cells=200)
    peak = SLOPE**0.5 / N * (2.5 * 0.005 * lasts / LENGTH) ** (5 / 3)
    assert result.peak_discharge == pytest.approx(peak, rel=0.007)


@pytest.mark.parametrize("cells", [200, 800])
@pytest.mark.parametrize(
    ("before", "after", "rel"), [(1e-3, 1.2e-3, 1e-3), (4e-3, 4.24e-3, 2.5e-3)]
)
def test_a_weak_shock_does_not_overshoot_the_equilibrium_behind_it(cells, before, after, rel):
    plane = PLANE | {"inflow": [[0, before], [1500, after]]}
    result = run(plane, 3000, cells, rain=100 * MM_H)
    assert result.peak_discharge == pytest.approx(after + 100 * MM_H * LENGTH, rel=rel)


def test_a_film_at_the_outlet_drains_while_a_flood_is_far_above_it():
    """The film rises by (r − f) t and sinks by f t, and its discharge is α h^(5/3)."""
    rain, rate, lasts = 30.5 * MM_H, 30 * MM_H, 600
    plane = PLANE | {"inflow": 1e-4, "infiltration": {"type": "constant", "rate": rate}}
    result = run(plane, 660, rain=[[0, rain], [lasts, 0]])
    film = (rain - rate) * lasts
    volume = 3 / 8 * SLOPE**0.5 / N * film ** (5 / 3) * (lasts + film / rate)
    assert result.balance.outflow == pytest.approx(volume, rel=0.005)
