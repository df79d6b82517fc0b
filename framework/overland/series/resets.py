"""Finds the rows at which a running total restarts by the clock, even where rain hides the fall."""

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.files.dates import DAY
from overland.series.clock import Clock
from overland.series.column_names import says
from overland.series.readings import Readings

_HOUR = 3600.0
Rows = NDArray[np.bool_]


def is_hourly(reset: str | None) -> bool:
    return reset == "hourly" or str(reset).startswith(":")


def scheduled_resets(clock: Clock, totals: Array, reset: str) -> Rows:
    """The first row of each period.

    A row stamped at the very time of the reset closes the old period, unless the falls show that
    this logger writes it after the reset.
    """
    if reset == "hourly":
        reset = _routine_report(_face(clock)) or ":00"
    after, at = (_new_periods(_face(clock) - lag, reset) for lag in (1e-3, 0))
    falls = _falls(totals)
    return at if (falls & at & ~after).sum() > (falls & after & ~at).sum() else after


def likely_reset(found: Readings) -> str | None:
    """The daily or hourly reset that explains every fall of a total, if the evidence is strong."""
    face, totals = _face(found.times), found.values
    falls, is_named = _falls(totals), says(found.column, "daily")
    if not found.times.dated or len(face) < 3 or falls.sum() < (0 if is_named else 2):
        return None
    first = face[max(int(falls.argmax()), 1) - 1 :][:2].tolist() if falls.any() else []
    options = {"daily": DAY} | {f"{time % DAY // _HOUR:02.0f}:00": DAY for time in first}
    options |= {f":{time % _HOUR // 60:02.0f}": _HOUR for time in first}
    before, step = np.append(0, totals[:-1]), np.median(np.diff(face))
    for reset, period in options.items():
        if step > period / 2:
            continue
        resets = scheduled_resets(found.times, totals, reset)
        wet = resets & (before > 0)
        is_shown = (is_named and period == DAY) or falls.sum() >= 0.6 * wet.sum()
        carried_over = (totals == before)[wet].sum() > 0.1 * wet.sum()
        if is_shown and not carried_over and not (falls & ~resets).any():
            return reset
    return None


def hourly_reports(found: Readings) -> str | None:
    """The minute of an airport's routine report, if other reports give the total since it."""
    face = _face(found.times)
    if not found.times.dated or (minute := _routine_report(face)) is None:
        return None
    known = np.flatnonzero(found.values >= 0)
    known = known[np.argsort(face[known], kind="stable")]
    face, totals = face[known], found.values[known]
    opens, falls = _new_periods(face - 1e-3, minute), _falls(totals)
    follows_rain = np.append(0, totals[:-1]) > 0
    within, across = falls[follows_rain & ~opens], falls[follows_rain & opens]
    if len(within) < (5 if minute == ":00" else 1) or not len(across):
        return None
    return minute if within.mean() <= 0.05 and across.mean() >= 0.4 else None


def _routine_report(face: Array) -> str | None:
    """The one minute at which most hours have a row."""
    minutes = (face // 60).astype(np.int64)
    counts = np.bincount(minutes[np.diff(minutes, prepend=np.inf) != 0] % 60, minlength=60)
    second, most = np.sort(counts)[-2:]
    is_routine = most >= 3 and most >= 2 * second and most >= 0.7 * np.ptp(face) / _HOUR
    return f":{counts.argmax():02}" if is_routine else None


def _face(clock: Clock) -> Array:
    return clock.seconds if clock.offsets is None else clock.seconds + clock.offsets


def _falls(totals: Array) -> Rows:
    return np.asarray(np.diff(totals, prepend=totals[:1]) < -1e-9)


def _new_periods(face: Array, reset: str) -> Rows:
    if reset in ("monthly", "yearly"):
        dates = np.floor(face).astype(np.int64).astype("datetime64[s]")
        periods = dates.astype(f"datetime64[{reset[0].upper()}]").astype(float)
    else:
        hours, _, minutes = reset.replace("daily", "00:00").partition(":")
        periods = (face - int(hours or 0) * _HOUR - int(minutes) * 60) // (DAY if hours else _HOUR)
    return np.asarray(np.diff(periods, prepend=periods[:1]) > 0)
