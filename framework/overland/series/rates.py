"""Turns the readings of a file into a Record: rates in steps, or a hydrograph at instants."""

import datetime
from pathlib import Path

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.dates import DAY, face_of, moment_of
from overland.series.cleaning import in_order, require_not_negative
from overland.series.infer_units import ROUND_OFF, Measure, is_running_count
from overland.series.readings import Readings
from overland.series.record import Record, Understanding, span_text
from overland.series.resets import is_hourly
from overland.series.spans import Spans, grid_of_wet_rows, spans_of
from overland.series.totals import increments_of

HIGHEST_RATE = {"m/s": 0.005, "m^3/s": 1e6}


def as_steps(found: Readings, measure: Measure, quantity: str, file: Path, reader: str) -> Record:
    """Rates that each hold until the next time. The last is nought."""
    rows, blanks = len(found.values), _blank_spans(found)
    found, spans, rates = _rates(found, measure, quantity)
    missing = np.isnan(rates)
    gaps = [np.stack([spans.starts, spans.ends], axis=1)[missing]]
    holes = np.stack([spans.ends[:-1], spans.starts[1:]], axis=1)
    bridged = np.stack([found.times.seconds[:-1], found.times.seconds[1:]], axis=1)
    if found.kind == "cumulative":
        gaps += [blanks, bridged[spans.holes & (found.values[1:] > 0) & found.times.dated]]
        in_gaps = "the rise of the total is spread evenly there"
    elif quantity == "discharge":
        gaps.append(bridged[spans.holes & found.times.dated & (holes[:, 0] >= holes[:, 1])])
        gaps.append(holes[spans.holes])
        known = np.maximum.accumulate(np.where(missing, 0, np.arange(len(rates))))
        rates, in_gaps = rates[known], "the last discharge is held there"
    else:
        gaps.append(holes[spans.holes])
        in_gaps = f"no {quantity} is counted there"
        found = _noting_holes(found, spans, rates)
    rates = np.nan_to_num(rates)
    if quantity == "rain" and (found.times.dated or found.kind != "rate"):
        found = _noting_world_records(found, spans, rates)

    # A dry first row only marks where the record begins.
    skip = int(found.stamp == "end" and rates[0] == 0 and len(rates) > 1 and not missing[0])
    edges = np.stack([spans.starts, spans.ends], axis=1).ravel()[skip:]
    values = np.stack([rates, np.zeros_like(rates)], axis=1).ravel()[skip:]
    lasting = np.append(np.diff(edges) > 0, True)
    how = _understanding(found, file, reader, rows, spans.usual, in_gaps)
    how = attrs.evolve(how, open_ended=spans.open_ended and found.kind == "rate" and rates[-1] > 0)
    return _record(found, edges[lasting], values[lasting], measure, gaps, how)


def as_points(found: Readings, measure: Measure, file: Path, reader: str) -> Record:
    """A hydrograph without its missing values. An amount stands at the middle of its interval."""
    rows, gaps = len(found.values), [_blank_spans(found)]
    if found.kind == "rate" and found.durations is None:
        found = in_order(found.take(~np.isnan(found.values)), "mean")
        times, values, usual = found.times.seconds, found.values * measure.factor, None
        _require_possible(found, np.abs(values), measure)
        if -values.min() > 0.05 * values.max() and values.min() < 0:
            row = values.argmin()
            found = found.noting(
                f"A negative discharge, {found.values[row]:g} on line {found.line(row)}, is scored "
                f"as measured. If it means no value, set missing = {found.values[row]:.10g}."
            )
        if len(times) > 1 and found.times.dated:
            spans = spans_of(found, bridge=True)
            usual = spans.usual
            gaps.append(np.stack([times[:-1], times[1:]], axis=1)[spans.holes])
            if found.averaged:
                spans = spans_of(found, bridge=False)
                times = (spans.starts + spans.ends) / 2
    else:
        found, spans, values = _rates(found, measure, "discharge")
        known = ~np.isnan(values) & (spans.ends > spans.starts)
        known[0] &= found.kind != "cumulative"  # the first total is only a baseline
        times, values, usual = ((spans.starts + spans.ends) / 2)[known], values[known], spans.usual
        if not len(times):
            raise InputError("holds too few values to give a discharge. Add rows.")
    how = _understanding(found, file, reader, rows, usual, "nothing is scored there")
    return _record(found, times, values, measure, gaps, attrs.evolve(how, stamp=None))


