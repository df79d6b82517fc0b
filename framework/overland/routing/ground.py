"""A reach as the compiled losses and bookkeeping see it: one record of numbers and addresses."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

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


def grounds_of(reaches: Sequence[Reach]) -> NDArray[Any]:
    """A record for each reach, which the losses and the bookkeeping take as their `ground`.

    The records point into the arrays of the reaches, so keep the reaches for as long.
    """
    return np.array([_record(reach) for reach in reaches], dtype=GROUND)


def _record(reach: Reach) -> tuple[float, ...]:
    soil = (0,) * len(_SOIL)
    if (own := reach.soil) is not None:
        arrays = own.constants.ctypes.data, own.state.ctypes.data
        soil = (*arrays, own.state.itemsize, own.capacity, own.update)
    return (
        len(reach.x),
        0 if reach.handover is None else reach.handover.ctypes.data,
        *(getattr(reach, name).ctypes.data for name in _ARRAYS),
        *soil,
        reach.plan_area,
        reach.leakage,
        *(getattr(reach.surface, name) for name in _OF_SURFACE),
    )
