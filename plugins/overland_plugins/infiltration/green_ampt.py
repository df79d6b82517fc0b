"""Green and Ampt's sharp wetting front."""

import math
from typing import Any, NamedTuple

import attrs

from overland import Infiltration, InputError, parameter

_INCH, _HOUR = 0.0254, 3600.0
_NEW_STORM = 0.06


class Texture(NamedTuple):
    effective_porosity: float
    suction_in: float
    conductivity_in_h: float


# Rawls, Brakensiek and Miller (1983), through the SWMM reference manual. The manual's porosity
# of 0.309 for clay loam is a transposition of 0.390.
TEXTURES = {
    "sand": Texture(0.417, 1.95, 4.74),
    "loamy-sand": Texture(0.401, 2.41, 1.18),
    "sandy-loam": Texture(0.412, 4.33, 0.43),
    "loam": Texture(0.434, 3.50, 0.13),
    "silt-loam": Texture(0.486, 6.57, 0.26),
    "sandy-clay-loam": Texture(0.330, 8.60, 0.06),
    "clay-loam": Texture(0.390, 8.22, 0.04),
    "silty-clay-loam": Texture(0.432, 10.75, 0.04),
    "sandy-clay": Texture(0.321, 9.41, 0.02),
    "silty-clay": Texture(0.423, 11.50, 0.02),
    "clay": Texture(0.385, 12.45, 0.01),
}


@attrs.frozen
class GreenAmpt(Infiltration):
    """Capacity f = K (1 + ψ Δθ / F), with F the depth taken so far, integrated exactly.

    Steady rain i ponds at F = K ψ Δθ / (i − K). The head of the ponded water is neglected. The
    soil dries between storms only if it is given `recovery`, which follows SWMM.
    """

    name = "green-ampt"
    source = "Green and Ampt (1911); textures from Rawls, Brakensiek and Miller (1983)"

    conductivity: float | None = parameter(
        default=None,
        units="m/s",
        ge=0,
        le=0.01,
        usual=(0, 1e-3),
        doc="K, behind the wetting front.",
    )
    suction: float | None = parameter(
        default=None, units="m", ge=0, le=10, usual=(0, 1.6), doc="ψ, at the wetting front."
    )
    deficit: float | None = parameter(
        default=None, units="1", ge=0, le=1, doc="Δθ: saturated less initial water content."
    )
    texture: str | None = parameter(
        default=None,
        choices=TEXTURES,
        doc="Supplies whichever of the three is not given; its deficit is that of dry soil.",
    )
    recovery: bool = parameter(
        default=False, doc="Whether the soil dries between storms, in 75 / √K hours for K in in/h."
    )

    def __attrs_post_init__(self) -> None:
        for key in ("conductivity", "suction", "deficit"):
            if self.texture is None and self.value_of(key) is None:
                raise InputError('is missing. Add it, or a texture such as "loam".', key=key)

    @property
    def needs_update(self) -> bool:
        return self.recovery or type(self).update is not GreenAmpt.update

    @property
    def recovers(self) -> bool:
        soil = self.constants()
        return self.needs_update or soil["drive"] == 0 or soil["conductivity"] == 0

    def constants(self) -> dict[str, float]:
        values = {}
        if self.texture is not None:
            texture = TEXTURES[self.texture]
            values["conductivity"] = texture.conductivity_in_h * _INCH / _HOUR
            values["suction"] = texture.suction_in * _INCH
            values["deficit"] = texture.effective_porosity
        values.update(super().constants())
        # SWMM's upper zone is 4 √K inches deep and drains in 75 / √K hours, for K in in/h.
        root = math.sqrt(values["conductivity"] * _HOUR / _INCH)
        return {
            "conductivity": values["conductivity"],
            "drive": values["suction"] * values["deficit"],
            "zone_capacity": 4 * root * _INCH * values["deficit"],
            "drying": root / (75 * _HOUR),
        }

    def initial_state(self) -> dict[str, float]:
        return {
            "drained": 0.0,  # m of the infiltrated water that no longer count in F
            "deficit_left": 1.0,  # Δθ of this storm over that of the first
            "in_zone": 0.0,  # m held in the upper zone
            "to_new_storm": 0.0,  # how much of a whole drying must pass before a new front starts
        }

    @staticmethod
    def capacity(soil: Any, state: Any, rain: float, depth: float, dt: float) -> float:
        conductivity: float = soil.conductivity
        drive, so_far = soil.drive * state.deficit_left, state.infiltrated - state.drained
        if drive == 0 or conductivity == 0:
            return conductivity * dt
        before_ponding = 0.0
        if depth == 0:
            if rain <= conductivity:
                return rain * dt
            at_ponding = conductivity * drive / (rain - conductivity)
            before_ponding = max(at_ponding - so_far, 0.0)
            if before_ponding >= rain * dt:
                return rain * dt
            dt -= before_ponding / rain
        return before_ponding + _ponded_intake(so_far + before_ponding, drive, conductivity * dt)

    @staticmethod
    def update(soil: Any, state: Any, taken: float, dt: float) -> None:
        is_wetting = taken > soil.conductivity * dt or state.standing > 0
        state.to_new_storm = _NEW_STORM if is_wetting else state.to_new_storm - soil.drying * dt
        if taken > 0:
            state.in_zone = min(state.in_zone + taken, soil.zone_capacity)
        elif state.in_zone > 0:
            dried = min(soil.drying * dt * soil.zone_capacity, state.in_zone)
            state.in_zone -= dried
            state.drained = min(state.drained + dried, state.infiltrated)
            if state.to_new_storm <= 0 or state.in_zone == 0:
                state.drained = state.infiltrated
                state.deficit_left = 1 - state.in_zone / soil.zone_capacity


def _ponded_intake(so_far: float, drive: float, gravity_part: float) -> float:
    """Solve ΔF − ψΔθ ln(1 + ΔF / (F + ψΔθ)) = K Δt for ΔF, all in m, by Newton's method."""
    # The root with ln(1 + z) ≈ 2z / (2 + z), which is already close for a short step.
    half = so_far - gravity_part / 2
    intake = math.sqrt(half**2 + 2 * gravity_part * (so_far + drive)) - half
    for _ in range(30):
        if intake < 1e-3 * so_far:  # the estimate is then good to one part in ten million
            break
        excess = intake - drive * math.log1p(intake / (so_far + drive)) - gravity_part
        correction = excess * (so_far + drive + intake) / (so_far + intake)
        intake -= correction
        if not abs(correction) > 1e-4 * intake:
            break
    return intake
