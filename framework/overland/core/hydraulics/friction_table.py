"""A friction law as a table that a kernel can read, for flow at any friction slope."""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import GRAVITY, Array
from overland.core.hydraulics.normal_flow import OF_SPEED, Hydraulics
from overland.core.hydraulics.shared_tables import Shelf
from overland.core.surface import Surface

_DEPTH_OCTAVES, _FLOW_OCTAVES = (-20, 6), (-32, 8)
_DEPTHS_AN_OCTAVE, _DEPTHS_AN_OCTAVE_IF_BENT, _FLOWS_AN_OCTAVE = 4, 32, 8
_SHARP_BEND = 0.02  # in the second difference of log R
_LEAST_POWER = 0.1
_PROBE_DEPTHS = np.array([1e-3, 0.03, 0.3, 10.0])
_PROBE_FLOWS = np.array([1e-5, 3e-3, 0.1, 10.0])
_STATIONS = np.linspace(0, 1, 33)
_SAME, _ALIKE = 1e-9, 0.01  # in log f, for laws that ignore the speed, and for those that read it


class FrictionTable:
    """The factor f at some stations x of a surface, against log depth and log V R.

    Then S_f = f V |V| / (8 g R). Read the table bilinearly, and extend it in straight lines. An
    axis on which f does not depend has one entry. Where a law's f drops so fast that S_f would
    grow more slowly than V^0.1, f is raised, so that one slope has one velocity.
    """

    def __init__(self, hydraulics: Hydraulics, x: Array) -> None:
        self._hydraulics = hydraulics
        with np.errstate(all="ignore"):
            self.row: NDArray[np.int64] = self._group(x)
            """Of each station. Neighbours with the same friction share one."""
            if self.row[-1]:
                firsts = np.flatnonzero(np.diff(self.row, prepend=-1))
                x = x[firsts + np.diff(firsts, append=len(x)) // 2]
            x = x[: self.row[-1] + 1, None, None]

            self.log_depth = _axis(*_DEPTH_OCTAVES, _DEPTHS_AN_OCTAVE)
            """Evenly spaced, of m."""
            self.log_radius = self._log_radius(x)
            """[row, depth], of m."""
            rises = self.log_radius[:, 1:] - self.log_radius[:, :-1]
            if np.abs(rises[:, 1:] - rises[:, :-1]).max() > _SHARP_BEND:
                self.log_depth = _axis(*_DEPTH_OCTAVES, _DEPTHS_AN_OCTAVE_IF_BENT)
                self.log_radius = self._log_radius(x)
            self.log_flow = _axis(*_FLOW_OCTAVES, _FLOWS_AN_OCTAVE)
            """Evenly spaced, of V R in m²/s."""
            self.log_factor: Array = self._tabulate(x)
            """[row, depth, flow]."""

    @staticmethod
    def shared(hydraulics: Hydraulics, x: Array) -> "FrictionTable":
        """A table that like surfaces and earlier runs may hold too, so leave it unchanged."""
        return _SHELF.table_of(hydraulics, x)

    def _log_factor(self, x: Array, depth: Array, flow: Array) -> Array:
        """By way of the friction slope, which allows for a section in several parts."""
        area, perimeter, _ = self._hydraulics.surface.section(x, depth, flow)
        slope = self._hydraulics.friction_slope(x, flow * perimeter, depth)
        return np.log(slope * (8 * GRAVITY * (area / perimeter) ** 3 / flow**2))

    def _log_radius(self, x: Array) -> Array:
        depth = np.exp(self.log_depth) + 0 * x[:, 0]
        area, perimeter, _ = self._hydraulics.surface.section(x[:, 0], depth, depth)
        return np.log(area / perimeter)

    def _group(self, x: Array) -> NDArray[np.int64]:
        x, depth = x[:, None] + 0 * _PROBE_DEPTHS, _PROBE_DEPTHS + 0 * x[:, None]
        area, perimeter, _ = self._hydraulics.surface.section(x, depth, depth)
        traits = np.hstack((self._log_factor(x, depth, _PROBE_FLOWS), np.log(area / perimeter)))
        changes = np.fmax.reduce(np.abs(traits[1:] - traits[:-1]), axis=1, initial=0.0)
        if changes.max(initial=0.0) < _SAME:
            return np.zeros(len(x), dtype=np.int64)
        tolerance = _ALIKE if self._hydraulics.reads & OF_SPEED else _SAME
        bands = np.append(0, changes.clip(max=1).cumsum()) // tolerance
        return np.append(0, (np.diff(bands) > 0).cumsum())

    def _tabulate(self, x: Array) -> Array:
        depths, flows = np.exp(self.log_depth)[:, None], np.exp(self.log_flow)
        if not self._hydraulics.reads & OF_SPEED:
            return self._mended(self._log_factor(x, depths + 0 * x, np.ones(1)))
        table = self._log_factor(x, _PROBE_DEPTHS[:, None], flows)
        if np.abs(table - table[:, :1]).max() < _SAME and self._reads_only_reynolds():
            table = table[:, :1].copy()
        else:
            table = np.array([self._log_factor(own, depths, flows) for own in x])
        tilt = (2 - _LEAST_POWER) * self.log_flow
        return np.asarray(np.maximum.accumulate(self._mended(table) + tilt, axis=2) - tilt)

    def _reads_only_reynolds(self) -> bool:
        return not self._hydraulics.reads & {"depth", "hydraulic_radius", "velocity"}

    def _mended(self, table: Array) -> Array:
        """The table reaches flows that cannot occur, where a law may give no number."""
        for axis in (2, 1):
            if np.isfinite(table).all():
                return table
            table = np.apply_along_axis(_bridged, axis, table)
        if not np.isfinite(table).all():
            name = self._hydraulics.surface.friction.name
            raise InputError(
                f"'{name}' gives no friction factor above 0 on some of this surface. A law that "
                "reads the slope may need a falling bed, so use one such as manning.",
                key="friction",
            )
        return table


_SHELF = Shelf(FrictionTable, lambda table: table.log_factor.nbytes + 10_000)


def require_tabulable(surface: Surface) -> None:
    """Refuse a surface whose area does not fix its depth, or which has no friction on the level."""
    x = np.array([[0.0], [surface.length]])
    slow, fast = (surface.section(x, _PROBE_DEPTHS, flow).area for flow in _PROBE_FLOWS[[0, -1]])
    if (slow != fast).any():
        raise InputError(
            "the width of this flow depends on its discharge, which only a kinematic wave allows. "
            'Fix the width, as with path_width, or set solver.type = "finite-volume".'
        )
    if not surface.falls:
        FrictionTable(Hydraulics(surface, viscosity=1e-6), _STATIONS * surface.length)


def _bridged(line: Array) -> Array:
    known = np.flatnonzero(np.isfinite(line))
    return np.interp(np.arange(len(line)), known, line[known]) if len(known) else line


@functools.cache
def _axis(first: int, last: int, an_octave: int) -> Array:
    return np.arange(first * an_octave, last * an_octave + 1, dtype=np.float64) * (
        math.log(2) / an_octave
    )
