"""The wide sheet on which laws are tried, and the conditions of a trial."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.parameters import Parameter, parameter
from overland.base.physics import Array
from overland.base.quantities import as_typed
from overland.core.friction import Flow
from overland.core.hydraulics.normal_flow import Hydraulics
from overland.core.surface import Section, Surface
from overland.model.settings import Run
from overland.series.series import RAIN_RATE

_DISCHARGE = Parameter(units="m^3/s", gt=0)


@attrs.frozen(kw_only=True)
class Sheet(Surface):
    """A sheet too wide for its sides to count, so that R is the depth."""

    length = 1.0

    width: float | None = parameter(default=None, units="m", ge=1e-3, le=1e7)

    def __attrs_post_init__(self) -> None:
        if not (isinstance(self.slope, float) and self.slope > 0):
            raise InputError(
                'uniform flow needs one slope above 0. Give the fall, such as "5 %".', key="slope"
            )

    def width_for(self, discharge: Array) -> Array:
        """As given, or else the law's own width, or else 1 m."""
        slope = np.full(np.shape(discharge), self.slope)
        width = self.width or self.friction.flow_width(discharge, slope)
        return np.full(np.shape(discharge), 1.0 if width is None else width)

    def width_at(self, x: Array) -> float:
        return 0.0  # it gathers no rain

    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        width = self.width_for(discharge)
        return Section(area=width * depth, perimeter=width, top_width=width)

    def normal_flow(self, discharge: Array, water: Water) -> Flow:
        """Uniform flow, exactly as the law gives it. Its depth is NaN where the law gives none."""
        hydraulics = Hydraulics(self, viscosity=water.viscosity, rain=water.rain)
        with np.errstate(all="ignore"):
            return hydraulics.flow(0.0, discharge, hydraulics.normal_depth(0.0, discharge))


@attrs.frozen
class Water:
    """The viscosity (m²/s) of a sheet, and the rain (m/s) on it."""

    viscosity: float
    rain: float = parameter(units="m/s", ge=0, le=RAIN_RATE.le)

    @classmethod
    def read(cls, rain: Any, viscosity: Any, water_temperature: Any) -> Water:
        run = Run(viscosity=viscosity, water_temperature=water_temperature)
        return cls(run.kinematic_viscosity, rain)


def read_discharge(given: Any) -> Array:
    """m³/s, from a number, a string with units, or an array of either."""
    items = np.asarray(as_typed(given), dtype=object)
    try:
        return np.reshape([_DISCHARGE.number(item) for item in items.flat], items.shape)
    except InputError as error:
        raise error.under("discharge") from None
