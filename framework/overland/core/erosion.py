"""The ErosionLaw interface, and the flow that a law is asked about."""

from __future__ import annotations

import abc
import functools
import itertools
from typing import Any, ClassVar

import attrs
import numpy as np

from overland import limits
from overland.base.component import Component
from overland.base.errors import InputError
from overland.base.parameters import parameter
from overland.base.physics import GRAVITY, WATER_DENSITY, Array
from overland.core.friction import Flow, FrictionLaw
from overland.core.grains import TEXTURES, Grains, Particle, particles_of

TRACE = 1e-30
"""The discharge (m³/s) of a dry cell."""

_QUARTZ = 2.65
_FRACTIONS_MAY_MISS = 0.05


@attrs.frozen(eq=False, kw_only=True)
class ErosiveFlow:
    """The water on one surface, in SI, as NumPy arrays that broadcast to [step, cell].

    A dry cell holds a trace of water, so a law need not guard against dividing by zero.
    """

    discharge: Array
    """m³/s over the whole surface, whichever way it runs."""
    area: Array
    depth: Array
    top_width: Array
    """m of water surface, all flow paths together."""
    perimeter: Array
    width: Array
    """m of ground that catches rain."""
    slope: Array
    """The friction slope, which is that of the bed under a kinematic wave."""
    rain: Array
    """m/s that pass the canopy."""
    excess: Array
    """m/s: that rain less the infiltration, or 0."""
    distance: Array
    """m from the top of the surface."""
    duration: Array
    """s that each step lasts."""
    passed_before: Array
    """m³ that went through each cell before the first of these steps."""
    viscosity: float
    paths: float
    """How many like flow paths share the discharge."""
    is_sheet: bool
    """Whether the water covers a hillslope, rather than running in rills or a channel."""
    friction: FrictionLaw
    notes: dict[str, Any] = attrs.field(factory=dict)
    """Where a law may keep what several of its methods work out from this flow."""

    @property
    def velocity(self) -> Array:
        return self.discharge / self.area

    @property
    def unit_discharge(self) -> Array:
        return self.discharge / self.top_width

    @property
    def hydraulic_radius(self) -> Array:
        return self.area / self.perimeter

    @property
    def shear_stress(self) -> Array:
        """τ = ρ g R S, in Pa, on soil and cover together."""
        return WATER_DENSITY * GRAVITY * self.slope * self.hydraulic_radius

    @property
    def passed(self) -> Array:
        """m³ that have gone through each cell since the start, by the middle of each step."""
        volumes = self.discharge * self.duration
        return np.asarray(self.passed_before + volumes.cumsum(axis=0) - volumes / 2)

    def in_rectangle(self, discharge: Array, width: Array, depth: Array) -> Flow:
        """What a friction law is told of a rectangular rill here."""
        area, perimeter = width * depth, width + 2 * depth
        zeros = np.zeros(area.shape)  # adding these is far quicker than np.broadcast_arrays
        return Flow(
            discharge + zeros,
            discharge / width + zeros,
            depth + zeros,
            area / perimeter,
            discharge / area,
            discharge / (perimeter * self.viscosity),
            self.slope + zeros,
            self.rain + zeros,
            self.viscosity + zeros,
            self.distance + zeros,
        )


