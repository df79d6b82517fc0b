"""The sediment of a run."""

from collections.abc import Mapping

import attrs
import numpy as np

from overland.base.physics import Array
from overland.core.grains import Particle


@attrs.frozen(kw_only=True)
class SedimentBalance:
    """Masses in kg since the start. Each is measured on its own, so `error` is a real check."""

    detached: float
    """All that rain and flow took from the bed, including what settled in the same cell."""
    inflow: float
    """What came with the surfaces' own `inflow`."""
    soil_loss: float
    """The net loss of the cells that lost soil."""
    deposition: float
    """The net gain of the cells that gained."""
    outflow: float
    """The sediment yield."""
    storage: float
    """What the water still holds."""

    @property
    def error(self) -> float:
        """The sediment that is unaccounted for, relative to all that entered the water."""
        missing = self.soil_loss + self.inflow - self.deposition - self.outflow - self.storage
        return abs(missing) / (self.detached + self.inflow or 1.0)


@attrs.frozen(eq=False, kw_only=True)
class SurfaceSediment:
    """The sediment of one surface. Its cells are fewer and longer than those of the water."""

    load: Array
    """kg/s at its outlet, at each instant of the result's `time`."""
    sediment_yield: float
    """kg that left by its outlet."""
    soil_loss: float
    deposition: float
    edges: Array
    """Of the cells, in m from the top."""
    net_erosion: Array
    """kg/m² that each cell lost. A deposit is negative."""
    cell_area: Array
    """m² of each cell: its ground, or its widest water if that is more."""


@attrs.frozen(eq=False, kw_only=True)
class Sediment:
    """What a run eroded, deposited and delivered, in kg and s."""

    classes: tuple[Particle, ...]
    """The particle classes of all surfaces, each with its diameter (m) and specific gravity."""
    load_by_class: Array
    """[class, time]: kg/s at the outlet."""
    yield_by_class: Array
    concentration: Array
    """kg/m³ at the outlet, or 0 while nothing flows."""
    peak_load: float
    """The highest at the outlet, even if it fell between two output times."""
    balance: SedimentBalance
    surfaces: Mapping[str, SurfaceSediment]
    at_observations: Array
    """The concentration or load, whichever was sampled, at the times of `observed_sediment`."""

    @property
    def load(self) -> Array:
        """The sedigraph: kg/s at the outlet, at each instant of the result's `time`."""
        load: Array = self.load_by_class.sum(axis=0)
        return load

    @property
    def sediment_yield(self) -> float:
        """What left by the outlet."""
        return self.balance.outflow

    @property
    def soil_loss(self) -> float:
        """The net loss of all ground that lost soil."""
        return self.balance.soil_loss

    @property
    def deposition(self) -> float:
        """The net gain of all ground that gained."""
        return self.balance.deposition


def concentration_of(load: Array, discharge: Array) -> Array:
    return np.divide(load, discharge, out=np.zeros(len(load)), where=discharge > 0)
