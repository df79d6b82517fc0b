"""Each variable holds what its name and units say. Expected values are closed forms."""

import attrs
import numpy as np
import pytest

import overland
from bmi.driving import (
    AREA,
    CAPACITY,
    DEPTH,
    DISCHARGE,
    INFILTRATION,
    INFLOW,
    LENGTH,
    OUTLET,
    RAIN,
    ROUGHNESS,
    RUNOFF_DEPTH,
    RUNOFF_RATE,
    SHEAR,
    SOAKED_DEPTH,
    SOAKED_VOLUME,
    SPEED,
    STORED,
    TOTAL_EXCHANGE,
    TOTAL_INFILTRATION,
    TOTAL_INFLOW,
    TOTAL_OUTFLOW,
    TOTAL_RAIN,
    UNIT_DISCHARGE,
    coordinates,
    everything,
    get,
    imbalance,
    one,
    put,
    started,
)
from overland import InputError
from support import MM_H

WIDE = {"surfaces.plane.width": 4.0}
LOAM = {"type": "green-ampt", "texture": "loam"}
RILLED = {
    "surfaces.plane": {
        "type": "rilled",
        "length": 100,
        "width": 4,
        "spacing": 1,
        "slope": 0.2,
        "friction": {"type": "al-hamdan-friction", "bare": 0.5},
    }
}


def test_steady_flow_on_a_plane_follows_manning():
    bmi, rain = started(changes=WIDE), 50 * MM_H
    bmi.update_until(1500)
    bmi.update_until(1700)
    unit_discharge = rain * coordinates(bmi)[0]
    depth = (unit_discharge * 0.03 / 0.05**0.5) ** 0.6
    expected = {
        UNIT_DISCHARGE: unit_discharge,
        DISCHARGE: unit_discharge * 4,
        DEPTH: depth,
        SPEED: unit_discharge / depth,
        SHEAR: 1000 * 9.81 * depth * 0.05,
    }
    for name, values in expected.items():
        assert get(bmi, name) == pytest.approx(values, rel=3e-3), name
    assert one(bmi, OUTLET) == pytest.approx(rain * 400, rel=1e-4)
    assert one(bmi, RUNOFF_RATE) == pytest.approx(rain, rel=1e-4)
    assert one(bmi, RUNOFF_DEPTH) == pytest.approx(rain * 200, rel=1e-4)
    assert one(bmi, STORED) == pytest.approx(400 * (rain * 3 / 0.05**0.5) ** 0.6 / 1.6, rel=1e-3)


def test_the_runoff_depths_of_all_calls_add_up_to_the_outflow():
    bmi, total = started("v-catchment"), 0.0
    for time in (100.5, 3600, 3601, 9000, 200_000):
        bmi.update_until(time)
        total += one(bmi, RUNOFF_DEPTH)
    assert total * 1.62e6 == pytest.approx(one(bmi, TOTAL_OUTFLOW), rel=1e-12)
    assert total == pytest.approx(0.0162, rel=1e-2)


def test_every_balance_term_is_its_hand_sum_and_ngen_finds_them_closed():
    ground = {"infiltration": {"type": "constant", "rate": "10 mm/h"}, "interception": "1 mm"}
    changes = {f"surfaces.plane.{key}": value for key, value in ground.items()}
    changes |= {"surfaces.plane.depression_storage": "2 mm", "run.initial_runoff": "20 mm/h"}
    bmi = started(changes=changes, inputs=["inflow"])
    put(bmi, INFLOW, 0.001)
    bmi.update_until(1200)
    initial = 100 * (20 * MM_H * 3 / 0.05**0.5) ** 0.6 / 1.6
    canopy = "land_vegetation_canopy_water_interception__domain_time_integral_of_volume_flux"
    assert one(bmi, "land_surface_water__initial_volume") == pytest.approx(initial, rel=1e-3)
    assert one(bmi, TOTAL_RAIN) == pytest.approx(50 * MM_H * 1200 * 100)
    assert one(bmi, TOTAL_INFLOW) == pytest.approx(1.2)
    assert one(bmi, canopy) == pytest.approx(0.1, rel=1e-5)
    assert one(bmi, TOTAL_INFILTRATION) == pytest.approx(10 * MM_H * 1200 * 100, rel=2e-2)
    assert one(bmi, STORED) == pytest.approx(get(bmi, DEPTH) @ get(bmi, AREA) + 0.2)
    assert imbalance(bmi) < 1e-12


