"""The times of the rows of a file."""

from __future__ import annotations

import datetime
from typing import Any

import attrs
import numpy as np

from overland.base.physics import Array
from overland.files.dates import DAY, face_of, moment_of

_QUARTER_HOUR = 900.0


@attrs.frozen(eq=False)
class Clock:
    """Times in s: since 1970 if they are dated, and else since the start of the run."""

    seconds: Array
    dated: bool = False
    offsets: Array | None = None
    """Each row's offset from UTC in s. With them, `seconds` are in UTC."""
    dateless: bool = False
    """Whether they are times of day with no date, which are held as on 1 January 1970."""

    @classmethod
    def coerce(cls, given: Any) -> Clock:
        """From a Clock, from datetimes, or from seconds since the start of the run."""
        if isinstance(given, Clock):
            return given
        if not len(given) or not isinstance(given[0], datetime.datetime):
            return cls(np.array(given, dtype=float))
        face = np.array([face_of(moment) for moment in given])
        if given[0].tzinfo is None:
            return cls(face, True)
        return cls.zoned(face, np.array([moment.utcoffset().total_seconds() for moment in given]))

    @classmethod
    def zoned(cls, face: Array, offsets: Array | float | None) -> Clock:
        """From what a clock showed, and how far it was ahead of UTC."""
        if offsets is None:
            return cls(face, True)
        return cls(face - offsets, True, np.broadcast_to(offsets, face.shape))

    def moment(self, row: int) -> datetime.datetime:
        """What the clock showed at one of its dated rows."""
        offset = None if self.offsets is None else float(self.offsets[row])
        return moment_of(float(self.seconds[row]) + (offset or 0), offset)

    @property
    def are_days(self) -> bool:
        """Whether the times are dates alone."""
        face = self.seconds if self.offsets is None else self.seconds + self.offsets
        return self.dated and not (face % DAY).any()

    def shifted(self, seconds: Array | float) -> Clock:
        return attrs.evolve(self, seconds=self.seconds + seconds)

    def take(self, rows: Any) -> Clock:
        offsets = None if self.offsets is None else self.offsets[rows]
        return Clock(self.seconds[rows], self.dated, offsets, self.dateless)

    def in_zone(self, zone: datetime.tzinfo) -> Clock:
        """Dates that had no zone, placed in one. An hour that repeats is told by the row order."""
        if not self.dated or self.dateless or self.offsets is not None:
            return self
        quarters, which = np.unique(self.seconds // _QUARTER_HOUR, return_inverse=True)
        moments = [moment_of(face, None) for face in (quarters * _QUARTER_HOUR).tolist()]
        before, after = (
            np.array([_offset(zone, moment.replace(fold=fold)) for moment in moments])[which]
            for fold in (0, 1)
        )
        offsets = before.copy()
        for row in np.flatnonzero(before > after).tolist():
            if row and self.seconds[row] - before[row] <= self.seconds[row - 1] - offsets[row - 1]:
                offsets[row] = after[row]
        return Clock.zoned(self.seconds, offsets)


def _offset(zone: datetime.tzinfo, moment: datetime.datetime) -> float:
    return (zone.utcoffset(moment) or datetime.timedelta()).total_seconds()
