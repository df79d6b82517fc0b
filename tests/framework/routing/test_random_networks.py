"""Seeded random networks and storms keep their water, and keep it positive."""

import math

import numpy as np
import pytest

import overland
from support import MM_H

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


def random_model(seed):
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def pick(*options):
        return options[rng.integers(len(options))]

    def steps(highest):
        return [
            (t, pick(0, spread(highest / 1e3, highest))) for t in np.sort(rng.uniform(0, 2000, 5))
        ]

    def surface():
        length, fawkes = spread(5, 300), {"k0": spread(24, 500), "a": "10 h/in"}
        return pick(
            {"type": "plane", "length": length, "width": spread(1, 100)},
            {"type": "converging", "radius": length, "angle": 1, "convergence": spread(0.01, 0.9)},
            {
                "type": "channel",
                "length": length,
                "bottom_width": 0,
                "side_slopes": [1, spread(0.5, 20)],
            },
            {"type": "channel", "length": length, "bottom_width": spread(0.2, 5)},
        ) | {
            "slope": pick(spread(0.002, 0.5), [(0, spread(0.03, 0.1)), (1, spread(0.03, 0.1))]),
            "friction": pick(
                {"type": "manning", "n": spread(0.01, 0.4)},
                {"type": "chezy", "c": spread(1, 40)},
                {"type": "laminar-turbulent", "k": spread(24, 1e4)},
                {"type": "fawkes-a", **fawkes},
                {"type": "fawkes-b", **fawkes, "f_rain": spread(0.5, 5)},
            ),
            "infiltration": pick(
                None,
                {"type": "constant", "rate": spread(0.1, 200) * MM_H},
                {"type": "green-ampt", "texture": pick("clay", "loam", "sand")},
            ),
            "inflow": pick(None, None, steps(0.05)),
            "rain": pick(None, None, steps(200 * MM_H)),
            "interception": pick(0, spread(1e-4, 3e-3)),
            "depression_storage": pick(0, spread(1e-4, 3e-3)),
        }

    surfaces = {"s0": surface()}
    for index in range(1, rng.integers(1, 7)):
        surfaces[f"s{index}"] = surface() | {pick("to", "along"): f"s{rng.integers(index)}"}
    return overland.Model(
        run={"duration": 3000, "output_interval": 60, "initial_runoff": pick(0, 5 * MM_H)},
        rain=steps(200 * MM_H),
        solver={"cells": int(rng.integers(2, 30))},
        surfaces=surfaces,
    )


def assert_positive(result):
    for name, fields in result.fields.items():
        for values in (
            result.hydrographs[name],
            fields.depth,
            fields.velocity,
            fields.shear_stress,
        ):
            assert np.isfinite(values).all()
            assert values.min() >= 0


@pytest.mark.parametrize("seed", range(60))
def test_the_default_solver_conserves_water(seed):
    result = random_model(seed).run(fields=True)
    assert result.balance.error < 1e-10
    assert_positive(result)


@pytest.mark.parametrize("seed", range(60, 80))
def test_lax_wendroff_stays_finite_and_positive(seed):
    assert_positive(random_model(seed).replace({"solver.type": "lax-wendroff"}).run(fields=True))