def test_rain_by_cell_falls_where_it_is_put():
    bmi = started("cone", inputs=["rain-by-cell"])
    area = get(bmi, AREA)
    rain = np.where(np.arange(len(area)) < len(area) // 2, 0, 60 * MM_H)
    put(bmi, RAIN, rain)
    bmi.update_until(1000)
    assert not get(bmi, DEPTH)[rain == 0].any()
    assert one(bmi, TOTAL_RAIN) == pytest.approx(rain @ area * 1000, rel=1e-12)
    assert one(bmi, OUTLET) == pytest.approx(rain @ area, rel=1e-3)
    put(bmi, RAIN, 30 * MM_H)
    bmi.update_until(2500)
    assert get(bmi, DISCHARGE)[0] == pytest.approx(30 * MM_H * area[0] / 2, rel=1e-2)
    assert imbalance(bmi) < 1e-12


def test_even_rain_by_cell_is_the_same_as_one_value():
    single, by_cell = started("rangeland"), started("rangeland", inputs=["rain-by-cell"])
    put(single, RAIN, 1e-5)
    put(by_cell, RAIN, np.full(by_cell.get_grid_size(1), 1e-5))
    for bmi in (single, by_cell):
        bmi.update_until(1800)
    assert one(single, OUTLET) == one(by_cell, OUTLET) > 0


def test_one_value_of_rain_reads_as_the_mean_and_replaces_a_surfaces_own():
    bmi = started("shock", {"surfaces.upper.rain": "8 mm/h"})
    assert one(bmi, RAIN) == pytest.approx(44 * MM_H)  # half of the area at 8, and half at 80
    put(bmi, RAIN, 1e-5)
    bmi.update_until(100)
    assert one(bmi, TOTAL_RAIN) == pytest.approx(1e-5 * 100 * 3600)


def test_an_outside_capacity_takes_no_more_than_it_can_or_than_there_is():
    bmi = started(changes=WIDE, inputs=["infiltration-capacity"])
    x, area = coordinates(bmi)[0], get(bmi, AREA)
    upper = np.arange(len(x)) < len(x) // 2
    put(bmi, CAPACITY, np.where(upper, 200 * MM_H, 20 * MM_H))
    bmi.update_until(1500)
    bmi.update_until(1700)
    taken = np.where(upper, 50 * MM_H, 20 * MM_H)
    assert get(bmi, INFILTRATION) == pytest.approx(taken)
    assert get(bmi, SOAKED_DEPTH) == pytest.approx(taken * 1700)
    assert get(bmi, SOAKED_VOLUME) == pytest.approx(taken * 1700 * area)
    assert one(bmi, OUTLET) == pytest.approx(30 * MM_H * area[~upper].sum(), rel=1e-3)
    assert imbalance(bmi) < 1e-12


def test_the_files_soil_applies_until_the_client_sets_a_capacity():
    own = started(changes={"surfaces.plane.infiltration": LOAM})
    bmi = started(changes={"surfaces.plane.infiltration": LOAM}, inputs=["infiltration-capacity"])
    own.update_until(900)
    bmi.update_until(900)
    so_far = get(own, SOAKED_DEPTH)
    assert get(bmi, SOAKED_DEPTH).tolist() == so_far.tolist()
    for time, rate in ((1000, 0), (1100, 5 * MM_H)):
        put(bmi, CAPACITY, rate)
        bmi.update_until(time)
    assert get(bmi, SOAKED_DEPTH) == pytest.approx(so_far + 500 * MM_H)
    assert imbalance(bmi) < 1e-12


def test_a_channel_with_no_bottom_accounts_for_what_it_loses():
    bmi = started("rangeland", inputs=["infiltration-capacity"])
    put(bmi, CAPACITY, 5 * MM_H)
    bmi.update_until(3000)
    bmi.update()
    dike = bmi.cells_of("dike")
    assert not get(bmi, AREA)[dike].any()
    assert get(bmi, INFILTRATION)[dike] == pytest.approx(5 * MM_H)
    assert get(bmi, SOAKED_VOLUME).sum() == pytest.approx(one(bmi, TOTAL_INFILTRATION))


def test_inflow_that_is_set_gives_the_run_of_inflow_in_the_file():
    steps = [[0, 0.002], [300, 0]]
    filed, fed = started(changes={"surfaces.plane.inflow": steps}), started(inputs=["inflow"])
    for time, discharge in ((300, 0.002), (500, 0)):
        put(fed, INFLOW, discharge)
        fed.update_until(time)
        filed.update_until(time)
        assert get(fed, DEPTH).tolist() == get(filed, DEPTH).tolist()
    assert one(fed, TOTAL_INFLOW) == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("name", "changes", "settings", "entrance"),
    [
        ("shock", {}, {}, "upper"),
        ("v-catchment", {}, {}, "stream"),
        ("shock", {"surfaces.lower.inflow": 0.5}, {}, "lower"),
        ("shock", {}, {"inflow_to": "middle"}, "middle"),
    ],
)
def test_where_the_inflow_enters(name, changes, settings, entrance):
    bmi = started(name, {**changes, "rain": None}, inputs=["inflow"], **settings)
    assert one(bmi, INFLOW) == sum(changes.values())
    put(bmi, INFLOW, 0.01)
    bmi.update_until(1)
    assert np.flatnonzero(get(bmi, DEPTH))[0] == bmi.cells_of(entrance).start


