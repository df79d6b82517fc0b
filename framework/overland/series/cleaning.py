"""Puts the rows of a series in order, and takes the missing-value codes out of them."""

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError, listing
from overland.base.physics import Array
from overland.series.hints import SeriesFile
from overland.series.infer_units import Measure
from overland.series.readings import Readings

_NINES = (99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999)
_CODES = (*_NINES, 6999, 7999, 8888, 9998, 32767, 65535)
_NEGATIVE_CODES = (-9, -9.9, -9.99, -9.999, -99, -99.9, -888, -32768, *(-code for code in _CODES))
_DOUBTFUL_CODES = (99, 99.9)
_FILL_VALUES = 1e19  # netCDF's and the climate models' are beyond this


def without_codes(found: Readings, hints: SeriesFile, measure: Measure, quantity: str) -> Readings:
    """NaN in place of the user's codes and the usual ones."""
    values = found.values
    coded = _among(values, _NEGATIVE_CODES) | (np.abs(values) > _FILL_VALUES)
    for code in hints.missing_codes(float):  # which may have been copied with six figures
        exact = values == code
        coded |= exact if exact.any() else np.isclose(values, code, rtol=5e-6, atol=0)
    if hints.missing != ():
        suspect = _among(values, _CODES + _DOUBTFUL_CODES) & ~coded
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
            suspect &= stands_out | ~_among(values, _DOUBTFUL_CODES)
        if quantity == "discharge":
            suspect |= _negative_code(np.where(coded, np.nan, values))
        if suspect.any():
            codes = listing(f"{code:g}" for code in np.unique(values[suspect]))
            found = found.noting(
                f"{codes} is taken as a code for a missing value, as on line "
                f"{found.line(suspect.argmax())}. If it is real, set missing = []."
            )
        coded |= suspect
    if np.isnan(values[~coded]).all():
        raise InputError(
            f"the column '{found.column}' holds no values. Choose another.", key="column"
        )
    return attrs.evolve(found, values=np.where(coded, np.nan, values))


def _among(values: Array, codes: tuple[float, ...]) -> NDArray[np.bool_]:
    """Codes that were stored in single precision match too."""
    return np.isin(values, (*codes, *np.array(codes, dtype=np.float32).tolist()))


def _negative_code(flows: Array) -> NDArray[np.bool_]:
    """One negative value that recurs amid flow is a code. Noise varies, and stays near nought."""
    rows = np.flatnonzero(flows < 0)
    if len(rows) < 2 or np.ptp(flows[rows]) or not len(others := np.flatnonzero(flows >= 0)):
        return np.zeros(len(flows), dtype=bool)
    after = others.searchsorted(rows)
    beside = flows[others[np.clip([after - 1, after], 0, len(others) - 1)]].min(axis=0)
    return np.asarray(
        (flows < 0) & (np.mean(beside > 0) > 0.5) & (beside.max() > -2 * flows[rows[0]])
    )


def require_not_negative(found: Readings, quantity: str) -> None:
    if (negative := found.values < 0).any():
        value = found.values[negative][0]
        raise InputError(
            f"{quantity} cannot be {value:g}. Correct it, or if it means no value set "
            f"missing = {value:.10g}.",
            line=found.line(negative.argmax()),
        )


def oldest_first(found: Readings) -> Readings:
    steps = np.diff(found.times.seconds)
    is_reversed = (steps[~np.isnan(found.values[1:])] <= 0).all() and steps.sum() < 0
    return found.take(slice(None, None, -1)) if is_reversed else found


def in_order(found: Readings, merge: str) -> Readings:
    """Rows at strictly rising times. Those that share one `merge` by "sum", "last" or "mean"."""
    if (np.diff(found.times.seconds) > 0).all():
        return found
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
    if merge == "last" and found.kind == "cumulative" and len(firsts) < len(times) / 3:
        return merged.noting(
            f"Most rows share their time with another, as on line {found.line(twin)}, and only the "
            "last of each counts. Check `time_column`."
        )
    if merge == "last":
        return merged
    known = np.add.reduceat(~np.isnan(found.values), firsts, dtype=float)
    values = np.add.reduceat(np.nan_to_num(found.values), firsts)
    values = np.where(known > 0, values / (np.maximum(known, 1) if merge == "mean" else 1), np.nan)
    if found.kind != "tips" and found.durations is None:
        done = "averaged" if merge == "mean" else "added"
        merged = merged.noting(
            f"Rows that share a time are {done}, as on line {found.line(twin)}. If they are "
            "repeats, delete them."
        )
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
        f"Rows that repeat earlier ones are left out, as on line {found.line(repeated.argmax())}. "
        + (
            'If each is a tip of the bucket, set kind = "tips".'
            if found.kind == "increment"
            else "Delete them from the file."
        )
    )
    return found.take(~repeated).noting(note)


def _disorder(found: Readings, row: int, fault: str) -> InputError:
    remedy = "Correct it, or sort the rows."
    back = found.times.seconds[row - 1] - found.times.seconds[row]
    if found.times.dated and found.times.offsets is None and 0 < back <= 3600:
        remedy += ' If the clock went back in autumn, set its zone, as time_zone = "Europe/Berlin".'
    else:
        remedy += " If the rows are of several stations, set `station_column`."
    if not back:
        remedy += " If another column holds part of the time, set `time_column`."
    return InputError(f"this row's time {fault}. {remedy}", line=found.line(row))
