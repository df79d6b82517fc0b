"""Turns the flow areas of a reach into depths, and back."""

import math

import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.hydraulics.reach import Reach

_MOST_PASSES = 300
_TOLERANCE = 1e-11
_LEAST_DISCHARGE = 1e-30


def depths_of(reach: Reach) -> Array:
    if reach.discharge is None and reach.has_upright_sides:
        return reach.area / reach.rating.scale
    return reach.flow().depth


def areas_for(reach: Reach, depths: Array) -> Array:
    """The areas at which the cells have these depths. A cell that has its depth keeps its area."""
    changed = depths != depths_of(reach)
    if not changed.any():
        return reach.area.copy()
    if reach.discharge is not None:
        section = reach.surface.section(reach.x, depths, np.abs(reach.discharge))
        return np.where(changed, section.area, reach.area)
    rating = reach.rating
    areas = depths * rating.scale
    if not reach.has_upright_sides:
        areas = _settle(reach, depths, areas)
    brim = min(math.exp(curve.log_area[-1]) for curve in rating.curves) / 2
    if not (areas[changed] < brim * rating.scale[changed]).all():
        raise InputError(
            f"{depths[changed].max():g} m on '{reach.name}' is deeper than any real flow there. "
            "Give depths in m."
        )
    return np.where(changed, areas, reach.area)


def _settle(reach: Reach, depths: Array, areas: Array) -> Array:
    """A flow that shapes its own path widens with its discharge, so seek where the two agree."""
    for _ in range(_MOST_PASSES):
        discharge = np.maximum(reach.rating.discharge(areas), _LEAST_DISCHARGE)
        before, areas = areas, reach.surface.section(reach.x, depths, discharge).area
        if (np.abs(areas - before) <= _TOLERANCE * areas).all():
            return areas
    raise InputError(
        f"the depth on '{reach.name}' does not fix the amount of water there, because the flow "
        "widens so fast as it grows. Take water from it by an infiltration capacity."
    )
