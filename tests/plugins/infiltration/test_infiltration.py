"""The infiltration laws, against their equations as SciPy integrates them."""

import math
from types import SimpleNamespace

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import overland
from support import MM_H
from validation.figures_soils import (
    CONDUCTIVITY,
    DRIVE,
    GREEN_AMPT,
    HORTON,
    RAIN,
    STORAGE,
    parlange,
    plot,
    three_parameter,
)

pytestmark = pytest.mark.filterwarnings("ignore::overland.KinematicWarning")

HOUR, DAY = 3600.0, 86400.0
LOAM = parlange(porosity=0.45, saturation=0.2, residual_saturation=0.1, max_saturation=0.95)
LAWS = {
    "constant": {"type": "constant", "rate": CONDUCTIVITY},
    "green-ampt": GREEN_AMPT,
    "parlange": {**LOAM, "cv": 0.8, "rock": 0.2, "pore_size_index": 0.4, "alpha": 0.8},
    "horton": {**HORTON, "drying_time": "1 day"},
}
TWO_BURSTS = [(0, RAIN), (1800, 0), (2 * HOUR, RAIN), (2.5 * HOUR, 0)]


class Point:
    """A law at one point, run as plain Python, from which the excess leaves at once."""

    def __init__(self, keys):
        self.law = overland.Infiltration.coerce(keys)
        self.soil = SimpleNamespace(**self.law.constants())
        self.state = SimpleNamespace(infiltrated=0.0, standing=0.0, **self.law.initial_state())

    def capacity(self, rain, dt, depth=0.0):
        return self.law.capacity(self.soil, self.state, rain, depth, dt)

    def wet(self, rain, duration, steps=1, depth=0.0):
        dt, before = duration / steps, self.state.infiltrated
        for _ in range(steps):
            taken = min(self.capacity(rain, dt, depth), rain * dt + depth)
            self.state.infiltrated += taken
            self.state.standing = rain * dt + depth - taken
            self.law.update(self.soil, self.state, taken, dt)
        return self.state.infiltrated - before


def integrated(rate, duration, start=1e-12):
    solution = solve_ivp(lambda _, y: [rate(y[0])], (0, duration), [start], rtol=1e-9, atol=1e-13)
    return solution.y[0, -1]


def drive_lost(saturation, index):
    head = (saturation ** (-5 / index) - 1) ** 0.2
    return (1 + (head / (0.55 + 0.16 * index)) ** 2.7) ** (-(1.02 + 3 * index) / 2.7)


@pytest.mark.parametrize("keys", [GREEN_AMPT, HORTON, *(parlange(alpha=a) for a in (0, 0.8, 1))])
@pytest.mark.parametrize("duration", [HOUR, DAY])
def test_one_long_step_takes_what_many_short_ones_do(keys, duration):
    many = Point(keys).wet(RAIN, duration, steps=2000)
    assert Point(keys).wet(RAIN, duration) == pytest.approx(many, rel=1e-4)


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_standing_water_and_rock_change_the_capillary_term(alpha):
    # B = (G + h) Δθ (1 − rock), made equal to that of the closed form.
    head = 0.06
    point = Point(parlange(alpha=alpha, capillary_drive=2 * DRIVE - head, rock=0.5))
    depth = point.capacity(0.0, HOUR, depth=head)
    assert three_parameter(alpha)[1](depth) == pytest.approx(HOUR, rel=1e-6)


def test_the_deficit_and_drive_follow_from_the_saturations():
    keys = {"conductivity": CONDUCTIVITY, "capillary_drive": 0.5, "porosity": 0.4}
    point = Point({"type": "parlange", **keys, "saturation": 0.85, "alpha": 0})
    residual = 0.1 + 0.3 / (1 + (1 / 0.5) ** 4) ** 0.25
    storage = 0.5 * (1 - drive_lost(0.85, 0.25)) * 0.4 * (0.95 - residual) * (1 - 0.85)
    expected = integrated(lambda depth: min(RAIN, CONDUCTIVITY * (1 + storage / depth)), HOUR)
    assert point.wet(RAIN, HOUR) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("cv", [0.1, 0.8, 2.0])
