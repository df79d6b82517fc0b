"""What the soil under a full upper layer can take, from the properties of both layers.

The layers are Brooks-Corey soils, with KINEROS2's estimate of the bubbling pressure. All is in SI.
"""

import math
from typing import NamedTuple

import numpy as np

from overland import Array
from overland_plugins.infiltration.redistribution import drive_lost

_POINTS = (np.arange(400) + 0.5) / 400


class Layer(NamedTuple):
    conductivity: float
    drive: float
    pore_size_index: float

    @property
    def bubbling_head(self) -> float:
        return self.drive * (2 + 5 * self.pore_size_index) / (3.4 + 3 * self.pore_size_index)

    def conductivity_at(self, suction: Array) -> Array:
        exponent = 2 + 3 * self.pore_size_index
        return self.conductivity * np.minimum(self.bubbling_head / suction, 1.0) ** exponent

    def suction_for(self, conductivity: float) -> float:
        exponent = 1 / (2 + 3 * self.pore_size_index)
        return self.bubbling_head * math.pow(self.conductivity / conductivity, exponent)


class Front(NamedTuple):
    """The wetting front in the lower layer."""

    conductivity: float
    saturation: float
    """Behind the front. A crust keeps it below 1."""
    drive: float
    """Into dry soil."""


def matching_saturation(upper: Layer, lower: Layer, saturation: float) -> float:
    """The lower layer's effective saturation, up to 1, at the suction of the upper one."""
    relative = lower.bubbling_head * math.pow(saturation, 1 / upper.pore_size_index)
    if relative >= upper.bubbling_head:
        return 1.0
    return math.pow(relative / upper.bubbling_head, lower.pore_size_index)


def front_beneath(upper: Layer, lower: Layer, thickness: float) -> Front:
    """A tighter lower layer saturates. One under a crust carries only what the crust lets by."""
    if lower.conductivity <= upper.conductivity or not (
        upper.conductivity and upper.drive and lower.drive
    ):
        return Front(min(upper.conductivity, lower.conductivity), 1.0, lower.drive)
    head_lost = thickness * (lower.conductivity / upper.conductivity - 1)
    if head_lost <= lower.bubbling_head:
        return Front(lower.conductivity, 1.0, lower.drive - head_lost)
    flux = _steady_flux(upper, lower, thickness)
    saturation = math.pow(lower.bubbling_head / lower.suction_for(flux), lower.pore_size_index)
    return Front(flux, saturation, lower.drive * drive_lost(saturation, lower.pore_size_index))


def _steady_flux(crust: Layer, lower: Layer, thickness: float) -> float:
    """The flux q for which Darcy's law, dz = K dψ / (q − K), spans the crust's thickness."""
    low, high = crust.conductivity, lower.conductivity
    for _ in range(30):
        flux = math.sqrt(low * high)
        at_base = lower.suction_for(flux)
        conductivity = crust.conductivity_at(at_base * _POINTS)
        spanned = at_base * np.mean(conductivity / (flux - conductivity))
        low, high = (flux, high) if spanned > thickness else (low, flux)
    return flux
