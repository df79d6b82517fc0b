"""What RHEM and WEPP share: for its sediment alone, a sheet of water is imagined in rills."""

import abc
from typing import NamedTuple, cast

import attrs
import numpy as np

from overland import Array, ErosionLaw, ErosiveFlow, parameter

WATER_WEIGHT = 9807.0  # N/m³, as both programs have it


class Rills(NamedTuple):
    """The rills across a surface."""

    total_width: Array
    """m, of all together."""
    force: Array
    """What drives their erosion: stream power in W/m², or shear stress in Pa."""


@attrs.frozen(kw_only=True)
class RillErosion(ErosionLaw, abc.ABC):
    """On a `rilled` surface or in a channel, the rills are the flow's own paths."""

    rill_spacing: float = parameter(
        default=1.0, units="m", ge=0.01, le=1e3, doc="Of the rills imagined in a sheet (RSP, SPA)."
    )

    @abc.abstractmethod
    def rill_width(self, flow: ErosiveFlow, discharge: Array) -> Array:
        """The width (m) that a rill of this discharge (m³/s) would cut."""

    @abc.abstractmethod
    def force(self, flow: ErosiveFlow, discharge: Array, width: Array) -> Array:
        """The `force` in one rill."""

    def rills(self, flow: ErosiveFlow) -> Rills:
        if "rills" not in flow.notes:
            count = flow.top_width / self.rill_spacing if flow.is_sheet else flow.paths
            discharge, width = flow.discharge / count, flow.top_width / count
            if flow.is_sheet:
                width = np.minimum(self.rill_width(flow, discharge), self.rill_spacing)
            flow.notes["rills"] = Rills(count * width, self.force(flow, discharge, width))
        return cast(Rills, flow.notes["rills"])

    def settling_width(self, flow: ErosiveFlow) -> Array:
        return 0.5 * self.rills(flow).total_width


def sine(slope: Array) -> Array:
    """Of the angle of a slope, and never quite 0."""
    return np.maximum(slope / np.sqrt(1 + slope**2), 1e-12)
