"""A solver that was written against the first release's `grid` and `router` still runs."""

import attrs
import numpy as np
import pytest

import overland
from support import case, misfit, reference


@attrs.frozen
class Explicit(overland.Solver):
    """First-order upwind steps of one second, with its own bookkeeping."""

    name = "explicit"

    def grid(self, surface, *, fed):
        edges = np.linspace(0, surface.length, 101)
        return overland.Grid((edges[1:] + edges[:-1]) / 2, edges)

    def router(self, reaches):
        return ExplicitRouter(*reaches)


@attrs.frozen
class ExplicitRouter:
    reach: overland.Reach

    def advance(self, start, end, samples):
        times, discharges, areas = samples
        reach, ledger = self.reach, self.reach.ledger
        stops = np.union1d(np.append(np.arange(start, end, 1.0), end), times)
        for time, dt in zip(stops[:-1], np.diff(stops), strict=True):
            rain, outflow = reach.rain.at(time), reach.rating.discharge(reach.area)
            reach.area += dt * (
                rain * reach.rain_widths - np.diff(outflow, prepend=0) / reach.lengths
            )
            reach.memory[0] += 1
            ledger["rain"] += rain * dt * reach.plan_area
            ledger["outflow"] += outflow[-1] * dt
            ledger["discharge"] = discharge = reach.rating.discharge(reach.area)[-1]
            if discharge > ledger["peak"][0]:
                ledger["peak"], ledger["peak_time"] = discharge, time + dt
            if len(times):
                discharges[0, times == time + dt] = discharge
            if areas:
                areas[0][times == time + dt] = reach.area


def test_it_routes_the_reference_plane():
    result = case("plane", {"solver": Explicit()}).run(fields=True)
    assert misfit(result.discharge, reference("plane")[1]) < 0.02
    assert result.balance.error < 1e-12
    assert result.peak_discharge == pytest.approx(reference("plane")[1].max(), rel=0.01)
    (fields,) = result.fields.values()
    assert fields.discharge[:, -1] == pytest.approx(result.discharge)


def test_it_restarts_with_its_memory():
    model = case("plane", {"solver": Explicit()})
    first, second = overland.Simulation(model), overland.Simulation(model)
    first.advance(300.0)
    second.restore(first.state())
    for simulation in (first, second):
        simulation.advance(600.0)
    assert second.discharge == first.discharge > 0
    assert second.reaches[model.outlet].memory[0] == 600


def test_it_is_still_spared_a_level_bed():
    with pytest.raises(overland.InputError, match="slope above 0"):
        case("plane", {"solver": Explicit(), "surfaces.*.slope": 0})
