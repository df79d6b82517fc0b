"""Keeps recent ratings, for like surfaces and for runs that change only the soil or the rain."""

import collections
import threading
from collections.abc import Hashable

import numpy as np

from overland.base.physics import Array
from overland.core.hydraulics.normal_flow import Hydraulics
from overland.core.hydraulics.rating import Rating
from overland.core.surface import Surface

_MOST_ROWS = 256  # of some 40 kB each
_DEPTHS = np.geomspace(1e-4, 3, 12)  # m
_DISCHARGES = np.geomspace(1e-7, 30, 12)  # m³/s

_kept: collections.OrderedDict[Hashable, Rating] = collections.OrderedDict()
_lock = threading.Lock()
_rows = 0


def rating_of(hydraulics: Hydraulics, x: Array) -> Rating:
    """The same, to the bit, as a new Rating."""
    global _rows
    try:
        key = _key(hydraulics, x)
        known = _kept.get(key)
    except TypeError:  # a plugin with a parameter that cannot be hashed
        return Rating(hydraulics, x)
    rating = known or Rating(hydraulics, x)
    with _lock:
        _rows += 0 if _kept.pop(key, None) else len(rating.curves)
        _kept[key] = rating
        while _rows > _MOST_ROWS:
            _rows -= len(_kept.popitem(last=False)[1].curves)
    return rating


def _key(hydraulics: Hydraulics, x: Array) -> Hashable:
    """A law in a notebook may read a variable that has since changed, so it is also tried out."""
    surface, shared = hydraulics.surface, Surface.declarations()
    shape = tuple(surface.value_of(key) for key in surface.declarations() if key not in shared)
    with np.errstate(all="ignore"):
        tried = hydraulics.friction_slope(np.full(len(_DEPTHS), x[-1]), _DISCHARGES, _DEPTHS)
    numbers = b"".join(np.asarray(own).tobytes() for own in (x, surface.slope_at(x), tried))
    return type(surface), shape, surface.friction, hydraulics.rain, hydraulics.viscosity, numbers
