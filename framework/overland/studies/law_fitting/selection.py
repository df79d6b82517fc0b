"""Picks the measurements that meet a user's conditions."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from overland.base import units
from overland.base.errors import InputError, listing
from overland.base.parameters import Parameter, read_list
from overland.base.physics import Array
from overland.studies.law_fitting import columns, measurements
from overland.studies.law_fitting.columns import Columns
from overland.studies.law_fitting.measurements import Measurements

_SLACK = 1e-9


def rows_where(rows: Columns, name: str, wanted: Any) -> NDArray[np.bool_]:
    """The rows in which a column has a value, or lies in a span."""
    cells = rows.text(name)
    if isinstance(wanted, str):
        alike = np.char.lower(cells) == wanted.strip().lower()
        if name not in columns.UNITS and alike.any():
            return np.asarray(alike)
        if not any(character.isdigit() for character in wanted):
            raise _none_match(name, f"It has {listing(dict.fromkeys(cells.tolist()), most=12)}.")
    if name in columns.UNITS:
        return _within(name, rows.numbers(name), wanted, columns.UNITS[name])
    return _within(name, rows.numbers(name), wanted, rows.units_of(name) or "1", to_si=True)


def flows_where(flows: Measurements, name: str, wanted: Any) -> NDArray[np.bool_]:
    """The same for what was computed. `flow` is "concentrated" or "sheet"."""
    if name != "flow":
        return _within(name, flows.quantity(name), wanted, measurements.UNITS[name])
    if wanted not in ("concentrated", "sheet"):
        raise InputError(f"must be concentrated or sheet, not {wanted!r}.", key="where.flow")
    chosen = flows.concentrated == (wanted == "concentrated")
    if not chosen.any():
        raise _none_match(name, f"None of the flows is {wanted}.")
    return np.asarray(chosen)


def _within(
    name: str, values: Array, wanted: Any, own_units: str, *, to_si: bool = False
) -> NDArray[np.bool_]:
    def read(limit: Any) -> float | None:
        if limit is None or limit == "":
            return None
        number = Parameter(units=own_units).number(limit)
        has_units = isinstance(limit, str) and units.split_quantity(limit)[1]
        return number * units.parse_unit(own_units).factor if to_si and has_units else number

    if isinstance(wanted, str) and ".." in wanted:
        wanted = [limit.strip() for limit in wanted.split("..")]
    span = wanted if isinstance(wanted, list | tuple) else (wanted, wanted)
    try:
        low, high = read_list(span, read, size=2)
    except InputError as error:
        raise InputError(error.message, key=f"where.{name}") from None
    low = -math.inf if low is None else low - _SLACK * abs(low)
    high = math.inf if high is None else high + _SLACK * abs(high)
    chosen = (values >= low) & (values <= high)
    if not chosen.any():
        known = values[~np.isnan(values)]
        held = f"{known.min():.4g} to {known.max():.4g}" if len(known) else "nothing"
        raise _none_match(name, f"It holds {held} in SI, which is what a bare number means.")
    return np.asarray(chosen)


def _none_match(name: str, found: str) -> InputError:
    return InputError(f"no measurement meets this. {found}", key=f"where.{name}")
