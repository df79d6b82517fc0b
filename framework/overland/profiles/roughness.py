"""The inverse of a profile: Manning's n for each reach between measured depths."""

import itertools
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.physics import GRAVITY, Array
from overland.core.friction import Flow, FrictionLaw
from overland.core.hydraulics.normal_flow import Hydraulics
from overland.core.hydraulics.stretch import Stretch
from overland.core.solver import ProfileSolver
from overland.model.model import Model
from overland.profiles.course import lay_out
from overland.profiles.profile_data import solver_of

HEADINGS = ("start_m", "end_m", "discharge_m3_s", "n", "sensitivity", "failure")
"""The fields of ReachRoughness, as CSV and JSON name them."""

_LEAST_N, _GREATEST_N = 1e-3, 10.0
_CLOSE_ENOUGH = 1e-3  # of the measured depth
_NUDGE = 0.01  # of n
_MOST_SENSITIVITY = 1e3


class ReachRoughness(NamedTuple):
    """The roughness between two measured depths, at `start` and `end` (m from the top)."""

    start: float
    end: float
    discharge: float
    """m³/s, midway."""
    n: float | None
    """s/m^(1/3). None if no roughness explains the two depths."""
    sensitivity: float | None
    """By how many percent n changes if the depth that it was fitted to is 1% out."""
    failure: str
    """Why there is no n, or else empty."""


def infer_roughness(model: Model, measured: Any = None) -> list[ReachRoughness]:
    """For each reach, the n with which the model's method leads from one depth to the other.

    `measured` is a file of x and depth, or pairs of them; by default, that of [profile].
    """
    if measured is not None:
        source = Path(measured).absolute() if isinstance(measured, str | os.PathLike) else measured
        model = model.replace({"profile.measured": source})
    try:
        solver = solver_of(model)
        if solver.measured is None or len(solver.measured.x) < 2:
            raise InputError(
                "finding n needs two or more measured depths. Name a file with the columns "
                '`x (m)` and `depth (m)`, such as measured = "depths.csv".',
                key="profile.measured",
            )
        course = lay_out(model, solver)
        gauges = zip(solver.measured.x.tolist(), solver.measured.depth.tolist(), strict=True)
        return [_Reach(solver, course, *pair).fit() for pair in itertools.pairwise(gauges)]
    except InputError as error:
        raise error.in_file(model.file) from error.__cause__


@attrs.frozen
class _TrialLaw(FrictionLaw):
    """Manning's formula, in flow paths as wide as those of the law that it stands in for."""

    name = "manning"

    n: float
    original: FrictionLaw

    def friction_factor(self, flow: Flow) -> Array:
        return 8 * GRAVITY * self.n**2 / np.cbrt(flow.hydraulic_radius)

    def flow_width(self, discharge: Array, slope: Array) -> Array | float | None:
        return self.original.flow_width(discharge, slope)


class _Reach:
    """Shoots from the depth that controls a reach at the depth of its other end."""

    def __init__(
        self,
        solver: ProfileSolver,
        course: Sequence[Stretch],
        upper: tuple[float, float],
        lower: tuple[float, float],
    ) -> None:
        self._span = upper[0], lower[0]
        self._course = _clipped(course, *self._span)
        first, last = self._course[0], self._course[-1]
        ends = first.station(first.x[0], upper[1]), last.station(last.x[-1], lower[1])
        self._froudes = [float(end.froude) for end in ends]
        self._discharge = float(ends[0].discharge + ends[1].discharge) / 2
        is_rapid = self._froudes[0] > 1
        self._aim = (-1, lower[1]) if is_rapid else (0, upper[1])
        self._solver = attrs.evolve(
            solver,
            upstream_depth=upper[1] if is_rapid else None,
            downstream_depth=None if is_rapid else lower[1],
        )
        self._refusal: InputError | None = None

    def fit(self) -> ReachRoughness:
        from scipy.optimize import brentq

        if (self._froudes[0] > 1) != (self._froudes[1] > 1):
            return self._failed(
                "the flow passes through critical depth or a jump (Froude number {:.2f} to {:.2f})."
                " Measure two depths on one side of it.".format(*self._froudes)
            )
        if self._discharge == 0:
            return self._failed("no water flows there.")
        bracket = self._bracket()
        if bracket is not None:
            log_n = brentq(self._excess, *bracket, xtol=1e-7)
            if abs(excess := self._excess(log_n)) < _CLOSE_ENOUGH:
                response = abs(self._excess(log_n + _NUDGE) - excess) / _NUDGE
                if response * _MOST_SENSITIVITY > 1:
                    return ReachRoughness(
                        *self._span, self._discharge, math.exp(log_n), 1 / response, ""
                    )
                return self._failed("friction has next to no effect there. Take a longer reach.")
        if self._refusal is not None:
            return self._failed(self._refusal.message)
        return self._failed(
            f"no n from {_LEAST_N:g} to {_GREATEST_N:g} gives these depths. "
            "Check them, the bed and the discharge."
        )

    def _failed(self, reason: str) -> ReachRoughness:
        return ReachRoughness(*self._span, self._discharge, None, None, reason)

    def _bracket(self) -> tuple[float, float] | None:
        """Values of log n on either side of the answer, by doubling or halving a common n."""
        near = math.log(0.03)
        stride = math.copysign(math.log(2), -self._excess(near))
        while _LEAST_N < math.exp(near) < _GREATEST_N:
            if self._excess(near + stride) * stride >= 0:
                return near, near + stride
            near += stride
        return None

    def _excess(self, log_n: float) -> float:
        """Computed over measured depth, less 1, at the far end. It rises with n."""
        end, measured = self._aim
        course = [_with_roughness(stretch, math.exp(log_n)) for stretch in self._course]
        try:
            return float(self._solver.water_surface(course).depth[end][end] / measured - 1)
        except InputError as error:
            # A method meets its limit as the flow nears critical: from above if it is rapid.
            self._refusal = self._refusal or error
            return 1.0 if end else -1.0


def _clipped(course: Sequence[Stretch], start: float, end: float) -> list[Stretch]:
    """The part of a course between two of its stations."""
    parts = []
    for stretch in course:
        first, last = (np.abs(stretch.start + stretch.x - x).argmin() for x in (start, end))
        if first < last:
            parts.append(attrs.evolve(stretch, x=stretch.x[first : last + 1]))
    if not parts:
        message = f"has two depths at x = {start:g} m. Keep one, such as their mean."
        raise InputError(message, key="profile.measured")
    return parts


def _with_roughness(stretch: Stretch, n: float) -> Stretch:
    old = stretch.hydraulics
    surface = attrs.evolve(old.surface, friction=_TrialLaw(n, old.surface.friction))
    hydraulics = Hydraulics(surface, viscosity=old.viscosity, rain=old.rain)
    return attrs.evolve(stretch, hydraulics=hydraulics)
