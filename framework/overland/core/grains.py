"""Particle classes, and how fast they settle."""

import functools
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from overland.base.physics import GRAVITY, Array

# The sediment that each USDA texture sheds, as RHEM 2.3 has it: the diameters (mm) of small and
# large aggregates, and the shares of clay, silt, those two, and sand.
TEXTURES = {
    "sand": (0.03, 0.3, (0.0077, 0.018, 0.0435, 0.148, 0.7827)),
    "loamy-sand": (0.03, 0.3, (0.0137, 0.0353, 0.0951, 0.233, 0.6229)),
    "sandy-loam": (0.03, 0.3, (0.0325, 0.0542, 0.1801, 0.3939, 0.3394)),
    "loam": (0.03, 0.3, (0.0498, 0.1128, 0.2877, 0.4004, 0.1494)),
    "silt-loam": (0.03, 0.3, (0.0505, 0.3095, 0.3497, 0.2255, 0.0647)),
    "silt": (0.03, 0.3, (0.0221, 0.682, 0.153, 0.0916, 0.0513)),
    "sandy-clay-loam": (0.03, 0.406, (0.0641, 0.0005, 0.1686, 0.6217, 0.1451)),
    "clay-loam": (0.038, 0.58, (0.0848, 0.0397, 0.3157, 0.5148, 0.045)),
    "silty-clay-loam": (0.0388, 0.588, (0.0861, 0.1986, 0.4014, 0.3044, 0.0096)),
    "sandy-clay": (0.0588, 0.788, (0.1073, 0.0001, 0.1039, 0.7544, 0.0344)),
    "silty-clay": (0.0636, 0.836, (0.1196, 0.1517, 0.3244, 0.4012, 0.0031)),
    "clay": (0.0696, 0.896, (0.1247, 0.0001, 0.2567, 0.6057, 0.0128)),
}


class Particle(NamedTuple):
    """One class of sediment."""

    diameter: float
    specific_gravity: float


class Grains(NamedTuple):
    """The particle classes, as arrays whose first axis runs over them.

    They broadcast against a flow, so a formula that uses both gives a value for each class.
    """

    diameter: Array
    """m."""
    specific_gravity: Array
    fraction: Array
    """Of the soil of this surface, by mass. It is 0 for a class that only comes from upstream."""
    settling_velocity: Array
    """m/s."""


def grains_of(fractions: Mapping[Particle, float], viscosity: float) -> Grains:
    rows = [(*own, share, settling_velocity(own, viscosity)) for own, share in fractions.items()]
    return Grains(*np.array(rows).T.copy()[:, :, None, None])


def particles_of(texture: str) -> list[tuple[Particle, float]]:
    """The five classes of a texture, each with its share."""
    small, large, shares = TEXTURES[texture]
    classes = (0.002, 2.6), (0.01, 2.65), (small, 1.8), (large, 1.6), (0.2, 2.65)
    particles = (Particle(millimetres / 1000, gravity) for millimetres, gravity in classes)
    return list(zip(particles, shares, strict=True))


@functools.lru_cache(maxsize=256)
def settling_velocity(particle: Particle, viscosity: float) -> float:
    """v in m/s, from v² (24/R + 3/√R + 0.34) = (4/3) g (s − 1) d, with R = v d / ν.

    This is the drag on a sphere, as KINEROS2 has it.
    """
    diameter, gravity = particle
    weight = 4 / 3 * GRAVITY * (gravity - 1) * diameter
    velocity = weight * diameter / (24 * viscosity)  # Stokes's, which is too high
    for _ in range(60):  # each turn at least halves the error of the logarithm
        reynolds = velocity * diameter / viscosity
        velocity = math.sqrt(weight / (24 / reynolds + 3 / math.sqrt(reynolds) + 0.34))
    return velocity