@attrs.frozen(kw_only=True)
class ErosionLaw(Component, abc.ABC):
    """Says how fast rain and flow detach soil, and how much the flow can carry, in plain NumPy.

    With a load G, Overland takes detachment (1 − G / capacity) from the bed below capacity. Above
    it, v C settling_width (1 − capacity / G) settles, at a concentration C.
    """

    interface: ClassVar[str] = "erosion"
    alternatives = (("texture", "diameters"),)
    dependents = {"diameters": ("specific_gravities", "fractions")}  # noqa: RUF012

    armours: ClassVar[bool] = False
    """With a capacity by class: whether finer classes erode only as fast as the coarsest does."""
    filters: ClassVar[bool] = False
    """Whether runoff that soaks into a hillslope leaves its sediment there."""

    texture: str | None = parameter(
        default=None, choices=TEXTURES, doc="A USDA texture, which gives five particle classes."
    )
    diameters: tuple[float, ...] | None = parameter(
        default=None,
        units="m",
        ge=1e-7,
        le=0.1,
        many=True,
        doc="In place of `texture`: the diameter of each particle class.",
    )
    specific_gravities: tuple[float, ...] | None = parameter(
        default=None, units="1", ge=1.01, le=20, many=True, doc="Of each class; 2.65 unless given."
    )
    fractions: tuple[float, ...] | None = parameter(
        default=None, units="1", ge=0, le=1, many=True, doc="Each class's share of the soil's mass."
    )
    inflow_concentration: float = parameter(
        default=0.0,
        units="kg/m^3",
        ge=0,
        le=2000,
        doc="Sediment in the surface's own `inflow`, made up like its soil.",
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.texture is None and not self.diameters:
            raise InputError(
                'is missing. Add texture = "loam", say, or diameters = ["0.05 mm"].', key="texture"
            )
        count = len(self.diameters or ())
        if count > limits.PARTICLE_CLASSES:
            raise InputError(
                f"lists {count} classes, and the limit is {limits.PARTICLE_CLASSES}. Merge some.",
                key="diameters",
            )
        for key in self.dependents["diameters"]:
            if (given := self.value_of(key)) is not None and len(given) != count:
                raise InputError(
                    f"has {len(given)} values for {count} diameters. Give one for each.", key=key
                )
        if count > 1 and self.fractions is None:
            raise InputError("is missing. Give each diameter's share of the soil.", key="fractions")
        if self.fractions and abs(sum(self.fractions) - 1) > _FRACTIONS_MAY_MISS + 1e-9:
            raise InputError(
                f"add up to {sum(self.fractions):.4g}. Make them add up to 1.", key="fractions"
            )

    def particles(self) -> dict[Particle, float]:
        """The classes of its soil, each with its share. The shares add up to 1."""
        return dict(_shares(self.texture, self.diameters, self.specific_gravities, self.fractions))

    def splash(self, flow: ErosiveFlow, grains: Grains) -> Array | float:
        """What rain detaches, in kg/s for each m² of ground. Overland asks only on hillslopes."""
        return 0.0

    @abc.abstractmethod
    def capacity(self, flow: ErosiveFlow, grains: Grains) -> Array | float:
        """The load (kg/s) that the flow can carry: one for each class, or one for all together."""

    def detachment(self, flow: ErosiveFlow, grains: Grains) -> Array | float:
        """What clear water detaches, in kg/s for each metre along the flow.

        It is one for each class, or a total that Overland shares out by `grains.fraction`.
        """
        return 0.0

    def settling_width(self, flow: ErosiveFlow) -> Array | float:
        """The width (m) over which an overloaded flow drops sediment."""
        return flow.top_width

    def erodible_share(self) -> float:
        """For a law that `armours`: the share of the bed that no pavement covers."""
        return 1.0


@functools.lru_cache(maxsize=256)
def _shares(
    texture: str | None,
    diameters: tuple[float, ...] | None,
    gravities: tuple[float, ...] | None,
    fractions: tuple[float, ...] | None,
) -> dict[Particle, float]:
    if texture is not None:
        classes = particles_of(texture)
    else:
        particles = map(Particle, diameters or (), gravities or itertools.repeat(_QUARTZ))
        classes = list(zip(particles, fractions or (1.0,), strict=True))
    shares: dict[Particle, float] = {}
    total = sum(share for _, share in classes)
    for (diameter, gravity), share in classes:
        alike = Particle(round(diameter, 13), gravity)  # whatever units it was typed in
        shares[alike] = shares.get(alike, 0.0) + share / total
    return shares