@pytest.mark.parametrize("rain", [25 * MM_H, 150 * MM_H])
def test_a_varying_conductivity_follows_the_curve_of_kineros(cv, rain):
    def rate(depth):
        u = math.expm1(0.8 * max(depth, 1e-12) / STORAGE) / 0.8
        x = max(rain / CONDUCTIVITY, 1.01 * (1 + 1 / u))
        c = 1 + 0.75 * cv**-1.3 * (1 - math.exp(-0.6 * (x - 0.1)))
        return min(rain, CONDUCTIVITY * (1 + (x - 1) * (1 + ((x - 1) * u) ** c) ** (-1 / c)))

    taken = plot(parlange(cv=cv), rain).run().balance.infiltration
    assert taken == pytest.approx(integrated(rate, HOUR), rel=1e-3)
    assert taken < plot(parlange(), rain).run().balance.infiltration


@pytest.mark.parametrize(
    ("lull", "drizzle", "steps"),
    [(600, 0, 1), (HOUR, 0, 1), (DAY, 0, 1), (DAY, 0, 5000), (HOUR, 3 * MM_H, 60)],
)
def test_the_soil_recovers_by_the_redistribution_equation(lull, drizzle, steps):
    point = Point({**LOAM, "pore_size_index": 0.4, "alpha": 0})
    held, pore_space = point.wet(RAIN, 1800, steps=100), 0.45 * (0.95 - 0.1)

    def drying(time, y):
        saturation = min(y[0], 1.0)
        per_depth = (saturation - 0.2) * pore_space / (held + drizzle * time)
        spreading = 0.85 * 2 * DRIVE * drive_lost(saturation, 0.4) * per_depth
        return [per_depth * (drizzle - CONDUCTIVITY * (saturation**8 + spreading)) / pore_space]

    saturation = solve_ivp(drying, (0, lull), [1.0], rtol=1e-8).y[0, -1]
    storage = DRIVE * (1 - drive_lost(saturation, 0.4)) * pore_space * (1 - saturation)
    point.wet(drizzle, lull, steps)
    # At first a new front takes S √t, and the square of the sorptivity S is 2 K B.
    sorptivity = point.capacity(0.0, 1e-6, depth=1e-12) / 1e-3
    expected = math.sqrt(2 * CONDUCTIVITY * (1 - saturation**8) * storage)
    assert sorptivity == pytest.approx(expected, rel=0.01)


def test_a_second_burst_meets_a_soil_between_the_wet_and_the_dry_one():
    def second_burst(lull, **changes):
        point = Point({**LOAM, **changes})
        first = point.wet(RAIN, 1800, steps=100)
        point.wet(0.0, lull)
        return point.wet(RAIN, 1800, steps=100) / first

    unbroken = Point(LOAM).wet(RAIN, HOUR) / Point(LOAM).wet(RAIN, 1800) - 1
    shares = [second_burst(lull) for lull in (1, 600, HOUR, DAY, 100 * DAY)]
    assert shares[0] == pytest.approx(unbroken, rel=0.005)
    assert shares == sorted(shares)
    assert shares[1] > unbroken
    assert shares[-1] < 1
    assert second_burst(DAY, recovery=False) == pytest.approx(unbroken, rel=1e-4)


def test_a_moments_lull_in_a_later_storm_does_not_dry_the_soil():
    def after(lull):
        point = Point(LOAM)
        for rain, duration in ((RAIN, HOUR), (0.0, 30 * DAY), (RAIN, 900), (0.0, lull)):
            point.wet(rain, duration, steps=30)
        return point.wet(RAIN, 900, steps=30)

    assert after(1.0) == pytest.approx(after(1e-6), rel=0.02)
    assert after(1.0) < 0.8 * after(DAY)


