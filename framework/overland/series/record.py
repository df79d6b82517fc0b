"""A series in SI, and how its times meet those of a run.

Two times with zones are compared as instants. A time without a zone is read on the other's clock.
"""

import datetime
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from overland.base.errors import listing
from overland.base.physics import Array
from overland.files.dates import DAY, face_of, moment_of
from overland.files.zones import fixed_zone
from overland.series.steps import Steps


@attrs.frozen(kw_only=True)
class Understanding:
    """How a file was read."""

    file: Path
    reader: str
    column: str
    units: str
    kind: str
    stamp: str | None
    interval: float | None
    rows: int
    notes: tuple[str, ...]
    in_gaps: str
    """What is assumed where there are no data."""
    open_ended: bool = False
    """Whether the last rate is not nought, and the file does not say when it stops."""
    time_columns: tuple[str, ...] = ()
    layout: Mapping[str, Any] = attrs.field(factory=dict, eq=False)
    """The hints that would state what was detected."""

    @property
    def description(self) -> str:
        """The columns that were used and what they were taken for, in one line."""
        values = f"'{self.column}'" if self.column else "each row"
        kind = {"cumulative": "a running total", "tips": "counts"}.get(self.kind, f"{self.kind}s")
        times = listing(f"'{name}'" for name in self.time_columns)
        timed = f", with times from {times}" if times else ""
        return f"{self.file.name}: {values} as {kind} in {self.units}{timed}"


