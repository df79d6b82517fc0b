"""Works out the span of time that each row of a series covers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.series.readings import Readings

LONGEST_TIP = 3600.0
"""s. A tip is spread back to the one before it, but over no more than this."""

_JITTER = 0.02
_LEAST_REGULAR_SHARE = 0.75


class Spans(NamedTuple):
    starts: Array
    ends: Array
    usual: float | None
    """The interval of a regular record."""
    holes: NDArray[np.bool_]
    """For each row but the last, whether rows are absent after it that should be there."""
    open_ended: bool
    """Whether the end of the last row is assumed."""


def spans_of(found: Readings, *, bridge: bool) -> Spans:
    """With `bridge`, a row reaches to its neighbour however far away that is."""
    times, at_end = found.times.seconds, found.stamp == "end"
    steps = np.diff(times)
    usual, local, holes = _rhythm(found, steps)
    if found.durations is not None:
        lengths, holes = found.durations, np.zeros(len(steps), dtype=bool)
        if found.kind == "rate":
            _require_apart(found, lengths[1:] if at_end else lengths[:-1], steps)
        edge, reach = (lengths[0], lengths[1:]) if at_end else (lengths[-1], lengths[:-1])
        reach = np.minimum(reach, steps)
    else:
        if not len(steps) and found.interval is None:
            raise InputError(
                "one row does not show how long it lasts. Add a row, or set interval.",
                key="interval",
            )
        edge = found.interval or local[0 if at_end else -1]
        if bridge:
            reach = steps
        elif found.interval is not None:
            reach = np.where(steps > (1 + _JITTER) * found.interval, found.interval, steps)
        elif found.kind == "tips" or (usual is None and _leaves_out_dry_rows(found)):
            longest = _longest_reach(found, steps) if usual is None else max(usual, LONGEST_TIP)
            reach, edge = np.minimum(steps, longest), min(edge, longest)
        else:
            reach = np.where(holes, local, steps) if found.times.dated else steps
    whole = reach == steps  # such rows must meet exactly
    if at_end:
        starts = np.append(times[0] - edge, np.where(whole, times[:-1], times[1:] - reach))
        return Spans(starts, times, usual, holes, open_ended=False)
    ends = np.append(np.where(whole, times[1:], times[:-1] + reach), times[-1] + edge)
    return Spans(times, ends, usual, holes, found.durations is None and found.interval is None)


def grid_of_wet_rows(found: Readings) -> float | None:
    """The interval of a short dated list with no dry row, whose long steps must be dry spells."""
    steps = np.diff(found.times.seconds).round(3)
    if not found.times.dated or len(steps) < 3 or not (found.values > 0).all():
        return None
    least = float(steps.min())
    is_grid = least > 0 and not (steps % least).any() and np.mean(steps == least) >= 0.4
    return least if is_grid and steps.max() > max(12 * least, 3 * 3600) else None


def _rhythm(found: Readings, steps: Array) -> tuple[float | None, Array, NDArray[np.bool_]]:
    """The usual step if the record is regular, the step in force at each row, and the holes."""
    none = np.zeros(len(steps), dtype=bool)
    if not len(steps):
        return found.interval, steps, none
    if found.interval is not None:
        holes = steps > 1.5 * found.interval
        has_dry_rows = found.dry_rows
        if has_dry_rows is None:
            has_dry_rows = found.kind != "tips" and (holes.mean() <= 0.25 or _has_zeros(found))
        return found.interval, np.full(len(steps), found.interval), holes & has_dry_rows
    sizes, counts = np.unique(steps.round(3), return_counts=True)
    mode = float(sizes[counts.argmax()])
    # A logger may be set to another interval part way, so three equal steps also set the pace.
    steady = np.abs(steps - mode) <= _JITTER * mode
    equal = np.abs(np.diff(steps)) <= _JITTER * steps[1:]
    thrice = np.flatnonzero(equal[1:] & equal[:-1])
    steady[np.concatenate((thrice, thrice + 1, thrice + 2))] = True
    regular = steady.mean() >= _LEAST_REGULAR_SHARE and steady.sum() >= 3
    if not steady.any() or not (regular or found.dry_rows):
        return None, steps, none
    latest = np.maximum.accumulate(np.where(steady, np.arange(len(steps)), steady.argmax()))
    local = steps[latest]
    if found.kind == "tips" and not _has_zeros(found):
        return None, steps, none
    return mode, local, steps > 1.5 * local


def _has_zeros(found: Readings) -> bool:
    return bool(np.mean(found.values[1:] == 0) >= 0.01)


def _leaves_out_dry_rows(found: Readings) -> bool:
    """A long dated list of amounts, of which none is nought, can only have left dry times out."""
    is_list = found.kind == "increment" and found.times.dated and len(found.values) >= 10
    return is_list and not _has_zeros(found)


def _longest_reach(found: Readings, steps: Array) -> float:
    least = float(steps.min())
    on_a_grid = found.kind != "tips" and least >= 300 and not (steps % least).any()
    return least if on_a_grid else LONGEST_TIP


def _require_apart(found: Readings, lengths: Array, steps: Array) -> None:
    if (overlap := lengths > steps + 1e-3).any():
        raise InputError(
            "this row's interval overlaps that of the row before. Correct one.",
            line=found.line(overlap.argmax() + 1),
        )
