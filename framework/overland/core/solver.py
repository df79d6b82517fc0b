"""The Solver interface, and its two jobs."""

from __future__ import annotations

import abc
import datetime
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol

import attrs

from overland import limits
from overland.base.component import Component
from overland.base.errors import InputError, OverlandWarning
from overland.base.parameters import Parameter, parameter
from overland.base.physics import Array
from overland.core.hydraulics.reach import Grid, Reach
from overland.core.hydraulics.stretch import Stretch
from overland.core.measured_depths import Measured
from overland.core.surface import Surface

_DEPTH = Parameter(units="m", gt=0, le=1000)


class _Samples(NamedTuple):
    times: Array
    discharge: Array
    """[reach, time]: m³/s at the outlet of each reach."""
    area: Sequence[Array] | None
    """If asked for, [time, cell] for each reach: the flow area in m²."""


class Samples(_Samples):
    """The instants at which a Router reports, and the arrays that it fills for them."""

    cell_discharge: Sequence[Array] | None = None
    """Like `area`, in m³/s, for a solver that uses no rating."""
    soaked: Sequence[Array] | None = None
    """If asked for, like `area`: `Reach.soaked`, the water that the soil has taken so far."""
    load: Array | None = None
    """[reach, class, time]: kg/s of sediment at each outlet. Overland fills it, not the router."""


class Router(Protocol):
    """A solver at work on one network. All that it must remember lives in the reaches."""

    def advance(self, start: float, end: float, samples: Samples) -> None:
        """Move the water of every reach from `start` to exactly `end`, and keep its ledger."""


Trial = Callable[["Solver"], Sequence[Reach] | None]


class Solver(Component):
    """Routes a storm, as a RoutingSolver, or finds a steady profile, as a ProfileSolver."""

    __slots__ = ()

    interface: ClassVar[str] = "solver"

    uses_rating: ClassVar[bool] = True
    """Whether the area in a cell fixes its discharge, by `Reach.rating`, as in a kinematic wave.

    If not, no rating is built, and the router keeps `Reach.discharge` up to date.
    """

    samples_soil: ClassVar[bool] = False
    """Whether its router fills `Samples.soaked`. If not, sediment needs a second, slower run."""

    def require_suitable(self, surface: Surface) -> None:
        """Raise InputError for a surface that it cannot route. A rating needs a falling bed."""
        if self.uses_rating:
            surface.require_fall()

    def tailwater(self, start: datetime.datetime | None) -> tuple[Array, Array] | None:
        """`Reach.tailwater` for the outlet of a run that begins at `start`, if it holds one.

        A solver that can hold one has the key `downstream_depth`, which a coupled model may set.
        """
        return None

    def grid(self, surface: Surface, *, fed: bool) -> Grid:
        raise self._cannot_route()

    def router(self, reaches: Sequence[Reach]) -> Router:
        raise self._cannot_route()

    def choose(self, surfaces: Mapping[str, Surface], trial: Trial) -> tuple[Solver, str]:
        """The solver that is to do the work, and a sentence that says why, if it is another.

        `trial(solver)` routes the whole storm and returns the reaches as it left them, or None if
        the model has no duration.
        """
        return self, ""

    def refined(self) -> Solver | None:
        """Itself with cells and steps half as long, for the numerical check. None if it cannot."""
        cells = self.all_keys().get("cells")
        if not isinstance(cells, int) or 2 * cells > limits.CELLS_ON_A_SURFACE:
            return None
        return self.from_keys({**self.all_keys(), "cells": 2 * cells})

    def with_cell_share(self, share: float) -> Solver:
        """Itself for a surface that needs this share of its default cells, from 1/8 to 2."""
        return self

    def warnings(self, reaches: Sequence[Reach]) -> Sequence[OverlandWarning]:
        """What the user should be told about the flow that it has routed so far."""
        return ()

    def for_profiles(self) -> ProfileSolver:
        """Itself, if it finds steady profiles."""
        raise InputError(
            f"'{self.name}' does not find steady profiles. Name it under [solver], and use a "
            'method such as "momentum" here.',
            key="profile.type",
        )

    def _cannot_route(self) -> InputError:
        return InputError(
            f"'{self.name}' does not route storms. Name it under [profile], and leave [solver] "
            "out to route with the default.",
            key="solver.type",
        )


class RoutingSolver(Solver, abc.ABC):
    """Moves the water of a whole network. For a kinematic wave, KinematicScheme is far less work.

    Its router applies the canopy and the soil by `intercept` and `take_losses`, and keeps the
    ledgers by `record_step` and `record_discharge`.
    """

    __slots__ = ()

    @abc.abstractmethod
    def grid(self, surface: Surface, *, fed: bool) -> Grid:
        """The cells of a surface. It is `fed` if water enters at its top, where fronts form."""

    @abc.abstractmethod
    def router(self, reaches: Sequence[Reach]) -> Router:
        """Prepare to route `reaches`, in which each comes after all that drain into it.

        The last is their outlet. It may drain into a pond, which Overland routes itself.
        """


class Control(NamedTuple):
    """A place that fixes a profile, or at which it jumps."""

    kind: str
    """`upstream depth`, `downstream depth`, `critical depth`, `free overfall` or `jump`."""
    x: float
    """m from the top of the profile."""
    depth: float
    """m; at a jump, just above it."""
    depth_after: float
    """m; differs from `depth` only at a jump."""


class WaterSurface(NamedTuple):
    """What a ProfileSolver finds: for each stretch, rising x (m from its top) and depth (m)."""

    x: Sequence[Array]
    depth: Sequence[Array]
    controls: Sequence[Control] = ()
    cautions: Sequence[str] = ()
    """Sentences that the user is to be warned with."""


def _read_end_depth(given: Any) -> float | str:
    is_normal = isinstance(given, str) and given.strip().lower() == "normal"
    return "normal" if is_normal else _DEPTH.number(given)


def _end_depth(doc: str) -> Any:
    return parameter(default=None, units="m", gt=0, le=1000, convert=_read_end_depth, doc=doc)


@attrs.frozen(kw_only=True)
class ProfileSolver(Solver, abc.ABC):
    """Finds a steady water surface. Its fields are the keys of [profile]."""

    step: float | None = parameter(
        default=None,
        units="m",
        gt=0,
        doc="The longest step; by default 1/200 of a surface. Steps shorten where they must.",
    )
    downstream_depth: float | str | None = _end_depth(
        'The depth at the foot, or "normal". Without it, the water falls freely there.'
    )
    upstream_depth: float | str | None = _end_depth(
        'The depth of a supercritical inflow, or "normal". Without it, critical on a steep bed.'
    )
    top_surface: str | None = parameter(
        default=None,
        doc="The surface on which the profile begins; by default, the head of the main stem.",
    )
    measured: Measured | None = parameter(
        default=None,
        convert=Measured.coerce,
        doc="Measured depths: a file of x and depth, or pairs of them.",
    )

    def for_profiles(self) -> ProfileSolver:
        return self

    @abc.abstractmethod
    def water_surface(self, course: Sequence[Stretch]) -> WaterSurface:
        """The depths along stretches that each drain into the top of the next.

        Where the method has no solution, raise an InputError that says where and why.
        """
