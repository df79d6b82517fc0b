"""Lays out an infiltration law's numbers as records, and compiles the law to read them."""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np

from overland.base.errors import refusing_uncompilable
from overland.core.infiltration import Infiltration


class Soil:
    """The soil under the cells of one surface."""

    def __init__(self, law: Infiltration, cells: int) -> None:
        constants = law.constants() or {"unused": 0.0}
        state = {"infiltrated": 0.0, "standing": 0.0, **law.initial_state()}
        self.constants = np.array([tuple(constants.values())], dtype=_record(tuple(constants)))
        self.state = np.array([tuple(state.values())], dtype=_record(tuple(state))).repeat(cells)
        """One record for each cell."""
        self.capacity, self.update = _compile(law, self.constants.dtype, self.state.dtype)
        """Addresses of the compiled law. `update` is 0 if the law needs none."""


@functools.cache
def _record(names: Iterable[str]) -> np.dtype[Any]:
    return np.dtype([(name, np.float64) for name in names], align=True)


def _compile(law: Infiltration, *records: np.dtype[Any]) -> tuple[int, int]:
    from overland.compiled import address_of  # loads numba

    with refusing_uncompilable(law.name, key="infiltration"):
        capacity = address_of(law.capacity, *records, float, float, float)
        if not law.needs_update:
            return capacity, 0
        return capacity, address_of(law.update, *records, float, float, returns=False)
