"""The depth, velocity and shear stress in the cells of a reach, at one instant or many."""

import functools

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.physics import GRAVITY, WATER_DENSITY, Array
from overland.core.friction import Flow
from overland.core.hydraulics.normal_flow import Hydraulics, depth_of_area

_AT_REST = 1e-30  # m² or m³/s


@attrs.frozen(eq=False, slots=False)
class CellFlow:
    """The last axis of `area` and `discharge` runs over the cells at `x`. A dry cell gives 0."""

    hydraulics: Hydraulics
    x: Array
    area: Array
    discharge: Array
    is_normal: bool
    """Whether the discharge came from a rating, so that friction balances the slope of the bed."""

    @functools.cached_property
    def _wet(self) -> NDArray[np.bool_]:
        return self.discharge > 0 if self.is_normal else self.area > _AT_REST

    @functools.cached_property
    def _flow(self) -> Flow:
        """In the wet cells, whichever way the water runs."""
        x = np.broadcast_to(self.x, self.area.shape)[self._wet]
        discharge = np.maximum(np.abs(self.discharge[self._wet]), 0 if self.is_normal else _AT_REST)
        depth = depth_of_area(self.hydraulics.surface, x, discharge, self.area[self._wet])
        return self.hydraulics.flow(x, discharge, depth)

    def _spread(self, values: Array) -> Array:
        spread = np.zeros(self.area.shape)
        spread[self._wet] = values
        return spread

    @property
    def depth(self) -> Array:
        return self._spread(self._flow.depth)

    @property
    def unit_discharge(self) -> Array:
        return self._spread(self._flow.unit_discharge) * np.sign(self.discharge)

    @property
    def velocity(self) -> Array:
        return self.discharge / np.where(self.area > 0, self.area, 1.0)

    @property
    def shear_stress(self) -> Array:
        """τ = ρ g R S_f, in Pa."""
        flow, slope = self._flow, self._flow.slope
        if not self.is_normal:
            discharge = flow.discharge * self.hydraulics.surface.paths
            with np.errstate(all="ignore"):
                slope = self.hydraulics.friction_slope(flow.distance, discharge, flow.depth)
            slope = np.where(np.isfinite(slope) & (discharge > 2 * _AT_REST), slope, 0.0)
        return self._spread(WATER_DENSITY * GRAVITY * flow.hydraulic_radius * slope)

    @property
    def regime(self) -> NDArray[np.object_]:
        regime = np.full(self.area.shape, "dry", dtype=object)
        if self._wet.any():
            named = self.hydraulics.surface.friction.regime(self._flow)
            names, codes = np.unique(named, return_inverse=True)
            regime[self._wet] = names.astype(object)[codes.ravel()]
        return regime
