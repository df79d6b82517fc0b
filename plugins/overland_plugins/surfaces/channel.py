"""A channel of triangular, rectangular or trapezoidal section."""

import attrs
import numpy as np

from overland import Array, InputError, Section, Surface, parameter


@attrs.frozen
class Channel(Surface):
    """A triangular, rectangular or trapezoidal channel."""

    name = "channel"
    source = "Woolhiser, Hanson and Kuhlman (1970)"
    starts_wet = False

    length: float = parameter(units="m", ge=1e-3, le=1e7, doc="Length along the flow.")
    bottom_width: float = parameter(units="m", ge=0, le=1e5, doc="0 for a triangle.")
    side_slopes: tuple[float, float] = parameter(
        default=(0.0, 0.0),
        units="1",
        ge=0,
        le=1e4,
        many=2,
        one_for_all=True,
        doc="Horizontal per vertical: one for both banks, or one for each. 0 is a wall.",
    )
    outlet_bottom_width: float | None = parameter(
        default=None, units="m", ge=0, le=1e5, doc="At the outlet, if the width changes evenly."
    )
    outlet_side_slopes: tuple[float, float] | None = parameter(
        default=None,
        units="1",
        ge=0,
        le=1e4,
        many=2,
        one_for_all=True,
        doc="At the outlet, if the banks change.",
    )
    woolhiser_coefficient: float | None = parameter(
        default=None,
        units="m^0.5",
        gt=0,
        doc="If given, a shallow flow wets only part of the bed, and loses less to it.",
    )
    rain_width: float | None = parameter(
        default=None,
        units="m",
        ge=0,
        le=1e5,
        doc="The width that catches rain; by default, the bottom width.",
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        for key, x in (("bottom_width", 0.0), ("outlet_bottom_width", self.length)):
            if not (self._bottom_at(np.array(x)) or any(self._banks_at(np.array(x)))):
                raise InputError(
                    "a channel with no width and upright banks holds no water. "
                    "Give it a bottom width, or side_slopes above 0.",
                    key=key,
                )

    def slips(self) -> dict[str, str]:
        slips = super().slips()
        if self.woolhiser_coefficient and self.infiltration is None:
            slips["woolhiser_coefficient"] = "has no effect without infiltration. Add a soil."
        return slips

    def width_at(self, x: Array) -> Array | float:
        return self._bottom_at(x) if self.rain_width is None else self.rain_width

    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        bottom, (left, right) = self._bottom_at(x), self._banks_at(x)
        spread = (left + right) * depth
        return Section(
            area=(bottom + spread / 2) * depth,
            perimeter=bottom + (np.hypot(1, left) + np.hypot(1, right)) * depth,
            top_width=bottom + spread,
        )

    def seepage_width(self, x: Array, depth: Array, discharge: Array) -> Array | float:
        return self._wetted(x, depth, self.section(x, depth, discharge).perimeter)

    def _wetted(self, x: Array, depth: Array, perimeter: Array | float) -> Array | float:
        """KINEROS2's effective perimeter: max(0.05 W, P min(1, h / (c √W))), in m."""
        if self.woolhiser_coefficient is None:
            return perimeter
        bottom = self._bottom_at(x)
        covering_depth = np.maximum(self.woolhiser_coefficient * np.sqrt(bottom), 1e-300)
        wetted = perimeter * (depth / np.maximum(depth, covering_depth))
        return np.asarray(np.maximum(0.05 * bottom, wetted))

    def _bottom_at(self, x: Array) -> Array | float:
        return self._between(self.bottom_width, self.outlet_bottom_width, x)

    def _banks_at(self, x: Array) -> list[Array | float]:
        banks = zip(self.side_slopes, self.outlet_side_slopes or (None, None), strict=True)
        return [self._between(head, foot, x) for head, foot in banks]

    def _between(self, head: float, foot: float | None, x: Array) -> Array | float:
        return head if foot is None else head + (foot - head) * x / self.length
