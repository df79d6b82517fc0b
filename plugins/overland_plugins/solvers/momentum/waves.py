"""The two solvers, and their keys."""

import datetime
import functools
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, ClassVar

import attrs
import numpy as np

from overland import (
    Array,
    Declared,
    Grid,
    InputError,
    OverlandWarning,
    Reach,
    Router,
    RoutingSolver,
    Surface,
    Tailwater,
    limits,
    parameter,
    require_tabulable,
)
from overland_plugins.solvers.momentum.warnings import on_convergence, on_roll_waves

CELLS = 48
_TOLERANCE, _LEAST_TOLERANCE = 0.002, 2e-5
_EVEN_SHARE = 0.05
_JUNCTION = 0.02  # the length of a junction's cell, over that of the next
_OUTLETS = ("normal", "closed")


@attrs.frozen
class _Depth(Declared):
    """Reads one depth, with the messages of any other parameter."""

    depth: float = parameter(units="m", ge=0, le=1000)


def _read_outlet(given: Any) -> float | str | Tailwater:
    if isinstance(given, Tailwater | PathLike) or (
        not isinstance(given, str) and (isinstance(given, Mapping | list | tuple) or np.ndim(given))
    ):
        return Tailwater.coerce(given)
    if isinstance(given, str) and (word := given.strip().lower()) in _OUTLETS:
        return word
    try:
        return _Depth.from_keys({"depth": given}).depth
    except InputError as error:
        others = 'It may also be "normal", "closed", or a series such as { file = "stage.csv" }.'
        raise InputError(f"{error.message} {others}") from None


def downstream_depth() -> Any:
    return parameter(
        default=None,
        units="m",
        ge=0,
        le=1000,
        convert=_read_outlet,
        doc='At the outlet: a depth, a series of them, "normal" or "closed". Without it, the water '
        "falls freely there.",
    )


@attrs.frozen(kw_only=True)
class _Wave(RoutingSolver):
    uses_rating = False
    samples_soil = True
    has_inertia: ClassVar[bool]

    cells: int = parameter(
        default=CELLS,
        ge=4,
        le=limits.CELLS_ON_A_SURFACE,
        doc="Cells on each surface. They are shortest at its ends, and more of them shorten the "
        "time steps too.",
    )
    downstream_depth: float | str | Tailwater | None = downstream_depth()

    def require_suitable(self, surface: Surface) -> None:
        require_tabulable(surface)
        if self.downstream_depth == "normal" and not (surface.to or surface.along):
            slope = np.min(surface.slope_at(np.array([surface.length])))
            if slope <= 0:
                raise InputError(
                    'must be above 0 at the outlet for downstream_depth = "normal". Give a depth '
                    "there, or none for a free overfall.",
                    key="slope" if surface.bed is None else "bed",
                )

    def tailwater(self, start: datetime.datetime | None) -> tuple[Array, Array] | None:
        if isinstance(depth := self.downstream_depth, Tailwater):
            return depth.from_start(start)
        return (np.zeros(1), np.array([depth])) if isinstance(depth, float) else None

    def grid(self, surface: Surface, *, fed: bool) -> Grid:
        middles, edges = _graded_cells(self.cells, fed)
        return Grid(middles * surface.length, edges * surface.length)

    def router(self, reaches: Sequence[Reach]) -> Router:
        from overland_plugins.solvers.momentum.router import Forest  # loads numba
        from overland_plugins.solvers.momentum.tree import Settings

        tolerance = max(_TOLERANCE * min(CELLS / self.cells, 1) ** 2, _LEAST_TOLERANCE)
        outlet = self.downstream_depth if isinstance(self.downstream_depth, str) else None
        upstream_depth = self.all_keys().get("upstream_depth") or 0.0
        return Forest(reaches, Settings(self.has_inertia, tolerance, upstream_depth, outlet))

    def warnings(self, reaches: Sequence[Reach]) -> Sequence[OverlandWarning]:
        return [*on_convergence(reaches), *(on_roll_waves(reaches) if self.has_inertia else ())]


@attrs.frozen(kw_only=True)
class DiffusionWave(_Wave):
    """Friction balances the slope of the water surface. For backwater, and level or adverse beds.

    ∂A/∂t + ∂Q/∂x = q and ∂η/∂x + S_f = 0, where η is the water level.
    """

    name = "diffusion"
    source = "The Saint-Venant equations without inertia, on a staggered grid, by SDIRK2"
    has_inertia = False


@attrs.frozen(kw_only=True)
class DynamicWave(_Wave):
    """The full Saint-Venant equations. For surges, jumps and sudden inflows, as well as backwater.

    ∂A/∂t + ∂Q/∂x = q and ∂Q/∂t + ∂(Qu)/∂x + g A (∂η/∂x + S_f) = 0, where η is the water level.
    """

    name = "dynamic"
    source = "The staggered scheme of Stelling and Duinmeijer (2003), to second order, by SDIRK2"
    has_inertia = True

    upstream_depth: float | None = parameter(
        default=None,
        units="m",
        gt=0,
        le=1000,
        doc="The depth of a supercritical `inflow`. Without it, none enters faster than critical.",
    )


@functools.lru_cache
def _graded_cells(count: int, has_junction: bool) -> Grid:
    """Short at both ends, since the water surface is singular at a brink."""
    even = np.linspace(0, 1, count + 1 - has_junction)
    edges = _EVEN_SHARE * even + (1 - _EVEN_SHARE) * (1 - np.cos(np.pi * even)) / 2
    if has_junction:
        edges = np.insert(edges, 1, _JUNCTION * edges[1])
    return Grid((edges[1:] + edges[:-1]) / 2, edges)
