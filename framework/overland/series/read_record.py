"""Turns a file into a Record, parsing it again only if it has changed."""

import functools
import hashlib
import re
import time
import warnings
from pathlib import Path

import attrs

from overland import limits
from overland.base.errors import InputError, PluginWarning
from overland.base.registry import installed
from overland.files.arrays import Arrays, by_row
from overland.files.cut_table import table_in_text
from overland.files.read_table import read_content
from overland.files.text import read_bytes
from overland.files.zones import read_zone
from overland.series.cleaning import oldest_first, without_codes
from overland.series.hints import LAYOUT_KEYS, SeriesFile
from overland.series.infer_units import settle
from overland.series.rates import as_points, as_steps
from overland.series.read_columns import read_plain
from overland.series.read_times import holds_stamps
from overland.series.reader import Reader
from overland.series.readings import Readings
from overland.series.record import Record
from overland.series.source import Source
from overland.series.stages import as_stages

PLAIN = "table"

_HEAD = 65_536
_COARSEST_TIMESTAMP = 3.0  # s; FAT keeps times to 2 s

Readers = tuple[type[Reader], ...]


def read_rates(source: SeriesFile, quantity: str, data: Arrays | None = None) -> Record:
    """Rain, evaporation or discharge, as rates that each hold until the next time."""
    record = _remembered(source, quantity, data, points=False)
    if quantity == "discharge" and record.units != "m^3/s":
        message = 'a depth cannot be an inflow. Give a discharge, in units such as "m3/s".'
        raise InputError(message, key="units", file=source.file)
    return record


def read_points(source: SeriesFile, data: Arrays | None = None) -> Record:
    """A hydrograph at instants, as discharge ("m^3/s") or a depth rate ("m/s"), without gaps."""
    return _remembered(source, "discharge", data, points=True)


def read_stages(source: SeriesFile, data: Arrays | None = None) -> Record:
    """Water levels (m) at instants, without gaps."""
    return _remembered(source, "stage", data, points=True)


def _remembered(source: SeriesFile, quantity: str, data: Arrays | None, *, points: bool) -> Record:
    hints = SeriesFile(**{key: source.value_of(key) for key in SeriesFile.declarations()})
    if data is not None:
        return _read_arrays(data, hints, quantity, points)
    assert source.file is not None
    readers = tuple(installed().of(Reader).values())  # type: ignore[type-abstract]
    return _read(source.file, _version(source.file), hints, quantity, points, readers)


def _version(file: Path) -> object:
    """What changes whenever the file does."""
    try:
        facts = file.stat()
    except (OSError, UnicodeError):
        return None  # reading it will say what is wrong
    # Two writes within one tick of the file system's clock leave the same times.
    if time.time() - max(facts.st_mtime, facts.st_ctime) < _COARSEST_TIMESTAMP:
        return hashlib.blake2b(read_bytes(file, limits.TABLE_FILE_BYTES)).digest()
    return facts.st_dev, facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns


@functools.lru_cache(maxsize=32)
def _read(
    file: Path, version: object, hints: SeriesFile, quantity: str, points: bool, readers: Readers
) -> Record:
    try:
        name, found = _readings(file, hints, quantity, readers)
        return record_of(found, hints, quantity, file, name, points=points)
    except InputError as error:
        raise error.in_file(file) from error.__cause__


@functools.lru_cache(maxsize=8)
def _read_arrays(data: Arrays, hints: SeriesFile, quantity: str, points: bool) -> Record:
    table, notes = data.table, []
    try:
        if data.is_single:
            hints = attrs.evolve(hints, column=str(len(table.names)))
        if data.is_single and len(table.names) == 1 and hints.interval is None:
            message = (
                'the values have no times. Give them an index of times, or interval = "5 min".'
            )
            raise InputError(message, key="interval")
        if data.is_single and len(table.names) == 2:
            hints = attrs.evolve(hints, time_column=("1",))
            if not (
                table.units[0] or hints.time_units or hints.time_format or holds_stamps(table, 0)
            ):
                hints = attrs.evolve(hints, time_units="s")
                notes = [
                    'The times are bare numbers, and are read as seconds. Set time_units = "s" '
                    'to confirm that, or "min".'
                ]
        found = read_plain(
            Source(file=table.file, text="", quantity=quantity, hints=hints), [table]
        )
        found = attrs.evolve(found, notes=[*notes, *found.notes])
        record = record_of(found, hints, quantity, table.file, PLAIN, points=points)
    except InputError as error:
        raise by_row(error) from None
    assert record.understanding is not None
    notes = [
        re.sub(r"\b([Ll])ine(?= \d)", lambda m: "row" if m[1] == "l" else "Row", note)
        for note in record.understanding.notes
    ]
    return attrs.evolve(
        record, understanding=attrs.evolve(record.understanding, notes=tuple(notes))
    )


def record_of(
    found: Readings, hints: SeriesFile, quantity: str, file: Path, reader: str, *, points: bool
) -> Record:
    """Apply the hints and the rules that all formats share."""
    if not len(found.values):
        raise InputError("has no rows of data. Export or save it again.")
    found = oldest_first(found)
    if hints.time_zone is not None:
        found = attrs.evolve(found, times=found.times.in_zone(read_zone(hints.time_zone)))
    if hints.time_format is not None:
        found = attrs.evolve(found, layout={**found.layout, "time_format": hints.time_format})
    if quantity == "stage":
        return as_stages(found, hints, file, reader)
    found, measure = settle(found, hints, quantity)
    found = without_codes(found, hints, measure, quantity)
    if points:
        return as_points(found, measure, file, reader)
    return as_steps(found, measure, quantity, file, reader)


def _readings(
    file: Path, hints: SeriesFile, quantity: str, readers: Readers
) -> tuple[str, Readings]:
    source = Source(file=file, text="", quantity=quantity, hints=hints)

    def choose(stations: list[str]) -> str | None:
        """netCDF names its stations apart from the rows. One may also be asked for as `pr_2`."""
        nonlocal source
        if hints.station is None and re.search(r"(?:^|_)\d+$", hints.column or ""):
            return None
        chosen = attrs.evolve(source, hints=attrs.evolve(hints, column=None)).station(stations)
        source = attrs.evolve(source, hints=attrs.evolve(hints, station=None))
        return chosen

    content = read_content(file, hints, choose)
    text = content if isinstance(content, str) else ""
    source = attrs.evolve(source, text=text)
    reader = None
    if hints.reader is None and text and hints.to_keys().keys().isdisjoint(LAYOUT_KEYS):
        reader = _recognising(readers, text[:_HEAD])
    elif hints.reader not in (None, PLAIN):
        try:
            reader = Reader.coerce(hints.reader)
        except InputError as error:
            raise InputError(error.message, key="reader") from None
    if reader is not None:
        return reader.name, reader.read(source)
    tables = [table_in_text(content, file, hints)] if isinstance(content, str) else content
    return PLAIN, read_plain(source, tables)


def _recognising(readers: Readers, head: str) -> Reader | None:
    for component in readers:
        try:
            if (reader := component()).recognises(head):
                return reader
        except Exception as error:  # one faulty plugin must not stop every file from being read
            message = f"The reader '{component.name}' failed ({error!r}). Repair or uninstall it."
            warnings.warn(message, PluginWarning, stacklevel=2)
    return None