def _rates(found: Readings, measure: Measure, quantity: str) -> tuple[Readings, Spans, Array]:
    if _runs_on(found):
        found = _from_totals(in_order(found.take(~np.isnan(found.values)), "last"))
        specks = found.values * measure.factor < ROUND_OFF * 1e-3
        found = attrs.evolve(found, values=np.where(specks, 0, found.values))
    else:
        if quantity != "discharge":  # differences of totals leave specks on both sides of nought
            depths = np.abs(found.values) * measure.factor * (3600 if measure.is_rate else 1)
            found = attrs.evolve(found, values=np.where(depths < ROUND_OFF, 0, found.values))
        require_not_negative(found, quantity)
        found = in_order(found, _merging(found))
    if found.stamp is None:
        # An amount at time 0 cannot have fallen before it.
        opens = not found.times.dated and found.times.seconds[0] == 0 and found.values[0] > 0
        found = attrs.evolve(found, stamp="start" if found.kind == "rate" or opens else "end")
    is_untimed = found.interval is None and found.durations is None
    if quantity == "rain" and is_untimed and found.kind in ("rate", "increment"):
        found = _with_dry_spells(found)
    bridge = found.kind == "cumulative" and found.dry_rows is not False and not found.interval
    bridge |= quantity == "discharge" and found.kind == "rate" and not found.interval
    spans = spans_of(found, bridge=bridge)
    if not found.times.dated and found.stamp == "end" and found.durations is None:
        spans = _from_time_zero(found, spans)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        rates = found.values * measure.factor
        if found.kind != "rate":
            rates = np.where(rates == 0, 0.0, rates / (spans.ends - spans.starts))
    _require_possible(found, rates, measure)
    return found, spans, rates


def _runs_on(found: Readings) -> bool:
    if found.kind != "tips":
        return found.kind == "cumulative"
    if found.running is not None:
        return found.running
    is_list = (np.diff(found.times.seconds) == 0).any() and _are_single_tips(found.values)
    return not is_list and is_running_count(found.values)


def _are_single_tips(values: Array) -> bool:
    wet = values[values > 0]
    return bool(len(wet) and not np.ptp(wet))


def _with_dry_spells(found: Readings) -> Readings:
    """A rate must not be held through days for which a logger wrote nothing."""
    steps, is_rate = np.diff(found.times.seconds), found.kind == "rate"
    if (is_rate or len(steps) < 9) and (grid := grid_of_wet_rows(found)):
        return attrs.evolve(found, interval=grid, dry_rows=False).noting(
            f"No row is dry, so each is taken to last {span_text(grid)}, with no rain between. Set "
            f'interval = "{grid:g} s" to confirm that, or give a longer one.'
        )
    if is_rate and len(steps) > 2 and steps.max() > DAY / 2:
        spans = spans_of(found, bridge=False)
        rows = slice(1, None) if found.stamp == "end" else slice(-1)
        held = (spans.ends - spans.starts)[rows] * (found.values[rows] > 0)
        if (long := held > max(DAY / 2, 20 * np.quantile(steps, 0.25))).any():
            row = int(long.argmax())
            return found.noting(
                f"The rate on line {found.line(row + (found.stamp == 'end'))} is held for "
                f"{span_text(steps[row])}. If dry rows are left out, set `interval` to the time "
                "that one row covers."
            )
    return found


def _from_totals(found: Readings) -> Readings:
    first = found.values[0]
    counted = (found.stamp == "start" and found.interval is not None) or is_hourly(found.reset)
    if found.kind == "tips":
        counted = bool(first == 1)
    elif not found.times.dated and first > 0 and not counted:
        counted = found.durations is not None
        if not counted and found.times.seconds[0] > 0:
            found = found.noting(
                f"The first total, {first:g}, is taken as the gauge's starting level. If it fell "
                "during the run, put a row of 0 before it."
            )
    stamp = "start" if found.stamp == "start" and found.interval else "end"
    return attrs.evolve(increments_of(found, from_zero=counted), stamp=stamp, running=False)


def _merging(found: Readings) -> str:
    """What to make of rows that share a time."""
    if found.kind == "rate":
        is_drawn = not found.times.dated or found.times.dateless  # with corners, as a hyetograph
        return "last" if is_drawn else "refuse"
    if found.durations is not None:
        return "sum" if (found.durations == 0).any() else "refuse"
    twins = np.diff(found.times.seconds) == 0
    if found.kind == "tips" or not twins.any() or found.dry_rows or found.interval is not None:
        return "sum" if found.kind == "tips" else "refuse"
    # An event log has a row for each tip, at uneven times, and perhaps rows of 0 to show it lives.
    steps = np.diff(np.unique(found.times.seconds))
    is_uneven = len(steps) > 0 and np.mean(steps == np.median(steps)) < 0.75
    is_wet, are_tips = (found.values > 0).all(), _are_single_tips(found.values)
    return "sum" if sum(map(bool, (is_uneven, is_wet, are_tips))) >= 2 else "refuse"


def _from_time_zero(found: Readings, spans: Spans) -> Spans:
    """Where elapsed times end uneven intervals, the first interval began with the run."""
    first = found.times.seconds[0]
    if first > 0 and (spans.starts[0] < 0 or (spans.usual is None and first < 3600 * 3)):
        spans.starts[0] = 0.0
    return spans


