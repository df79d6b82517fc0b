"""Reads the gauges of a KINEROS2 rain file, and turns each into a CSV file."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

from overland_plugins.importers.kineros.document import figure
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.syntax import read_blocks
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units, read_saturation

_KEYS = "N T D I X Y S ID"


class Gauge(NamedTuple):
    name: str
    tags: Tags
    location: tuple[float, float] | None
    saturation: float | None
    file_name: str
    kind: str
    csv: str
    rains_until: float
    ends: float
    """The minutes at which the rain and the record end."""

    @property
    def keys(self) -> dict[str, Any]:
        """How a model file names this record."""
        return {"file": self.file_name, "kind": self.kind}


def read_gauges(file: Path, units: Units, minutes: float, stem: str, notes: Notes) -> list[Gauge]:
    """The gauges in file order, for a run of so many minutes."""
    blocks = read_blocks(file, notes)
    gauges: dict[str, Gauge] = {}
    for position, block in enumerate(blocks, start=1):
        name = "-".join(re.findall("[a-z0-9]+", " ".join(block.heading).lower()))[:40] or "gauge"
        while name in gauges:
            name = f"{name}-{position}"
        tags = Tags(block, " ".join(block.heading) or "the gauge", _KEYS, notes)
        file_name = f"{stem}-{name if len(blocks) > 1 else 'rain'}.csv"
        gauges[name] = _read_gauge(name, tags, file_name, units, minutes)
        tags.unused()
    return list(gauges.values())


def _read_gauge(name: str, tags: Tags, file_name: str, units: Units, minutes: float) -> Gauge:
    is_depth = "D" in tags or "I" not in tags
    times, values = _read_rows(tags, "D" if is_depth else "I")
    if is_depth:
        heading, values = f"cumulative rain ({units.depth})", [v - values[0] for v in values]
        rains_until = times[values.index(values[-1])]
    else:
        heading = f"rain ({units.rate})"
        if values[-1] > 0 and times[-1] < minutes:
            message = "The last intensity holds to the end of the run, as in KINEROS2"
            tags.note("I", message, tags.name, "To stop the rain, add a row of 0.")
            times, values = [*times, minutes], [*values, 0.0]
        rains_until = max(
            (t for t, rate in zip(times[1:], values, strict=False) if rate), default=0
        )
    rows = [f"{figure(time)},{figure(value)}\n" for time, value in zip(times, values, strict=True)]
    location = None
    if "X" in tags or "Y" in tags:
        location = tags.number("X", "easting"), tags.number("Y", "northing")
    saturation = read_saturation(tags, "S")
    kind, csv = "cumulative" if is_depth else "rate", f"time (min),{heading}\n{''.join(rows)}"
    return Gauge(name, tags, location, saturation, file_name, kind, csv, rains_until, times[-1])


def _read_rows(tags: Tags, key: str) -> tuple[list[float], list[float]]:
    count = tags.whole_numbers("N", "number of rows", most=1)[0] if "N" in tags else None
    if count is not None and count < 1:
        raise tags.fault("N", "must be 1 or more. Give the number of rows.")
    times = tags.numbers("T", "times in minutes", count)
    values = tags.numbers(key, "cumulative depths (or I, the intensities)", count)
    if not len(times) == len(values) == (count or len(times)):
        expected = f"N is {count}, but there" if count else "there"
        raise tags.fault(
            "N",
            f"{expected} are {len(times)} times and {len(values)} values of rain. Make them agree.",
        )
    earlier, before = -math.inf, 0.0
    for time, value, (_, line) in zip(times, values, tags.tokens(key, count), strict=True):
        if time <= earlier:
            raise tags.fault("T", f"{time:g} does not follow {earlier:g}. Times must rise.", line)
        if value < 0:
            raise tags.fault(key, f"{value:g} is negative. Correct it.", line)
        if key == "D" and value < before:
            message = f"falls from {before:g} to {value:g}. Give the running total."
            raise tags.fault(key, message, line)
        earlier, before = time, value
    if key == "D" and len(times) == 1:
        return [times[0], times[0] + 1], values * 2
    return times, values
