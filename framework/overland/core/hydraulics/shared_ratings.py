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


class _Shelf:
    """A rating is kept once it has been asked for twice, since most never are."""

    def __init__(self) -> None:
        self._asked: collections.deque[int] = collections.deque(maxlen=_MOST_ROWS)
        self._kept: collections.OrderedDict[Hashable, Rating] = collections.OrderedDict()
        self._rows = 0
        self._lock = threading.Lock()

    def rating_of(self, hydraulics: Hydraulics, x: Array) -> Rating:
        """The same, to the bit, as a new Rating."""
        try:
            digest = hash(description := _description(hydraulics, x))
        except TypeError:  # a plugin with a parameter that cannot be hashed
            return Rating(hydraulics, x)
        with self._lock:
            is_new = digest not in self._asked
            self._asked.append(digest)
        if is_new:
            return Rating(hydraulics, x)
        key = description, _behaviour(hydraulics, x)
        rating = self._kept.get(key) or Rating(hydraulics, x)
        with self._lock:
            self._rows += 0 if self._kept.pop(key, None) else len(rating.curves)
            self._kept[key] = rating
            while self._rows > _MOST_ROWS:
                self._rows -= len(self._kept.popitem(last=False)[1].curves)
        return rating


def _description(hydraulics: Hydraulics, x: Array) -> Hashable:
    surface, shared = hydraulics.surface, Surface.declarations()
    shape = [surface.value_of(key) for key in surface.declarations() if key not in shared]
    water = hydraulics.rain, hydraulics.viscosity
    return type(surface), *shape, surface.slope, surface.friction, *water, x.tobytes()


def _behaviour(hydraulics: Hydraulics, x: Array) -> bytes:
    """A law in a notebook may read a variable that has since changed, so it is tried out."""
    with np.errstate(all="ignore"):
        tried = hydraulics.friction_slope(np.full(len(_DEPTHS), x[-1]), _DISCHARGES, _DEPTHS)
    return np.append(tried, hydraulics.surface.slope_at(x)).tobytes()


rating_of = _Shelf().rating_of
