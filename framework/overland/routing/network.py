"""A model cut into reaches, with the router that moves their water."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from overland import limits
from overland.base.errors import InputError
from overland.core.hydraulics.reach import NO_FLOW, Grid, Reach
from overland.core.solver import Router, Solver
from overland.model.model import Model
from overland.routing.cells import Cells
from overland.routing.last_advance import LastAdvance
from overland.routing.wet_start import start_wet

if TYPE_CHECKING:
    from overland.routing.sediment.transport import Transport

# Surfaces hand their outflows on once a window, so its length bounds the memory of a long run.
_LONGEST_WINDOW = 86400.0


class Network:
    """All that a Simulation builds from a model, and builds anew when a law or parameter is set."""

    def __init__(self, model: Model, cell_shares: Mapping[str, float]) -> None:
        try:
            model.require_routable()
            self.by_name = _cut_into_reaches(model, grids_of(model, cell_shares))
            self.reaches = list(self.by_name.values())
            """Each after all that drain into it."""
            self._feeling_rain = [reach for reach in self.reaches if reach.feels_rain]
            self.drying = [reach for reach in self.reaches if reach.evaporation is not NO_FLOW]
            """Those with evaporation."""
            self.open_window(0.0, 0.0)
            start_wet(self.reaches, model.settings.initial_runoff)
            router = _router(model.solver, self.reaches)
            self.sediment = _transport(router, model, self.reaches)
            """None if nothing erodes."""
            self.router: Router = self.sediment or router
        except InputError as error:
            raise error.in_file(model.file) from error.__cause__

    @functools.cached_property
    def cells(self) -> Cells:
        return Cells(self.by_name)

    @functools.cached_property
    def last_advance(self) -> LastAdvance:
        return LastAdvance(self.reaches, self.cells)

    def open_window(self, time: float, until: float) -> float:
        """Set the laws' rain and the evaporation of `time`. Return when one of them changes."""
        end = (time // _LONGEST_WINDOW + 1) * _LONGEST_WINDOW
        for reach in self._feeling_rain:
            reach.rate_under(float(reach.rain.at(time)))
            end = min(end, reach.rain.next_change(time))
        for reach in self.drying:
            reach.evaporating[0] = reach.evaporation.at(time)
            end = min(end, reach.evaporation.next_change(time))
        return until if until < end else end


def _router(solver: Solver, reaches: list[Reach]) -> Router:
    if not any(reach.surface.stores for reach in reaches):
        return solver.router(reaches)
    from overland.routing.ponds import WithPonds  # loads numba

    return WithPonds(reaches, solver.router)


def _transport(router: Router, model: Model, reaches: list[Reach]) -> "Transport | None":
    if not model.erodes:
        return None
    from overland.routing.sediment.transport import Transport  # loads numba

    return Transport(router, reaches, reports_freely=model.solver.samples_soil)


def grids_of(model: Model, cell_shares: Mapping[str, float]) -> dict[str, Grid]:
    """In drainage order."""
    solvers = {share: model.solver.with_cell_share(share) for share in set(cell_shares.values())}
    receivers = {surface.to for surface in model.surfaces.values()}
    grids, cells = {}, 0
    for name in model.order:
        surface = model.surfaces[name]
        if surface.stores:
            grids[name] = Grid(np.array([surface.length / 2]), np.array([0, surface.length]))
        else:
            solver = solvers.get(cell_shares.get(name, 1.0), model.solver)
            grids[name] = solver.grid(surface, fed=name in receivers or bool(surface.inflow))
        cells += len(grids[name].x)
        if cells > limits.CELLS_IN_A_MODEL:
            raise InputError(
                f"the model would have over {limits.CELLS_IN_A_MODEL:,} cells, which is the "
                "limit. Use fewer on each surface.",
                key="solver.cells",
            )
    return grids


def _cut_into_reaches(model: Model, grids: Mapping[str, Grid]) -> dict[str, Reach]:
    rainfall, start, reaches = model.rainfall(), model.start, {}
    viscosity, solver = model.settings.kinematic_viscosity, model.solver
    common = model.evaporation.from_start(start) if model.evaporation else NO_FLOW
    for name, grid in grids.items():
        surface = model.surfaces[name]
        inflow = surface.inflow.from_start(start) if surface.inflow else NO_FLOW
        rated = solver.uses_rating and not surface.stores
        reach = Reach(name, surface, grid, rainfall[name], inflow, viscosity, rated=rated)
        reach.evaporation = surface.evaporation.from_start(start) if surface.evaporation else common
        if surface.lateral_inflow:
            reach.lateral_inflow = surface.lateral_inflow.from_start(start)
        reaches[name] = reach
    reaches[model.outlet].tailwater = solver.tailwater(start)
    return reaches
