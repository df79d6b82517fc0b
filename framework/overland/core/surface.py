"""The Surface interface."""

from __future__ import annotations

import abc
import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import attrs
import numpy as np

from overland.base import units
from overland.base.component import Component
from overland.base.errors import InputError
from overland.base.parameters import Parameter, parameter, read_pairs
from overland.base.physics import Array
from overland.core.bed import Bed
from overland.core.erosion import ErosionLaw
from overland.core.friction import FrictionLaw
from overland.core.infiltration import Infiltration
from overland.core.site import Site
from overland.series.series import DISCHARGE, Evaporation, Inflow, Rain

SERIES_KEYS = ("rain", "inflow", "lateral_inflow", "evaporation")

_SLOPE = Parameter(units="1", ge=-1, le=1)
_FALL_IN_RUN = re.compile(r"\s*(\d+\.?\d*)\s*V?\s*(?::|/|in)\s*(0*[1-9]\d*\.?\d*)\s*H?\s*", re.I)
_FRACTION = Parameter(units="1", ge=0, le=1)
_MIDDLES = (np.arange(1000) + 0.5) / 1000


class Section(NamedTuple):
    """A wetted cross-section, all flow paths together: m², m and m."""

    area: Array
    perimeter: Array | float
    top_width: Array | float


class Subsection(NamedTuple):
    """A part of a section with a velocity of its own, such as a flood plain. It may be dry."""

    friction: FrictionLaw
    depth: Array
    section: Section


def _read_slope(given: Any) -> float | tuple[tuple[float, float], ...]:
    if isinstance(given, list | tuple | np.ndarray):
        return read_pairs(given, _FRACTION, _SLOPE)
    if isinstance(given, str) and (ratio := _FALL_IN_RUN.fullmatch(given)):
        return _SLOPE.number(float(ratio[1]) / float(ratio[2]))
    if isinstance(given, str):
        number, typed = units.split_quantity(given, '"5 %" or "1:20"')
        if units.compatible(typed, "rad"):
            angle = Parameter(units="deg", ge=-45, le=45).number(f"{number} {typed}")
            return math.tan(math.radians(angle))
    return _SLOPE.number(given)


