"""The Infiltration interface."""

import abc
from typing import Any, ClassVar

from overland.base.component import Component


class Infiltration(Component, abc.ABC):
    """Says how much water the soil of one cell can take.

    `capacity` and `update` are plain scalar Python, which Overland compiles with numba, along
    with any plain functions that they call. In both, `soil` has the `constants` as attributes.
    `state` has those of `initial_state`, and two that the solver keeps, in m: `infiltrated`, the
    depth taken so far, and `standing`, the water that the latest step left on the cell.
    """

    __slots__ = ()

    interface: ClassVar[str] = "infiltration"

    @property
    def needs_update(self) -> bool:
        """Whether `update` has work to do. A law whose parameters leave it none saves the calls."""
        return type(self).update is not Infiltration.update

    @property
    def recovers(self) -> bool:
        """Whether the capacity returns between storms, or never falls.

        If not, a run that meets a second storm gets a warning. Only `update` can dry a soil.
        """
        return self.needs_update

    def constants(self) -> dict[str, float]:
        """The numbers that the law works with. By default, its numeric parameters."""
        values = {key: self.value_of(key) for key in self.declarations()}
        return {key: value for key, value in values.items() if isinstance(value, int | float)}

    def initial_state(self) -> dict[str, float]:
        """Whatever else the law remembers for each cell, with its starting value."""
        return {}

    @staticmethod
    @abc.abstractmethod
    def capacity(soil: Any, state: Any, rain: float, depth: float, dt: float) -> float:
        """The greatest depth (m) that the soil can take in the next `dt` seconds.

        `rain` is in m/s, and `depth` (m) is that of the water which is on the cell besides. The
        solver takes no more than there is. It may ask more than once, so leave `state` unchanged.
        """

    @staticmethod
    def update(soil: Any, state: Any, taken: float, dt: float) -> None:
        """Bring `state` up to date after the soil took a depth `taken` in `dt` seconds.

        `state.infiltrated` already includes it. In a dry spell, `dt` can be as long as a day.
        """
