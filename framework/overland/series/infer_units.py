"""Settles the units and the kind of a series, or refuses with the hint that would."""

import re
from typing import NamedTuple

import attrs
import numpy as np

from overland.base import units
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.headings import is_units
from overland.series.hints import SeriesFile
from overland.series.readings import Readings

_SCALED = re.compile(r"(\d*\.?\d+) ?([a-zA-Z].*)")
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
    scale, interval, text = 1.0, None, written.strip()
    if scaled := _SCALED.fullmatch(text):
        scale, text = float(scaled[1]), scaled[2]
    if each := _PER_INTERVAL.fullmatch(text):
        text, interval = each[1], units.convert(*units.split_quantity(each[2]), "s")
    for amount, rate, size in _DEPTHS + _VOLUMES * (quantity == "discharge"):
        for si, is_rate in ((amount, False), (rate, True)):
            if 0 < scale < 1e9 and interval != 0 and units.compatible(text, si):
                factor = scale * size * units.convert(1.0, text, si)
                return Measure(factor, "m^3/s" if amount == "m^3" else "m/s", is_rate, interval)
    raise InputError(f'"{written}" are not units of {quantity}. Use {_EXAMPLES[quantity]}.')


def settle(found: Readings, hints: SeriesFile, quantity: str) -> tuple[Readings, Measure]:
    """The readings with the hints applied, and their kind known."""
    kind = hints.kind or found.kind
    if hints.tip is not None:
        measure, written = (
            _measure_of_tips(found, hints, quantity),
            f"tips of {hints.tip * 1e3:g} mm",
        )
        kind = kind or "tips"
    else:
        written = hints.units or found.units or ""
        measure = _measure(found, hints, quantity)
    if hints.units and found.units and _differ(found.units, measure, quantity):
        found = found.noting(f'Its units are "{found.units}", but are read as "{hints.units}".')
    if measure.is_rate and hints.kind is None:
        kind = "rate"
    if quantity == "evaporation":
        kind = kind or "increment"
        if kind == "increment" and found.times.are_days:
            found = attrs.evolve(found, stamp=found.stamp or "start")
    kind = kind or ("increment" if measure.interval or _falls_often(found.values) else None)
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
    if not is_units(written):
        return False
    try:
        own = measure_of(written, quantity)
    except InputError:
        return True
    return own.is_rate != measure.is_rate or not np.isclose(own.factor / measure.factor, 1)


def _falls_often(values: Array) -> bool:
    """Whether values fall as no running total could: often, and twice in a row."""
    values = values[values >= 0]
    falls = values[1:] < 0.8 * values[:-1]
    twice = bool((falls[1:] & falls[:-1]).any())
    return twice and falls.sum() >= 0.25 * np.count_nonzero(values[:-1])
