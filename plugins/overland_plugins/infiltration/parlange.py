"""The soil of KINEROS2 and RHEM."""

import math
from typing import Any

import attrs

from overland import Infiltration, InputError, parameter
from overland_plugins.infiltration.redistribution import (
    Ahead,
    advance_front,
    ahead_of_block,
    ahead_of_front,
    drive_lost,
    redistribute,
    untouched,
)
from overland_plugins.infiltration.wetting_front import ALPHA_MARGIN, front_intake

_LEAST_CV = 0.1


@attrs.frozen(kw_only=True)
class Parlange(Infiltration):
    """Capacity f = K (1 + α / (exp(α I / B) − 1)), with I the depth behind the wetting front.

    B = (G + h) Δθ (1 − rock), where h is the depth of the water on the surface. The conductivity
    may vary from point to point, and the soil recovers whenever the supply falls below K.
    """

    name = "parlange"
    source = "Parlange and others (1982), with the spatial variation and recovery of KINEROS2"

    conductivity: float = parameter(
        units="m/s", ge=0, le=0.01, usual=(0, 1e-3), doc="K, when saturated (KS)."
    )
    capillary_drive: float = parameter(
        units="m", ge=0, le=10, usual=(0, 1.6), doc="G, of dry soil (G)."
    )
    porosity: float = parameter(units="1", gt=0, le=1, doc="Of the soil between rocks (POR).")
    saturation: float = parameter(
        units="1",
        ge=0,
        le=1,
        doc="At the start: 0 at the residual water content, 1 at the greatest (SAT).",
    )
    pore_size_index: float = parameter(
        default=0.25,
        units="1",
        ge=0.01,
        le=1.5,
        doc="Brooks and Corey's λ, which sets how fast the soil recovers (DIST).",
    )
    rock: float = parameter(
        default=0.0, units="1", ge=0, le=1, doc="Rock by volume. It lowers B, but not K (ROCK)."
    )
    cv: float = parameter(
        default=0.0,
        units="1",
        ge=0,
        le=20,
        doc="Coefficient of variation of K within a cell. Below 0.1 it has no effect (CV).",
    )
    alpha: float = parameter(
        default=0.8, units="1", ge=0, le=1, doc="0 is Green-Ampt, and 1 Smith-Parlange (ALF)."
    )
    max_saturation: float = parameter(
        default=0.95, units="1", gt=0, le=1, doc="The share of the pores that can fill (SMAX)."
    )
    residual_saturation: float | None = parameter(
        default=None,
        units="1",
        ge=0,
        lt=1,
        doc="The share of the pores that never drains (SR); by default 0.1 + 0.3 / (1 + G⁻⁴)^¼.",
    )
    recovery: bool = parameter(default=True, doc="Whether the soil recovers between bursts.")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self._residual >= self.max_saturation:
            raise InputError(
                f"must be above the residual saturation of {self._residual:.3g}. "
                "Raise it, or give a lower residual_saturation.",
                key="max_saturation",
            )

    @property
    def _residual(self) -> float:
        return residual_of(self.capillary_drive, self.residual_saturation)

    @property
    def recovers(self) -> bool:
        return self.recovery or bool(self.constants()["is_constant"])

    def constants(self) -> dict[str, float]:
        pore_space = self.porosity * (self.max_saturation - self._residual)
        drive = self.capillary_drive * (1 - drive_lost(self.saturation, self.pore_size_index))
        deficit = pore_space * (1 - self.saturation) * (1 - self.rock)
        is_constant = self.conductivity == 0 or drive * deficit < 1e-15
        return {
            "conductivity": self.conductivity,
            "is_constant": float(is_constant),
            "recovers": float(self.recovery and not is_constant),
            "alpha": min(max(self.alpha, ALPHA_MARGIN), 1 - ALPHA_MARGIN),
            "sharpness": 0.75 / self.cv**1.3 if self.cv >= _LEAST_CV else 0.0,
            "drive": self.capillary_drive,
            "initial_drive": drive,
            "initial_deficit": deficit,
            "saturation": self.saturation,
            "pore_space": pore_space,
            "pore_size_index": self.pore_size_index,
            "fine_earth": 1 - self.rock,
        }

    def initial_state(self) -> dict[str, float]:
        water = ("front", "block", "block_depth", "deep", "deep_depth")
        kept_to_save_time = ("drive", "deficit", "through", "draining", "drawing")
        return {**dict.fromkeys((*water, *kept_to_save_time), 0.0), "band": -2.0}

    @staticmethod
    def capacity(soil: Any, state: Any, rain: float, depth: float, dt: float) -> float:
        conductivity: float = soil.conductivity
        if soil.is_constant or (depth == 0 and rain <= conductivity):
            return conductivity * dt
        intake = _intake(soil, ahead_of_front(soil, state), state.front, rain, depth, dt)
        if state.block == 0:
            return intake
        # No lull lowers the capacity below that of a front which had gone on unbroken.
        unbroken = state.front + state.block
        intake = max(intake, _intake(soil, ahead_of_block(soil, state), unbroken, rain, depth, dt))
        if state.deep == 0:
            return intake
        return max(intake, _intake(soil, untouched(soil), unbroken + state.deep, rain, depth, dt))

    @staticmethod
    def update(soil: Any, state: Any, taken: float, dt: float) -> None:
        if soil.recovers and state.standing == 0 and taken < soil.conductivity * dt:
            redistribute(soil, state, taken, dt)
        elif taken > 0:
            advance_front(soil, state, taken, dt)


def residual_of(capillary_drive: float, given: float | None) -> float:
    """The residual saturation as given, or else as KINEROS2 estimates it from G in m."""
    if given is not None:
        return given
    return 0.1 + 0.3 * capillary_drive / math.pow(1 + capillary_drive**4, 0.25)


def _intake(soil: Any, ahead: Ahead, so_far: float, rain: float, depth: float, dt: float) -> float:
    """Water that passes on through soil wetted before takes no part in the front."""
    drive, deficit, through = ahead
    passing: float = through * soil.conductivity
    storage = (drive + depth) * deficit
    return passing * dt + front_intake(
        soil, soil.conductivity - passing, storage, so_far, rain - passing, depth, dt
    )
