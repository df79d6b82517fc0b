"""Keeps recent tables of friction, for like surfaces and for runs with another soil or rain."""

import collections
import functools
import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

import numpy as np

from overland.base.physics import Array
from overland.core.hydraulics.normal_flow import Hydraulics
from overland.core.surface import Surface

Table = TypeVar("Table")

_REMEMBERED, _MOST_BYTES = 256, 10_000_000
_DEPTHS = np.geomspace(1e-4, 3, 12)  # m
_DISCHARGES = np.geomspace(1e-7, 30, 12)  # m³/s


class Shelf(Generic[Table]):
    """A table is kept once it has been asked for twice, since most never are.

    `make` builds one for some stations x, and `size` gives its bytes.
    """

    def __init__(
        self, make: Callable[[Hydraulics, Array], Table], size: Callable[[Table], int]
    ) -> None:
        self._make, self._size = make, size
        self._asked: collections.deque[int] = collections.deque(maxlen=_REMEMBERED)
        self._kept: collections.OrderedDict[Hashable, Table] = collections.OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def table_of(self, hydraulics: Hydraulics, x: Array) -> Table:
        """The same, to the bit, as a new one."""
        try:
            digest = hash(description := _description(hydraulics, x))
        except TypeError:  # a plugin with a parameter that cannot be hashed
            return self._make(hydraulics, x)
        with self._lock:
            is_new = digest not in self._asked
            self._asked.append(digest)
        if is_new:
            return self._make(hydraulics, x)
        key = description, _behaviour(hydraulics, x)
        table = self._kept.get(key) or self._make(hydraulics, x)
        with self._lock:
            self._bytes += 0 if self._kept.pop(key, None) else self._size(table)
            self._kept[key] = table
            while self._bytes > _MOST_BYTES:
                self._bytes -= self._size(self._kept.popitem(last=False)[1])
        return table


@functools.cache
def _own_keys(kind: type[Surface]) -> list[str]:
    return [key for key in kind.declarations() if key not in Surface.declarations()]


def _description(hydraulics: Hydraulics, x: Array) -> Hashable:
    surface = hydraulics.surface
    shape = map(surface.value_of, _own_keys(type(surface)))
    water = hydraulics.rain, hydraulics.viscosity
    return type(surface), *shape, surface.slope, surface.friction, *water, x.tobytes()


def _behaviour(hydraulics: Hydraulics, x: Array) -> bytes:
    """A law in a notebook may read a variable that has since changed, so it is tried out."""
    with np.errstate(all="ignore"):
        tried = hydraulics.friction_slope(np.full(len(_DEPTHS), x[-1]), _DISCHARGES, _DEPTHS)
    return tried.tobytes() + np.asarray(hydraulics.surface.slope_at(x)).tobytes()
