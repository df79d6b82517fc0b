"""Applies the losses to the cells of a kinematic wave, over the ground that the flow wets.

A soil costs far more to ask than a step does. So while steps are short and the flow is all but
steady, its latest rates are taken on account. Then that water is put back, and the soil takes its
true share of the whole span.
"""

from typing import Any

from overland.compiled import floats_at, inline, kernel
from overland.routing import losses
from overland.routing.kinematic import lookup
from overland.routing.kinematic.arrays import AREA, CELERITY, LOSS, SPARE, SUPPLY, Tables, Work
from overland.routing.kinematic.step_size import soil_step

_STEADY = 0.02  # the share by which an area may change before the soil is asked again
_ROUND_OFF = 1e-9
_MOST_LOOKS = 12


@kernel
def expect_losses(
    ground: Any, tables: Tables, work: Work, rain: float, look: float, tolerance: float
) -> None:
    """Foresee the losses of wet cells, where those of the last step are no guide.

    A dry soil takes water the faster, the shorter the look. So the look is cut to fit the step.
    """
    fullest = lookup.rate_cells(tables, work)
    for _ in range(_MOST_LOOKS):
        _expect_over(ground, tables, work, rain, look)
        allowed, _ = soil_step(work, ground.cells - 1, fullest, rain, tolerance)
        if not allowed < 0.8 * look:
            break
        look = allowed


@inline
def _expect_over(ground: Any, tables: Tables, work: Work, rain: float, dt: float) -> None:
    area, rate, last = work.block[AREA], work.block[SPARE], ground.cells - 1
    for cell in range(last + 1):
        _wet(ground, tables, work, cell, area[cell])
        work.probe[cell] = area[cell] + rain * work.catch[cell] * dt
    losses.potential_losses(
        ground, work.probe, work.wetted_width, work.depth_per_area, rain, dt, rate
    )
    for column in range(len(area)):
        if area[column] > 0:
            work.block[LOSS, column] = rate[min(column, last)]


@inline
def take_on_account(work: Work, dt: float, tolerance: float) -> bool:
    """Take the latest rates of loss for one more step, if the flow is still steady enough."""
    area, loss, is_steady = work.block[AREA], work.block[LOSS], True
    for cell in range(len(area)):
        change = max(area[cell] - loss[cell] * dt, 0.0) - work.settled[cell]
        is_steady &= (
            abs(change) <= _STEADY * tolerance * work.settled[cell] + _ROUND_OFF * area[cell]
        )
    for cell in range(len(area) if is_steady else 0):
        taken = min(loss[cell] * dt, area[cell]) if work.settled[cell] > 0 else area[cell]
        area[cell] -= taken
        work.on_account[cell] += taken
    return is_steady


@inline
def take_losses(
    ground: Any, tables: Tables, work: Work, rain: float, step: Any, span: float
) -> None:
    """Take the losses of the `span` that ends with this step. Ghosts follow the last cell."""
    area, covered, last = work.block[AREA], work.probe, ground.cells - 1
    loss, dx, dt = floats_at(ground.loss, ground.cells), step.dx, step.dt
    for cell in range(last + 1 if ground.capacity != 0 else 0):
        after = max(area[cell] - work.block[LOSS, cell] * dt, 0.0)
        middle = (work.before[cell] + after) / 2
        covered[cell] = _covered(ground, work, cell, middle, dx)
        if 0 < covered[cell] < 1:  # the water is as wide and deep as that behind it
            _wet(ground, tables, work, cell, middle / covered[cell])
            work.depth_per_area[cell] /= covered[cell]
        else:
            _wet(ground, tables, work, cell, middle)
    for cell in range(len(area)):
        surplus = work.on_account[cell] - rain * work.catch[cell] * (span - dt)
        if surplus > 0:  # water that is put back does not press on the soil
            work.depth_per_area[cell] *= area[cell] / (area[cell] + surplus)
        area[cell] += work.on_account[cell]
        work.on_account[cell] = 0.0
    at_outlet = area[last]
    losses.take_losses_behind_front(
        ground, area, work.wetted_width, covered, work.depth_per_area, rain, span
    )
    for cell in range(last + 1):
        work.block[LOSS, cell] = loss[cell]
    for ghost in range(last + 1, len(area)):
        area[ghost] = max(area[ghost] - (at_outlet - area[last]), 0.0) if area[last] > 0 else 0.0
        work.block[LOSS, ghost] = loss[last]
    for cell in range(len(area)):
        work.settled[cell] = area[cell]


@inline
def _wet(ground: Any, tables: Tables, work: Work, cell: int, area: float) -> None:
    if ground.capacity != 0:
        per_scale = work.per_scale[cell]
        work.wetted_width[cell] = lookup.seepage_width(tables, cell, area * per_scale)
        work.depth_per_area[cell] = (
            lookup.depth_per_area(tables, cell, area * per_scale) * per_scale
        )


@inline
def _covered(ground: Any, work: Work, cell: int, area: float, dx: float) -> float:
    """The share of a cell that a front has covered: its water, over that of the flow behind."""
    held, ahead = floats_at(ground.held, ground.cells), min(cell + 2, len(work.before) - 1)
    if not (cell > 1 and work.before[ahead] == 0 < work.before[cell - 2]):
        return 1.0
    if held[cell] > 0 and held[min(cell + 1, ground.cells - 1)] > 0:
        return 1.0
    behind = 0.0
    for back in (1, 2):
        above = cell - back
        net_loss = max(work.block[LOSS, above] - work.block[SUPPLY, above], 0.0)
        if work.block[CELERITY, above] > 0:
            thinning = back * dx * net_loss / work.block[CELERITY, above]
            behind = max(behind, work.before[above] - thinning)
    water, full = area + held[cell], behind + held[cell - 2]
    return float(water / full) if water < full else 1.0
