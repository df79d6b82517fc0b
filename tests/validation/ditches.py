"""Seeded random networks with level and adverse beds, tailwaters, soils and sudden inflows."""

import math

import numpy as np

import overland
from support import MM_H


def random_network(seed, solver):
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def pick(*options):
        return options[rng.integers(len(options))]

    def steps(highest):
        times = np.sort(rng.uniform(0, 2400, 4))
        return [*((time, spread(highest / 20, highest)) for time in times[:-1]), (times[-1], 0)]

    def slope(steepest):
        falling = spread(2e-4, steepest)
        dipping = [(0, falling), (0.5, -min(falling, 0.002) / 2), (1, falling)]
        return pick(falling, falling, falling, falling, 0.0, dipping)

    def soil():
        constant = {"type": "constant", "rate": spread(0.5, 20) * MM_H}
        return pick(None, None, constant, {"type": "green-ampt", "texture": pick("clay", "loam")})

    def ditch():
        bottom, banks = pick((0, spread(1, 4)), (spread(0.3, 4), 0), (spread(0.3, 4), 1.5))
        return {
            "type": "channel",
            "length": spread(30, 600),
            "bottom_width": bottom,
            "side_slopes": [banks, banks],
            "slope": slope(0.03),
            "friction": {"type": "manning", "n": spread(0.015, 0.08)},
            "infiltration": soil(),
            "inflow": pick(None, None, steps(0.5)),
        }

    def field():
        length = spread(10, 150)
        return pick(
            {"type": "plane", "length": length, "width": spread(10, 200)},
            {"type": "converging", "radius": length, "angle": 1, "convergence": spread(0.05, 0.8)},
        ) | {
            "slope": slope(0.2),
            "friction": pick(
                {"type": "manning", "n": spread(0.015, 0.3)},
                {"type": "chezy", "c": spread(2, 20)},
                {"type": "laminar-turbulent", "k": spread(100, 1e4)},
            ),
            "infiltration": soil(),
            "interception": pick(0, spread(1e-4, 2e-3)),
            "depression_storage": pick(0, spread(1e-4, 3e-3)),
        }

    ditches = int(rng.integers(1, 5))
    surfaces = {"d0": ditch()}
    for index in range(1, ditches):
        surfaces[f"d{index}"] = ditch() | {"to": f"d{rng.integers(index)}"}
    for index in range(rng.integers(1, 4)):
        surfaces[f"f{index}"] = field() | {pick("to", "along"): f"d{rng.integers(ditches)}"}
    tide = [(0, spread(0.05, 0.5)), (2000, spread(0.05, 0.8)), (5000, spread(0.05, 0.5))]
    return overland.Model(
        run={"duration": 5400, "output_interval": 20},
        rain=steps(150 * MM_H),
        solver={"type": solver, "downstream_depth": pick(None, None, spread(0.05, 0.8), tide)},
        surfaces=surfaces,
    )


def falling_network(seed, solver):
    """One that a kinematic wave can route too. Every other one has rain alone."""
    model, rng = random_network(seed, solver), np.random.default_rng(seed)
    least, changes = math.log(rng.choice([1e-3, 5e-3, 2e-2])), {"solver": solver}
    for name, surface in model.surfaces.items():
        steepest = 0.08 if surface.name == "channel" else 0.3
        changes[f"surfaces.{name}.slope"] = math.exp(rng.uniform(least, math.log(steepest)))
    return model.replace(changes | ({"surfaces.*.inflow": None} if seed % 2 else {}))
