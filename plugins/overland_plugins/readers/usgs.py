"""The tab-delimited RDB files of the US Geological Survey."""

from __future__ import annotations

import datetime
import re
from typing import Any

import attrs
import numpy as np

from overland import InputError, Reader, Readings, Source, Table

_HEADINGS = re.compile(r"(?im)^agency_cd([\t,; ]).*\bdatetime\b")
_FORMATS = re.compile(r"(?i)\d*[sdn]")
_PARAMETERS = {
    "00045": ("rain", "in", "increment"),
    "72192": ("rain", "in", "cumulative"),
    "00060": ("discharge", "cfs", "rate"),
    "00061": ("discharge", "cfs", "rate"),
    "00065": ("stage", "ft", "rate"),
    "30208": ("discharge", "m3/s", "rate"),
}
_EXTREMES = ("00001", "00002")
_DAY = 86400.0

Block = tuple[list[str], list[tuple[int, list[str]]]]


@attrs.frozen
class UsgsRdb(Reader):
    """USGS RDB, of instantaneous or daily values: rain (00045) and discharge (00060)."""

    name = "usgs-rdb"
    source = "US Geological Survey, National Water Information System, tab-delimited output"
    sample = (
        "agency_cd\tsite_no\tdatetime\ttz_cd\t1_00045\t1_00045_cd\n"
        "5s\t15s\t20d\t6s\t14n\t10s\n"
        "USGS\t00000001\t2021-07-24 15:00\tMST\t0.00\tA\n"
        "USGS\t00000001\t2021-07-24 15:15\tMST\t0.21\tA\n"
    )

    def recognises(self, head: str) -> bool:
        return _HEADINGS.search(head) is not None

    def read(self, source: Source) -> Readings:
        table = _site_table(source)
        codes = [_code(name) for name in table.headings]
        likely = [i for i, code in enumerate(codes) if _holds(code, source.quantity)]
        column = source.column(table, likely)
        _, units, kind = _PARAMETERS.get(codes[column][0], (None, None, None))

        is_daily = not any(":" in cell for cell in table.sample("datetime"))
        clock = ["datetime", "tz_cd"] if table.has("tz_cd") and not is_daily else ["datetime"]
        # A row is written when any parameter has a value, so a blank is only a row that is absent.
        filled, gaps = np.array(list(map(bool, table.text(column)))), []
        if filled.sum() > 1 and not filled.all() and not is_daily:
            gaps = _blank_ends(source.times(table, *clock), np.flatnonzero(filled))
            table = table.where(filled)
        # Words stand in for values: Ice, Eqp, Ssn and the like for none, and Zfl for no flow.
        cells = [
            "0" if cell.lower() in ("zfl", "dry") else "" if cell.isalpha() else cell
            for cell in table.text(column)
        ]
        return Readings(
            times=source.times(table, *clock),
            values=source.values(table.with_text(column, cells), column),
            units=units,
            kind=kind,
            stamp="start" if is_daily else None,
            interval=_DAY if is_daily else None,
            durations=np.full(len(cells), _DAY) if is_daily and kind == "rate" else None,
            dry_rows=True,
            gaps=gaps,
            time_columns=["datetime"],
            column=table.headings[column],
            lines=table.lines,
        )


def _blank_ends(times: Any, filled: Any) -> list[tuple[datetime.datetime, datetime.datetime]]:
    """The spans before the first value and after the last, if a value was due in them."""
    step = np.median(np.diff(times.seconds[filled]))
    return [
        (times.moment(first), times.moment(last))
        for first, last in ((0, filled[0]), (filled[-1], -1))
        if times.seconds[last] - times.seconds[first] >= step
    ]


def _code(heading: str) -> tuple[str, str]:
    """A column's parameter and statistic."""
    numbers = heading.split("_")
    if not all(number.isdigit() for number in numbers):
        return "", ""
    if len(numbers) == 3 or (
        len(numbers) == 2 and numbers[0] in _PARAMETERS and numbers[1] < "00010"
    ):
        return numbers[-2], numbers[-1]
    return numbers[-1], ""


def _holds(code: tuple[str, str], quantity: str) -> bool:
    return _PARAMETERS.get(code[0], ("",))[0] == quantity and code[1] not in _EXTREMES


def _site_table(source: Source) -> Table:
    """Each site has a block with its own headings."""
    found = _HEADINGS.search(source.text)
    if found is None:
        raise InputError("has no headings of agency_cd, site_no and datetime. Download it again.")
    if found[1] == " ":
        raise InputError("has lost its tabs, which show the empty cells. Download it again.")
    sites: dict[str, Block] = {}
    headings: list[str] = []
    for line, cells in source.rows(found[1]):
        if cells[0].lower() == "agency_cd":
            headings = cells
        elif headings and not cells[0].startswith("#") and not _FORMATS.fullmatch(cells[0]):
            own, rows = sites.setdefault("".join(cells[1:2]), (headings, []))
            if own != headings:
                raise InputError("the site's columns change here. Split the file.", line=line)
            rows.append((line, cells))
    if not sites:
        raise InputError("has no rows of data. Download it again, for a period that has some.")
    having = [
        site
        for site, (own, _) in sites.items()
        if any(_holds(_code(heading), source.quantity) for heading in own)
    ]
    site = source.station(list(sites) if source.hints.station else having or list(sites))
    return Table.from_rows(source.file, *sites[site])
