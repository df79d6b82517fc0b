"""The outlets of a pond. Each gives its discharge (m³/s) at a stage (m), with a free outfall."""

import math

import attrs
import numpy as np

from overland import GRAVITY, Array, Declared, InputError, parameter


@attrs.frozen(kw_only=True)
class Orifice(Declared):
    """A round or rectangular opening in a wall."""

    alternatives = (("diameter", "width"), ("diameter", "height"))

    invert: float = parameter(units="m", ge=-1e4, le=1e4, doc="The stage of its bottom edge.")
    diameter: float | None = parameter(default=None, units="m", gt=0, le=20, doc="If it is round.")
    width: float | None = parameter(default=None, units="m", gt=0, le=100, doc="If rectangular.")
    height: float | None = parameter(default=None, units="m", gt=0, le=20, doc="If rectangular.")
    coefficient: float = parameter(default=0.61, units="1", gt=0, le=1, doc="Of discharge.")
    count: int = parameter(default=1, ge=1, le=10_000, doc="How many there are alike.")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not (self.diameter or (self.width and self.height)):
            raise InputError("is missing. Give it, or else width and height.", key="diameter")

    def discharge(self, stage: Array) -> Array:
        """Q = C A √(2 g h), with h the head on the centre.

        Below the top edge it is a weir, Q ∝ depth^1.5, that meets this value there, as in SWMM.
        """
        rise = self.diameter or self.height or 0.0
        area = self.width * rise if self.width else math.pi * rise**2 / 4
        depth = np.maximum(stage - self.invert, 0)
        full = self.coefficient * area * np.sqrt(2 * GRAVITY * (np.maximum(depth, rise) - rise / 2))
        return np.asarray(self.count * full * np.minimum(depth / rise, 1) ** 1.5)


@attrs.frozen(kw_only=True)
class Weir(Declared):
    """A level crest, a V-notch, or with both `length` and `angle` a trapezoid."""

    crest: float = parameter(units="m", ge=-1e4, le=1e4, doc="The stage of its lowest point.")
    length: float = parameter(default=0.0, units="m", ge=0, le=1e4, doc="Of the level crest.")
    coefficient: float = parameter(
        default=1.84, units="m^0.5/s", gt=0, le=2.5, doc='C in Q = C L h^1.5; "3.33 ft^0.5/s".'
    )
    angle: float = parameter(
        default=0.0, units="rad", ge=0, lt=math.pi, doc='Between the sides, such as "90 deg".'
    )

    def __attrs_post_init__(self) -> None:
        if not (self.length or self.angle):
            raise InputError("is missing. Give it, or the angle of a V-notch.", key="length")

    def discharge(self, stage: Array) -> Array:
        """Q = C L h^1.5 + 1.38 tan(θ/2) h^2.5, in SI, with h the head on the crest."""
        head = np.maximum(stage - self.crest, 0)
        notch = 1.38 * math.tan(self.angle / 2) * head
        return np.asarray((self.coefficient * self.length + notch) * head**1.5)
