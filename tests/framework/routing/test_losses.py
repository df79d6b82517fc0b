"""Run-on, transmission losses, the canopy, depressions and changing geometry, against hand sums."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import overland
from support import MM_H
from validation.figures_soils import GREEN_AMPT, HORTON, parlange

pytestmark = pytest.mark.filterwarnings("ignore::overland.KinematicWarning")

MANNING = {"type": "manning", "n": 0.03}
PLANE = {"type": "plane", "length": 50, "width": 10, "slope": 0.05, "friction": MANNING}
CHANNEL = {"type": "channel", "length": 200, "bottom_width": 2, "slope": 0.01, "friction": MANNING}
RAIN = 60 * MM_H


def constant(mm_h):
    return {"type": "constant", "rate": mm_h * MM_H}


def run(rain=0.0, duration=3600, **surfaces):
    model = overland.Model(run={"duration": duration}, rain=rain, surfaces=surfaces)
    result = model.run(fields=True)
    assert result.balance.error < 1e-10
    assert all(fields.depth.min() >= 0 for fields in result.fields.values())
    return result


def normal_depth(discharge, bottom, banks, slope=0.01):
    def surplus(depth):
        area = (bottom + sum(banks) * depth / 2) * depth
        return (
            area ** (5 / 3) / perimeter(depth, bottom, banks) ** (2 / 3)
            - discharge * 0.03 / slope**0.5
        )

    return brentq(surplus, 1e-9, 10)


def perimeter(depth, bottom, banks):
    return bottom + depth * sum(math.hypot(1, bank) for bank in banks)


@pytest.mark.parametrize(
    "soil",
    [
        constant(500),
        {**GREEN_AMPT, "conductivity": "500 mm/h"},
        parlange(conductivity="500 mm/h", cv=1),
        {**HORTON, "initial_rate": "900 mm/h", "final_rate": "500 mm/h"},
    ],
    ids=lambda soil: soil["type"],
)
def test_run_on_soaks_into_a_thirsty_plane(soil):
    storm = [(0, RAIN), (1800, 0)]
    result = run(storm, roof={**PLANE, "to": "sand"}, sand={**PLANE, "infiltration": soil})
    assert not result.discharge.any()
    assert result.balance.outflow == 0
    assert result.balance.infiltration + result.balance.storage == pytest.approx(30)
    assert result.balance.infiltration > 29.9


def test_run_on_wets_only_as_much_ground_as_can_take_it():
    result = run(sand={**PLANE, "inflow": 100 * MM_H * 10 * 20, "infiltration": constant(100)})
    fields = result.fields["sand"]
    assert fields.x[fields.depth[-1] > 0].max() == pytest.approx(20, abs=0.5)


@pytest.mark.parametrize(
    "shape", [{}, {"woolhiser_coefficient": 1e-3}, {"bottom_width": 0, "side_slopes": [50, 50]}]
)
def test_a_trickle_never_leaves_a_losing_channel(shape):
    bed = {"type": "constant", "rate": 1e-3 / (200 * 2)}  # 1 L/s over the rectangle's bed
    result = run(duration=6 * 3600, wash={**CHANNEL, "inflow": 1e-4, "infiltration": bed, **shape})
    assert result.balance.outflow == 0
    assert 0.8 * result.balance.inflow < result.balance.infiltration <= result.balance.inflow


@pytest.mark.parametrize(
    ("bottom", "banks", "coefficient"),
    [(2, (0, 0), None), (2, (1, 3), None), (0, (2, 2), None), (2, (1, 3), 0.15), (0, (2, 2), 0.15)],
)
def test_a_channel_loses_water_through_its_wetted_perimeter(bottom, banks, coefficient):
    def loss(_, discharge):
        depth = normal_depth(discharge[0], bottom, banks)
        wetted = perimeter(depth, bottom, banks)
        if coefficient and bottom:
            wetted = max(0.05 * bottom, wetted * min(1, depth / (coefficient * bottom**0.5)))
        return [-500 * MM_H * wetted]

    shape = {"bottom_width": bottom, "side_slopes": banks, "woolhiser_coefficient": coefficient}
    result = run(wash={**CHANNEL, **shape, "inflow": 0.2, "infiltration": constant(500)})
    expected = solve_ivp(loss, (0, 200), [0.2], rtol=1e-9).y[0, -1]
    assert 0.2 - result.discharge[-1] == pytest.approx(0.2 - expected, rel=1e-3)


def test_the_depth_of_a_channel_presses_on_its_bed():
    banks, soil = (2, 2), parlange(alpha=0)
    shape = {"length": 10, "side_slopes": banks, "inflow": 5.0, "infiltration": soil}
    depth = normal_depth(5.0, 2, banks)
    storage = (soil["capillary_drive"] + depth) * soil["porosity"]
    surfaces, errors = {"wash": CHANNEL | shape}, []
    for time in (900, 3600):
        gravity_part = soil["conductivity"] * time / storage
        scaled = brentq(lambda y, part=gravity_part: y - math.log1p(y) - part, 0, 9)
        model = overland.Model(run={"duration": time}, solver={"cells": 4}, surfaces=surfaces)
        expected = scaled * storage * perimeter(depth, 2, banks) * 10
        errors.append(model.run().balance.infiltration - expected)
    # The banks were not yet wet while the channel filled, which leaves the same error in both.
    assert errors[1] == pytest.approx(errors[0], abs=1e-3 * expected)


def test_a_partly_wet_bed_is_not_taken_for_a_drying_one():
    def loss(recovery):
        bed = {"woolhiser_coefficient": 0.5, "infiltration": parlange(recovery=recovery)}
        return run(wash={**CHANNEL, **bed, "inflow": 0.02}).balance.infiltration

    assert loss(True) == pytest.approx(loss(False), rel=1e-3)


@pytest.mark.parametrize(("minutes", "lost"), [(1, 0.4e-3), (2, 0.8e-3), (60, 0.8e-3)])
def test_the_canopy_takes_its_share_until_it_is_full(minutes, lost):
    result = run(RAIN, 60 * minutes, plane={**PLANE, "interception": "2 mm", "canopy_cover": 0.4})
    assert result.balance.interception == pytest.approx(lost * 500, rel=1e-6)


def test_a_closed_canopy_only_delays_the_storm():
    sheltered = run(RAIN, plane={**PLANE, "interception": "2 mm"})
    delayed = run([(0, 0), (120, RAIN)], plane=PLANE)
    assert sheltered.discharge == pytest.approx(delayed.discharge, abs=1e-3 * RAIN * 500)


def test_depressions_fill_before_water_flows():
    pitted = run(RAIN, plane={**PLANE, "depression_storage": "3 mm"})
    delayed = run([(0, 0), (180, RAIN)], plane=PLANE)
    assert pitted.balance.depression_storage == pytest.approx(1.5, rel=1e-12)
    assert not pitted.discharge[pitted.time < 180].any()
    assert pitted.discharge == pytest.approx(delayed.discharge, abs=2e-3 * RAIN * 500)


@pytest.mark.parametrize(("duration", "left"), [(600, 5e-3), (1200, 2.5e-3), (3600, 0)])
def test_depressions_empty_into_the_soil(duration, left):
    ground = {"depression_storage": "10 mm", "infiltration": constant(15)}
    result = run([(0, 45 * MM_H), (600, 0)], duration, plane={**PLANE, **ground})
    assert result.balance.outflow == 0
    assert result.balance.depression_storage == pytest.approx(left * 500, abs=1e-9)


def test_each_term_of_the_balance_is_its_hand_sum():
    ground = {"interception": "2 mm", "canopy_cover": 0.5, "depression_storage": "1 mm"}
    result = run(RAIN, plane={**PLANE, **ground, "inflow": 0.002, "infiltration": constant(10)})
    balance, excess = result.balance, 50 * MM_H
    top, foot = (0.002 + excess * 10 * x for x in (0, 50))
    flowing = (0.03 / 0.05**0.5 / 10) ** 0.6 * (foot**1.6 - top**1.6) / (1.6 * excess)
    assert balance.rain == pytest.approx(30, rel=1e-12)
    assert balance.inflow == pytest.approx(7.2, rel=1e-12)
    assert balance.interception == pytest.approx(0.5, rel=1e-6)
    assert balance.infiltration == pytest.approx(5, rel=1e-9)
    assert balance.depression_storage == pytest.approx(0.5, rel=1e-12)
    assert balance.storage == pytest.approx(flowing, rel=1e-3)
    assert balance.outflow == pytest.approx(31.2 - flowing, rel=1e-4)


def test_the_depth_follows_a_slope_profile():
    fields = run(RAIN, plane={**PLANE, "slope": [[0, 0.02], [0.4, 0.2], [1, 0.01]]}).fields["plane"]
    slope = np.interp(fields.x, [0, 20, 50], [0.02, 0.2, 0.01])
    expected = (RAIN * fields.x * 0.03 / slope**0.5) ** 0.6
    assert fields.depth[-1] == pytest.approx(expected, rel=5e-3)


def test_a_channel_widens_and_its_banks_flatten():
    shape = {"side_slopes": [0, 1], "outlet_bottom_width": 8, "outlet_side_slopes": [4, 3]}
    result = run(RAIN, wash={**CHANNEL, **shape, "inflow": 1.0})
    assert result.area == pytest.approx(200 * 5)
    assert result.discharge[-1] == pytest.approx(1 + RAIN * 1000, rel=1e-5)
    fields = result.fields["wash"]
    expected = [
        normal_depth(1 + RAIN * 200 * (2 * s + 3 * s**2), 2 + 6 * s, (4 * s, 1 + 2 * s))
        for s in fields.x / 200
    ]
    assert fields.depth[-1] == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("key", ["bottom_width", "outlet_bottom_width"])
def test_a_channel_that_closes_up_is_refused(key):
    with pytest.raises(overland.InputError, match=f"wash.{key}.*holds no water"):
        run(wash={**CHANNEL, key: 0})
