"""Exports of Onset's HOBO loggers."""

from __future__ import annotations

import re

import attrs
import numpy as np

from overland import InputError, Reader, Readings, Source, Table

_HEADINGS = re.compile(r"(?i)time, ?GMT ?[-+]\d|LGR S/N")
_ACCUMULATED = re.compile(r"(?i)accum|cumul")
_STATUS = re.compile(r"(?i)coupler|host connected|end of file|stopped|started|batt|button")
_LABEL = re.compile(r"([^,(]*)(?:, *([^(]*[^( ]))? *(?:\((.*)\))?")


@attrs.frozen
class Hobo(Reader):
    """Text from HOBOware: an event logger's running count, or a smart sensor's rain."""

    name = "hobo"
    source = "Onset Computer Corporation, HOBOware"
    sample = (
        '"Plot Title: gauge"\n'
        '"#","Date Time, GMT-07:00","Rain, mm (LGR S/N: 100, SEN S/N: 100)"\n'
        "1,07/24/21 03:00:00 PM,0.00\n"
        "2,07/24/21 03:12:30 PM,0.20\n"
        "3,07/24/21 03:14:10 PM,0.40\n"
    )

    def recognises(self, head: str) -> bool:
        return any(map(_HEADINGS.search, head.split("\n", 4)[:4]))

    def read(self, source: Source) -> Readings:
        rows = source.rows()
        headings = next((cells for _, cells in rows if _HEADINGS.search(" ".join(cells))), [])
        clock = [i for i, own in enumerate(headings) if re.match(r"(?i) *(?:date|time)", own)]
        if not clock:
            raise InputError("has no 'Date Time' heading. Export it again, with its headings.")
        # The plot's details may follow, in a further column and in rows of their own.
        data = ((line, cells[: len(headings)]) for line, cells in rows if cells != headings)
        table = Table.from_rows(source.file, headings, data)
        sensors = [
            i
            for i in range(clock[-1] + 1, len(headings))
            if not _STATUS.search(headings[i].partition("(")[0])
        ]
        likely = [i for i in sensors if source.is_wanted(headings[i])]
        # A station may log a total beside the rain of each interval, which is the surer.
        likely = [i for i in likely if not _ACCUMULATED.search(headings[i])] or likely
        column = source.column(table, likely)
        # The other rows are those of other sensors, or of the logger's own events.
        table = table.where(map(bool, table.text(column)))
        if not table.lines:
            raise InputError("the column is empty. Choose another.", key="column")

        values = source.values(table, column)
        label = _LABEL.match(headings[column].strip())
        assert label is not None
        units = (
            None
            if re.fullmatch(r"(?i)|events?|units?|tips?|#|counts?", label[2] or "")
            else label[2]
        )
        serials = set(re.findall(r"S/N: *(\d+)", label[3] or ""))
        # An event logger is its own sensor, and counts on. A smart sensor gives each interval's.
        counts_on = len(serials) < 2 and np.mean(np.diff(values, prepend=0) < 0) <= 0.25
        is_event = bool(serials or units is None or "event" in label[1].lower()) and counts_on
        kind = "tips" if is_event or units is None else "increment" if len(serials) > 1 else None
        if kind != "tips" and _ACCUMULATED.search(label[1]):
            kind = "cumulative"
        return Readings(
            times=source.times(table, *clock[:2]),
            values=values,
            units=units,
            kind=kind,
            running=True if is_event else None,
            stamp="end",
            column=label[1].strip(),
            time_columns=[headings[i] for i in clock[:2]],
            lines=table.lines,
        )
