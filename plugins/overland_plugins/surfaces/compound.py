"""A main channel with flood plains."""

import attrs
import numpy as np

from overland import Array, FrictionLaw, InputError, Section, Subsection, parameter
from overland_plugins.surfaces.channel import Channel

_LEVEL = 1e-12  # the cross slope that stands for 0


@attrs.frozen(kw_only=True)
class CompoundChannel(Channel):
    """A trapezoidal main channel with a flood plain on one side or both.

    The parts share one water level and one friction slope, and their discharges add up. The
    upright boundary between two parts has no friction.
    """

    name = "compound-channel"
    source = "The divided channel method, as in KINEROS2"

    bank_height: float = parameter(
        units="m", gt=0, le=100, doc="The depth at which water spills on to the flood plains."
    )
    flood_plain_widths: tuple[float, float] = parameter(
        units="m",
        ge=0,
        le=1e5,
        many=2,
        one_for_all=True,
        doc="On each side. With 0, that bank goes on rising.",
    )
    flood_plain_friction: FrictionLaw | None = parameter(
        default=None, convert=FrictionLaw.coerce, doc="By default, that of the main channel."
    )
    cross_slope: float = parameter(
        default=0.0,
        units="1",
        ge=0,
        le=1,
        doc="Rise over run of a flood plain, away from the bank.",
    )
    outer_side_slope: float = parameter(
        default=0.0,
        units="1",
        ge=0,
        le=1e4,
        doc="Of the ground beyond a flood plain, horizontal per vertical. 0 is a wall.",
    )
    outlet_bank_height: float | None = parameter(
        default=None, units="m", gt=0, le=100, doc="At the outlet, if the height changes evenly."
    )
    outlet_flood_plain_widths: tuple[float, float] | None = parameter(
        default=None,
        units="m",
        ge=0,
        le=1e5,
        many=2,
        one_for_all=True,
        doc="At the outlet, if the widths change.",
    )
    outlet_cross_slope: float | None = parameter(
        default=None, units="1", ge=0, le=1, doc="At the outlet, if it changes."
    )
    outlet_outer_side_slope: float | None = parameter(
        default=None, units="1", ge=0, le=1e4, doc="At the outlet, if it changes."
    )
    seepage_factors: tuple[float, float] = parameter(
        default=(1.0, 1.0),
        units="1",
        ge=0,
        le=1,
        many=2,
        doc="Multiply the infiltration of the main channel, and of the flood plains. 0 seals one.",
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not any(self._sides_with_plain):
            raise InputError(
                'are both 0. Give a flood plain a width, or use type = "channel".',
                key="flood_plain_widths",
            )

    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        sections = [part.section for part in self.subsections(x, depth)]
        return Section(*(np.asarray(sum(sizes)) for sizes in zip(*sections, strict=True)))

    def subsections(self, x: Array, depth: Array) -> list[Subsection]:
        in_bank = np.minimum(depth, self._between(self.bank_height, self.outlet_bank_height, x))
        above = depth - in_bank
        area, perimeter, top_width = super().section(x, in_bank, in_bank)
        area = area + top_width * above
        plains = []
        outlet_widths = self.outlet_flood_plain_widths or self.flood_plain_widths
        for side, bank in enumerate(self._banks_at(x)):
            if self._sides_with_plain[side]:
                width = self._between(self.flood_plain_widths[side], outlet_widths[side], x)
                law = self.flood_plain_friction or self.friction
                plains.append(Subsection(law, above, self._flood_plain(x, width, above)))
            else:
                area = area + bank * above**2 / 2
                perimeter = perimeter + np.hypot(1, bank) * above
                top_width = top_width + bank * above
        return [Subsection(self.friction, depth, Section(area, perimeter, top_width)), *plains]

    def seepage_width(self, x: Array, depth: Array, discharge: Array) -> Array:
        main, *plains = (part.section.perimeter for part in self.subsections(x, depth))
        of_main, of_plains = self.seepage_factors
        return np.asarray(of_main * self._wetted(x, depth, main) + of_plains * sum(plains))

    @property
    def _sides_with_plain(self) -> list[bool]:
        ends = zip(self.flood_plain_widths, self.outlet_flood_plain_widths or (0, 0), strict=True)
        return [head + foot > 0 for head, foot in ends]

    def _flood_plain(self, x: Array, width: Array | float, depth: Array) -> Section:
        cross_slope = self._between(self.cross_slope, self.outlet_cross_slope, x) + _LEVEL
        outer = self._between(self.outer_side_slope, self.outlet_outer_side_slope, x)
        on_plain = np.minimum(depth, width * cross_slope)
        wet, beyond = on_plain / cross_slope, depth - on_plain
        return Section(
            area=wet * on_plain / 2 + (wet + outer * beyond / 2) * beyond,
            perimeter=np.hypot(wet, on_plain) + np.hypot(1, outer) * beyond,
            top_width=wet + outer * beyond,
        )
