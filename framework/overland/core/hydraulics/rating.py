"""The rating of a surface: its law and geometry solved once, as tables that a kernel can read.

A table is indexed by the exponent and the top mantissa bits of the area, so a look-up needs no
logarithm and no power. It holds velocity, which is smoother than discharge.
"""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.core.friction import Flow
from overland.core.hydraulics.normal_flow import Hydraulics, depth_of_area
from overland.core.hydraulics.rating_curve import trace_curve
from overland.core.hydraulics.shared_tables import Shelf

_LOWEST_OCTAVE, _HIGHEST_OCTAVE = -100, 100
_ONE = np.ones(())
_PROBE_DEPTHS = (np.array(0.01), _ONE)
_FLOOD_DEPTHS = (np.array(3.0), np.array(10.0))  # a divided section may vary only above its banks
_GROUP_TOLERANCE = 0.01
_RANGE_STRIDE = 16  # entries, a quarter of an octave


class Rating:
    """Flow against area in each cell of a surface, under one rain rate.

    The tables are for each metre of a cell's `scale`, so all cells of one shape share a row
    whatever their width. Cells whose conveyance differs by under 1% share one too.
    """

    FINE_BITS = 6
    """`velocity` and `flags` have 2**FINE_BITS entries an octave."""
    COARSE_BITS = 4
    """`celerity_bound` and `seepage_width` have 2**COARSE_BITS."""
    OUTSIDE_RANGE, DEPARTS = 1, 2
    """The bits of `flags`. A flow above the surface's capacity departs from the law too."""

    def __init__(self, hydraulics: Hydraulics, x: Array) -> None:
        from overland.core.hydraulics.rating_tables import (  # loads numba
            fill_celerity_bound,
            fill_velocity,
        )

        self.hydraulics = hydraulics
        self.x = x
        self.scale: Array = np.empty(len(x))
        self.scale[:] = hydraulics.surface.section(x, _ONE, _ONE).top_width
        self.curves = [trace_curve(hydraulics, float(x[0]), float(self.scale[0]))]
        self.row: NDArray[np.int64] = self._group_cells()
        self._stations = np.zeros(1, dtype=np.int64)
        if self.row[-1]:
            firsts = np.flatnonzero(np.diff(self.row, prepend=-1))
            self._stations = firsts + np.diff(firsts, append=len(x)) // 2
            self.curves = [trace_curve(hydraulics, x[i], self.scale[i]) for i in self._stations]

        lowest = min(curve.log_area[0] for curve in self.curves) / math.log(2)
        highest = min(curve.log_area[-1] for curve in self.curves) / math.log(2)
        self.first_octave = max(math.floor(lowest), _LOWEST_OCTAVE)
        """The tables begin at an area of 2**first_octave. Less water than that is at rest."""
        self._last_octave = max(min(math.floor(highest), _HIGHEST_OCTAVE), self.first_octave + 1)
        log_areas, octave = self._nodes(self.FINE_BITS)[1], 1 << self.FINE_BITS
        self.velocity: Array = np.empty((len(self.curves), len(log_areas)))
        for row, curve in enumerate(self.curves):
            fill_velocity(
                curve.log_area, curve.log_discharge, log_areas, octave, self.velocity[row]
            )
        self.celerity_bound: Array = np.empty(len(self._nodes(self.COARSE_BITS)[0]))
        """No wave in any cell is faster than this, at this area or a smaller one."""
        fill_celerity_bound(self.velocity, octave, self.celerity_bound)

    @property
    def depends_on_rain(self) -> bool:
        return "rain" in self.hydraulics.reads

    @property
    def seepage_width(self) -> Array:
        """[row, entry]: the width through which flowing water soaks in."""
        return self._seepage[0]

    @property
    def depth_per_area(self) -> Array:
        """[row, entry]: the depth that presses on the soil, over the area of the flow."""
        return self._seepage[1]

    @functools.cached_property
    def _seepage(self) -> tuple[Array, Array]:
        areas = self._nodes(self.COARSE_BITS)[0]
        widths, depths = np.empty((2, len(self.curves), len(areas)))
        for row, cell in enumerate(self._stations):
            x, depth, discharge = self._at_station(row, areas)
            width = self.hydraulics.surface.seepage_width(x, depth, discharge)
            head = self.hydraulics.surface.seepage_head(x, depth)
            widths[row], depths[row] = width / self.scale[cell], head / areas
        return widths, depths

    @functools.cached_property
    def flags(self) -> NDArray[np.uint8] | None:
        """[row, entry]: what the user should hear of a flow up to the next entry, if anything."""
        law = self.hydraulics.surface.friction
        departing = {row: c for row, c in enumerate(self.curves) if np.count_nonzero(c.departs)}
        can_fill = math.isfinite(self.hydraulics.surface.full_depth)
        if not (departing or law.valid_range or can_fill):
            return None
        areas = self._nodes(self.FINE_BITS)[0]
        middles = (areas[1:] + areas[:-1]) * 0.5
        flags = np.zeros(self.velocity.shape, dtype=np.uint8)
        for row in range(len(flags)) if law.valid_range else ():
            flags[row, :-1] = self._outside_range(row, middles)  # true is OUTSIDE_RANGE
        for row, curve in departing.items():
            departs = np.interp(np.log(middles), curve.log_area, curve.departs) > 0.5
            flags[row, :-1][departs] |= self.DEPARTS
        if can_fill:
            capacity = self.hydraulics.capacity(self.x[self._stations]) / self.scale[self._stations]
            flags[self.velocity * areas > capacity[:, None]] |= self.DEPARTS
        return flags

    def _outside_range(self, row: int, areas: Array) -> NDArray[np.bool_]:
        """Asks the law about a few of the areas, and then about all where its answer changed."""

        def asked(some: Array) -> NDArray[np.bool_]:
            x, depth, discharge = self._at_station(row, some)
            flow = self.hydraulics.flow(x, discharge, depth)
            return self.hydraulics.surface.friction.outside_range(flow)

        sampled = asked(areas[::_RANGE_STRIDE])
        outside = sampled.repeat(_RANGE_STRIDE)
        changing = (sampled[1:] != sampled[:-1]).nonzero()[0]
        if len(changing):
            unsure = (_RANGE_STRIDE * changing[:, None] + np.arange(_RANGE_STRIDE)).ravel()
            outside[unsure] = asked(areas[unsure])
        return outside

    def discharge(self, area: Array) -> Array:
        """m³/s, for areas (m²) whose last axis runs over the cells."""
        areas = self._nodes(self.FINE_BITS)[0]
        relative = area / self.scale
        velocity = np.empty_like(relative)
        for row, cells in self._groups:
            velocity[..., cells] = np.interp(relative[..., cells], areas, self.velocity[row], 0)
        return area * velocity

    def area(self, discharge: Array) -> Array:
        """The inverse of `discharge`."""
        log_discharge = np.log(np.maximum(discharge / self.scale, 1e-300))
        area = np.empty_like(log_discharge)
        for row, cells in self._groups:
            curve = self.curves[row]
            log_area = np.interp(log_discharge[..., cells], *curve[:2], left=-np.inf)
            area[..., cells] = np.exp(log_area)
        return area * self.scale

    def moving_flow(self, area: Array) -> tuple[NDArray[np.bool_], Flow]:
        """Which of the areas are in motion, and the flow in those."""
        discharge = self.discharge(area)
        moving = discharge > 0
        x, discharge = np.broadcast_to(self.x, area.shape)[moving], discharge[moving]
        depth = depth_of_area(self.hydraulics.surface, x, discharge, area[moving])
        return moving, self.hydraulics.flow(x, discharge, depth)

    @functools.cached_property
    def _groups(self) -> list[tuple[int, slice]]:
        bounds = self.row.searchsorted(np.arange(len(self.curves) + 1))
        return [(row, slice(*bounds[row : row + 2])) for row in range(len(self.curves))]

    def _nodes(self, bits: int) -> tuple[Array, Array]:
        first, last = (
            (end - _LOWEST_OCTAVE) << bits for end in (self.first_octave, self._last_octave)
        )
        areas, log_areas = _all_nodes(bits)
        return areas[first : last + 1], log_areas[first : last + 1]

    def _at_station(self, row: int, areas: Array) -> tuple[Array, Array, Array]:
        """x, depth and discharge at the station of a row, for areas per metre of scale."""
        cell = self._stations[row]
        curve, log_areas = self.curves[row], np.log(areas)
        depth, discharge = (
            areas * np.exp(np.interp(log_areas, curve.log_area, own - curve.log_area))
            for own in (curve.log_depth, curve.log_discharge)
        )
        return np.full(len(areas), self.x[cell]), depth, discharge * self.scale[cell]

    def _group_cells(self) -> NDArray[np.int64]:
        """The row of each cell: a new one wherever the flow for a given area has changed enough."""
        surface, reads = self.hydraulics.surface, self.hydraulics.reads
        if "distance" in reads:
            return np.arange(len(self.x))
        traits = [(surface.slope_at(self.x), 0.5)]
        for depth in _PROBE_DEPTHS + (_FLOOD_DEPTHS if surface.subsections(self.x, _ONE) else ()):
            area, perimeter, top_width = surface.section(self.x, depth, _ONE)
            traits += [(area / perimeter, 2 / 3), (area / top_width, 2 / 3)]
            if "discharge" in reads:
                traits.append((top_width, 1.0))
        varying = [
            power * np.log(trait)
            for trait, power in traits
            if isinstance(trait, np.ndarray) and trait.ndim
        ]
        if not varying:
            return np.zeros(len(self.x), dtype=np.int64)
        change = np.abs(np.diff(varying)).max(axis=0)
        band = np.append(0, change.cumsum()) // _GROUP_TOLERANCE
        return np.append(0, (np.diff(band) > 0).cumsum())


shared_rating = Shelf(Rating, lambda rating: 2 * rating.velocity.nbytes).table_of


@functools.cache
def _all_nodes(bits: int) -> tuple[Array, Array]:
    octaves = 2.0 ** np.arange(_LOWEST_OCTAVE, _HIGHEST_OCTAVE + 1)
    areas = np.outer(octaves, 1 + np.arange(1 << bits) / (1 << bits)).ravel()
    return areas, np.log(areas)
