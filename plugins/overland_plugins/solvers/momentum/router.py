"""Routes a network: each tree of reaches for the whole span, and then the one it drains along."""

from collections.abc import Mapping, Sequence

import numpy as np

from overland import Array, InputError, Reach, Samples, limits
from overland_plugins.solvers.momentum.report import NO_REPORT, Report
from overland_plugins.solvers.momentum.start import fill_pool, settle
from overland_plugins.solvers.momentum.supply import (
    END,
    FIRST,
    LAST,
    NO_DONORS,
    START,
    VOLUME,
    Donors,
)
from overland_plugins.solvers.momentum.time_loop import route
from overland_plugins.solvers.momentum.tree import Settings, Tree

# The kernel comes back to Python after so many steps of a cell, which is when Ctrl-C is heard.
_WORK_A_CALL = 500_000
_MOST_STEPS_A_CALL = 2048


class Forest:
    """A Router. Water that drains `along` a surface falls freely into it, and so ends a tree."""

    def __init__(self, reaches: Sequence[Reach], settings: Settings) -> None:
        self._trees = [Tree(own, settings) for own in _trees_of(reaches)]
        self._outflow = np.empty((_MOST_STEPS_A_CALL, 5))
        rows = {reach.name: row for row, reach in enumerate(reaches)}
        donors: dict[str | None, list[str]] = {}
        for reach in reaches:
            donors.setdefault(reach.surface.along, []).append(reach.name)
        for tree in self._trees:
            tree.donors = [donors.get(reach.name, []) for reach in tree.reaches]
            stops, records = np.cumsum(list(map(len, tree.donors))), tree.network.reaches
            records["first_donor"][1:], records["stop_donor"] = stops[:-1], stops
            records["row"] = [rows[reach.name] for reach in tree.reaches]
            tree.refresh()
            fill_pool(tree)
            settle(tree)

    def advance(self, start: float, end: float, samples: Samples) -> None:
        report = Report(samples.times, samples.discharge) if len(samples.times) else NO_REPORT
        outflows: dict[str, Array] = {}
        for tree in self._trees:
            tree.refresh()
            _point_at_samples(tree, samples)
            pieces = self._route(tree, _donors_of(tree, outflows), report, start, end)
            if tree is not self._trees[-1]:
                outflows[tree.reaches[-1].name] = _with_volumes(np.concatenate(pieces))

    def _route(
        self, tree: Tree, donors: Donors, report: Report, time: float, end: float
    ) -> list[Array]:
        outflow = self._outflow[: max(_WORK_A_CALL // len(tree.network.cells), 16)]
        pieces, steps_left = [], limits.STEPS_WITH_MOMENTUM_A_DAY
        while time < end:
            time, steps, is_stuck = route(tree.network, donors, report, outflow, time, end)
            pieces.append(outflow[:steps].copy())
            if is_stuck or (steps_left := steps_left - len(outflow)) < 0:
                fault = "cannot be solved" if is_stuck else "needs too many steps"
                raise InputError(
                    f"at {time:g} s the flow here or upstream {fault}. Check the units of the "
                    "sizes, inflows and friction, or try another number of solver.cells.",
                    key=f"surfaces.{tree.reaches[-1].name}",
                )
        return pieces


def _trees_of(reaches: Sequence[Reach]) -> list[list[Reach]]:
    feeders: dict[str | None, list[Reach]] = {}
    for reach in reaches:
        feeders.setdefault(reach.surface.to, []).append(reach)
    trees = []
    for root in [reach for reach in reaches[:-1] if reach.surface.to is None] + [reaches[-1]]:
        tree, waiting = [], [root]
        while waiting:
            tree.append(waiting.pop())
            waiting += feeders.get(tree[-1].name, ())
        trees.append(tree[::-1])
    return trees


def _point_at_samples(tree: Tree, samples: Samples) -> None:
    records = tree.network.reaches
    for name, arrays in (
        ("area_samples_at", samples.area),
        ("discharge_samples_at", samples.cell_discharge),
        ("soaked_samples_at", samples.soaked),
    ):
        records[name] = [arrays[row].ctypes.data for row in records["row"]] if arrays else 0


def _with_volumes(pieces: Array) -> Array:
    volumes = (pieces[:, END] - pieces[:, START]) * (pieces[:, FIRST] + pieces[:, LAST]) / 2
    pieces[0, VOLUME], pieces[1:, VOLUME] = 0.0, volumes[:-1].cumsum()
    return pieces


def _donors_of(tree: Tree, outflows: Mapping[str, Array]) -> Donors:
    pieces = [outflows[name] for names in tree.donors for name in names]
    if not pieces:
        return NO_DONORS
    return Donors(np.concatenate(pieces), np.cumsum([0, *map(len, pieces)], dtype=np.int64))
