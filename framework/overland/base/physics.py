"""Properties of water, and the array type that the package computes with."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

GRAVITY = 9.80665
"""Standard gravity, m/s²."""

WATER_DENSITY = 1000.0
"""kg/m³."""


def water_viscosity(celsius: float) -> float:
    """Kinematic viscosity of water in m²/s, by Poiseuille's formula as KINEROS2 has it."""
    return 1.7756e-6 / (1 + 0.03368 * celsius + 0.000221 * celsius**2)
