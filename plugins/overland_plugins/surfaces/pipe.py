"""A circular pipe."""

import math

import attrs
import numpy as np

from overland import Array, Section, Subsection, Surface, parameter

_SLOT = 0.01  # of the diameter
_FOOT_OF_SLOT = (1 + math.sqrt(1 - _SLOT**2)) / 2  # where the circle is as narrow as the slot


@attrs.frozen
class Pipe(Surface):
    """A circular pipe that flows part full. It catches no rain.

    With t the angle that the wet wall subtends at the centre, A = D² (t − sin t) / 8 and
    P = D t / 2. Above the crown the water rises in a narrow slot (Preissmann's), which carries no
    flow, and in which the depth stands for the pressure head.
    """

    name = "pipe"
    source = "The geometry of a circular segment"
    starts_wet = False
    when_full = (
        "All the water is passed on, as if under pressure, and none floods. Enlarge the pipe."
    )

    length: float = parameter(units="m", ge=1e-3, le=1e7, doc="Length along the flow.")
    diameter: float = parameter(units="m", ge=0.01, le=20, doc="Inside diameter.")

    @property
    def full_depth(self) -> float:
        return self.diameter

    def width_at(self, x: Array) -> float:
        return 0.0

    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        filled = depth / self.diameter
        in_circle = np.minimum(filled, _FOOT_OF_SLOT)
        angle = _wet_angle(in_circle)
        return Section(
            area=self.diameter**2 * (_less_sine(angle) / 8 + _SLOT * (filled - in_circle)),
            perimeter=self.diameter * _wet_angle(np.minimum(filled, 1)) / 2,
            top_width=self.diameter * np.sin(angle / 2),
        )

    def subsections(self, x: Array, depth: Array) -> list[Subsection]:
        in_pipe = np.minimum(depth, self.diameter)
        return [Subsection(self.friction, in_pipe, self.section(x, in_pipe, in_pipe))]


def _wet_angle(filled: Array) -> Array:
    return np.asarray(4 * np.arcsin(np.sqrt(filled)))


def _less_sine(t: Array) -> Array:
    """t − sin t, by its series where the difference would lose its digits."""
    return np.where(t < 0.05, t**3 / 6 * (1 - t**2 / 20 * (1 - t**2 / 42)), t - np.sin(t))
