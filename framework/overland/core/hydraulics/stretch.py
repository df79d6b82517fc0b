"""One surface under a steady flow: what a profile solver works on."""

from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike

from overland.base.errors import InputError
from overland.base.physics import GRAVITY, Array
from overland.core.hydraulics.normal_flow import Hydraulics

_LOG_DEPTH_LIMITS = -60.0, 15.0
_BISECTIONS = 52
_NUDGE = 1e-5
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(32)  # a section has corners


class Station(NamedTuple):
    """The flow through one cross-section, in SI: numbers, or arrays over trial depths."""

    x: Array | float
    """m from the top of the surface."""
    discharge: Array | float
    depth: Array | float
    area: Array | float
    velocity: Array | float
    """Q / A, times √α in a divided section, so that V² / 2g is always the velocity head."""
    froude: Array | float
    friction_slope: Array | float


@attrs.frozen(eq=False, kw_only=True)
class Stretch:
    """A surface with its steady discharge. The methods take x in m from the top of the surface."""

    name: str
    hydraulics: Hydraulics
    start: float
    """m from the top of the profile to the top of the surface."""
    x: Array
    """The stations that a solver must visit: the ends, each break of the bed, and more between."""
    discharge: Callable[[Array], Array]
    """m³/s against x."""

    def station(self, x: ArrayLike, depth: ArrayLike) -> Station:
        """The flow at these depths."""
        x, depth = np.asarray(x, dtype=float), np.asarray(depth, dtype=float)
        discharge = self.discharge(x)
        alike = np.zeros(depth.shape)  # quicker than broadcasting
        with np.errstate(all="ignore"):
            area, velocity, froude = self._motion(x, discharge, depth)
            friction = self.hydraulics.friction_slope(x + alike, discharge + alike, depth)
        if not discharge.all():
            velocity, froude, friction = np.where(discharge > 0, (velocity, froude, friction), 0.0)
        return Station(x, discharge, depth, area, velocity, froude, friction)

    def _motion(self, x: Array, discharge: Array, depth: Array) -> tuple[Array, Array, Array]:
        """The area, velocity and Froude number of a Station.

        Fr² is the rate at which the velocity head falls with depth. That is V² T / (g A) unless
        the section is divided.
        """
        surface = self.hydraulics.surface
        area, _, top_width = surface.section(x, depth, discharge)
        if parts := surface.subsections(x, depth):  # water outside them, as in a slot, is at rest
            area = np.asarray(sum(part.section.area for part in parts))
        velocity = discharge / area
        froude_squared = velocity**2 * top_width / (GRAVITY * area)
        if len(parts) > 1:
            alpha, deeper = (
                self.hydraulics.velocity_coefficients(x, discharge, depth * factor)[0]
                for factor in (1, 1 + _NUDGE)
            )
            growth = (deeper - alpha) / (_NUDGE * depth)
            froude_squared = alpha * froude_squared - growth * velocity**2 / (2 * GRAVITY)
            velocity = velocity * np.sqrt(alpha)
        return area, velocity, np.sqrt(np.maximum(froude_squared, 0))

    def normal_depth(self, x: Array) -> Array:
        """The depth of uniform flow. It is infinite where there is none, as on a flat bed."""
        depth = self.hydraulics.normal_depth(x, self.discharge(x))
        falls = np.asarray(self.hydraulics.surface.slope_at(x)) > 0
        return np.where(falls & np.isfinite(depth), depth, np.inf)

    def critical_depth(self, x: Array, froude: float = 1.0) -> Array:
        """The depth at which the Froude number is 1 or else `froude`."""
        discharge = self.discharge(x)
        low, high = (np.full(np.shape(x), limit) for limit in _LOG_DEPTH_LIMITS)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            with np.errstate(all="ignore"):
                too_fast = self._motion(x, discharge, np.exp(middle))[2] > froude
            low, high = np.where(too_fast, middle, low), np.where(too_fast, high, middle)
        return np.where(discharge > 0, np.exp(high), 0.0)

    def specific_force(self, x: float, depth: float) -> float:
        """M = β Q² / (g A) + ∫ A dY, in m³. The two depths of a jump have the same."""
        place = np.asarray(x)
        discharge = self.discharge(place)
        depths = depth * np.append((_GAUSS_POINTS + 1) / 2, 1.0)
        areas = self.hydraulics.surface.section(place, depths, discharge).area
        momentum = 0.0
        if discharge > 0:
            beta = self.hydraulics.velocity_coefficients(place, discharge, depth)[1]
            momentum = beta * discharge**2 / (GRAVITY * areas[-1])
        return float(momentum + depth / 2 * areas[:-1] @ _GAUSS_WEIGHTS)

    def bed(self, x: Array) -> Array:
        """The elevation of the bed (m): as surveyed, or else above the foot."""
        surface, nodes = self.hydraulics.surface, np.union1d(self.x, x)
        falls = surface.slope_at((nodes[1:] + nodes[:-1]) / 2) * np.diff(nodes)
        heights = np.append(falls[::-1].cumsum()[::-1], 0.0)
        if (survey := surface.bed) is not None:
            known = np.clip(survey.x[0], nodes[0], nodes[-1])
            heights += np.interp(known, survey.x, survey.elevation) - np.interp(
                known, nodes, heights
            )
        return np.asarray(np.interp(x, nodes, heights))

    def no_solution(self, x: float, reason: str, key: str = "profile.type") -> InputError:
        """An error that says where a profile cannot be found, and why."""
        return InputError(f"no profile at x = {x:.4g} m on '{self.name}': {reason}", key=key)
