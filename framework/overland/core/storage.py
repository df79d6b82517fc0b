"""The Storage interface: a surface that holds a level pool."""

import abc
import functools
import math
from typing import Any, ClassVar, NamedTuple

import attrs
import numpy as np

from overland.base.declared import Declared
from overland.base.parameters import parameter
from overland.base.physics import Array
from overland.core.friction import Flow, FrictionLaw
from overland.core.surface import Section, Surface


class Levels(NamedTuple):
    """A pool from its bed to its brim, with straight lines between the rows."""

    stage: Array
    """m, rising, above any datum."""
    volume: Array
    """m³, rising from 0."""
    area: Array
    """Of the water surface, m²."""
    discharge: Array
    """m³/s, from 0."""


@attrs.frozen
class _Frictionless(FrictionLaw):
    name = "frictionless"

    def friction_factor(self, flow: Flow) -> float:
        return 0.0


def _no_key(value: Any = None) -> Any:
    return attrs.field(init=False, default=value, repr=False)


@attrs.frozen(kw_only=True)
class Storage(Surface):
    """A surface whose outflow depends only on the volume that it holds, such as a pond.

    A subclass gives its `levels`. Overland routes it under every solver, as one square cell.
    """

    stores: ClassVar[bool] = True
    starts_wet: ClassVar[bool] = False

    seepage: float = parameter(
        default=0.0, units="m/s", ge=0, le=1e-2, doc="The rate at which its bed takes water."
    )
    catches_rain: bool = parameter(default=True, doc="Whether rain falls on its area at the brim.")

    slope: float = _no_key(0.0)
    friction: FrictionLaw = _no_key(_Frictionless())
    bed: None = _no_key()
    infiltration: None = _no_key()
    erosion: None = _no_key()
    site: None = _no_key()
    baseflow: None = _no_key()
    interception: float = _no_key(0.0)
    canopy_cover: float = _no_key(1.0)
    depression_storage: float = _no_key(0.0)

    def __attrs_post_init__(self) -> None:
        Declared.__attrs_post_init__(self)

    @abc.abstractmethod
    def tabulate(self) -> Levels:
        """Enough rows that the discharge changes by well under 1% from one to the next."""

    @property
    def starting_volume(self) -> float:
        """m³."""
        return 0.0

    @functools.cached_property
    def levels(self) -> Levels:
        return self.tabulate()

    @property
    def length(self) -> float:
        return math.sqrt(self.levels.area.max())

    def width_at(self, x: Array) -> float:
        return self.length if self.catches_rain else 0.0

    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        """That which holds the pool's volume over `length`, between walls above the brim."""
        stage, volume, area, _ = self.levels
        level = stage[0] + depth
        held = np.interp(level, stage, volume) + np.maximum(level - stage[-1], 0) * area[-1]
        areas = np.append(np.diff(volume) / np.diff(stage), area[-1])
        width = areas[np.maximum(stage.searchsorted(level, side="right") - 1, 0)] / self.length
        return Section(held / self.length, width, width)

    def require_fall(self) -> None:
        """A pool needs none."""
