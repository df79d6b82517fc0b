"""Columns of results, for CSV and pandas. A heading ends with its units, as in `depth_m`."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from overland.base import units

Columns = Mapping[str, Iterable[Any]]
Start = datetime.datetime | Sequence[datetime.datetime | None] | None
"""When the clock of a table began: for all its rows, or for each."""

# The end of a heading, with its end in US units and both units. Longer ends come first.
_US_UNITS = {
    "_kg_m3": ("_lb_ft3", "kg/m^3", "lb/ft^3"),
    "_kg_m2": ("_lb_ft2", "kg/m^2", "lb/ft^2"),
    "_t_ha": ("_ton_acre", "t/ha", "ton/acre"),
    "_m3_s": ("_cfs", "m^3/s", "ft^3/s"),
    "_kg_s": ("_lb_s", "kg/s", "lb/s"),
    "_mm_h": ("_in_h", "mm/h", "in/h"),
    "_m2_s": ("_ft2_s", "m^2/s", "ft^2/s"),
    "_m_s": ("_ft_s", "m/s", "ft/s"),
    "_m3": ("_ft3", "m^3", "ft^3"),
    "_m2": ("_ft2", "m^2", "ft^2"),
    "_mm": ("_in", "mm", "in"),
    "_kg": ("_lb", "kg", "lb"),
    "_pa": ("_lbf_ft2", "Pa", "lbf/ft^2"),
    "_m": ("_ft", "m", "ft"),
}
# The columns of seconds since the start, and what each is called as dates.
_CLOCKS = {"time_s": "time", "time_to_peak_s": "time_of_peak"}


def in_us_units(columns: Columns) -> dict[str, Iterable[Any]]:
    converted = {}
    for heading, values in columns.items():
        if end := next((end for end in _US_UNITS if heading.endswith(end)), None):
            us_end, source, target = _US_UNITS[end]
            heading = heading.removesuffix(end) + us_end
            values = units.convert(np.array(values, dtype=float), source, target)
        converted[heading] = values
    return converted


def with_dates(columns: Columns, start: Start) -> dict[str, Iterable[Any]]:
    """The columns with dates, as ISO 8601 text, in place of seconds since the start."""
    dated = {}
    for heading, values in columns.items():
        if heading in _CLOCKS:
            seconds = np.array(values, dtype=float)
            starts = start if isinstance(start, Sequence) else [start] * len(seconds)
            whole = not (seconds % 1 > 0).any() and not any(s and s.microsecond for s in starts)
            precision = "seconds" if whole else "milliseconds"
            heading = _CLOCKS[heading]
            values = [_date(*pair, precision) for pair in zip(starts, seconds, strict=True)]
        dated[heading] = values
    return dated


def data_frame(columns: Columns, start: Start) -> Any:
    """A DataFrame. One with `time_s` is indexed by dates if it has a start, and else by spans."""
    try:
        import pandas
    except ImportError:
        message = "This needs pandas. Install it: pip install 'overland[pandas]'"
        raise ImportError(message) from None
    frame, origin = pandas.DataFrame(dict(columns)), start
    if isinstance(start, Sequence):
        zones = {own.tzinfo for own in start if own}
        origin = pandas.to_datetime(start, utc=len(zones) > 1) if is_dated(start) else None
    for heading in _CLOCKS.keys() & columns.keys():
        times = pandas.to_timedelta(frame[heading].to_numpy(float), unit="s").round("us")
        if heading == "time_s":
            frame.index = (times if origin is None else origin + times).rename("time")
        elif origin is not None:
            frame.insert(frame.columns.get_loc(heading) + 1, _CLOCKS[heading], origin + times)
    return frame


def is_dated(start: Start) -> bool:
    return any(start) if isinstance(start, Sequence) else start is not None


def _date(start: datetime.datetime | None, seconds: float, precision: str) -> str:
    if start is None or np.isnan(seconds):
        return ""
    span = datetime.timedelta(seconds=round(seconds, 3))
    if start.tzinfo is None:
        return (start + span).isoformat(" ", precision)
    # By way of UTC, since Python adds to the face of a clock that may have changed meanwhile.
    moment = (start.astimezone(datetime.UTC) + span).astimezone(start.tzinfo)
    return moment.isoformat(" ", precision)
