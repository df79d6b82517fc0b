"""How many of a solver's default cells each surface needs.

A surface that water crosses in a small part of the watershed's travel time does little to shape the
hydrograph, and its short cells would force short steps. The times are rough on purpose. They depend
on geometry alone, so that a change of roughness, soil or rain never changes the grid.
"""

import collections
import math

import numpy as np

from overland.core.surface import Surface
from overland.model.model import Model
from overland.model.network import receiver_of

_TOP_AND_OUTLET = np.array([0.0, 1.0])
_RUNOFF = 1e-5  # m/s
_MANNING_N = 0.05
_DEPTH = np.array(0.1)  # m, at which the width of the flow is taken
_LEAST_SLOPE = 1e-4
_LEAST_SHARE = 1 / 8
_FULL_FROM = 1 / 3  # of the longest travel time
_MAJOR_OUTLET = 1 / 4  # of that time. Fine cells on a quicker outlet would cost too many steps.
_MINOR_AREA, _MAJOR_AREA = 0.02, 1 / 3  # of the watershed


def cell_shares(model: Model) -> dict[str, float]:
    """By surface, a power of 2 from 1/8 to 2. Those that need just their default are left out."""
    if len(model.surfaces) == 1:
        return {name: 2.0 for name, surface in model.surfaces.items() if _converges(surface)}
    drained: dict[str | None, float] = collections.defaultdict(float)
    upstream: dict[str | None, float] = collections.defaultdict(float)
    crossing = {}
    for name in model.order:
        surface = model.surfaces[name]
        middle = np.array(surface.length / 2)
        drained[name] += float(surface.width_at(middle)) * surface.length
        crossing[name] = 0.0 if surface.stores else _travel_time(surface, drained[name])
        below = receiver_of(surface)
        drained[below] += drained[name]
        upstream[below] = max(upstream[below], upstream[name] + crossing[name])
    shares, fed = {}, {surface.to for surface in model.surfaces.values()}
    for name, time in crossing.items():
        surface = model.surfaces[name]
        needed = min(time / (_FULL_FROM * upstream[None]), 1.0) if time else 1.0
        if name == model.outlet:  # a front sharpens here into the peak
            needed *= 2 if _converges(surface) else 1
            needed = 2.0 if needed > _MAJOR_OUTLET else min(8 * needed, 0.5)
        elif drained[name] > _MAJOR_AREA * drained[None]:
            has_many = forms_fronts(surface, fed=name in fed or bool(surface.inflow))
            needed = min(2 * needed, 1.0 if has_many and not _converges(surface) else 2.0)
        elif drained[name] < _MINOR_AREA * drained[None]:
            needed /= 2
        if (share := 2.0 ** math.ceil(math.log2(max(needed, _LEAST_SHARE)))) != 1:
            shares[name] = share
    return shares


def forms_fronts(surface: Surface, *, fed: bool) -> bool:
    """Whether waves steepen on it, as they do if it narrows or water enters at its top."""
    return fed or _narrows(surface, below=1.0)


def _converges(surface: Surface) -> bool:
    """Whether it narrows so much that the crest of every wave is sharpened."""
    return _narrows(surface, below=0.5)


def _narrows(surface: Surface, *, below: float) -> bool:
    """Whether its width at the outlet is below a share of that at the top."""
    widths = surface.width_at(_TOP_AND_OUTLET * surface.length)
    return isinstance(widths, np.ndarray) and bool(widths[1] < below * widths[0])


def _travel_time(surface: Surface, drained_area: float) -> float:
    """L / V (s), by Manning's formula for a wide flow. It is 0 if no ground drains that way."""
    middle, discharge = np.array(surface.length / 2), np.array(_RUNOFF * drained_area)
    if not discharge:
        return 0.0
    per_width = float(discharge / surface.section(middle, _DEPTH, discharge).top_width)
    slope = max(float(surface.slope_at(middle)), _LEAST_SLOPE)
    return surface.length / math.pow(per_width**2 * (slope**0.5 / _MANNING_N) ** 3, 0.2)
