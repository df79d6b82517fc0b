"""The numbers of a steady profile, and of several compared. `result` adds plots and files."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.base.quantities import floats
from overland.core.solver import Control, ProfileSolver, Solver
from overland.model.model import Model

_DEFAULT_METHOD = "momentum"


def solver_of(model: Model) -> ProfileSolver:
    return (model.profile_solver or Solver.coerce(_DEFAULT_METHOD)).for_profiles()


@attrs.frozen(eq=False, kw_only=True, repr=False)
class ProfileData:
    """A steady water surface, in SI. The arrays run over its stations, from the top down."""

    model: Model
    x: Array
    """m from the top, rising. A jump or a junction has a station on either side, a hair apart."""
    depth: Array
    bed: Array
    """Elevation, m: as surveyed, or else above the foot."""
    discharge: Array
    velocity: Array
    froude: Array
    friction_slope: Array
    critical_depth: Array
    normal_depth: Array
    """Infinite where there is none, as on a flat or adverse bed."""
    surface: NDArray[Any]
    """The name of the surface that each station is on."""
    controls: tuple[Control, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return (
            f"<Profile by {self.method}: {self.x[-1]:.4g} m long, "
            f"{self.depth.min():.4g} to {self.depth.max():.4g} m deep>"
        )

    @property
    def method(self) -> str:
        return solver_of(self.model).name

    @property
    def water_level(self) -> Array:
        """The elevation of the water surface, m."""
        return self.bed + self.depth

    @property
    def mean_depth(self) -> float:
        """Over the length, m. The stations are uneven, so `depth.mean()` differs."""
        return float((self.depth[1:] + self.depth[:-1]) @ np.diff(self.x) / (2 * self.x[-1]))

    @property
    def jumps(self) -> tuple[Control, ...]:
        return tuple(control for control in self.controls if control.kind == "jump")

    @property
    def measured(self) -> tuple[Array, Array] | None:
        """The x and depth of the measurements."""
        measured = solver_of(self.model).measured
        return None if measured is None else (measured.x, measured.depth)

    @property
    def rms_error(self) -> float | None:
        """The RMS relative error at the measured depths, but for an end whose depth is given."""
        if self.measured is None:
            return None
        solver, (x, depth) = solver_of(self.model), self.measured
        ends = {0.0: solver.upstream_depth, float(self.x[-1]): solver.downstream_depth}
        free = np.ones(len(x), dtype=bool)
        for end, given in ends.items():
            if isinstance(given, float):
                free &= np.abs(x - end) > 1e-6 * self.x[-1]
        errors = (self.depth_at(x) / depth - 1)[free]
        return float(np.sqrt(np.mean(errors**2))) if len(errors) else None

    def depth_at(self, x: ArrayLike) -> Array:
        """The depth (m) at any distances (m) from the top."""
        places, margin = floats(x, "m"), 1e-6 * self.x[-1]
        if not ((places >= -margin) & (places <= self.x[-1] + margin)).all():
            raise InputError(f"must lie from 0 to {self.x[-1]:g} m, on the profile.", key="x")
        return np.asarray(np.interp(places, self.x, self.depth))


P = TypeVar("P", bound=ProfileData)


@attrs.frozen(eq=False)
class ComparisonData(Generic[P]):
    """The profiles of one model by several methods."""

    profiles: Mapping[str, P]
    """By method, for those that have a solution."""
    failures: Mapping[str, str]
    """By method: where and why each of the others has none."""

    @property
    def reference(self) -> P:
        """The profile that the others are measured against: the first."""
        return next(iter(self.profiles.values()))

    @property
    def x(self) -> Array:
        """Every station of every profile, m from the top."""
        x = np.unique(np.concatenate([profile.x for profile in self.profiles.values()]))
        return np.asarray(x[np.diff(x, prepend=-np.inf) > 2e-11 * x[-1]])

    @property
    def differences(self) -> dict[str, float]:
        """By method: the mean absolute difference from `reference`, over its mean depth."""
        x, reference = self.x, self.reference
        middles, weights = (x[1:] + x[:-1]) / 2, np.diff(x) / (x[-1] * reference.mean_depth)
        return {
            name: float(np.abs(profile.depth_at(middles) - reference.depth_at(middles)) @ weights)
            for name, profile in self.profiles.items()
        }
