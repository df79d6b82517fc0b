"""The default scheme.

It draws a straight line of discharge through each cell and carries it half a step on, by
∂Q/∂t = c (q − ∂Q/∂x). The line's slope is the cell's gain from rain, plus a limited unsteady part.
So steady flow is kept exactly at any step, and a change of width or slope leaves no mark on it.
Two ghost cells beyond the outlet make it a face like any other, which a shock leaves cleanly.
"""

from typing import Any

import attrs

from overland import Array, KinematicScheme, SchemeCells
from overland_plugins.solvers.limiters import limited, within_means
from overland_plugins.solvers.shocks import FEWEST_CELLS, WEAKEST, hold_shock, shock_weight

GHOSTS = 2
_LEEWAY = 0.2  # of the gentler side of a crest. Much more would let a ripple grow into one.


def face_rise(behind: float, ahead: float, gain: float, to_next: float, courant: float) -> float:
    """How far the mean discharge through a cell's lower face lies above the cell's own, in m³/s.

    `behind` and `ahead` are the unsteady parts of the differences to the neighbours, and `to_next`
    is the whole difference ahead.
    """
    wanted = (1 - courant) * (gain + limited(behind, ahead)) / 2
    # At the kink between steady and rising flow, overshoot neither the next cell nor equilibrium.
    below_next = max(min(wanted, max(to_next, 0.0)), min(to_next, 0.0))
    least = (1 - courant) * (gain / 2 + min(behind, 0.0) / (courant + 1e-30))
    return max(below_next, min(wanted, least)) + courant * gain / 2


def crests_and_shocks(discharge: Array, celerity: Array) -> tuple[int, int]:
    """The span of cells that may hold one. Unlike the work on each, this search is vectorised."""
    count = len(discharge)
    first, stop = count, 0
    for top in range(count - 4):
        found = (discharge[top] < discharge[top + 1]) & (discharge[top + 3] > discharge[top + 4])
        found |= celerity[top + 4] < (1 - WEAKEST) * celerity[top + 2]
        first, stop = min(first, top + 2 if found else count), max(stop, top + 4 if found else 0)
    return first, stop


def keep_crest(cells: SchemeCells, step: Any, cell: int) -> None:
    """The limiter would wear a crest flat. Go a little way toward the third-order flow.

    A crest that falls far more steeply than it rises is a shock, which that flow would overshoot.
    """
    area, discharge, celerity, _, _, (gain, unsteady, outflow) = cells
    far, beyond = max(cell - 6, 0), min(cell + 3, len(area) - 1)
    rise = min(discharge[cell - 1] - discharge[cell - 2], discharge[far + 1] - discharge[far])
    fall = discharge[cell + 1] - discharge[cell + 2]
    steepest = max(
        discharge[cell] - discharge[cell + 1], fall, discharge[cell + 2] - discharge[beyond]
    )
    leeway = _LEEWAY * max(min(rise, fall), 0.0) * min(abs(rise) / steepest, 1.0)
    courant = celerity[cell] * step.dt / step.dx
    slope = ((1 + courant) * unsteady[cell - 1] + (2 - courant) * unsteady[cell]) / 3
    change = discharge[cell] + (gain[cell] + (1 - courant) * slope) / 2 - outflow[cell]
    flow = outflow[cell] + min(max(change, -leeway), leeway)
    outflow[cell] = within_means(flow, area[cell] * step.dx / step.dt, gain[cell])


@attrs.frozen
class FiniteVolume(KinematicScheme):
    """A limited second-order scheme that conserves water, stays positive and carries shocks."""

    name = "finite-volume"
    source = "MUSCL-Hancock, applied to the discharge, with the monotonised central limiter"
    ghost_cells = GHOSTS

    @staticmethod
    def advance(cells: SchemeCells, step: Any) -> float:
        area, discharge, celerity, supply, loss, (gain, unsteady, outflow) = cells
        dx, dt, last, inflow = step.dx, step.dt, len(area) - 1, step.mean_inflow
        dt_dx, dx_dt = dt / dx, dx / dt

        for cell in range(last + 1):
            gain[cell] = (supply[cell] - loss[cell]) * dx
        for cell in range(last):  # between each cell and the next
            unsteady[cell] = (
                discharge[cell + 1] - discharge[cell] - (gain[cell] + gain[cell + 1]) / 2
            )

        behind, to_next = discharge[0] - step.inflow - gain[0] / 2, discharge[1] - discharge[0]
        rise = face_rise(behind, unsteady[0], gain[0], to_next, celerity[0] * dt_dx)
        outflow[0] = within_means(discharge[0] + rise, area[0] * dx_dt, gain[0])
        for above in range(last - 1):
            cell = above + 1
            courant = (
                max(celerity[above], celerity[cell]) * dt_dx
            )  # so a front makes no new extreme
            to_next = discharge[cell + 1] - discharge[cell]
            rise = face_rise(unsteady[above], unsteady[cell], gain[cell], to_next, courant)
            outflow[cell] = within_means(discharge[cell] + rise, area[cell] * dx_dt, gain[cell])
        to_next = discharge[last] - discharge[last - 1]
        rise = face_rise(
            unsteady[last - 2], unsteady[last - 1], gain[last], to_next, celerity[last] * dt_dx
        )
        outflow[last] = within_means(discharge[last] + rise, area[last] * dx_dt, gain[last])

        unsteady[last] = 0.0
        first, stop = crests_and_shocks(discharge, celerity) if last > FEWEST_CELLS else (0, 0)
        for cell in range(first, min(stop, last - 1)):
            rises = discharge[cell - 1] > discharge[cell - 2]
            if rises and discharge[cell + 1] > discharge[cell + 2]:
                keep_crest(cells, step, cell)
        for cell in range(max(first, 3), stop):
            if celerity[cell + 1] < (1 - WEAKEST) * celerity[cell - 1]:
                weight = shock_weight(cells, cell)
                if weight > 0:
                    hold_shock(cells, step, cell, weight)

        # `max` only removes round-off.
        area[0] = max(area[0] + supply[0] * dt + (inflow - outflow[0]) * dt_dx, 0.0)
        for above in range(last):
            change = supply[above + 1] * dt + (outflow[above] - outflow[above + 1]) * dt_dx
            area[above + 1] = max(area[above + 1] + change, 0.0)
        return float(outflow[last - GHOSTS])

    @staticmethod
    def outlet(discharge: Array) -> float:
        above, last, beyond = discharge[-GHOSTS - 2], discharge[-GHOSTS - 1], discharge[-GHOSTS]
        rise, drop = last - above, last - beyond
        up_to_shock = max(min(rise, drop / 4 - rise), 0.0)  # where the limiter sees only a crest
        return float(last + (limited(rise, -drop) + up_to_shock) / 2)
