"""The records that a soil keeps for its cells, as the compiled losses reach them."""

from typing import Any

from overland.compiled import floats_at, inline

_INFILTRATED, _STANDING = 0, 1  # the entries that begin every record


@inline
def state_of(ground: Any, cell: int) -> int:
    """The address of the record for one cell."""
    return int(ground.state + cell * ground.state_bytes)


@inline
def record_intake(ground: Any, cell: int, taken: float, standing: float) -> None:
    """Both are depths, in m."""
    state = floats_at(state_of(ground, cell), 2)
    state[_INFILTRATED] += taken
    state[_STANDING] = standing


@inline
def are_alike(ground: Any, cell: int, other: int) -> bool:
    """Whether two cells have the same soil, water in depressions, width and rain."""
    size = ground.state_bytes >> 3
    states = floats_at(ground.state, size * ground.cells)
    for entry in range(size):
        if states[cell * size + entry] != states[other * size + entry]:
            return False
    held, widths = floats_at(ground.held, ground.cells), floats_at(ground.widths, ground.cells)
    catch = floats_at(ground.rain_widths, ground.cells)
    return bool(
        held[cell] == held[other] and widths[cell] == widths[other] and catch[cell] == catch[other]
    )


@inline
def copy_state(ground: Any, cell: int) -> None:
    """Give the record of one cell to all below it."""
    size = ground.state_bytes >> 3
    states = floats_at(ground.state, size * ground.cells)
    for entry in range(size):
        for below in range(cell + 1, ground.cells):
            states[below * size + entry] = states[cell * size + entry]
