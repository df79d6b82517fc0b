"""Lists the outflow of a reach step by step, so that a pond can take it from any solver.

A list is an array: the shortest span that an entry may have, the number of entries, and then the
span (s) and volume (m³) of each. Shorter steps share an entry, so the list cannot overflow.
"""

import numpy as np

from overland.base.physics import Array
from overland.compiled import floats_at, inline
from overland.series.steps import Steps

_ENTRIES = 1 << 14
_SIZE = 2 * (_ENTRIES + 3)
_PARTS = 8
_SMOOTH = 1e-3  # of the greatest outflow: a smaller change within a step is left level


def new_list() -> Array:
    return np.zeros(_SIZE)


def begin(entries: Array, span: float) -> None:
    entries[:2] = span / _ENTRIES, 0


@inline
def hand_over(address: int, volume: float, dt: float) -> None:
    entries = floats_at(address, _SIZE)
    last = 2 * int(entries[1])
    if last == 0 or (entries[last] >= entries[0] and last + 2 < _SIZE):
        entries[1] += 1
        last += 2
        entries[last] = entries[last + 1] = 0.0
    entries[last] += dt
    entries[last + 1] += volume


def listed_outflow(entries: Array, start: float, end: float, volume: float) -> Steps:
    """The outflow (m³/s) from `start`. If the router listed none, its `volume` is spread evenly."""
    spans, volumes = entries[2 : 2 + 2 * int(entries[1])].reshape(-1, 2).T
    if not len(spans):
        return Steps(np.array([start]), np.array([volume / (end - start)]))
    times = np.append(start, start + spans[:-1].cumsum())
    firsts = np.flatnonzero((np.diff(times, prepend=-1) > 0) & (times < end))
    spans = np.diff(times[firsts], append=end)
    return _sloping(times[firsts], spans, np.maximum(np.add.reduceat(volumes, firsts), 0) / spans)


def _sloping(times: Array, spans: Array, rates: Array) -> Steps:
    """Each step in parts that rise or fall with its neighbours, and hold the same volume."""
    behind, ahead = np.diff(rates, prepend=rates[0]), np.diff(rates, append=rates[-1])
    change = np.where(np.abs(behind) < np.abs(ahead), behind, ahead) * (behind * ahead > 0)
    is_split = np.abs(change) > _SMOOTH * rates.max()
    kept = np.column_stack([np.ones_like(is_split), *[is_split] * (_PARTS - 1)])
    shares = np.arange(_PARTS) / _PARTS
    parts = rates[:, None] + (change * is_split)[:, None] * (shares + 0.5 / _PARTS - 0.5)
    return Steps((times[:, None] + spans[:, None] * shares)[kept], parts[kept])
