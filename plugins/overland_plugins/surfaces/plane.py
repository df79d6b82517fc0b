"""A rectangle of sheet flow."""

import math

import attrs
import numpy as np

from overland import Array, InputError, Section, Surface, parameter

_FURROW_BOTTOM = 0.1  # of the spacing


@attrs.frozen
class Plane(Surface):
    """A rectangular hillslope that water crosses as a wide sheet.

    With `relief` the water runs in trapezoidal furrows down the slope, as in KINEROS2, until they
    are full. A furrow's bottom is a tenth of the spacing, and its sides meet those of the next.
    """

    name = "plane"
    source = "Woolhiser, Hanson and Kuhlman (1970)"

    length: float = parameter(units="m", ge=1e-3, le=1e6, doc="Length along the flow.")
    width: float = parameter(units="m", ge=1e-3, le=1e7, doc="Width across the flow.")
    relief: float = parameter(
        default=0.0, units="m", ge=0, le=1, doc="Micro-relief: the depth of furrows down the slope."
    )
    relief_spacing: float | None = parameter(
        default=None, units="m", ge=1e-3, le=1e3, doc="From one furrow to the next."
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.relief and self.relief_spacing is None:
            raise InputError(
                'is missing. Relief needs the distance between its furrows, such as "0.8 m".',
                key="relief_spacing",
            )

    def slips(self) -> dict[str, str]:
        slips = super().slips()
        if self.relief_spacing and not self.relief:
            slips["relief_spacing"] = 'has no effect without relief. Add that, such as "50 mm".'
        return slips

    def width_at(self, x: Array) -> float:
        return self.width

    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        if not (self.relief and self.relief_spacing):
            return Section(area=self.width * depth, perimeter=self.width, top_width=self.width)
        in_furrow = np.minimum(depth, self.relief)
        full = in_furrow / self.relief
        wet = _FURROW_BOTTOM + (1 - _FURROW_BOTTOM) * full
        sides = math.hypot(1 - _FURROW_BOTTOM, 2 * self.relief / self.relief_spacing)
        return Section(
            area=self.width * ((_FURROW_BOTTOM + wet) / 2 * in_furrow + (depth - in_furrow)),
            perimeter=self.width * (_FURROW_BOTTOM + sides * full),
            top_width=self.width * wet,
        )

    def seepage_width(self, x: Array, depth: Array, discharge: Array) -> Array | float:
        return self.section(x, depth, discharge).top_width

    def seepage_head(self, x: Array, depth: Array) -> Array:
        """The mean depth, since ridge and furrow share one wetting front."""
        return self.section(x, depth, depth).area / self.width if self.relief else depth
