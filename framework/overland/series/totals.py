"""Turns a running total into the amount of each row."""

import itertools

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.series.readings import Readings

_RESET_BELOW = 0.5  # of the total before it
_NOISE = 0.1


def increments_of(found: Readings, *, from_zero: bool) -> Readings:
    """The rise since the row before. The first total is a baseline unless it counts `from_zero`."""
    totals = found.values
    if (dropouts := _dropouts(totals)).any():
        line = found.line(dropouts.argmax())
        note = f"A total that drops for one row and returns is left out, as on line {line}."
        found, totals = found.take(~dropouts).noting(note), totals[~dropouts]
    before = np.concatenate((totals[:1], totals[:-1]))
    fall, jitter = before - totals, 0.02 * np.ptp(totals)
    resets = (fall > 0) & (totals <= _RESET_BELOW * before) & (totals >= 0)
    resets &= (fall > jitter) | _stays_down(totals)
    unclear = ~resets & (fall > np.maximum(_NOISE * np.abs(before), jitter))
    if unclear.any():
        row = int(unclear.argmax())
        raise InputError(
            f"the running total falls from {before[row]:g} to {totals[row]:g}, which is neither a "
            "reset to zero nor noise. Correct it, or if each row has its own amount set "
            'kind = "increment".',
            line=found.line(row),
        )
    rises = np.empty_like(totals)
    starts = np.concatenate(([0], np.flatnonzero(resets), [len(totals)])).tolist()
    for first, last in itertools.pairwise(starts):
        base = 0.0 if first or from_zero else totals[0]
        rises[first:last] = np.diff(np.maximum.accumulate(np.append(base, totals[first:last])))
    if (refilled := resets & (totals > 0)).any() and found.kind != "tips":
        row = int(refilled.argmax())
        found = found.noting(
            f"Where the total restarts above zero, the new total counts as fallen since the row "
            f"before, as {totals[row]:g} does on line {found.line(row)}."
        )
    if (sinks := (fall > 0) & ~resets).any():
        found = found.noting(
            f"The total sinks a little, as on line {found.line(sinks.argmax())}. Nothing counts "
            "until it passes its earlier height."
        )
    return attrs.evolve(found, values=rises)


def _dropouts(totals: Array) -> NDArray[np.bool_]:
    """Rows at which a total falls away and comes straight back, by far more than it ever rises."""
    found = np.zeros(len(totals), dtype=bool)
    found[1:-1] = (totals[1:-1] <= _RESET_BELOW * totals[:-2]) & (totals[2:] >= totals[:-2])
    found[1:-1] &= totals[:-2] > 0
    rises = np.diff(totals)[~found[:-1]]
    found[1:] &= totals[:-1] > 2 * rises.max(initial=0)
    return found


def _stays_down(totals: Array) -> NDArray[np.bool_]:
    """Rows of zero that a second zero follows, which noise about zero seldom gives."""
    return np.asarray((totals == 0) & (np.append(totals[1:], 0) == 0))
