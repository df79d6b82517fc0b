"""Turns a running total into the amount of each row."""

import itertools

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.series.readings import Readings
from overland.series.resets import likely_reset, scheduled_resets

_RESET_BELOW = 0.5  # of the total before it
_NOISE = 0.1


def increments_of(found: Readings, *, from_zero: bool) -> Readings:
    """The rise since the row before. The first total is a baseline unless it counts `from_zero`."""
    totals, reset = found.values, found.reset
    if reset in (None, "never") and (dropouts := _dropouts(totals)).any():
        note = (
            f"The total drops for one row and returns, as on line {found.line(dropouts.argmax())}, "
            'and such rows are left out. If it did restart, set reset = "fall".'
        )
        found, totals = found.take(~dropouts).noting(note), totals[~dropouts]
    before = np.concatenate((totals[:1], totals[:-1]))
    fall, jitter = before - totals, 0.02 * np.ptp(totals)
    is_large = fall > np.maximum(_NOISE * np.abs(before), jitter)
    resets = (fall > 0) & (totals <= _RESET_BELOW * before) & (totals >= 0)
    resets &= (fall > jitter) | _stays_down(totals)
    if reset in ("fall", "never"):
        resets = fall > 0 if reset == "fall" else resets | is_large
    elif schedule := reset or likely_reset(found):
        timed = scheduled_resets(found.times, totals, schedule)
        if reset is None and (hidden := timed & ~resets & (before > 0)).any():
            found = attrs.evolve(found, reset=schedule).noting(
                f'The total is taken to restart by the clock, as with reset = "{schedule}", though '
                f"rain hides that on line {found.line(hidden.argmax())}. If it runs on, set "
                'reset = "never".'
            )
        resets = resets | timed
    if (unclear := ~resets & is_large).any():
        raise _unclear_fall(found, int(unclear.argmax()))
    rises = np.empty_like(totals)
    starts = np.concatenate(([0], np.flatnonzero(resets), [len(totals)])).tolist()
    for first, last in itertools.pairwise(starts):
        base = 0.0 if (reset != "never" if first else from_zero) else totals[first]
        rises[first:last] = np.diff(np.maximum.accumulate(np.append(base, totals[first:last])))
    if (refilled := resets & (totals > 0)).any() and found.kind != "tips" and not found.reset:
        row = int(refilled.argmax())
        found = found.noting(
            f"The total restarts at {totals[row]:g} on line {found.line(row)}, which counts as "
            'fallen since the row before. If the gauge was only emptied, set reset = "never".'
        )
    if (sinks := (fall > 1e-9 * np.abs(before)) & ~resets).any():
        found = found.noting(
            f"The total falls slightly, as on line {found.line(sinks.argmax())}, so nothing counts "
            'until it recovers. If every fall is a restart, set reset = "fall".'
        )
    return attrs.evolve(found, values=rises)


def _unclear_fall(found: Readings, row: int) -> InputError:
    before, after = found.values[row - 1 : row + 1]
    remedy = (
        'Set reset = "fall" if it restarted, reset = "never" if the gauge was partly emptied, or '
        'kind = "increment" if each row has its own amount.'
    )
    if after < 0:
        remedy = f"If it means no value, set missing = {after:.10g}."
    return InputError(
        f"the running total falls from {before:g} to {after:g}, which is neither a reset to zero "
        f"nor noise. {remedy}",
        line=found.line(row),
    )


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
