"""Gives each cell of the DEM the mean of a quantity over the stretch of surface that it spans."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from overland.model.network import receiver_of
from overland.routing.run_data import RunData
from overland.terrain.layout import Layout
from overland.terrain.quantities import Along, Quantity

_UNKNOWN = Along(np.array([0.0, 1.0]), np.array([np.nan]), np.ones(1))


def paint(result: RunData, layout: Layout, quantity: Quantity) -> Any:
    """An array over the layout's window."""
    run_on: dict[str | None, float] = defaultdict(float)
    for name, surface in result.model.surfaces.items():
        run_on[receiver_of(surface)] += result.surfaces[name].outflow
    courses = [
        quantity.along(result, name, run_on[name]) if name in result.surfaces else _UNKNOWN
        for name in layout.names
    ]
    # All surfaces lie along one axis, each from twice its number to 1 more.
    lengths = np.array([own.edges[-1] for own in courses])
    places = np.concatenate([2 * n + own.edges / own.edges[-1] for n, own in enumerate(courses)])
    totals = [np.concatenate([np.append(0, own[k].cumsum()) for own in courses]) for k in (1, 2)]

    def between(number: Any, top: Any, foot: Any) -> list[Any]:
        ends = [2.0 * number.astype(int) + np.clip(end, 0, 1) for end in (top, foot)]
        return [np.interp(ends[1], places, own) - np.interp(ends[0], places, own) for own in totals]

    painted, inside = np.full(layout.grid.shape, np.nan, np.float32), np.isfinite(layout.surface)
    painted[inside] = _mean(
        *between(layout.surface[inside], layout.top[inside], layout.foot[inside])
    )
    if quantity.is_per_area:  # a channel's cell is its bed and two banks
        cells, cell_area = np.isfinite(layout.left_bank), math.prod(layout.grid.spacing())
        amount, bed = between(layout.surface[cells], layout.top[cells], layout.foot[cells])
        bank = np.maximum(cell_area - bed, 0) / 2
        for number in (layout.left_bank[cells], layout.right_bank[cells]):
            span = np.maximum(bank / 2 / math.sqrt(cell_area) / lengths[number.astype(int)], 1e-6)
            amount += bank * _mean(*between(number, 1 - span, 1.0))
        painted[cells] = amount / (bed + 2 * bank)
    return painted


def _mean(amount: Any, extent: Any) -> Any:
    return np.divide(amount, extent, out=0 * amount, where=extent > 0)
