"""The FrictionLaw interface, and the Flow that a law is asked about."""

from __future__ import annotations

import abc
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.component import Component
from overland.base.physics import Array

LAMINAR_REYNOLDS = 500
_UNITS = {"discharge": " m³/s", "unit_discharge": " m²/s", "depth": " m", "hydraulic_radius": " m"}
_UNITS |= {"velocity": " m/s", "rain": " m/s", "viscosity": " m²/s", "distance": " m"}


@attrs.define(eq=False, slots=False)
class Flow:
    """Flows of water, as NumPy arrays of one shape, in SI."""

    discharge: Array
    """m³/s, through the whole section, or through one path where there are several."""
    unit_discharge: Array
    """m²/s: discharge over top width."""
    depth: Array
    hydraulic_radius: Array
    velocity: Array
    reynolds: Array
    """V R / ν."""
    slope: Array
    rain: Array
    """m/s."""
    viscosity: Array
    """m²/s."""
    distance: Array = attrs.field(factory=lambda: np.zeros(()))
    """m from the top of the surface."""


class FrictionLaw(Component, abc.ABC):
    """Gives the Darcy-Weisbach factor of a flow, in plain NumPy."""

    __slots__ = ()

    interface: ClassVar[str] = "friction"

    describes_rills: ClassVar[bool] = False
    """Whether it is for one narrow flow path, so that a wide sheet is a misuse of it."""

    if TYPE_CHECKING:

        @property
        def valid_range(self) -> Mapping[str, tuple[float, float]]:
            """The lowest and highest tested value of attributes of Flow, or of the law itself.

            A class attribute or a property.
            """

    else:
        valid_range = MappingProxyType({})

    @abc.abstractmethod
    def friction_factor(self, flow: Flow) -> Array | float:
        """f = 8 g R S / V²."""

    def regime(self, flow: Flow) -> NDArray[np.str_]:
        """The name of each flow's regime. A law with thresholds of its own overrides this."""
        return np.where(flow.reynolds < LAMINAR_REYNOLDS, "laminar", "turbulent")

    def flow_width(self, discharge: Array, slope: Array) -> Array | float | None:
        """The width (m) of one flow path, if the law has a width of its own."""
        return None

    def partition(self, flow: Flow) -> Mapping[str, Array | float]:
        """The named parts that add up to the friction factor, if the law tells them apart."""
        return {}

    def outside_range(self, flow: Flow) -> NDArray[np.bool_]:
        """Which flows lie outside `valid_range`."""
        outside = np.zeros(np.shape(flow.depth), dtype=bool)
        for name, (low, high) in self.valid_range.items():
            value: Any = getattr(flow if hasattr(flow, name) else self, name)
            if value is not None:
                # The margin keeps a limit that was typed in other units inside the range.
                outside |= (value < low - 1e-9 * abs(low)) | (value > high + 1e-9 * abs(high))
        return outside


def bound_crossed(law: FrictionLaw, flow: Flow) -> str:
    """The bound that most of some discharge crosses, such as "reynolds below 500"."""
    crossing = {}
    for name, (low, high) in law.valid_range.items():
        value: Any = getattr(flow if hasattr(flow, name) else law, name, None)
        units = _UNITS.get(name, "")
        if value is not None:
            crossing[f"{name} below {low:g}{units}"] = np.sum(flow.discharge * (value < low))
            crossing[f"{name} above {high:g}{units}"] = np.sum(flow.discharge * (value > high))
    if any(crossing.values()):
        return max(crossing, key=crossing.__getitem__)
    return f"it was tested for {range_in_words(law.valid_range)}"


def range_in_words(valid_range: Mapping[str, tuple[float, float]]) -> str:
    return ", ".join(
        f"{name} {low:g} to {high:g}{_UNITS.get(name, '')}"
        for name, (low, high) in valid_range.items()
    )
