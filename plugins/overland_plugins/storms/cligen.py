"""The double-exponential storm of CLIGEN, WEPP and RHEM."""

import attrs
import numpy as np
from numpy.typing import ArrayLike

from overland import Array, Steps, Storm, parameter
from overland_plugins.storms.keys import DAY, storm_depth

FALLEN = np.linspace(0, 1, 21)
"""The share of the depth that has fallen at each end of the 20 steps."""

_GREATEST_IP = 60.0


@attrs.frozen(kw_only=True)
class Cligen(Storm):
    """Rain that rises exponentially to a peak and falls again, in 20 steps of equal depth.

    The four numbers are those of one day in a CLIGEN file.
    """

    name = "cligen"
    source = "The disaggregation of CLIGEN's storms in RHEM 2.3"

    depth: float = storm_depth("Of the whole storm.")
    duration: float = parameter(units="s", ge=60, le=DAY, doc="Of the storm.")
    tp: float = parameter(units="1", ge=0, le=1, doc="The time to the peak, over the duration.")
    ip: float = parameter(
        units="1", ge=0, doc="The peak intensity over the mean, held between 1 and 60."
    )

    def hyetograph(self) -> Steps:
        times = self.duration * elapsed(self.tp, self.ip)
        return self.from_mass_curve(times, self.depth * FALLEN)


def elapsed(tp: ArrayLike, ip: ArrayLike) -> Array:
    """The share of the duration by which each of FALLEN has fallen, along a new last axis.

    The intensity over its mean is ip exp(−U s), where s runs from 0 at the peak to 1 at either
    end of the storm. The depth is right if 1 − exp(−U) = U / ip.
    """
    tp, ip = np.asarray(tp, dtype=float)[..., None], np.asarray(ip, dtype=float)[..., None]
    tp = np.where(tp == 0, 0.01, np.minimum(tp, 0.99))
    ip = np.clip(ip, 1 + 1e-9, _GREATEST_IP)
    decay = np.minimum(ip, 2 * (ip - 1))  # above the root, from where Newton's method is safe
    for _ in range(8):
        decay -= (decay + ip * np.expm1(-decay)) / (1 - ip * np.exp(-decay))
    limb = np.where(tp >= FALLEN, -tp, 1 - tp)
    inner = (FALLEN - tp) / limb  # the share of this limb's rain that lies nearer the peak
    shares: Array = tp - limb * np.log1p(inner * np.expm1(-decay) * (inner < 1)) / decay
    shares[..., 0], shares[..., -1] = 0.0, 1.0
    return shares
