"""Fits a size of a section, such as its area, as parabolas in depth that a kernel can invert.

A sheet or a trapezoid is exactly one parabola. Other shapes are halved until the parabolas fit.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland import Array

Size = Callable[[Array, Array], Array | float]
"""Of x and depth."""

_PROBES = np.array([0.0, 1.0, 2.0, 2.0**-16, 2.0**-7, 0.125, 64.0])
_OCTAVES = np.append(0.0, 2.0 ** np.arange(-20, 7))
_FIFTHS = np.array([1e-9, 0.5, 1.0, 0.25, 0.75])  # just above the foot, where a width may jump
_HALVINGS = 16
_EXACT = 1e-9


class Pieces(NamedTuple):
    table: Array
    """[piece, (depth, value, gradient, curvature)]."""
    first: NDArray[np.int64]
    last: NDArray[np.int64]
    """Of the pieces of each station."""


def fit_pieces(size: Size, x: Array, tolerance: float, *, rising: bool) -> Pieces:
    """`tolerance` is relative. A `rising` size gets parabolas that never fall."""
    values = _sizes(size, x, np.tile(_PROBES, (len(x), 1)))
    table = np.zeros((len(x), 4))
    table[:, 1] = values[:, 0]
    table[:, 3] = (values[:, 2] + values[:, 0]) / 2 - values[:, 1]
    table[:, 2] = values[:, 1] - values[:, 0] - table[:, 3]
    table[table < 1e-13 * values[:, 1:2]] = 0.0
    fitted = table[:, 1:2] + (table[:, 2:3] + table[:, 3:] * _PROBES) * _PROBES
    if (np.abs(fitted - values) <= _EXACT * values).all():
        each = np.arange(len(x))
        return Pieces(table, each, each)

    is_prismatic = (np.abs(values - values[0]) <= _EXACT * values).all()
    stations, table = _halved(size, x[:1] if is_prismatic else x, tolerance, rising)
    own = np.zeros(len(x)) if is_prismatic else np.arange(len(x))
    return Pieces(table, stations.searchsorted(own), stations.searchsorted(own, "right") - 1)


def _sizes(size: Size, x: Array, depths: Array) -> Array:
    values = np.empty(depths.shape)
    values[:] = size(x[:, None], depths)
    return values


def _halved(size: Size, x: Array, tolerance: float, rising: bool) -> tuple[Array, Array]:
    """The station of each piece, and the pieces, in order."""
    station = np.arange(len(x)).repeat(len(_OCTAVES) - 1)
    foot, height = np.tile(_OCTAVES[:-1], len(x)), np.tile(np.diff(_OCTAVES), len(x))
    fractions = _FIFTHS.round(6) if rising else _FIFTHS
    done = []
    for halvings in range(_HALVINGS + 1):
        values = _sizes(size, x[station], foot[:, None] + height[:, None] * fractions)
        low, middle, high = values.T[:3]
        bend = 2 * (high + low) - 4 * middle
        if rising:
            bend = bend.clip(low - high, high - low)
        rise = high - low - bend
        fitted = low[:, None] + (rise[:, None] + bend[:, None] * fractions) * fractions
        fits = np.abs(fitted - values).max(axis=1) <= tolerance * high
        fits |= (foot == 0) | (halvings == _HALVINGS)
        done.append(np.column_stack((station, foot, low, rise / height, bend / height**2))[fits])
        station, foot, height = station[~fits].repeat(2), foot[~fits], height[~fits] / 2
        foot, height = np.column_stack((foot, foot + height)).ravel(), height.repeat(2)
        if not len(station):
            break
    pieces = np.concatenate(done)
    pieces = pieces[np.lexsort((pieces[:, 1], pieces[:, 0]))]
    return pieces[:, 0], pieces[:, 1:]