def test_several_inflows_need_a_choice():
    with pytest.raises(InputError, match=r"bmi\.inflow_to: is missing"):
        started("shock", {"surfaces.*.inflow": 0.1}, inputs=["inflow"])


def test_a_depth_that_is_set_is_booked_by_the_section_of_each_surface():
    bmi = started("rangeland", {"rain": None})
    put(bmi, DEPTH, 0.02)
    triangle = 0.02**2 * (1 + 14) / 2 * get(bmi, LENGTH)[bmi.cells_of("dike")].sum()
    added = 0.02 * get(bmi, AREA).sum() + triangle
    assert get(bmi, DEPTH) == pytest.approx(0.02, rel=1e-9)
    assert (one(bmi, TOTAL_EXCHANGE), one(bmi, STORED)) == pytest.approx((added, added))
    bmi.update_until(600)
    left = one(bmi, STORED)
    put(bmi, DEPTH, 0)
    assert (one(bmi, TOTAL_EXCHANGE), one(bmi, STORED)) == pytest.approx((added - left, 0))
    assert imbalance(bmi) < 1e-12


def test_a_flow_that_shapes_its_own_path_takes_the_depth_that_is_set():
    bmi = started(changes=RILLED)
    put(bmi, DEPTH, 0.01)
    assert get(bmi, DEPTH) == pytest.approx(0.01, rel=1e-8)
    bmi.update_until(300)
    halved = get(bmi, DEPTH) / 2
    put(bmi, DEPTH, halved)
    assert get(bmi, DEPTH) == pytest.approx(halved, rel=1e-8)
    bmi.update()
    assert imbalance(bmi) < 1e-12


def test_setting_the_depths_that_are_there_changes_nothing():
    bmi = started("rangeland")
    bmi.update_until(3000)
    before = everything(bmi)
    put(bmi, DEPTH, get(bmi, DEPTH))
    assert everything(bmi) == before


def hydrograph(bmi):
    discharge = []
    for time in range(60, 2400, 60):
        bmi.update_until(time)
        discharge.append(one(bmi, OUTLET))
    return np.array(discharge)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("surfaces.*.friction.n", 0.06),
        ("surfaces.upper.slope", 0.08),
        ("surfaces.lower.length", 70.0),
        ("surfaces.upper.infiltration.conductivity", 1e-7),
        ("surfaces.middle.depression_storage", 0.001),
        ("run.initial_runoff", 1e-6),
    ],
)
def test_a_parameter_set_after_initialize_gives_the_run_of_the_file(path, value):
    base = {"run.initial_runoff": "10 mm/h", "surfaces.upper.infiltration": LOAM}
    filed, told = started("shock", {**base, path: value}), started("shock", base)
    put(told, path, value)
    assert one(told, path) == value
    assert hydrograph(told).tolist() == hydrograph(filed).tolist()
    assert everything(told) == everything(filed)