def _noting_holes(found: Readings, spans: Spans, rates: Array) -> Readings:
    """Say where a wet row is next to absent ones, since it might be read either way."""
    beside = rates[1:] if found.stamp == "end" else rates[:-1]
    wet = spans.holes & (beside > 0)
    if not wet.any() or found.interval is not None or found.dry_rows:
        return found
    line = found.line(wet.argmax() + (found.stamp == "end"))
    if found.times.dated:
        return found.noting(
            f"Line {line} is beside absent rows, and is taken to cover only the usual interval. "
            "If it covers them too, set a longer `interval`."
        )
    if len(rates) < 10:  # a storm that was typed in
        return found
    return found.noting(
        f"Line {line} is taken to cover a longer time than the other rows. If rows are missing "
        "there, set `interval`."
    )


def _noting_world_records(found: Readings, spans: Spans, rates: Array) -> Readings:
    """The greatest known rains lie under 0.422 m × hours^0.475 (the envelope of Jennings 1950)."""
    lengths = spans.ends - spans.starts
    if not (beyond := rates * lengths > 0.422 * (lengths / 3600) ** 0.475).any():
        return found
    return found.noting(
        f"Line {found.line(beyond.argmax())} holds more rain than has ever been measured in so "
        "short a time. Check `units` and `kind`, and set `missing` if it is a code."
    )


def _require_possible(found: Readings, rates: Array, measure: Measure) -> None:
    highest = HIGHEST_RATE[measure.rate_units]
    if (beyond := rates > highest).any():
        row = int(beyond.argmax())
        scale, shown = (3.6e6, "mm/h") if measure.rate_units == "m/s" else (1, "m³/s")
        raise InputError(
            f"{found.values[row]:g} ({found.units}) makes {float(rates[row]) * scale:.3g} {shown}, "
            f"over the limit of {highest * scale:,.0f}. Check `units` and `kind`, or if it means "
            f"no value set missing = {found.values[row]:.10g}.",
            line=found.line(row),
        )


def _blank_spans(found: Readings) -> Array:
    """For each blank row, the times of its neighbours."""
    times, rows = found.times.seconds, np.flatnonzero(np.isnan(found.values))
    beside = np.clip([rows - 1, rows + 1], 0, len(times) - 1)
    return np.sort(times[beside].T, axis=1)


def _understanding(
    found: Readings, file: Path, reader: str, rows: int, interval: float | None, in_gaps: str
) -> Understanding:
    return Understanding(
        file=file,
        reader=reader,
        column=found.column,
        units=found.units or "",
        kind=found.kind or "",
        stamp=found.stamp,
        interval=interval if found.durations is None else found.interval,
        rows=rows,
        notes=tuple(found.notes),
        in_gaps=in_gaps,
        time_columns=tuple(found.time_columns),
        layout={
            **found.layout,
            **({"reset": found.reset} if found.reset and found.kind == "cumulative" else {}),
        },
    )


def _record(
    found: Readings,
    times: Array,
    values: Array,
    measure: Measure,
    gaps: list[Array],
    how: Understanding,
) -> Record:
    clock, zero, origin = found.times, 0.0, None
    offsets: tuple[tuple[float, float], ...] = ()
    if clock.dated:
        zero = round(float(times[0]), 3)
        first = None if clock.offsets is None else float(clock.offsets[0])
        origin = moment_of(zero + (first or 0), first)
        outages = [[_instant(moment, first) for moment in gap] for gap in found.gaps]
        gaps.append(np.reshape(outages, (-1, 2)))
        times = (times - zero).round(3)
    if clock.offsets is not None:
        changes = np.flatnonzero(np.diff(clock.offsets, prepend=np.inf))
        since = (clock.seconds[changes] - zero).tolist()
        offsets = tuple(zip(since, clock.offsets[changes].tolist(), strict=True))
    distinct = np.append(np.diff(times) > 0, True)
    times, values = times[distinct], values[distinct]
    for shared in (times, values):  # many models may hold one record
        shared.flags.writeable = False
    joined = _joined(np.concatenate(gaps)) - zero
    return Record(
        times, values, measure.rate_units, origin, offsets, joined, how, dateless=clock.dateless
    )


def _instant(moment: datetime.datetime, offset: float | None) -> float:
    return moment.timestamp() if moment.tzinfo else face_of(moment) - (offset or 0)


def _joined(gaps: Array) -> Array:
    gaps = gaps[gaps[:, 1] > gaps[:, 0]]
    if not len(gaps):
        return gaps
    starts, ends = gaps[np.argsort(gaps[:, 0])].T
    ends = np.maximum.accumulate(ends)
    apart = starts[1:] > ends[:-1]
    return np.stack([starts[np.append(True, apart)], ends[np.append(apart, True)]], axis=1)
