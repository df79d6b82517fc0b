"""A hillslope of any shape in plan and profile."""

import functools
from typing import Any

import attrs
import numpy as np

from overland import Array, InputError, Section, Surface, parameter

Pairs = tuple[tuple[float, float], ...]
Table = float | tuple[float, ...] | Pairs


@attrs.frozen
class _Width:
    """Gives one width of a table its units and bounds."""

    width: float = parameter(units="m", ge=0, le=1e7)


def _read_width(given: Any) -> float:
    try:
        return _Width(given).width
    except InputError as error:
        raise InputError(error.message) from None


def _read_slope(given: Any) -> Any:
    convert = Surface.declarations()["slope"].convert
    assert convert is not None
    return convert(given)


def _read_table(read: Any, given: Any) -> Any:
    """One value, a list with a value for each band, or pairs of fraction and value."""
    if not isinstance(given, list | tuple | np.ndarray):
        return read(given)
    is_pair = [isinstance(item, list | tuple | np.ndarray) for item in given]
    if not any(is_pair) and is_pair:
        return tuple(read(item) for item in given)
    if not (is_pair and all(is_pair) and all(len(pair) == 2 for pair in given)):
        raise InputError(
            "must be one value, a list of values for equal bands, or a list of pairs of "
            "[fraction of the length, value]."
        )
    fractions = [fraction for fraction, _ in _read_slope([(pair[0], 0.0) for pair in given])]
    return tuple(zip(fractions, (read(pair[1]) for pair in given), strict=True))


def _corners(table: Table) -> tuple[Array, Array]:
    """Fractions of the length from 0 to 1, and the values that straight lines join there."""
    values = np.atleast_1d(np.array(table, dtype=float))
    if values.ndim == 1:
        return np.linspace(0, 1, len(values) + 1).repeat(2)[1:-1], values.repeat(2)
    return np.r_[0, values[:, 0], 1], np.r_[values[0, 1], values[:, 1], values[-1, 1]]


def _value_at(table: Table, fraction: Array) -> Array | float:
    if not isinstance(table, tuple):
        return table
    values = np.array(table)
    if values.ndim == 2:
        return np.asarray(np.interp(fraction, *values.T))
    return values.take(np.asarray(fraction * len(values)).astype(np.intp), mode="clip")


def _integral(table: Table, fraction: Array) -> Array:
    """∫ value d(fraction), from the top."""
    corners, values = _corners(table)
    whole = np.append(0, (np.diff(corners) * (values[1:] + values[:-1]) / 2).cumsum())
    before = corners.searchsorted(fraction, side="right").clip(1) - 1
    rest = (fraction - corners[before]) * (values[before] + _value_at(table, fraction)) / 2
    return np.asarray(whole[before] + rest)


_read_widths = functools.partial(_read_table, _read_width)


@attrs.frozen
class Hillslope(Surface):
    """Sheet flow on ground whose width and slope change on the way down.

    Each of `width`, `flow_width` and `slope` is one value; or a list of values for bands of equal
    length, from the top down; or pairs of fraction of the length and value, linear between them.
    Rain falls and soaks in over `width`. Flowing water runs and soaks in over `flow_width`.
    """

    name = "hillslope"
    source = "The converging section of the Colorado State University facility, for any shape"

    length: float = parameter(units="m", ge=1e-3, le=1e6, doc="Length along the flow.")
    width: Table = parameter(
        units="m", ge=0, le=1e7, convert=_read_widths, doc="Width of the ground, or a table of it."
    )
    flow_width: Table | None = parameter(
        default=None,
        units="m",
        ge=0,
        le=1e7,
        convert=_read_widths,
        doc="Width that the flow covers, or a table of it; by default, and at most, `width`.",
    )
    slope: Table | None = parameter(  # type: ignore[assignment]
        default=None,
        units="1",
        ge=-1,
        le=1,
        convert=functools.partial(_read_table, _read_slope),
        kw_only=True,
        doc="Fall over run, or a table of it.",
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        for key, table in (("width", self.width), ("flow_width", self.flow_width)):
            if table is not None and _corners(table)[1].min() <= 0:
                raise InputError(
                    'must be above 0 everywhere. For a tip, give a small width, such as "1 cm".',
                    key=key,
                )

    def width_at(self, x: Array) -> Array | float:
        return _value_at(self.width, x / self.length)

    def cell_widths(self, x: Array, edges: Array) -> Array:
        fractions = edges / self.length
        spans = np.diff(fractions)
        widths = np.full(len(x), self.width_at(x))
        np.divide(np.diff(_integral(self.width, fractions)), spans, widths, where=spans > 0)
        return widths

    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        width = self.width_at(x)
        if self.flow_width is not None:
            width = np.minimum(width, _value_at(self.flow_width, x / self.length))
        return Section(area=width * depth, perimeter=width, top_width=width)

    def slope_at(self, x: Array) -> Array | float:
        return super().slope_at(x) if self.slope is None else _value_at(self.slope, x / self.length)

    def require_fall(self) -> None:
        if self.slope is None:
            super().require_fall()
        elif (least := _corners(self.slope)[1].min()) <= 0:
            raise InputError(
                f"a kinematic wave needs a slope above 0 everywhere, not {least:g}. Give the fall "
                "as a positive number.",
                key="slope",
            )
