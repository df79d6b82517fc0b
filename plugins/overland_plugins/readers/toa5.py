"""Campbell Scientific's TOA5 tables."""

from __future__ import annotations

import itertools
import re

import attrs

from overland import InputError, Reader, Readings, Source, Table

_GAUGES = re.compile(r"(?i)te525|tbrg")
_STATISTICS = ("max", "min", "std", "tmx", "tmn")


@attrs.frozen
class Toa5(Reader):
    """Campbell Scientific TOA5: rows of names, units and processing, and stamps that end scans."""

    name = "toa5"
    source = "Campbell Scientific, LoggerNet manual, file formats"
    sample = (
        '"TOA5","Station","CR1000","1","CR1000.Std.32","CPU:station.CR1","1","Five_min"\n'
        '"TIMESTAMP","RECORD","Rain_mm_Tot"\n'
        '"TS","RN","mm"\n'
        '"","","Tot"\n'
        '"2021-07-24 15:05:00",0,0.2\n'
        '"2021-07-24 15:10:00",1,1.4\n'
    )

    def recognises(self, head: str) -> bool:
        return re.match(r'\s*"?TOA5"?[,;\t]', head) is not None

    def read(self, source: Source) -> Readings:
        rows = source.rows()
        top = [cells for _, cells in itertools.islice(rows, 4)]
        if len(top) < 4:
            raise InputError("has no rows of data. Collect the table from the logger again.")
        _, names, units, processing = top
        if re.match(r"\d{4}-", processing[0]):  # the row of processing was wholly empty
            rows, processing = itertools.islice(source.rows(), 3, None), []
        done = [word.strip().lower() for word in processing] + [""] * len(names)
        # A file that was appended to may repeat its header.
        headers = [cells for cells in top if cells is not top[3] or processing]
        data = ((n, cells) for n, cells in rows if cells[0] != "TOA5" and cells not in headers)
        table = Table.from_rows(source.file, names, data)
        if not table.has("timestamp"):
            raise InputError("has no TIMESTAMP column. Convert the table again, with time stamps.")

        likely = [
            i
            for i, name in enumerate(names)
            if (source.is_wanted(name) or (source.quantity == "rain" and _GAUGES.search(name)))
            and done[i] not in _STATISTICS
        ]
        totalled = [i for i in likely if done[i] == "tot" and source.quantity == "rain"]
        column = source.column(table, totalled or likely)
        times = source.times(table, "timestamp")
        written = units[column].strip() if column < len(units) else ""
        return Readings(
            times=times,
            values=source.values(table, column),
            units=written or table.units[column],
            kind="increment" if done[column] == "tot" else None,
            stamp="end",
            averaged=done[column] == "avg",
            time_columns=["TIMESTAMP"],
            # A table that is written at each tip has stamps at odd seconds, and no dry rows.
            dry_rows=None if (times.seconds % 60).any() else True,
            column=names[column],
            lines=table.lines,
        )
