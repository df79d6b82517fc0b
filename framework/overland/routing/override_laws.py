"""Laws that take the place of those in the model file when a coupled model sets a value."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.core.friction import Flow, FrictionLaw
from overland.core.infiltration import Infiltration


@attrs.frozen
class Roughened(FrictionLaw):
    """Any law, with its equivalent Manning's n multiplied. f = 8 g n² / R^(1/3) goes as n²."""

    law: FrictionLaw
    multiplier: float

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.law.name

    @property
    def valid_range(self) -> Mapping[str, tuple[float, float]]:
        return self.law.valid_range

    @property
    def describes_rills(self) -> bool:  # type: ignore[override]
        return self.law.describes_rills

    def friction_factor(self, flow: Flow) -> Array | float:
        return self.law.friction_factor(flow) * self.multiplier**2

    def regime(self, flow: Flow) -> NDArray[np.str_]:
        return self.law.regime(flow)

    def flow_width(self, discharge: Array, slope: Array) -> Array | float | None:
        return self.law.flow_width(discharge, slope)

    def partition(self, flow: Flow) -> Mapping[str, Array | float]:
        return {name: part * self.multiplier**2 for name, part in self.law.partition(flow).items()}

    def outside_range(self, flow: Flow) -> NDArray[np.bool_]:
        return self.law.outside_range(flow)


@attrs.frozen
class OutsideSoil(Infiltration):
    """A soil whose capacity (m/s) another model writes into the state of each cell."""

    name = "outside"

    @property
    def recovers(self) -> bool:
        return True

    def initial_state(self) -> dict[str, float]:
        return {"capacity": 0.0}

    @staticmethod
    def capacity(soil: Any, state: Any, rain: float, depth: float, dt: float) -> float:
        return float(state.capacity * dt)
