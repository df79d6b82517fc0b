"""The erosion law of the Rangeland Hydrology and Erosion Model."""

import math

import attrs
import numpy as np

from overland import Array, ErosiveFlow, Grains, parameter
from overland_plugins.erosion.rills import WATER_WEIGHT, RillErosion, sine

_LN_10 = math.log(10)


@attrs.frozen(kw_only=True)
class RhemErosion(RillErosion):
    """Splash and sheet erosion of rangeland, with detachment in rills by stream power."""

    name = "rhem"
    source = "The Rangeland Hydrology and Erosion Model 2.3 (USDA-ARS); capacity of Nearing (1997)"

    splash_erodibility: float = parameter(
        units="1", ge=0, le=1e8, doc="Of splash and sheet flow, for rates in m/s (KSS)."
    )
    rill_erodibility: float = parameter(
        default=7.747e-6, units="s^2/m^2", ge=0, le=1, doc="Detachment over stream power (KOMEGA)."
    )
    burned_erodibility: float = parameter(
        default=2.993643e-4,
        units="s^2/m^2",
        ge=0,
        le=1,
        doc="That of the loose soil just after a fire. It acts only with `decay` (KCM).",
    )
    decay: float = parameter(
        default=0.0,
        units="m^-2",
        ge=0,
        le=1e4,
        doc="How fast runoff uses up that loose soil: 5.53 after fire, and otherwise 0 (ADF).",
    )
    bare: float = parameter(
        default=0.0, units="1", ge=0, le=1, doc="Fraction of bare ground, for `decay` (BARE)."
    )

    def splash(self, flow: ErosiveFlow, grains: Grains) -> Array:
        """D = Kss r^1.052 x^0.592, with r the rain and x its excess."""
        raised = np.power(flow.excess, 0.592, out=np.zeros_like(flow.excess), where=flow.excess > 0)
        return np.asarray(self.splash_erodibility * flow.rain**1.052 * raised)

    def rill_width(self, flow: ErosiveFlow, discharge: Array) -> Array:
        return 2.46 / sine(flow.slope) ** 0.4 * discharge**0.39

    def force(self, flow: ErosiveFlow, discharge: Array, width: Array) -> Array:
        """The stream power ω, in W/m²."""
        return WATER_WEIGHT * sine(flow.slope) * discharge / width

    def capacity(self, flow: ErosiveFlow, grains: Grains) -> Array:
        """log(10 Tc) = −34.47 + 38.61 z / (1 + z), with ln z = 0.845 + 0.412 log(1000 ω)."""
        width, power = self.rills(flow)
        z = np.exp(0.845 + 0.412 / _LN_10 * np.log(1000 * power))
        return np.asarray(0.1 * width * np.exp(_LN_10 * (-34.47 + 38.61 * z / (1 + z))))

    def detachment(self, flow: ErosiveFlow, grains: Grains) -> Array:
        width, power = self.rills(flow)
        return self._erodibility(flow) * power * width

    def _erodibility(self, flow: ErosiveFlow) -> Array | float:
        """After fire, flow that concentrates meets loose soil, which its runoff uses up."""
        if not self.decay:
            return self.rill_erodibility
        width = flow.width if flow.is_sheet else np.maximum(flow.width, flow.top_width)
        odds = -6.397 + 8.335 * flow.slope + 3.252 * self.bare + 3440 * flow.discharge / width
        concentrates = 1 / (1 + np.exp(-odds))
        loose = self.burned_erodibility * np.exp(-self.decay * flow.passed / width)
        return np.asarray((1 - concentrates) * self.rill_erodibility + concentrates * loose)
