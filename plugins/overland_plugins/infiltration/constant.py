"""A constant loss rate."""

from typing import Any

import attrs

from overland import Infiltration, parameter


@attrs.frozen
class Constant(Infiltration):
    """A constant capacity, which goes on taking water after the rain for as long as any stands."""

    name = "constant"
    source = "Woolhiser, Hanson and Kuhlman (1970)"

    rate: float = parameter(
        units="m/s", ge=0, le=0.01, usual=(0, 1e-3), doc="Infiltration capacity."
    )

    @property
    def recovers(self) -> bool:
        return True

    @staticmethod
    def capacity(soil: Any, state: Any, rain: float, depth: float, dt: float) -> float:
        return float(soil.rate * dt)
