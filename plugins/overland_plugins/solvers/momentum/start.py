"""The water that a run begins with: the pool of a tailwater, and the steady flow of a wet start."""

import numpy as np

from overland import Array, Reach, Steps
from overland_plugins.solvers.momentum.records import faces_of, notes_of
from overland_plugins.solvers.momentum.report import NO_REPORT
from overland_plugins.solvers.momentum.supply import NO_DONORS
from overland_plugins.solvers.momentum.time_loop import route
from overland_plugins.solvers.momentum.tree import Tree, point_at

_FOR_EVER = 1e8  # s; steps double once the flow is steady, so this takes few more of them
_DRIZZLE = 2.0**-50  # m/s, too light to limit a step
_MOST_STEPS = 8192
_LOSSES = ["capacity", "update", "depression_storage", "interception", "handover"]


def fill_pool(tree: Tree) -> None:
    """Still water at the level of the tailwater, as far upstream as it can reach."""
    if not _first_tailwater(tree):
        return
    levels = {tree.reaches[-1].surface.to: _first_tailwater(tree)}
    for reach, heights in zip(tree.reaches[::-1], tree.heights[::-1], strict=True):
        depth = levels[reach.surface.to] - heights[:-1]
        depth[np.minimum.accumulate(depth[::-1])[::-1] <= 0] = 0.0
        levels[reach.name] = levels[reach.surface.to] - heights[-1] if depth[0] else -np.inf
        assert reach.discharge is not None
        area = np.maximum(reach.surface.section(reach.x, depth, depth).area, reach.area)
        reach.start_with(area, reach.discharge, reach.ledger["discharge"].item())


def settle(tree: Tree) -> None:
    """Turn the normal flow of a wet start into the steady flow, with backwater and drawdown.

    It routes a copy of the records, with no soil, and with rain that gives each cell its gain.
    """
    if not any(reach.ledger["discharge"].item() for reach in tree.reaches):
        return
    network = tree.network._replace(
        reaches=tree.network.reaches.copy(),
        grounds=tree.network.grounds.copy(),
        settings=tree.network.settings.copy(),
    )
    none, drizzle = Steps.constant(0.0), Steps.constant(_DRIZZLE)
    flows = [_at_edges(reach) for reach in tree.reaches]
    gains = [
        np.diff(own) / r.lengths + r.leakage for own, r in zip(flows, tree.reaches, strict=True)
    ]
    widths = [own / _DRIZZLE for own in gains]
    fed = dict.fromkeys((reach.surface.to for reach in tree.reaches), 0.0)
    inflows, were = [], [reach.area.copy() for reach in tree.reaches]
    for index, reach in enumerate(tree.reaches):
        inflows.append(Steps.constant(max(flows[index][0] - fed.get(reach.name, 0.0), 0.0)))
        fed[reach.surface.to] += flows[index][-1]
        for name, steps in (("rain", drizzle), ("inflow", inflows[-1]), ("lateral", none)):
            point_at(network.reaches[index], name, steps)
    network.reaches["stop_donor"] = 0
    network.grounds[_LOSSES], network.grounds["evaporating"] = 0, none.rates.ctypes.data
    network.grounds["rain_widths"] = [own.ctypes.data for own in widths]
    tailwater = Steps.constant(_first_tailwater(tree))
    point_at(network.settings[0], "tailwater", tailwater)
    route(network, NO_DONORS, NO_REPORT, np.empty((_MOST_STEPS, 5)), 0.0, _FOR_EVER)

    for reach, own, area in zip(tree.reaches, flows, were, strict=True):
        assert reach.discharge is not None
        outflow, reach.ledger[:], notes_of(reach)[:] = reach.ledger["discharge"].item(), 0, 0.0
        reach.soaked[:] = reach.loss[:] = 0.0
        if own.any():
            reach.start_with(reach.area, reach.discharge, outflow)
        else:  # a channel that starts dry
            faces_of(reach)[:] = 0.0
            reach.start_with(area, 0.0, 0.0)


def _first_tailwater(tree: Tree) -> float:
    tailwater = tree.reaches[-1].tailwater
    return 0.0 if tailwater is None else float(np.interp(0.0, *tailwater))


def _at_edges(reach: Reach) -> Array:
    """The discharges of which those at the centres are the means."""
    assert reach.discharge is not None
    flows = [reach.ledger["discharge"].item()]
    for centre in reach.discharge[::-1].tolist():
        flows.append(2 * centre - flows[-1])
    return np.maximum(flows[::-1], 0.0)