@pytest.mark.parametrize(
    "showers",  # each is its seconds, and then the share of K and the seconds of a drizzle
    [
        [(100, 0.77, 10), (0.04, 0.45, 0.02)],
        [(50, 0.78, 6), (0.02, 0.67, 0.02)],
        [(40, 0.89, 0.08), (10, 0.32, 0.1), (1, 0.42, 1), (0.1, 0.31, 0.03)],
    ],
)
def test_thin_wet_layers_from_early_showers_do_not_seal_the_soil(showers):
    point = Point({**LOAM, "alpha": 0.8})
    for shower, drizzle, lull in showers:
        point.wet(RAIN, shower, steps=5)
        point.wet(drizzle * CONDUCTIVITY, lull, steps=5)
    storage = point.soil.initial_drive * point.soil.initial_deficit
    for _ in range(10):
        point.wet(4 * RAIN, 300, steps=30)
        u = math.expm1(0.8 * point.state.infiltrated / storage) / 0.8
        unbroken = CONDUCTIVITY * (1 + 1 / u)
        assert point.capacity(0.0, 1e-3, depth=1e-12) / 1e-3 == pytest.approx(unbroken, rel=0.01)


def test_horton_recovers_in_its_drying_time():
    point = Point({**HORTON, "drying_time": "2 days"})
    point.wet(200 * MM_H, 900)
    lost = 80 * MM_H * (1 - math.exp(-1))
    point.wet(0.0, 2 * DAY, steps=2)
    assert point.capacity(0.0, 1e-3, depth=1.0) / 1e-3 == pytest.approx(90 * MM_H - 0.02 * lost)


def test_horton_with_no_final_rate_fills_up():
    point = Point({**HORTON, "final_rate": 0})
    assert point.wet(RAIN, DAY, steps=24) == pytest.approx(0.090 / 4)


def test_a_texture_supplies_what_is_not_given():
    # Rawls, Brakensiek and Miller (1983): loam has 0.434, 3.50 in and 0.13 in/h.
    by_hand = {"type": "green-ampt", "conductivity": "0.13 in/h", "suction": "3.5 in"}
    loam = {"type": "green-ampt", "texture": "loam"}
    for ours, theirs in (({}, {"deficit": 0.434}), ({"deficit": 0.1}, {"deficit": 0.1})):
        expected = Point(by_hand | theirs).wet(RAIN, HOUR)
        assert Point(loam | ours).wet(RAIN, HOUR) == pytest.approx(expected)


@pytest.mark.parametrize(
    "keys",
    [
        {**GREEN_AMPT, "suction": 0},
        parlange(capillary_drive=0, cv=1),
        parlange(saturation=1),
        parlange(rock=1),
        {**HORTON, "initial_rate": "10 mm/h"},
    ],
)
@pytest.mark.parametrize("interval", [1, 600])
def test_without_capillarity_the_loss_is_the_conductivity(keys, interval):
    model = plot(keys, 100 * MM_H).replace({"run.output_interval": interval})
    assert model.run().balance.infiltration == pytest.approx(0.010, rel=1e-9)


@pytest.mark.parametrize("name", LAWS)
def test_rain_below_the_conductivity_all_soaks_in(name):
    result = plot(LAWS[name], 5 * MM_H, duration=3 * DAY).run()
    assert not result.discharge.any()
    assert result.balance.infiltration == pytest.approx(5 * MM_H * 3 * DAY, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "key"),
    [(name, key) for name, law in LAWS.items() for key in law if key != "type"],
)
def test_every_parameter_matters(name, key):
    model = plot(LAWS[name], TWO_BURSTS, duration=3 * HOUR)
    value = model.surfaces["plot"].infiltration.value_of(key)
    changed = model.replace({f"surfaces.plot.infiltration.{key}": 0.8 * value})
    assert abs(changed.run().balance.outflow / model.run().balance.outflow - 1) > 1e-4


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({**GREEN_AMPT, "deficit": 4}, 'deficit.*"4 %"'),
        ({**GREEN_AMPT, "conductivity": 10}, 'conductivity.*"10 mm/h"'),
        ({**GREEN_AMPT, "suction": -0.1}, "suction.*minus"),
        ({"type": "green-ampt", "suction": 0.1}, "conductivity.*texture"),
        ({"type": "green-ampt", "texture": "sandy lome"}, "sandy-loam"),
        (parlange(rock=40), 'rock.*"40 %"'),
        (parlange(capillary_drive=110), 'capillary_drive.*"110 mm"'),
        (parlange(cv=math.nan), "cv.*finite"),
        (parlange(residual_saturation=0.6, max_saturation=0.5), "max_saturation.*residual"),
        ({**HORTON, "final_rate": "100 mm/h"}, "final_rate.*swapped"),
        ({**HORTON, "decay": 4}, "decay"),
    ],
)
def test_impossible_soils_are_refused(keys, words):
    with pytest.raises(overland.InputError, match=words):
        plot(keys)


