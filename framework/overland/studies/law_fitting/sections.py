"""The shapes that a measured flow path may be taken to have. Lengths are in m."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array

_CONCENTRATED = 1.05


class Shape(NamedTuple):
    """A section, known by its top width and its greatest depth."""

    fullness: float
    """Area over width × depth."""
    perimeter: Callable[[Array, Array], Array]

    def area(self, width: Array, depth: Array) -> Array:
        return self.fullness * width * depth

    def hydraulic_radius(self, width: Array, depth: Array) -> Array:
        return self.area(width, depth) / self.perimeter(width, depth)

    def conveyance(self, width: Array, depth: Array) -> Array:
        """K = A R^(2/3) (Al-Hamdan and others 2011, equation 5)."""
        return self.area(width, depth) * self.hydraulic_radius(width, depth) ** (2 / 3)

    def is_concentrated(self, width: Array, depth: Array) -> NDArray[np.bool_]:
        """Whether the mean depth d is at least 1.05 R (Al-Hamdan and others 2011, equation 3).

        R is the rectangle's, w d / (w + 2 d), as there: a triangle's greatest depth is always
        over twice its own R, however shallow it is.
        """
        return 1 + 2 * self.fullness * depth / width >= _CONCENTRATED - 1e-12


def _parabolic_arc(width: Array, depth: Array) -> Array:
    steepness = 4 * depth / width
    return np.asarray(width / 2 * (np.hypot(1, steepness) + np.arcsinh(steepness) / steepness))


SECTIONS = {
    "rectangular": Shape(1.0, lambda width, depth: width + 2 * depth),
    "triangular": Shape(1 / 2, lambda width, depth: np.hypot(width, 2 * depth)),
    "parabolic": Shape(2 / 3, _parabolic_arc),
    "wide": Shape(1.0, lambda width, depth: width),
}
