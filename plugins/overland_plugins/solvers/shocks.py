"""Keeps each shock of the finite-volume scheme within one cell, so that the peak behind it is kept.

Such a cell is taken to hold the flow from behind in its upper part, and the flow ahead in the rest,
as in Harten's (1989) subcell resolution. The spare arrays hold what `FiniteVolume` left in them.
"""

from typing import Any

from overland import SchemeCells
from overland_plugins.solvers.limiters import limited, within_means

FEWEST_CELLS = 32
"""On fewer, a steep wave passes for a shock, and a calibration would feel each such mistake."""
WEAKEST = 0.01
"""The share by which celerity must fall across a shock."""
_SHARP = 2.0  # the drop across a shock's cell, over those on either side


def shock_weight(cells: SchemeCells, cell: int) -> float:
    """From 0 to 1, how surely a cell holds a shock: a sharp drop that waves run into (Lax)."""
    area, discharge, celerity, _, _, (_, unsteady, _) = cells
    above, below = cell - 1, cell + 1
    is_steepest = unsteady[cell] <= unsteady[cell - 2] and unsteady[above] < unsteady[below]
    if not (is_steepest and area[above] > area[below]):
        return 0.0
    drop = -(unsteady[above] + unsteady[cell])
    sharpness = drop / (abs(unsteady[cell - 2]) + abs(unsteady[below]) + 1e-300)
    speed = (discharge[above] - discharge[below]) / (area[above] - area[below])
    overtaking = min(celerity[above] - speed, speed - celerity[below]) / celerity[above]
    return _within_one(sharpness - _SHARP) * _within_one(2 * overtaking / WEAKEST - 1)


def hold_shock(cells: SchemeCells, step: Any, cell: int, weight: float) -> None:
    """Let a cell pass on only the flow ahead of its shock, until it is as full as those behind."""
    area, discharge, celerity, _, _, (gain, unsteady, outflow) = cells
    above, below, dx_dt = cell - 1, cell + 1, step.dx / step.dt
    slope = (1 - celerity[above] / dx_dt) * limited(unsteady[cell - 3], unsteady[cell - 2])
    inflow = discharge[above] + (gain[above] + slope) / 2
    inflow = within_means(inflow, area[above] * dx_dt, gain[above])
    outflow[above] += weight * (inflow - outflow[above])

    full = area[above] + (outflow[cell - 2] - outflow[above] + gain[above]) / dx_dt
    full += limited(area[cell - 2] - area[cell - 3], area[above] - area[cell - 2])
    surplus = outflow[above] + gain[cell] - (max(full, 0.0) - area[cell]) * dx_dt
    ahead = outflow[below] - (discharge[min(cell + 2, len(area) - 1)] - discharge[below])
    ahead = within_means(ahead, area[cell] * dx_dt, gain[cell])
    outflow[cell] += weight * (max(surplus, ahead) - outflow[cell])


def _within_one(value: float) -> float:
    return min(max(value, 0.0), 1.0)
