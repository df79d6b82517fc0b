"""Puts the rows of a series in order, and takes the missing-value codes out of them."""

import attrs
import numpy as np

from overland.base.errors import InputError, listing
from overland.base.physics import Array
from overland.series.infer_units import Measure
from overland.series.readings import Readings

_NINES = (99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999)
_CODES = (*_NINES, 6999, 7999, 8888, 9998, 32767, 65535)
_NEGATIVE_CODES = (-9, -9.9, -9.99, -9.999, -99, -99.9, -888, -32768, *(-code for code in _CODES))
_DOUBTFUL_CODES = (99, 99.9)
_FILL_VALUES = 1e19  # netCDF's and the climate models' are beyond this


def without_codes(
    found: Readings, given: tuple[float, ...] | None, measure: Measure, quantity: str
) -> Readings:
    """NaN in place of the user's codes and the usual ones."""
    values = found.values
    coded = np.isin(values, (*(given or ()), *_NEGATIVE_CODES)) | (np.abs(values) > _FILL_VALUES)
    if given != ():
        suspect = np.isin(values, _CODES + _DOUBTFUL_CODES)
        plain = np.flatnonzero(~suspect & ~coded & ~np.isnan(values))
        if len(plain) and (quantity == "discharge" or found.kind in ("cumulative", "tips")):
            # A hydrograph or a running total may pass through 999, but not jump to it.
            rows = np.flatnonzero(suspect)
            after = plain.searchsorted(rows)
            beside = values[plain[np.clip([after - 1, after], 0, len(plain) - 1)]].max(axis=0)
            is_low = values[rows] < 99.95
            suspect[rows] = np.where(is_low, beside > 0, True) & (
                values[rows] > np.where(is_low, 10, 2) * beside
            )
        elif measure.factor * (3600 if measure.is_rate else 1) < 0.01 or quantity == "discharge":
            # 99 mm can fall, though 99 inches cannot.
            stands_out = not measure.is_rate and values[plain].max(initial=0) < 9.9
            suspect &= stands_out | ~np.isin(values, _DOUBTFUL_CODES)
        if suspect.any():
            codes = listing(f"{code:g}" for code in np.unique(values[suspect]))
            found = found.noting(f"{codes} is read as no value. If it is real, set missing = [].")
        coded |= suspect
    if np.isnan(values[~coded]).all():
        raise InputError(
            f"the column '{found.column}' holds no values. Choose another.", key="column"
        )
    return attrs.evolve(found, values=np.where(coded, np.nan, values))


def require_not_negative(found: Readings, quantity: str) -> None:
    if (negative := found.values < 0).any():
        value = found.values[negative][0]
        raise InputError(
            f"{quantity} cannot be {value:g}. Correct it, or if it means no value set "
            f"missing = {value:g}.",
            line=found.line(negative.argmax()),
        )


def in_order(found: Readings, merge: str) -> Readings:
    """Rows at strictly rising times. Those that share one `merge` by "sum", "last" or "mean"."""
    steps = np.diff(found.times.seconds)
    if (steps > 0).all():
        return found
    if (steps <= 0).all() and steps.any():  # newest first
        found = found.take(slice(None, None, -1))
    found = _without_repeats(found, keep_twins=merge == "sum")
    times = found.times.seconds
    if (back := np.diff(times) < 0).any():
        raise _disorder(found, int(back.argmax()) + 1, "is earlier than that of the row before")
    firsts = np.flatnonzero(np.diff(times, prepend=-np.inf) > 0)
    if len(firsts) == len(times):
        return found
    twin = int((np.diff(times) == 0).argmax()) + 1
    if merge == "refuse":
        raise _disorder(found, twin, "is that of the row before, with another value")
    merged = found.take(np.append(firsts[1:], len(times)) - 1)
    if merge == "last":
        return merged
    known = np.add.reduceat(~np.isnan(found.values), firsts, dtype=float)
    values = np.add.reduceat(np.nan_to_num(found.values), firsts)
    values = np.where(known > 0, values / (np.maximum(known, 1) if merge == "mean" else 1), np.nan)
    if found.kind != "tips" and found.durations is None:
        done = "averaged" if merge == "mean" else "added"
        merged = merged.noting(f"Rows that share a time are {done}, as on line {found.line(twin)}.")
    if found.durations is not None:
        merged = attrs.evolve(merged, durations=np.maximum.reduceat(found.durations, firsts))
    return attrs.evolve(merged, values=values)


def _without_repeats(found: Readings, *, keep_twins: bool) -> Readings:
    """Downloads that overlap repeat their rows. Two tips in one second are no repeat."""
    times = found.times.seconds
    latest: Array = np.maximum.accumulate(np.concatenate(([-np.inf], times[:-1])))
    pairs = np.stack([times, np.nan_to_num(found.values, nan=-np.inf)], axis=1)
    order = np.lexsort(pairs.T[::-1])
    repeated = np.zeros(len(times), dtype=bool)
    repeated[order[1:]] = (pairs[order[1:]] == pairs[order[:-1]]).all(axis=1)
    if keep_twins:
        repeated &= (times < latest) | (np.diff(times, prepend=np.inf) > 0)
    if not repeated.any():
        return found
    note = (
        f"Rows that repeat earlier ones are left out, as on line {found.line(repeated.argmax())}."
    )
    return found.take(~repeated).noting(note)


def _disorder(found: Readings, row: int, fault: str) -> InputError:
    remedy = "Correct it, or sort the rows."
    back = found.times.seconds[row - 1] - found.times.seconds[row]
    if found.times.dated and found.times.offsets is None and back <= 3600:
        remedy += ' If the clock went back in autumn, set its zone, as time_zone = "Europe/Berlin".'
    return InputError(f"this row's time {fault}. {remedy}", line=found.line(row))
