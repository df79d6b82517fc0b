"""A model cut into reaches, with the router that moves their water."""

import collections
import functools

from overland import limits
from overland.base.errors import InputError
from overland.core.hydraulics.reach import Reach
from overland.model.model import Model
from overland.routing.cells import Cells
from overland.routing.last_advance import LastAdvance
from overland.series.steps import Steps

# Surfaces hand their outflows on once a window, so its length bounds the memory of a long run.
_LONGEST_WINDOW = 86400.0


class Network:
    """All that a Simulation builds from a model, and builds anew when a law or parameter is set."""

    def __init__(self, model: Model) -> None:
        try:
            model.require_routable()
            self.by_name = _cut_into_reaches(model)
            self.reaches = list(self.by_name.values())
            """Each after all that drain into it."""
            self._feeling_rain = [reach for reach in self.reaches if reach.feels_rain]
            self.open_window(0.0, 0.0)
            if model.settings.initial_runoff:
                self._start_steady(model.settings.initial_runoff)
            self.router = model.solver.router(self.reaches)
        except InputError as error:
            raise error.in_file(model.file) from error.__cause__

    @functools.cached_property
    def cells(self) -> Cells:
        return Cells(self.by_name)

    @functools.cached_property
    def last_advance(self) -> LastAdvance:
        return LastAdvance(self.reaches, self.cells)

    def open_window(self, time: float, until: float) -> float:
        """Give each law the rain of `time`, and return the end of a span in which none changes."""
        end = (time // _LONGEST_WINDOW + 1) * _LONGEST_WINDOW
        for reach in self._feeling_rain:
            reach.rate_under(float(reach.rain.at(time)))
            end = min(end, reach.rain.next_change(time))
        return until if until < end else end

    def _start_steady(self, runoff: float) -> None:
        from_above: dict[str | None, float] = collections.defaultdict(float)
        from_side: dict[str | None, float] = collections.defaultdict(float)
        for name, reach in self.by_name.items():
            if reach.surface.starts_wet:
                outflow = reach.start_steady(from_above[name], from_side[name], runoff)
                from_above[reach.surface.to] += outflow
                from_side[reach.surface.along] += outflow


def _cut_into_reaches(model: Model) -> dict[str, Reach]:
    rainfall, start, no_inflow = model.rainfall(), model.start, Steps.constant(0.0)
    viscosity, solver = model.settings.kinematic_viscosity, model.solver
    receivers = {surface.to for surface in model.surfaces.values()}
    grids, cells = {}, 0
    for name in model.order:
        surface = model.surfaces[name]
        grids[name] = solver.grid(surface, fed=name in receivers or bool(surface.inflow))
        cells += len(grids[name].x)
        if cells > limits.CELLS_IN_A_MODEL:
            raise InputError(
                f"the model would have over {limits.CELLS_IN_A_MODEL:,} cells, which is the "
                "limit. Use fewer on each surface.",
                key="solver.cells",
            )
    reaches = {}
    for name, grid in grids.items():
        surface = model.surfaces[name]
        inflow = surface.inflow.from_start(start) if surface.inflow else no_inflow
        reaches[name] = Reach(
            name, surface, grid, rainfall[name], inflow, viscosity, rated=solver.uses_rating
        )
    return reaches
