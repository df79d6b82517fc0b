"""What a reader finds in a file, before it is turned into rates."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from overland.base.physics import Array
from overland.series.clock import Clock
from overland.series.hints import KINDS, STAMPS


def _floats(given: Any) -> Array:
    return np.array(given, dtype=float)


def _clock(given: Any) -> Clock:
    return Clock.coerce(given)


def _one_of(choices: tuple[str, ...]) -> Any:
    return attrs.field(default=None, validator=attrs.validators.in_((None, *choices)))


@attrs.frozen(eq=False, kw_only=True)
class Readings:
    """The rows of one series, and what the format says of them.

    Leave as None what the file does not say. The user's hints fill that in and override the rest.
    """

    times: Clock = attrs.field(converter=_clock)
    """Datetimes, seconds from the start of the run, or what `Source.times` returned."""
    values: Array = attrs.field(converter=_floats)
    """As written, and NaN where there is none."""
    units: str | None = None
    kind: str | None = _one_of(KINDS)
    stamp: str | None = _one_of(STAMPS)
    interval: float | None = None
    """The longest time that a row covers, s."""
    durations: Array | None = attrs.field(
        default=None, converter=attrs.converters.optional(_floats)
    )
    """The time that each row covers, s, where the file says so."""
    dry_rows: bool | None = None
    """Whether dry intervals have rows. If they do, rows that are absent are a gap."""
    running: bool | None = None
    """Whether tips are a running count."""
    reset: str | None = None
    """When a running total restarts, as the hint `reset` would say it."""
    averaged: bool = False
    """Whether a rate is the mean of its interval, so that an observation belongs in the middle."""
    gaps: Sequence[tuple[datetime.datetime, datetime.datetime]] = ()
    """Further spans in which nothing was measured, on the file's clock."""
    column: str = ""
    lines: Sequence[int] | None = None
    """The line of each row, for messages."""
    notes: Sequence[str] = ()
    """Sentences that the user should be warned with."""
    time_columns: Sequence[str] = ()
    """The headings of the times, for the summary of a run."""
    layout: Mapping[str, Any] = attrs.field(factory=dict)
    """The hints that would state what was detected."""

    def __attrs_post_init__(self) -> None:
        for name in ("durations", "lines"):
            if (own := getattr(self, name)) is not None and len(own) != len(self.values):
                raise ValueError(f"{name} must be as many as the values")
        if self.times.seconds.shape != self.values.shape:
            raise ValueError("times must be as many as the values")

    def take(self, rows: Any) -> Readings:
        """Some of the rows, by a NumPy index."""
        return attrs.evolve(
            self,
            times=self.times.take(rows),
            values=self.values[rows],
            durations=None if self.durations is None else self.durations[rows],
            lines=None if self.lines is None else np.asarray(self.lines)[rows],
        )

    def noting(self, sentence: str) -> Readings:
        return attrs.evolve(self, notes=(*self.notes, sentence))

    def line(self, row: Any) -> int | None:
        return None if self.lines is None else int(self.lines[int(row)])
