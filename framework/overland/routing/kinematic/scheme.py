"""The KinematicScheme interface."""

import abc
import copy
import functools
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import attrs
import numpy as np

from overland import limits
from overland.base.errors import refusing_uncompilable
from overland.base.parameters import parameter
from overland.base.physics import Array
from overland.core.hydraulics.reach import Grid, Reach
from overland.core.solver import Router, RoutingSolver
from overland.core.surface import Surface
from overland.routing.cell_shares import forms_fronts
from overland.routing.kinematic.arrays import SchemeCells

_FEWEST_CELLS, _SHEET_CELLS, _FRONT_CELLS = 16, 64, 200


@attrs.frozen
class KinematicScheme(RoutingSolver):
    """A RoutingSolver that is one time step of the kinematic wave on one surface, `advance`.

    Overland supplies the step size, soils, canopy, junctions, balance, peak, output and saved
    state. The static methods are plain Python, which it compiles with numba, along with any plain
    functions that they call.
    """

    cells: int | None = parameter(
        default=None,
        ge=2,
        le=limits.CELLS_ON_A_SURFACE,
        doc="Cells on each surface. By default 64, or 200 if it narrows or is fed at the top, "
        "and then from 16 on a minor surface to 400 at the outlet or if it narrows by over half.",
    )

    _refinement: int = attrs.field(init=False, default=1, repr=False)
    _share: float = attrs.field(init=False, default=1.0, repr=False)

    samples_soil = True

    courant: ClassVar[float] = 0.95
    """The greatest c Δt / Δx at which the scheme is stable."""
    ghost_cells: ClassVar[int] = 0
    """How many cells like the last, up to 4, it needs beyond the outlet."""

    @staticmethod
    @abc.abstractmethod
    def advance(cells: SchemeCells, step: Any) -> float:
        """Move `cells.area` on by one step, adding the supply. Return the mean outflow (m³/s).

        `step` has `dx` (m) and `dt` (s); `inflow` at the top as the step begins, and `mean_inflow`
        over it (m³/s); and the scheme's own numeric parameters.
        """

    @staticmethod
    def outlet(discharge: Array) -> float:
        """The discharge at the outlet, from that of the last four cells, ghost cells included."""
        return float(discharge[-1])

    def grid(self, surface: Surface, *, fed: bool) -> Grid:
        """Cells of equal length. A scheme on nodes may put its first x at 0, on the inflow."""
        count = self.cells
        if count is None:
            full = _FRONT_CELLS if forms_fronts(surface, fed=fed) else _SHEET_CELLS
            count = max(round(full * self._share), _FEWEST_CELLS)
        middles, edges = _even_cells(count * self._refinement)
        return Grid(middles * surface.length, edges * surface.length)

    def refined(self) -> Self:
        return self._with("_refinement", 2 * self._refinement)

    def with_cell_share(self, share: float) -> Self:
        return self._with("_share", share)

    def _with(self, attribute: str, value: float) -> Self:
        changed = copy.copy(self)
        object.__setattr__(changed, attribute, value)
        return changed

    def router(self, reaches: Sequence[Reach]) -> Router:
        from overland.routing.kinematic import cascade, compiled_scheme  # these load numba

        numbers = {
            key: value
            for key, value in self.all_keys().items()
            if key != "cells" and isinstance(value, int | float)
        }
        with refusing_uncompilable(self.name, key="solver.type"):
            scheme = compiled_scheme.compile_scheme(
                self.advance, self.outlet, self.courant, self.ghost_cells, tuple(numbers)
            )
        # Steps shorten with the cells, even where stability would allow long ones.
        tolerance = min(_SHEET_CELLS / (self.cells or _SHEET_CELLS), 2.0) / self._refinement
        scheme = scheme._replace(tolerance=tolerance)
        return cascade.Cascade(reaches, scheme, tuple(numbers.values()))


@functools.lru_cache
def _even_cells(count: int) -> Grid:
    return Grid((np.arange(count) + 0.5) / count, np.arange(count + 1) / count)
