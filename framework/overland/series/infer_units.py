"""Settles the units and the kind of a series, or refuses with the hint that would."""

import re
from typing import NamedTuple

import attrs
import numpy as np

from overland.base import units
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.headings import is_units, split_scale, words_of
from overland.series.column_names import says
from overland.series.hints import SeriesFile
from overland.series.readings import Readings
from overland.series.resets import hourly_reports

ROUND_OFF = 1e-8
"""m of rain, or m³. Less than this is left over from arithmetic, and was not measured."""
_PER_INTERVAL = re.compile(r"(.+?) ?(?:/| per ) ?(\d+ ?[a-zA-Z]+)")
# Units of amount and of rate, and their size in SI. A kilogram of water on a square metre is 1 mm.
_DEPTHS = (("m", "m/s", 1.0), ("kg/m^2", "kg/m^2/s", 1e-3))
_VOLUMES = (("m^3", "m^3/s", 1.0),)
_EXAMPLES = {
    "evaporation": '"mm" or "mm/d"',
    "rain": '"mm", "in", "mm/h" or "in/h"',
    "discharge": '"m3/s", "L/s" or "cfs"',
}
_ASK_KIND = (
    'kind = "increment" if each value is the amount of its own row, or "cumulative" if the '
    "values are a running total"
)


class Measure(NamedTuple):
    """What a unit string means for a series."""

    factor: float
    """To SI."""
    rate_units: str
    """"m/s" or "m^3/s"."""
    is_rate: bool
    interval: float | None = None


def measure_of(written: str, quantity: str) -> Measure:
    (scale, text), interval = split_scale(written), None
    if each := _PER_INTERVAL.fullmatch(text):
        text, interval = each[1], units.convert(*units.split_quantity(each[2]), "s")
    for amount, rate, size in _DEPTHS + _VOLUMES * (quantity == "discharge"):
        for si, is_rate in ((amount, False), (rate, True)):
            if 0 < scale < 1e9 and interval != 0 and units.compatible(text, si):
                factor = scale * size * units.convert(1.0, text, si)
                return Measure(factor, "m^3/s" if amount == "m^3" else "m/s", is_rate, interval)
    raise InputError(f'"{written}" are not units of {quantity}. Use {_EXAMPLES[quantity]}.')


def measure_in(written: str | None, quantity: str) -> Measure | None:
    """The same for a column's units, or None if they are not everyday units of the quantity."""
    try:
        return measure_of(written, quantity) if written and is_units(written) else None
    except InputError:
        return None


def settle(found: Readings, hints: SeriesFile, quantity: str) -> tuple[Readings, Measure]:
    """The readings with the hints applied, and their kind known."""
    if hints.reset is not None and hints.kind not in (None, "cumulative", "tips"):
        raise InputError("only applies to a running total. Remove it, or `kind`.", key="reset")
    kind = hints.kind or (hints.reset and ("tips" if hints.tip else "cumulative")) or found.kind
    found = attrs.evolve(
        found, reset=hints.reset or found.reset, running=bool(hints.reset) or found.running
    )
    if hints.tip is not None:
        measure, written = (
            _measure_of_tips(found, hints, quantity),
            f"tips of {hints.tip * 1e3:g} mm",
        )
        kind = kind or "tips"
    else:
        written = hints.units or found.units or ""
        measure = _measure(found, hints, quantity)
    is_rate_named = says(found.column, "rate")
    differs = hints.units and found.units and _differ(found.units, measure, quantity)
    if differs and not (is_rate_named and measure.is_rate):
        found = found.noting(
            f'The file gives the units "{found.units}", but `units` says "{hints.units}", which '
            "is used. Remove the key if the file is right."
        )
    if measure.is_rate and hints.kind is None and hints.reset is None:
        kind = "rate"
    elif is_rate_named and kind is None and not measure.interval:
        raise InputError(
            f"'{found.column}' is headed as a rate, but \"{written}\" is an amount. Set "
            f'units = "{written}/h" if it is a rate per hour, or else kind = "increment".',
            key="units",
        )
    elif quantity == "rain" and not measure.is_rate and not hints.tip and not found.reset:
        found, kind = _checked_against_values(found, hints, kind, measure)
    if quantity == "evaporation":
        kind = kind or "increment"
        if kind == "increment" and found.times.are_days:
            found = attrs.evolve(found, stamp=found.stamp or "start")
    if kind is None and (measure.interval or _falls_often(found.values * measure.factor)):
        kind = "increment"
    if kind is None or (quantity == "discharge" and not measure.is_rate and not hints.kind):
        if quantity == "discharge" and measure.rate_units == "m/s" and found.kind is None:
            raise InputError(
                f'"{written}" is a depth, and a stage cannot stand for discharge. If it is '
                f"runoff, set {_ASK_KIND}.",
                key="kind",
            )
        if kind is None:
            raise InputError(
                f"the file does not say what its values are. Set {_ASK_KIND}.", key="kind"
            )
    if measure.is_rate != (kind == "rate"):
        remedy = 'units such as "mm"' if measure.is_rate else 'units such as "mm/h"'
        raise InputError(
            f'"{kind}" does not go with the units "{written}". Change the kind, or give {remedy}.',
            key="kind",
        )
    interval = hints.interval or measure.interval or found.interval
    stamp = found.stamp if found.durations is not None else hints.stamp or found.stamp
    return attrs.evolve(found, units=written, kind=kind, stamp=stamp, interval=interval), measure


