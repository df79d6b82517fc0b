"""The StepMethod interface."""

import abc
from collections.abc import Sequence
from typing import ClassVar

import attrs

from overland.base.physics import Array
from overland.core.hydraulics.stretch import Station, Stretch
from overland.core.solver import ProfileSolver, WaterSurface
from overland.profiles.controls import water_surface
from overland.profiles.marching import StepEquation


@attrs.frozen(kw_only=True)
class StepMethod(ProfileSolver):
    """A ProfileSolver that is one equation, `depth_change`.

    Overland chooses the steps, solves the equation on the right branch, finds the controls and
    places the jumps.
    """

    froude_gap: ClassVar[tuple[float, float]] = (1.0, 1.0)
    """The Froude numbers between which the equation has no stable solution, if there are any."""

    @abc.abstractmethod
    def depth_change(self, upper: Station, lower: Station, slope: float) -> Array | float:
        """ΔY = Y2 − Y1 (m) from `upper` to `lower`, over a bed of mean `slope`, in plain NumPy.

        One of the two holds arrays of trial depths. Where no water flows, the velocity, Froude
        number and friction slope are 0. That may be so at one of the two, but never at both.
        """

    def water_surface(self, course: Sequence[Stretch]) -> WaterSurface:
        equation = StepEquation(self.name, self.depth_change, self.froude_gap)
        return water_surface(equation, course, self.upstream_depth, self.downstream_depth)
