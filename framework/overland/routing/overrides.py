"""What a coupled model puts in place of the values in the model file."""

from __future__ import annotations

from collections.abc import Mapping

import attrs
import numpy as np

from overland.base.physics import Array
from overland.model.model import Model
from overland.routing.network import Network
from overland.routing.override_laws import OutsideSoil, Roughened
from overland.series.steps import Steps

# Rain from outside seldom repeats a rate, and there may be thousands of instances.
_RATINGS_KEPT = 3


@attrs.define(kw_only=True, eq=False)
class Overrides:
    """Each is None, empty or 1 for as long as the model file applies."""

    rain: Array | None = None
    """m/s: one value, or one for each cell."""
    capacity: Array | None = None
    """m/s for each cell."""
    inflows: dict[str, float] = attrs.field(factory=dict)
    """m³/s by surface."""
    parameters: dict[str, float] = attrs.field(factory=dict)
    """By full path."""
    roughness: float = 1.0
    tailwater: float | None = None
    """m at the outlet."""
    evaporation: float | None = None
    """m/s."""
    cell_shares: Mapping[str, float] = attrs.field(factory=dict)
    """Of the default cells, by surface. A run keeps those that it began with."""

    def copy(self) -> Overrides:
        return attrs.evolve(
            self,
            rain=None if self.rain is None else self.rain.copy(),
            capacity=None if self.capacity is None else self.capacity.copy(),
            inflows=dict(self.inflows),
            parameters=dict(self.parameters),
        )

    def with_laws(self, model: Model) -> Model:
        """The model with the laws that are really in force."""
        surfaces = dict(model.surfaces)
        for name, surface in surfaces.items():
            if surface.stores:
                continue
            if self.roughness != 1:
                surface = attrs.evolve(
                    surface, friction=Roughened(surface.friction, self.roughness)
                )
            if self.capacity is not None:
                surface = attrs.evolve(surface, infiltration=OutsideSoil())
            surfaces[name] = surface
        held = {} if self.tailwater is None else {"solver.downstream_depth": self.tailwater}
        return model.replace({"surfaces": surfaces, **held})

    def impose_rain(self, network: Network) -> None:
        """One value is shared with the reaches, so that it can be changed in place."""
        if self.rain is None:
            return
        if len(self.rain) == 1:
            everywhere = Steps(np.zeros(1), self.rain)
            for reach in network.reaches:
                reach.rain, reach.rain_widths[:] = everywhere, reach.widths
                reach.ratings_kept = _RATINGS_KEPT
            return
        for reach, rates in network.cells.split(self.rain):
            caught = rates * reach.widths
            even = reach.plan_area == 0 or rates.min() == rates.max()
            mean = rates.mean() if reach.plan_area == 0 else rates[0]
            if not even:
                mean = caught @ reach.lengths / reach.plan_area
            reach.rain = Steps.constant(mean)
            reach.rain_widths[:] = reach.widths if even or mean == 0 else caught / mean
            reach.ratings_kept = _RATINGS_KEPT

    def impose_capacity(self, network: Network) -> None:
        if self.capacity is not None:
            for reach, capacity in network.cells.split(self.capacity):
                if reach.soil is not None:  # a pond has none
                    reach.soil.state["capacity"] = capacity

    def impose_inflows(self, network: Network) -> None:
        for name, discharge in self.inflows.items():
            network.by_name[name].inflow = Steps.constant(discharge)

    def impose_evaporation(self, network: Network) -> None:
        if self.evaporation is not None:
            network.drying = []
            for reach in network.reaches:
                reach.evaporation = Steps.constant(self.evaporation)
                reach.evaporating[0] = self.evaporation
