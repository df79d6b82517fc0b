"""The cells of all surfaces in one row, and where they lie."""

import cmath
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from overland.base.errors import InputError, suggest
from overland.base.physics import Array
from overland.core.hydraulics.reach import Reach

_FAN = math.pi / 2


class _Place(NamedTuple):
    """The foot of a surface as x + iy, its direction of flow, and its height above the outlet."""

    foot: complex
    heading: complex
    elevation: float


class Cells:
    """Surface after surface in drainage order, and down each from its top.

    A model has no map, so `x` and `y` are a diagram in which distances along each surface are
    true. The outlet's surface runs along x. A surface with `to` lies in line with its receiver, or
    in a fan if there are several. Those with `along` come in square, from either side in turn.
    """

    def __init__(self, reaches: Mapping[str, Reach]) -> None:
        self._reaches = reaches
        ends = list(itertools.accumulate((len(r.x) for r in reaches.values()), initial=0))
        self._spans = dict(zip(reaches, map(slice, ends, ends[1:]), strict=True))
        self._count = ends[-1]

    def __len__(self) -> int:
        return self._count

    def of(self, surface: str) -> slice:
        """The cells of one surface."""
        if surface not in self._spans:
            raise InputError(f"no surface is named '{surface}'. {suggest(surface, self._spans)}")
        return self._spans[surface]

    def gather(self, read: Callable[[Reach], ArrayLike]) -> Array:
        """One array from what each reach gives for its cells."""
        values = np.empty(self._count)
        for name, span in self._spans.items():
            values[span] = read(self._reaches[name])
        return values

    def split(self, values: Array) -> Iterator[tuple[Reach, Array]]:
        """Each reach, with a view of its part of an array."""
        return ((self._reaches[name], values[span]) for name, span in self._spans.items())

    @property
    def area(self) -> Array:
        """The ground that catches rain, m²."""
        return self.gather(lambda reach: reach.widths * reach.lengths)

    @property
    def length(self) -> Array:
        """Along the flow, m."""
        return self.gather(lambda reach: reach.lengths)

    @property
    def x(self) -> Array:
        """Of each cell's middle, m."""
        return self._plan(np.real)

    @property
    def y(self) -> Array:
        """Of each cell's middle, m."""
        return self._plan(np.imag)

    @property
    def elevation(self) -> Array:
        """Of the bed at each cell's middle, in m above the outlet."""
        return self.gather(
            lambda reach: self._places[reach.name].elevation + _middles(_heights(reach))
        )

    @functools.cached_property
    def links(self) -> NDArray[np.int64]:
        """[link, (from, to)]: each pair of cells between which water passes."""
        parts = []
        for name, span in self._spans.items():
            own, surface = np.arange(span.start, span.stop), self._reaches[name].surface
            parts.append(np.column_stack((own[:-1], own[1:])))
            if surface.to is not None:
                parts.append(np.array([[own[-1], self._spans[surface.to].start]]))
            elif surface.along is not None:
                beside = self._spans[surface.along]
                parts.append(
                    np.array([[own[-1], cell] for cell in range(beside.start, beside.stop)])
                )
        return np.concatenate(parts, dtype=np.int64)

    def _plan(self, part: Callable[[complex], float]) -> Array:
        """One coordinate, counted from the edge of the diagram."""

        def along(reach: Reach, x: Array) -> Array:
            place = self._places[reach.name]
            return part(place.foot) - part(place.heading) * (float(reach.edges[-1]) - x)

        least = min(along(reach, reach.edges).min() for reach in self._reaches.values())
        return self.gather(lambda reach: along(reach, _middles(reach.edges)) - least)

    @functools.cached_property
    def _places(self) -> dict[str, _Place]:
        above: dict[str | None, list[str]] = {}
        beside: dict[str | None, list[str]] = {}
        for name, reach in self._reaches.items():
            above.setdefault(reach.surface.to, []).append(name)
            beside.setdefault(reach.surface.along, []).append(name)
        places = {list(self._reaches)[-1]: _Place(0, 1, 0.0)}
        for name, reach in reversed(list(self._reaches.items())):
            donors = above.get(name, [])
            for rank, donor in enumerate(donors):
                turn = cmath.rect(1, _FAN * ((rank + 0.5) / len(donors) - 0.5))
                places[donor] = _joining(reach, places[name], 0.0, turn)
            for first, turn in enumerate((1j, -1j)):
                donors = beside.get(name, [])[first::2]
                for rank, donor in enumerate(donors):
                    x = reach.edges[-1] * (rank + 0.5) / len(donors)
                    places[donor] = _joining(reach, places[name], x, turn)
        return places


def _joining(receiver: Reach, place: _Place, x: float, turn: complex) -> _Place:
    """The place of a surface that meets its receiver `x` m from the top, at an angle."""
    return _Place(
        place.foot - place.heading * (receiver.edges[-1] - x),
        place.heading * turn,
        place.elevation + float(np.interp(x, receiver.edges, _heights(receiver))),
    )


def _heights(reach: Reach) -> Array:
    """Of the edges of the cells, above the foot."""
    falls = reach.surface.slope_at(_middles(reach.edges)) * reach.lengths
    return np.append(falls[::-1].cumsum()[::-1], 0.0)


def _middles(at_edges: Array) -> Array:
    return (at_edges[:-1] + at_edges[1:]) / 2
