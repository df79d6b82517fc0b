"""A reach as the compiled losses and bookkeeping see it: one record of numbers and addresses."""

import ctypes
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.core.hydraulics.reach import Reach

_OF_CELLS = ("held", "loss", "soaked", "extremes", "lengths", "widths", "rain_widths")
_ARRAYS = ("ledger", "evaporating", *_OF_CELLS)
_SOIL = ("constants", "state", "state_bytes", "capacity", "update")
_OF_SURFACE = ("depression_storage", "interception", "canopy_cover")
GROUND = np.dtype(
    [(name, np.int64) for name in ("cells", "handover", *_ARRAYS, *_SOIL)]
    + [(name, np.float64) for name in ("plan_area", "leakage", *_OF_SURFACE)],
    align=True,
)
_arrays_of, _keys_of = (
    operator.attrgetter("entries", *_ARRAYS[1:]),
    operator.attrgetter(*_OF_SURFACE),
)


def grounds_of(reaches: Sequence[Reach]) -> NDArray[Any]:
    """A record for each reach, which the losses and the bookkeeping take as their `ground`.

    The records point into the arrays of the reaches, so keep the reaches for as long.
    """
    return np.array([_record(reach) for reach in reaches], dtype=GROUND)


def _record(reach: Reach) -> tuple[float, ...]:
    soil = (0,) * len(_SOIL)
    if (own := reach.soil) is not None:
        arrays = (_address(records.view(np.float64)) for records in (own.constants, own.state))
        soil = (*arrays, own.state.itemsize, own.capacity, own.update)
    return (
        len(reach.x),
        0 if reach.handover is None else _address(reach.handover),
        *map(_address, _arrays_of(reach)),
        *soil,
        reach.plan_area,
        reach.leakage,
        *_keys_of(reach.surface),
    )


def _address(array: Array) -> int:
    """`array.ctypes.data`, in a third of the time."""
    return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