def test_the_multiplier_scales_the_equivalent_n_of_any_law():
    base = {"run.initial_runoff": "10 mm/h"}
    doubled = {"upper.friction.n": 0.04, "middle.friction.n": 0.08, "lower.friction.c": 4.0}
    filed = started("shock", base | {f"surfaces.{key}": value for key, value in doubled.items()})
    told = started("shock", base)
    put(told, ROUGHNESS, 5.0)
    put(told, ROUGHNESS, 2.0)
    assert hydrograph(told) == pytest.approx(hydrograph(filed), rel=1e-6)


def test_a_parameter_set_in_mid_run_keeps_the_water_the_soil_and_the_inputs():
    changes = {"surfaces.plane.infiltration": LOAM, "surfaces.plane.depression_storage": "1 mm"}
    bmi = started(changes=changes)
    put(bmi, RAIN, 100 * MM_H)
    bmi.update_until(1500)
    kept = DEPTH, STORED, SOAKED_DEPTH, INFILTRATION, RUNOFF_DEPTH, RAIN
    before, speed = [get(bmi, name).tolist() for name in kept], get(bmi, SPEED)
    put(bmi, ROUGHNESS, 2.0)
    assert [get(bmi, name).tolist() for name in kept] == before
    assert get(bmi, SPEED) == pytest.approx(speed / 2, rel=1e-6)
    put(bmi, "surfaces.plane.depression_storage", 0.0)
    assert get(bmi, DEPTH) == pytest.approx(np.add(before[0], 0.001))
    bmi.update_until(3000)
    assert one(bmi, TOTAL_RAIN) == pytest.approx(100 * MM_H * 3000 * 100)
    assert imbalance(bmi) < 1e-12


@overland.register
@attrs.frozen
class Viscous(overland.FrictionLaw):
    """A stranger's law, whose parameter has no units."""

    name = "viscous-for-bmi"
    k: float = overland.parameter(default=24.0, gt=0, doc="f Re.")

    def friction_factor(self, flow):
        return self.k / flow.reynolds


def test_a_third_party_law_is_steered_like_any_other():
    bmi = started(changes={"surfaces.plane.friction": "viscous-for-bmi", "run.viscosity": 1e-6})
    put(bmi, "surfaces.plane.friction.k", 100.0)
    put(bmi, ROUGHNESS, 2.0)
    bmi.update_until(1700)
    unit_discharge = 50 * MM_H * coordinates(bmi)[0]
    depth = (400 * 1e-6 * unit_discharge / (8 * 9.81 * 0.05)) ** (1 / 3)
    assert get(bmi, DEPTH) == pytest.approx(depth, rel=1e-3)


def test_the_other_solver_has_half_cells_and_can_be_steered():
    bmi = started(changes={"solver": {"type": "lax-wendroff", "cells": 10}})
    assert get(bmi, LENGTH) == pytest.approx([5, *[10] * 9, 5])
    put(bmi, RAIN, 20 * MM_H)
    bmi.update_until(3000)
    assert one(bmi, OUTLET) == pytest.approx(20 * MM_H * 100, rel=1e-3)


def test_no_output_is_nan_where_no_ground_catches_rain():
    ditch = {"type": "channel", "length": 50, "bottom_width": 0, "side_slopes": [1, 1]}
    ditch |= {"slope": 0.02, "friction": {"type": "manning", "n": 0.03}}
    bmi = started(changes={"surfaces.plane": ditch}, inputs=["rain-by-cell", "inflow"])
    put(bmi, RAIN, np.linspace(0, 1e-5, bmi.get_grid_size(1)))
    put(bmi, INFLOW, 0.1)
    for time in (0, 10, 600):
        bmi.update_until(time)
        assert all(np.isfinite(get(bmi, name)).all() for name in bmi.get_output_var_names())
    assert one(bmi, OUTLET) == pytest.approx(0.1)
