"""Finds the storms that soak in entirely, by trying each on one cell of every soil."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.compiled import floats_at, kernel
from overland.core.hydraulics.reach import NO_FLOW, Grid, Reach
from overland.routing.ground import grounds_of
from overland.routing.losses import take_losses
from overland.series.steps import Steps

_RAIN_IN_A_STEP = 2.5e-4  # m


def may_run_off(reaches: Sequence[Reach], rains: Sequence[Steps]) -> NDArray[np.bool_]:
    """For each storm, whether any surface would shed water even without its canopy."""
    times, rates = map(np.concatenate, zip(*rains, strict=True))
    ends = np.cumsum([len(rain.times) for rain in rains], dtype=np.int64)
    sheds = np.zeros(len(rains), dtype=bool)
    catching = (reach for reach in reaches if reach.plan_area > 0)
    for reach in {
        (r.surface.infiltration, r.surface.depression_storage): r for r in catching
    }.values():
        if reach.soil is None or reach.surface.stores:
            return np.ones(len(rains), dtype=bool)
        widest = int(reach.widths.argmax())
        grid = Grid(reach.x[widest : widest + 1], reach.edges[widest : widest + 2])
        viscosity = reach.hydraulics.viscosity
        cell = Reach(reach.name, reach.surface, grid, NO_FLOW, NO_FLOW, viscosity, rated=False)
        assert cell.soil is not None
        soil = cell.soil.state.view(np.float64)
        widths = cell.widths, 1 / cell.widths
        _try(grounds_of([cell])[0], cell.area, *widths, soil.copy(), times, rates, ends, sheds)
    return sheds


@kernel
def _try(
    ground: Any,
    area: Array,
    width: Array,
    depth_per_area: Array,
    fresh_soil: Array,
    times: Array,
    rates: Array,
    ends: NDArray[np.int64],
    sheds: NDArray[np.bool_],
) -> None:
    soil, held = floats_at(ground.state, len(fresh_soil)), floats_at(ground.held, 1)
    for storm in range(len(ends)):
        area[0] = held[0] = 0.0
        for entry in range(len(soil)):
            soil[entry] = fresh_soil[entry]
        for row in range(ends[storm - 1] if storm else 0, ends[storm] - 1):
            span, rain = times[row + 1] - times[row], rates[row]
            steps = max(math.ceil(rain * span / _RAIN_IN_A_STEP), 1)
            for _ in range(0 if sheds[storm] else steps):
                area[0] += rain * width[0] * span / steps
                take_losses(ground, area, width, depth_per_area, rain, span / steps)
                sheds[storm] |= area[0] > 0
