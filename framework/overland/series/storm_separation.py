"""Finds the storms in a record of rain."""

from typing import NamedTuple

import numpy as np

from overland.series.record import Record


class Storm(NamedTuple):
    """Times are the record's, in s. The depth is in m and the peak in m/s."""

    start: float
    end: float
    depth: float
    peak: float


def find_storms(record: Record, dry_spell: float) -> list[Storm]:
    """The runs of rain that lie at least `dry_spell` seconds apart."""
    wet = np.flatnonzero(record.values[:-1] > 0)
    if not len(wet):
        return []
    starts, ends, rates = record.times[wet], record.times[wet + 1], record.values[wet]
    firsts = np.flatnonzero(np.append(True, starts[1:] - ends[:-1] >= dry_spell))
    columns = (
        starts[firsts],
        np.maximum.reduceat(ends, firsts),
        np.add.reduceat(rates * (ends - starts), firsts),
        np.maximum.reduceat(rates, firsts),
    )
    return [Storm(*row) for row in np.transpose(columns).tolist()]
