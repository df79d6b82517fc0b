"""Compiles the plain functions of a KinematicScheme, so that the time loop can call them."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from overland.base.physics import Array
from overland.compiled import address_of, rows_at
from overland.routing.kinematic.arrays import ROWS, STEP, Scheme, SchemeCells

Advance = Callable[[SchemeCells, Any], float]
Outlet = Callable[[Array], float]


def compile_scheme(
    advance: Advance, outlet: Outlet, courant: float, ghosts: int, parameters: tuple[str, ...]
) -> Scheme:
    on_block, on_discharges, step = _by_pointer(advance, outlet, parameters)
    return Scheme(
        address_of(on_block, np.ndarray, step),
        address_of(on_discharges, np.ndarray, int),
        float(courant),
        ghosts,
    )


@functools.cache
def _by_pointer(advance: Advance, outlet: Outlet, parameters: tuple[str, ...]) -> tuple[Any, ...]:
    """The two functions as they are called by address, and the record of a step."""

    def advance_block(pointer: Any, step: Any) -> float:
        block = rows_at(pointer, ROWS, step.count)
        area, discharge, celerity, supply, loss, first, second, third = block
        cells = SchemeCells(area, discharge, celerity, supply, loss, (first, second, third))
        return advance(cells, step)

    def outlet_of(pointer: Any, count: int) -> float:
        return outlet(rows_at(pointer, 1, count)[0])

    own = [(name, "f8") for name in parameters]
    return advance_block, outlet_of, np.dtype([*STEP.descr, *own], align=True)
