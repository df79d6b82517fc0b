"""The curve number of the Natural Resources Conservation Service."""

import math
from typing import Any

import attrs

from overland import Infiltration, parameter
from overland_plugins.infiltration.horton import drying_rate


@attrs.frozen
class CurveNumber(Infiltration):
    """A rain P sheds Q = (P − Ia)² / (P − Ia + S), with S = 25400 / cn − 254 mm and Ia = λ S.

    The loss is taken from the rain as it falls. Water that flows over the surface does not soak in,
    so the surface sheds what the formula says whatever its length or roughness.
    """

    name = "curve-number"
    source = "USDA Natural Resources Conservation Service, the runoff equation of TR-55"

    cn: float = parameter(units="1", ge=1, le=100, doc="The curve number. 100 is impervious.")
    initial_abstraction_ratio: float = parameter(
        default=0.2, units="1", ge=0, le=1, doc="λ = Ia / S. Changing it does not convert `cn`."
    )
    drying_time: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        doc="Dry time in which 98 % of the water taken drains away. Without it, none does.",
    )

    @property
    def needs_update(self) -> bool:
        return self.drying_time is not None

    @property
    def recovers(self) -> bool:
        return self.needs_update or self.cn == 100

    def constants(self) -> dict[str, float]:
        retention = 25.4 / self.cn - 0.254 if self.cn < 100 else 0.0
        return {
            "retention": retention,
            "abstraction": self.initial_abstraction_ratio * retention,
            "drying": drying_rate(self.drying_time),
        }

    def initial_state(self) -> dict[str, float]:
        return {"dried": 0.0}  # m of the infiltrated water that the soil no longer holds

    @staticmethod
    def capacity(soil: Any, state: Any, rain: float, depth: float, dt: float) -> float:
        held = state.infiltrated - state.dried
        abstracted: float = min(max(soil.abstraction - held, 0.0), rain * dt)
        # With R the retention still unfilled, the formula says that 1 / R = 1 / S + (P − Ia) / S².
        unfilled: float = soil.retention - max(held - soil.abstraction, 0.0)
        if unfilled <= 0:
            return abstracted
        rest = rain * dt - abstracted
        return abstracted + unfilled**2 * rest / float(soil.retention**2 + unfilled * rest)

    @staticmethod
    def update(soil: Any, state: Any, taken: float, dt: float) -> None:
        if taken == 0:
            state.dried -= (state.infiltrated - state.dried) * math.expm1(-soil.drying * dt)
