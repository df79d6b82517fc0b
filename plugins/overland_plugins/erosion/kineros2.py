"""The erosion law of KINEROS2."""

import attrs
import numpy as np

from overland import GRAVITY, Array, ErosionLaw, ErosiveFlow, Grains, parameter

_DAMPING = 656.0  # of splash, for each metre of water


@attrs.frozen(kw_only=True)
class Kineros2Erosion(ErosionLaw):
    """Splash that water damps, and exchange with the bed toward Engelund and Hansen's capacity.

    Each class has its own capacity. The coarsest shields the rest once it has reached its own.
    """

    name = "kineros2"
    source = "KINEROS2 (USDA-ARS), as its program of 2019 computes it"
    armours = True
    filters = True

    splash_coefficient: float = parameter(
        default=0.0, units="s/m", ge=0, le=1e6, doc="Detachment by rain (SPLASH)."
    )
    cohesion: float = parameter(
        units="1", ge=0, le=100, doc="The rate of erosion over that of settling (COH)."
    )
    pavement: float = parameter(
        default=0.0, units="1", ge=0, le=1, doc="The share of the bed that cannot erode (PAVE)."
    )

    def splash(self, flow: ErosiveFlow, grains: Grains) -> Array:
        """D = 1000 s SPLASH r² exp(−656 h), with h the mean depth."""
        damping = np.exp(-_DAMPING * flow.area / flow.top_width)
        coefficient = self.splash_coefficient if self.pavement < 1 else 0.0
        return 1000 * grains.specific_gravity * (coefficient * flow.rain**2 * damping)

    def capacity(self, flow: ErosiveFlow, grains: Grains) -> Array:
        return _mobility(grains) * (_stirring(flow) * flow.discharge)

    def detachment(self, flow: ErosiveFlow, grains: Grains) -> Array:
        """p COH v W Cx, with Cx the concentration at capacity."""
        rate = grains.fraction * self.cohesion * grains.settling_velocity
        return rate * _mobility(grains) * (_stirring(flow) * flow.top_width)

    def erodible_share(self) -> float:
        return 1 - self.pavement


def _stirring(flow: ErosiveFlow) -> Array:
    """The flow's part of Cx = 1000 × 0.05 V (g h S)^1.5 / (g² d (s − 1)² h), in kg/m³."""
    return flow.velocity * np.sqrt(flow.area * (flow.slope**3 / (GRAVITY * flow.top_width)))


def _mobility(grains: Grains) -> Array:
    """The grains' part of Cx."""
    return 1000 * 0.05 / (grains.diameter * (grains.specific_gravity - 1) ** 2)