def spread(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    soil=st.fixed_dictionaries(
        {
            "conductivity": spread(1e-10, 9e-3),
            "capillary_drive": spread(1e-5, 9),
            "saturation": st.floats(0, 1),
            "pore_size_index": spread(0.011, 1.4),
            "rock": st.floats(0, 1),
            "cv": st.floats(0, 20),
            "alpha": st.floats(0, 1),
        }
    ),
    spells=st.lists(
        st.tuples(
            st.just(0.0) | spread(1e-12, 4e-3), spread(1e-3, DAY), st.just(0.0) | spread(1e-9, 3)
        ),
        max_size=15,
    ),
)
def test_parlange_never_takes_less_than_its_conductivity(soil, spells):
    point = Point(parlange(**soil))
    for rain, dt, depth in spells:
        least = min(soil["conductivity"] * dt, rain * dt + depth)
        assert least * (1 - 1e-3) <= point.capacity(rain, dt, depth) < math.inf
        point.wet(rain, dt, depth=depth)
        assert np.isfinite(list(vars(point.state).values())).all()


@attrs.frozen
class Philip(overland.Infiltration):
    """A stranger's law, with a state and a helper of its own: F = S √t + A t under ponding."""

    name = "philip-under-test"
    sorptivity: float = overland.parameter(units="m/s^0.5", gt=0)
    rate: float = overland.parameter(units="m/s", gt=0)

    def initial_state(self):
        return {"clock": 0.0}

    @staticmethod
    def capacity(soil, state, rain, depth, dt):
        return ponded_depth(soil, state.clock + dt) - state.infiltrated

    @staticmethod
    def update(soil, state, taken, dt):
        half = soil.sorptivity / (2 * soil.rate)
        state.clock = (math.sqrt(half**2 + state.infiltrated / soil.rate) - half) ** 2


def ponded_depth(soil, time):
    return soil.sorptivity * math.sqrt(time) + soil.rate * time


@pytest.mark.parametrize("solver", ["finite-volume", "lax-wendroff"])
def test_a_strangers_law_runs_in_either_solver(solver):
    law, rain = Philip(sorptivity=2e-4, rate=2e-6), 100 * MM_H
    at_ponding = (law.sorptivity / (2 * (rain - law.rate))) ** 2
    clock = HOUR - ponded_depth(law, at_ponding) / rain + at_ponding
    model = plot(law, rain).replace(
        {
            "solver": {"type": solver, "cells": 200},
            "surfaces.plot.length": 20,
            "surfaces.plot.width": 0.05,
        }
    )
    tolerance = 1e-3 if solver == "finite-volume" else 5e-3  # its top half cell stays dry
    assert model.run().balance.infiltration == pytest.approx(
        ponded_depth(law, clock), rel=tolerance
    )


def test_a_law_that_cannot_be_compiled_is_explained():
    @attrs.frozen
    class Chatty(overland.Infiltration):
        name = "chatty"

        @staticmethod
        def capacity(soil, state, rain, depth, dt):
            return float(np.loadtxt("capacity.txt"))

    with pytest.raises(overland.InputError, match="'chatty' cannot be compiled"):
        plot(Chatty()).run()