def _checked_against_values(
    found: Readings, hints: SeriesFile, kind: str | None, measure: Measure
) -> tuple[Readings, str | None]:
    """The kind of some depths of rain, where the values speak against the heading or the hints."""
    depths = found.values * measure.factor
    if found.durations is None and not found.interval and (minute := hourly_reports(found)):
        if kind == "increment":
            return found.noting(
                f"Rows between the hourly reports seem to repeat the total since {minute}, so "
                f'rain may count twice. If so, set reset = "{minute}" in place of `kind`.'
            ), kind
        return attrs.evolve(found, reset=minute).noting(
            f"Each value is read as the total since the last hourly report, at {minute}, as "
            "airports "
            f'give it. Set reset = "{minute}" to confirm that, or kind = "increment".'
        ), "cumulative"
    step = np.median(np.diff(found.times.seconds)) if len(depths) > 1 else np.inf
    if not hints.kind and found.durations is None and 0 < 2 * step <= _period_in(found.column):
        raise InputError(
            f"'{found.column}' is headed as the total of a longer time than its rows, so they may "
            "overlap. Choose another column, set `reset` if it restarts, or set kind = "
            '"increment".',
            key="kind",
        )
    if kind == "cumulative" and not hints.kind and _falls_often(depths):
        raise InputError(
            f"'{found.column}' is headed as a running total, but its values often fall. Set "
            f"{_ASK_KIND}.",
            key="kind",
        )
    steps = np.diff(depths[depths >= 0])
    if kind == "increment" and not hints.kind and (steps > 0).sum() >= 8 and not (steps < 0).any():
        found = found.noting(
            "The values are read as increments, but never fall. If they are a running total, set "
            'kind = "cumulative".'
        )
    return found, kind


def _period_in(heading: str) -> float:
    """The seconds that a heading such as `rain last 24h` or `hourly rain` names, or 0."""
    words = re.sub(r"\bhourly\b|\b(?:one|last|past) hour\b", "1 h", words_of(heading))
    period = re.search(r"\b(\d{1,3}) (min|h|hrs?|hours?)\b", words)
    return float(units.convert(float(period[1]), period[2], "s")) if period else 0.0


def is_running_count(counts: Array) -> bool:
    """Whether counts of tips run on from row to row, as against each row having its own."""
    counts = counts[~np.isnan(counts)]
    steps = np.diff(counts)
    if not (steps > 0).any():
        return False
    after_rain = steps[counts[:-1] > 0]
    if len(steps) > 2 and np.mean(steps == 1) >= 0.8:
        return True
    if len(after_rain) >= 10 and np.mean(after_rain < 0) <= 0.05 and counts.max() > 5:
        return True
    if (steps < 0).any():
        return False
    raise InputError(f"the counts of tips never fall, but are few. Set {_ASK_KIND}.", key="kind")


def _measure(found: Readings, hints: SeriesFile, quantity: str) -> Measure:
    written = hints.units or found.units
    if (hints.kind or found.kind) == "tips" and not hints.units and not is_units(written or ""):
        raise InputError(
            'the file counts tips. Give the depth of one, such as tip = "0.254 mm".', key="tip"
        )
    if not written:
        also = (
            ""
            if hints.kind or found.kind or quantity != "rain"
            else f" For a depth, set {_ASK_KIND}."
        )
        raise InputError(
            f"the file does not give the units of its values. Set units = {_EXAMPLES[quantity]}."
            + also,
            key="units",
        )
    try:
        return measure_of(written, quantity)
    except InputError as error:
        where = "" if hints.units else f"in the column '{found.column}', "
        remedy = "" if hints.units else " Or set `units`."
        raise InputError(where + error.message + remedy, key="units") from None


def _measure_of_tips(found: Readings, hints: SeriesFile, quantity: str) -> Measure:
    assert hints.tip is not None
    written = hints.units or found.units or ""
    if quantity != "rain" or is_units(written):
        raise InputError(
            f'only applies to counts of tips, and these values are in "{written}". Remove it.',
            key="tip",
        )
    partial = (found.values > 0) & (found.values < 99) & (found.values % 1 != 0)  # not the codes
    if partial.any():
        raise InputError(
            f"{found.values[partial][0]:g} is not a whole number of tips. If the values are "
            "depths, give `units` in place of `tip`.",
            key="tip",
            line=found.line(partial.argmax()),
        )
    return Measure(hints.tip, "m/s", is_rate=False)


def _differ(written: str, measure: Measure, quantity: str) -> bool:
    if (own := measure_in(written, quantity)) is None:
        return is_units(written)
    return own.is_rate != measure.is_rate or not np.isclose(own.factor / measure.factor, 1)


def _falls_often(values: Array) -> bool:
    """Whether amounts in SI fall as no running total could: often, and twice in a row."""
    values = np.where(values < ROUND_OFF, 0, values)[values > -ROUND_OFF]
    falls = values[1:] < 0.8 * values[:-1]
    twice = bool((falls[1:] & falls[:-1]).any())
    return twice and falls.sum() >= 0.25 * np.count_nonzero(values[:-1])