@attrs.frozen(eq=False)
class Record:
    """Values in SI at rising times."""

    times: Array
    """s from `origin`, or from the start of the run if there are no dates."""
    values: Array
    units: str
    origin: datetime.datetime | None = None
    """The date of the first time."""
    offsets: tuple[tuple[float, float], ...] = ()
    """The times from which the file's clock was so many seconds ahead of UTC."""
    gaps: Array = attrs.field(factory=lambda: np.empty((0, 2)))
    """The first and last time of each span without data."""
    understanding: Understanding | None = None
    lag: float = 0.0
    """What the owner adds to the times, which only the warnings need to know."""
    dateless: bool = False
    """Whether the file gave times of day with no date. The origin is then in January 1970."""

    def times_from(self, start: datetime.datetime | None) -> Array:
        """The times in s from the start of a run."""
        lead = self._lead(start)
        return self.times + lead if lead else self.times

    def steps_from(self, start: datetime.datetime | None) -> Steps:
        """The values as rates, against the time since the start of a run."""
        if lead := self._lead(start):
            return Steps.from_zero(self.times + lead, self.values)
        return Steps(self._own_steps.times.copy(), self._own_steps.rates.copy())

    @functools.cached_property
    def _own_steps(self) -> Steps:
        return Steps.from_zero(self.times, self.values)

    def on_own_clock(self, moment: datetime.datetime) -> datetime.datetime:
        """A time without a zone, given the zone that the file's clock was then in, if any."""
        if moment.tzinfo is not None or self.origin is None or not self.offsets:
            return moment
        since = face_of(moment) - face_of(self.origin) + self.offsets[0][1]
        begun = [offset for time, offset in self.offsets if time <= since - offset]
        return moment.replace(tzinfo=fixed_zone((begun or [self.offsets[0][1]])[-1]))

    def moment(self, time: float) -> datetime.datetime | None:
        """What the file's clock showed at one of the record's times."""
        if self.origin is None:
            return None
        if not self.offsets:
            return self.origin + datetime.timedelta(seconds=round(time, 3))
        first = self.offsets[0][1]
        offset = [first, *(offset for since, offset in self.offsets if since <= time)][-1]
        return moment_of(face_of(self.origin) + time + offset - first, offset)

    def when(self, time: float) -> str:
        """One of the record's times, for a person."""
        moment = self.moment(time)
        if moment is None:
            return f"{time / 60:.6g} min"
        text = moment.isoformat(" ", "seconds" if moment.second else "minutes")
        return text.partition(" ")[2] if self.dateless else text

    def cautions(self, start: datetime.datetime | None, duration: float) -> list[str]:
        """What a user should know of the part of the record that a run covers."""
        how = self.understanding
        if how is None:
            return []
        first = -self._lead(start) - self.lag
        found = [*how.notes, *self._on_cover(how, first, first + duration)]
        found += self._on_gaps(first, first + duration)
        if self.dateless:
            found += self._on_times_of_day(start)
        elif start is not None and start.tzinfo and self.origin and not self.offsets:
            found.append(
                f"Its dates have no time zone, and are read as {start.tzname()} like the start "
                "of the run. Set `time_zone` to say which they are in."
            )
        return [f"{how.file.name}: {' '.join(found)}"] if found else []

    def remarks(self) -> list[str]:
        """What a user should know of the whole record."""
        how = self.understanding
        if how is None:
            return []
        return [*how.notes, *self._on_open_end(how), *self._on_gaps(-np.inf, np.inf)]

    def _on_times_of_day(self, start: datetime.datetime | None) -> list[str]:
        if "time_format" in (self.understanding.layout if self.understanding else ()):
            return []
        if self._lead_by_clock(start) is None:
            return []
        return [
            f'Times such as {self.when(0)} are read as times of day. Set time_format = "clock" to '
            'confirm that, or "elapsed" if they count from the start of the run.'
        ]

    def _on_open_end(self, how: Understanding) -> list[str]:
        sentence = (
            f"The last rate is held for one interval, to {self.when(float(self.times[-1]))}, and "
            "then stops. End the file with a row of 0 to say when it does."
        )
        return [sentence] if how.open_ended else []

    def _on_gaps(self, first: float, last: float) -> list[str]:
        """A sentence on the gaps between two of the record's times, if there are any."""
        gaps = self.gaps[(self.gaps[:, 1] > first) & (self.gaps[:, 0] < last)]
        if not len(gaps) or self.understanding is None:
            return []
        count = "1 gap" if len(gaps) == 1 else f"{len(gaps):,} gaps"
        shown = [f"{self.when(begin)} to {self.when(end)}" for begin, end in gaps[:2].tolist()]
        total = span_text(float(np.diff(gaps.clip(first, last)).sum()))
        where = listing(shown + [""] * (len(gaps) - len(shown)), most=2)
        return [
            f"Data are missing for {total} in {count} ({where}), and {self.understanding.in_gaps}. "
            "Fill them in if that matters."
        ]

    def _lead(self, start: datetime.datetime | None) -> float:
        """How long after the start of a run the origin comes."""
        if self.dateless and self.origin is not None:
            lead = self._lead_by_clock(start)
            return face_of(self.origin) if lead is None else lead
        if start is None or self.origin is None:
            return 0.0
        start = self.on_own_clock(start)
        if self.origin.tzinfo is None:
            start = start.replace(tzinfo=None)
        return (self.origin - start).total_seconds()

    def _lead_by_clock(self, start: datetime.datetime | None) -> float | None:
        """Times of day meet the start's, if it lies near them. Otherwise they are elapsed times."""
        if start is None or self.origin is None:
            return None
        lead = face_of(self.origin) - face_of(start) % DAY
        is_over = lead + self.times[-1] <= 0
        if self.understanding is not None and "time_format" in self.understanding.layout:
            return lead + DAY if is_over else lead
        return None if is_over or lead > DAY / 4 else lead

    def _on_cover(self, how: Understanding, first: float, last: float) -> list[str]:
        begin, end = float(self.times[0]), float(self.times[-1])
        span = f"the record, which runs from {self.when(begin)} to {self.when(end)}"
        if last < begin or first > end or (how.stamp and (last == begin or first == end)):
            key = "[run] start and duration" if self.origin else "its times and [run] duration"
            return [f"The run lies outside {span}. Check {key}."]
        if how.stamp is None:  # observations need not cover the run
            return []
        if self.origin is None and begin < 0 and self.values[self.times < 0].any():
            return [
                "Some rows end at or before time 0, and are left out. Check the times, or set "
                "`stamp`."
            ]
        if how.open_ended and last > end:
            return self._on_open_end(how)
        # The file of one storm ends with the rain, and its run rightly goes on.
        beyond = max(begin - first, last - end)
        if self.origin is not None and beyond > (0 if end - begin > DAY else DAY):
            return [
                f"The run reaches beyond {span}, and is given zero outside it. Check [run] start "
                "and duration."
            ]
        return []


def run_start(
    given: datetime.datetime | None, supplies: Sequence[Record], observed: Sequence[Record]
) -> datetime.datetime | None:
    """When a run begins: as given, or with the earliest dated rain, inflow or else observation.

    A start without a zone takes that of the first record that has one, so that all agree on it.
    """
    dated = [own for own in (*supplies, *observed) if own.origin and not own.dateless]
    if given is None and not dated:  # times of day alone
        return min((record.origin for record in supplies if record.origin), default=None)
    if given is None and dated:
        leading = [record for record in dated if record in supplies] or dated
        given = min(leading, key=lambda record: record._lead(leading[0].origin)).origin
    for record in dated:
        given = given and record.on_own_clock(given)
    return given


def span_text(seconds: float) -> str:
    """A length of time, for a person."""
    for least, size, name in ((730, 365.25, "years"), (3, 1, "days")):
        if seconds >= least * DAY:
            return f"{seconds / DAY / size:.4g} {name}"
    if seconds >= 3 * 3600:
        return f"{seconds / 3600:.4g} h"
    return f"{seconds / 60:.4g} min" if seconds >= 60 else f"{seconds:.4g} s"