@attrs.frozen(kw_only=True)
class Surface(Component, abc.ABC):
    """A stretch of ground or channel. A subclass adds the geometry.

    x runs from 0 at the top to `length` at the outlet. The methods take arrays, and may return a
    plain number for whatever does not vary.
    """

    interface: ClassVar[str] = "surface"
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("slope", "bed"), ("to", "along"))

    starts_wet: ClassVar[bool] = True
    """Whether `initial_runoff` puts it in a steady state, as for sheets, or leaves it dry."""

    stores: ClassVar[bool] = False
    """Whether it is a Storage, which holds a level pool and which no solver routes."""

    when_full: ClassVar[str] = ""
    """The end of the warning for water above `full_depth`: what is assumed, and what to do."""

    slope: float | tuple[tuple[float, float], ...] | None = parameter(
        default=None,
        units="1",
        ge=-1,
        le=1,
        convert=_read_slope,
        usual=(-0.99, 0.99),
        doc='Fall over run, as 0.05, "5 %" or "1:20"; or pairs of fraction of length and slope.',
    )
    bed: Bed | None = parameter(
        default=None, convert=Bed.coerce, doc="A file of x and elevation, in place of `slope`."
    )
    friction: FrictionLaw = parameter(
        default=None, convert=FrictionLaw.coerce, doc="The friction law. Only a `site` replaces it."
    )
    infiltration: Infiltration | None = parameter(
        default=None, convert=Infiltration.coerce, doc="The soil. Without it, nothing soaks in."
    )
    erosion: ErosionLaw | None = parameter(
        default=None, convert=ErosionLaw.coerce, doc="The erosion law. Without it, nothing erodes."
    )
    site: Site | None = parameter(
        default=None,
        convert=Site.coerce,
        doc="The ground as a field sheet has it, which gives those three laws where they are not.",
    )
    interception: float = parameter(
        default=0.0,
        units="m",
        ge=0,
        le=0.1,
        usual=(0, 0.02),
        doc="Depth of rain that the canopy can hold.",
    )
    canopy_cover: float = parameter(
        default=1.0, units="1", ge=0, le=1, doc="Fraction of the ground that the canopy covers."
    )
    depression_storage: float = parameter(
        default=0.0,
        units="m",
        ge=0,
        le=0.25,
        usual=(0, 0.04),
        doc="Depth that depressions hold before water flows.",
    )
    rain: Rain | None = parameter(
        default=None, convert=Rain.coerce, doc="Its own rain, in place of the model's."
    )
    inflow: Inflow | None = parameter(
        default=None, convert=Inflow.coerce, doc="Discharge that enters at the top."
    )
    lateral_inflow: Inflow | None = parameter(
        default=None, convert=Inflow.coerce, doc="Discharge that enters evenly along its length."
    )
    baseflow: float | None = parameter(
        default=None,
        units="m^3/s",
        ge=0,
        le=DISCHARGE.le,
        doc="Steady discharge at its outlet, from the start. It is gained evenly along the length.",
    )
    evaporation: Evaporation | None = parameter(
        default=None, convert=Evaporation.coerce, doc="Its own, in place of the model's."
    )
    location: tuple[float, float] | None = parameter(
        default=None, units="m", many=2, doc="Map coordinates, for rain from several gauges."
    )
    classes: tuple[str, ...] = parameter(
        default=(), many=True, doc="The [classes] whose keys it takes. A later one overrides."
    )
    to: str | None = parameter(default=None, doc="The surface whose top it drains into.")
    along: str | None = parameter(default=None, doc="The surface that it spreads along.")
    _estimated: tuple[str, ...] = attrs.field(init=False, default=(), eq=False, repr=False)

    if TYPE_CHECKING:

        @property
        def length(self) -> float:
            """Length along the flow (m): a parameter or a property."""

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.slope is None and self.bed is None:
            raise InputError('is missing. Add it, such as slope = "5 %".', key="slope")
        if self.bed is not None:
            self.bed.require_span(self.length)
        if self.site is not None:
            slope = float(np.mean(self.slope_at(_MIDDLES * self.length)))
            laws = {k: law for k, law in self.site.laws(slope).items() if self.value_of(k) is None}
            for key, value in {**laws, "_estimated": tuple(laws)}.items():
                object.__setattr__(self, key, value)
        if self.value_of("friction") is None:
            raise InputError(
                'is missing. Add it, such as friction = { type = "manning", n = 0.05 }.',
                key="friction",
            )

    def slips(self) -> dict[str, str]:
        slips = super().slips()
        if self.canopy_cover != 1 and not self.interception:
            slips["canopy_cover"] = 'has no effect without interception. Add that, such as "1 mm".'
        return slips

    def estimated_keys(self) -> tuple[str, ...]:
        return self._estimated

    @abc.abstractmethod
    def width_at(self, x: Array) -> Array | float:
        """The width of ground (m) that catches rain."""

    def cell_widths(self, x: Array, edges: Array) -> Array | float:
        """The mean of `width_at` between each two `edges`: by default, its value at `x`.

        Override it where the width steps or bends, so that the area is exact on any grid.
        """
        return self.width_at(x)

    @abc.abstractmethod
    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        """The wetted section at a depth. Only a flow that shapes its own path needs `discharge`."""

    @property
    def paths(self) -> float:
        """How many like flow paths share the discharge."""
        return 1.0

    @property
    def full_depth(self) -> float:
        """The depth (m) of a pipe's crown or a survey's top. `section` must go on above it."""
        return math.inf

    def subsections(self, x: Array, depth: Array) -> Sequence[Subsection]:
        """The parts whose conveyances add up, if the section does not flow as one."""
        return ()

    def seepage_width(self, x: Array, depth: Array, discharge: Array) -> Array | float:
        """The width (m) through which flowing water soaks in: by default, the wetted perimeter."""
        return self.section(x, depth, discharge).perimeter

    def seepage_head(self, x: Array, depth: Array) -> Array:
        """The depth of water (m) that presses on the soil: by default, that of the flow."""
        return depth

    def slope_at(self, x: Array) -> Array | float:
        if self.bed is not None:
            return self.bed.slope_at(x)
        if isinstance(self.slope, tuple):
            fractions, slopes = zip(*self.slope, strict=True)
            return np.asarray(np.interp(x / self.length, fractions, slopes))
        assert self.slope is not None
        return self.slope

    def height_at(self, x: Array) -> Array:
        """The height (m) of the bed above its outlet."""
        if isinstance(slope := self.slope_at(x), float):
            return slope * (self.length - x)
        breaks = self.bed.x.clip(0, self.length) if self.bed else _MIDDLES * self.length
        nodes = np.union1d(np.append(breaks, self.length), x)
        falls = self.slope_at((nodes[1:] + nodes[:-1]) / 2) * np.diff(nodes)
        return np.asarray(np.interp(x, nodes, np.append(falls[::-1].cumsum()[::-1], 0.0)))

    @property
    def falls(self) -> bool:
        """Whether the slope is above 0 everywhere."""
        try:
            self.require_fall()
        except InputError:
            return False
        return True

    def require_fall(self) -> None:
        """Refuse a flat or adverse stretch, down which no kinematic wave can run."""
        if self.bed is not None:
            least = float(self.bed.slopes.min())
        else:
            pairs = self.slope if isinstance(self.slope, tuple) else ((0.0, self.slope or 0.0),)
            least = min(slope for _, slope in pairs)
        if least <= 0:
            raise InputError(
                f"routing by the kinematic wave needs a slope above 0 everywhere, "
                f'not {least:g}. Give the fall as a positive number, or set solver.type = "auto" '
                "for a level or adverse bed.",
                key="slope" if self.bed is None else "bed",
            )
