"""Python values that carry their own units: spans of time, and Pint's quantities.

NumPy turns both into floats by dropping the units, so each is first written out as typed text.
"""

import datetime
from typing import Any

import numpy as np

from overland.base import units
from overland.base.errors import InputError
from overland.base.physics import Array

_SECOND = np.timedelta64(1, "s")


def pint_units(given: Any) -> str | None:
    """The units of a Pint quantity as text, or None for any other value."""
    return f"{given.units:~C}" if hasattr(given, "m_as") else None


def as_typed(given: Any) -> Any:
    """Text such as "90.0 s" for a value with units, or a list of such. Others stay as they are."""
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given[()]
    if isinstance(given, datetime.timedelta):
        return f"{given.total_seconds()!r} s"
    if isinstance(given, np.timedelta64):
        return f"{float(given / _SECOND)!r} s"
    if (own := pint_units(given)) is not None:
        if np.ndim(given.magnitude):
            return [as_typed(item) for item in given]
        return f"{float(given.magnitude)!r} {own}"
    if isinstance(given, np.ndarray) and given.dtype.kind == "m":
        return [as_typed(item) for item in given]
    return given


def floats(given: Any, target: str) -> Array:
    """A new array in `target` units, from numbers in those units or values with their own."""
    if (carried := pint_units(given)) is not None:
        return np.array(units.convert(given.magnitude, carried, target), dtype=float)
    if isinstance(given, list | tuple) and not all(isinstance(x, float | int) for x in given):
        parts = [floats(item, target) for item in given]
        if len({part.shape for part in parts}) > 1:
            raise InputError("has rows that differ in length. Give a regular array.")
        return np.array(parts)
    if isinstance(typed := given if np.ndim(given) else as_typed(given), str):
        number, own = units.split_quantity(typed)
        return np.array(units.convert(number, own or target, target))
    values = np.asarray(given)
    if values.dtype.kind == "m":
        return np.array(units.convert(values / _SECOND, "s", target))
    if values.dtype.kind in "OU" and values.ndim:
        return floats(list(values), target)
    if values.dtype.kind not in "fiu":
        raise InputError(f"must be numbers in {target} or text with units, not {given!r}.")
    return values.astype(float)
