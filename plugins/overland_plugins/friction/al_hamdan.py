"""Concentrated flow on rangeland (Al-Hamdan and others 2011).

Logarithms are to base 10. Q is the discharge of one flow path in m³/s, and S is the slope.
"""

import abc
from types import MappingProxyType

import attrs
import numpy as np

from overland import GRAVITY, Array, Flow, FrictionLaw, InputError, parameter
from overland_plugins.friction import ground_cover

TESTED = MappingProxyType({"discharge": (1e-5, 9.1e-4), "slope": (0.05, 0.7)})

_LEAST_SLOPE = 1e-3  # f = 8 g R S / V² would vanish on a flat bed


def _antilog(logarithm: Array | float) -> Array:
    """10^x, kept finite: the equations are exponential in Q, and a rating asks about any flood."""
    return np.asarray(10 ** np.clip(logarithm, -100, 100))


@attrs.frozen
class _AlHamdan(FrictionLaw, abc.ABC):
    """The covers, range and width that the two laws share."""

    alternatives = (("basal", "bare"), ("litter", "bare"), ("rock", "bare"))
    valid_range = TESTED
    describes_rills = True

    basal: float | None = parameter(default=None, units="1", ge=0, le=1, doc=ground_cover.BASAL)
    litter: float | None = parameter(default=None, units="1", ge=0, le=1, doc=ground_cover.LITTER)
    rock: float | None = parameter(default=None, units="1", ge=0, le=1, doc=ground_cover.ROCK)
    bare: float | None = parameter(
        default=None, units="1", ge=0, le=1, doc="Fraction of bare soil, in place of the others."
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.basal is self.litter is self.rock is self.bare is None:
            raise InputError(
                'is missing. Add bare = "60 %", say, or any of basal, litter and rock.', key="bare"
            )
        ground_cover.require_room(*self._covers)

    @property
    def _covers(self) -> tuple[float, float, float]:
        return self.basal or 0.0, self.litter or 0.0, self.rock or 0.0

    def flow_width(self, discharge: Array, slope: Array) -> Array:
        """The width of a path in m: equation 33, or 37 from bare soil."""
        if self.bare is not None:
            return _antilog(-0.677 + 708 * discharge - 0.694 * slope - 0.23 * self.bare)
        basal, litter, _ = self._covers
        return _antilog(-0.894 + 772 * discharge - 0.762 * slope + 0.258 * litter + 0.202 * basal)


@attrs.frozen
class AlHamdanFriction(_AlHamdan):
    """Concentrated flow on rangeland, by the regression for its friction factor.

    log f = 0.235 + 1.368 litter + 1.778 basal + 1.292 rock − 1499 Q + 1.722 S, or
    log f = 1.734 − 1.511 bare − 1624 Q + 1.734 S. Q is that of one flow path, in m³/s, so the law
    belongs on a `rilled` surface.
    """

    name = "al-hamdan-friction"
    source = "Al-Hamdan and others (2011), equations 31, 32, 33 and 37"

    def friction_factor(self, flow: Flow) -> Array:
        return _antilog(self._log_soil(flow) + sum(self._log_covers().values()))

    def partition(self, flow: Flow) -> dict[str, Array]:
        """Soil has the factor of bare ground. The covers share the rest as their terms of log f."""
        soil, terms = _antilog(self._log_soil(flow)), self._log_covers()
        for_each_unit = (self.friction_factor(flow) - soil) / (sum(terms.values()) or 1.0)
        return {"soil": soil, **{cover: term * for_each_unit for cover, term in terms.items()}}

    def _log_soil(self, flow: Flow) -> Array:
        if self.bare is not None:
            return 1.734 - 1.511 - 1624 * flow.discharge + 1.734 * flow.slope
        return 0.235 - 1499 * flow.discharge + 1.722 * flow.slope

    def _log_covers(self) -> dict[str, float]:
        if self.bare is not None:
            return {"cover": 1.511 * (1 - self.bare)}
        basal, litter, rock = self._covers
        return {"basal": 1.778 * basal, "litter": 1.368 * litter, "rock": 1.292 * rock}


@attrs.frozen
class AlHamdanVelocity(_AlHamdan):
    """Concentrated flow on rangeland, by the regression for its velocity.

    log V = −0.921 − 0.566 litter − 0.615 basal − 0.582 rock + 974 Q + 0.195 S, or
    log V = −1.505 + 0.583 bare + 980 Q + 0.195 S. V is in m/s. Q is that of one flow path, in m³/s,
    so the law belongs on a `rilled` surface.
    """

    name = "al-hamdan-velocity"
    source = "Al-Hamdan and others (2011), equations 27, 28, 33 and 37"

    def velocity(self, discharge: Array, slope: Array) -> Array:
        """m/s: equation 27, or 28 from bare soil."""
        if self.bare is not None:
            return _antilog(-1.505 + 0.583 * self.bare + 980 * discharge + 0.195 * slope)
        basal, litter, rock = self._covers
        covers = 0.566 * litter + 0.615 * basal + 0.582 * rock
        return _antilog(-0.921 - covers + 974 * discharge + 0.195 * slope)

    def friction_factor(self, flow: Flow) -> Array:
        """The factor at which uniform flow has that velocity (equation 8)."""
        slope = np.maximum(flow.slope, _LEAST_SLOPE)
        velocity = self.velocity(flow.discharge, slope)
        return 8 * GRAVITY * flow.hydraulic_radius * slope / velocity**2
