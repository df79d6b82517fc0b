"""Erosion by excess shear, as in the Water Erosion Prediction Project."""

import functools
import math
from typing import Any

import attrs
import numpy as np

from overland import GRAVITY, Array, ErosiveFlow, Flow, FrictionLaw, Grains, InputError, parameter
from overland_plugins.erosion.rills import WATER_WEIGHT, RillErosion, sine
from overland_plugins.friction import GilleyResidue, Sum

_SHIELDS_REYNOLDS = np.log([1, 2, 4, 8, 12, 100, 400, 1000])
_SHIELDS = np.log([0.0772, 0.0579, 0.04, 0.035, 0.034, 0.045, 0.055, 0.057])
_SHEARS = np.geomspace(1e-3, 1e5, 2000)  # Pa
_LEAST_DEPTH = 1e-4  # m
_DEPTH_TURNS, _DEPTH_TOLERANCE = 12, 2e-3


def _share(doc: str) -> Any:
    return parameter(default=None, units="1", ge=0, le=1, doc=doc)


@attrs.frozen(kw_only=True)
class WeppErosion(RillErosion):
    """Interrill erosion of cropland, and detachment in rills by the shear that reaches the soil.

    Residue or cover in the friction law takes its share of the shear, and so protects the soil.
    An erodibility that is not given is WEPP's for freshly tilled soil, from `sand` and `clay`.
    """

    name = "wepp"
    source = "WEPP (USDA-ARS), in the form that KINEROS2 gives it; Yalin's capacity"

    interrill_erodibility: float | None = parameter(
        default=None, units="kg s/m^4", ge=0, le=1e9, doc="Of bare soil (KI)."
    )
    rill_erodibility: float | None = parameter(
        default=None, units="s/m", ge=0, le=10, doc="Detachment over excess shear (KR)."
    )
    critical_shear: float | None = parameter(
        default=None, units="kg/m/s^2", ge=0, le=1e3, doc="In Pa. Less detaches nothing (TC)."
    )
    sand: float | None = _share("By mass, to estimate those three.")
    clay: float | None = _share("By mass, to estimate those three.")
    very_fine_sand: float | None = _share("By mass; a quarter of the sand unless given.")
    organic_matter: float = parameter(default=0.02, units="1", ge=0, le=1, doc="By mass.")
    ground_cover: float = parameter(
        default=0.0, units="1", ge=0, le=1, doc="Cover that shelters soil between rills (IC)."
    )
    canopy_cover: float = parameter(
        default=0.0, units="1", ge=0, le=1, doc="Canopy that shelters it (CA)."
    )
    canopy_height: float = parameter(default=0.3, units="m", gt=0, le=100, doc="Its height (CHT).")
    rill_friction: FrictionLaw | None = parameter(
        default=None,
        convert=FrictionLaw.coerce,
        doc="The friction law in the rills; that of the surface unless given (RMA, RCH).",
    )
    soil_share: float | None = _share(
        "The share of the shear that acts on the soil; by default, from the friction law (TADJ)."
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if (self.sand or 0) + (self.clay or 0) > 1 + 1e-9:
            raise InputError("and clay add up to more than the whole soil. Lower one.", key="sand")
        for key in ("interrill_erodibility", "rill_erodibility", "critical_shear"):
            if self.value_of(key) is None and (self.sand is None or self.clay is None):
                raise InputError("is missing. Add it, or sand and clay to estimate it.", key=key)

    def erodibilities(self) -> tuple[float, ...]:
        """Ki, Kr and τc: as given, or else by WEPP's equations for freshly tilled cropland."""
        sand, clay = self.sand or 0.0, self.clay or 0.0
        if sand < 0.3:
            clay = max(clay, 0.1)
            fresh = 6.054e6 - 5.513e6 * clay, 0.0069 + 0.134 * math.exp(-20 * clay), 3.5
        else:
            fine = min(sand / 4 if self.very_fine_sand is None else self.very_fine_sand, 0.4)
            rill = 0.00197 + 0.03 * fine + 0.03863 * math.exp(-184 * self.organic_matter)
            fresh = 2.728e6 + 1.921e7 * fine, rill, 2.67 + 6.5 * clay - 5.8 * fine
        given = self.interrill_erodibility, self.rill_erodibility, self.critical_shear
        return tuple(own if own is not None else f for own, f in zip(given, fresh, strict=True))

    def splash(self, flow: ErosiveFlow, grains: Grains) -> Array:
        """D = Ki r x, with r the rain, x its excess, and Ki lowered by ground cover and canopy."""
        height = self.canopy_height
        canopy = max(1 + 2.941 * self.canopy_cover * math.expm1(-0.34 * height) / height, 0.0)
        sheltered = self.erodibilities()[0] * math.exp(-2.5 * self.ground_cover) * canopy
        return sheltered * flow.rain * flow.excess

    def rill_width(self, flow: ErosiveFlow, discharge: Array) -> Array:
        """w = 1.13 Q^0.303, for the greatest discharge on the surface at that instant."""
        return np.asarray(1.13 * discharge.max(axis=-1, keepdims=True) ** 0.303)

    def force(self, flow: ErosiveFlow, discharge: Array, width: Array) -> Array:
        """τ = γ R sin(slope) f_soil / f, in Pa."""
        law = self.rill_friction or flow.friction
        if flow.is_sheet or self.rill_friction:
            rill = _normal_flow(law, flow, discharge, width)
            radius = rill.hydraulic_radius
        else:
            rill, radius = flow.in_rectangle(discharge, width, flow.depth), flow.hydraulic_radius
        share = _soil_share(law, rill) if self.soil_share is None else self.soil_share
        shear = WATER_WEIGHT * sine(flow.slope) * share * radius
        return np.where(rill.depth >= _LEAST_DEPTH, shear, 0.0)

    def capacity(self, flow: ErosiveFlow, grains: Grains) -> Array:
        width, shear = self.rills(flow)
        return np.asarray(width * np.interp(shear, _SHEARS, _yalin(*self.particles().items())))

    def detachment(self, flow: ErosiveFlow, grains: Grains) -> Array:
        """Dc = Kr (τ − τc)."""
        (width, shear), (_, erodibility, critical) = self.rills(flow), self.erodibilities()
        return erodibility * width * np.maximum(shear - critical, 0.0)


def _normal_flow(law: FrictionLaw, flow: ErosiveFlow, discharge: Array, width: Array) -> Flow:
    """Uniform flow in a rectangular rill, from V² = 8 g R S / f."""
    driving = 8 * GRAVITY * np.maximum(flow.slope, 1e-12)
    depth = flow.depth * (flow.top_width * discharge / (flow.discharge * width)) ** 0.6
    for _ in range(_DEPTH_TURNS):
        rill = flow.in_rectangle(discharge, width, depth)
        too_shallow = (
            law.friction_factor(rill) * rill.velocity**2 / (driving * rill.hydraulic_radius)
        )
        # Newton's step for a law between Manning's and Chezy's, which is near enough for any.
        factor = too_shallow ** (1 / (2 + 1.25 * rill.hydraulic_radius / depth))
        depth = depth * factor
        if not ((np.abs(factor - 1) > _DEPTH_TOLERANCE) & (depth > _LEAST_DEPTH)).any():
            break
    return flow.in_rectangle(discharge, width, depth)


def _soil_share(law: FrictionLaw, rill: Flow) -> Array | float:
    """f_soil / f. The soil is the part of that name, or else the first that is not residue."""
    parts = law.partition(rill)
    bare = [name for name in parts if not name.startswith(GilleyResidue.name)]
    if not bare:
        return 1.0
    soil = "soil" if "soil" in parts else bare[0]
    within = _soil_share(law.laws[list(parts).index(soil)], rill) if isinstance(law, Sum) else 1.0
    return within * parts[soil] / sum(parts.values())


@functools.lru_cache(maxsize=64)
def _yalin(*classes: tuple[tuple[float, float], float]) -> Array:
    """Yalin's capacity (kg/s/m) at each of `_SHEARS`, with the classes weighted as by Foster."""
    diameter, gravity, fraction = np.array([(*own, share) for own, share in classes]).T[:, :, None]
    reynolds = np.log(np.sqrt(_SHEARS / 1000) * diameter / 1e-6)
    below = np.minimum(reynolds, 0) * (_SHIELDS[1] - _SHIELDS[0]) / _SHIELDS_REYNOLDS[1]
    shields = np.exp(np.interp(reynolds, _SHIELDS_REYNOLDS, _SHIELDS) + below)
    excess = np.maximum(_SHEARS / (9810 * (gravity - 1) * diameter * shields) - 1, 1e-100)
    b = 2.45 * gravity**-0.4 * np.sqrt(shields) * excess
    alone = 0.635 * gravity * diameter * np.sqrt(1000 * _SHEARS) * excess * (1 - np.log1p(b) / b)
    return np.asarray(len(classes) * (fraction * alone * excess).sum(axis=0) / excess.sum(axis=0))
