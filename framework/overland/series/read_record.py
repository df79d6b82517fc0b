"""Turns a file into a Record, parsing it again only if it has changed."""

import functools
import hashlib
import time
import warnings
from pathlib import Path

import attrs

from overland import limits
from overland.base.errors import InputError, PluginWarning
from overland.base.registry import installed
from overland.files.read_table import read_content
from overland.files.table import table_in_text
from overland.files.text import read_bytes
from overland.files.zones import read_zone
from overland.series.cleaning import without_codes
from overland.series.find_columns import read_plain
from overland.series.hints import SeriesFile
from overland.series.infer_units import settle
from overland.series.rates import as_points, as_steps
from overland.series.reader import Reader
from overland.series.readings import Readings
from overland.series.record import Record
from overland.series.source import Source

PLAIN = "table"

_HEAD = 65_536
_COARSEST_TIMESTAMP = 3.0  # s; FAT keeps times to 2 s

Readers = tuple[type[Reader], ...]


def read_rates(source: SeriesFile, quantity: str) -> Record:
    """Rain, evaporation or discharge, as rates that each hold until the next time."""
    record = _remembered(source, quantity, points=False)
    if quantity == "discharge" and record.units != "m^3/s":
        message = 'a depth cannot be an inflow. Give a discharge, in units such as "m3/s".'
        raise InputError(message, key="units", file=source.file)
    return record


def read_points(source: SeriesFile) -> Record:
    """A hydrograph at instants, as discharge ("m^3/s") or a depth rate ("m/s"), without gaps."""
    return _remembered(source, "discharge", points=True)


def _remembered(source: SeriesFile, quantity: str, *, points: bool) -> Record:
    assert source.file is not None
    hints = SeriesFile(**{key: source.value_of(key) for key in SeriesFile.declarations()})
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
        if not len(found.values):
            raise InputError("has no rows of data. Export or save it again.")
        if hints.time_zone is not None:
            found = attrs.evolve(found, times=found.times.in_zone(read_zone(hints.time_zone)))
        found, measure = settle(found, hints, quantity)
        found = without_codes(found, hints.missing, measure, quantity)
        if points:
            return as_points(found, measure, file, name)
        return as_steps(found, measure, quantity, file, name)
    except InputError as error:
        raise error.in_file(file) from error.__cause__


def _readings(
    file: Path, hints: SeriesFile, quantity: str, readers: Readers
) -> tuple[str, Readings]:
    content = read_content(file, hints.sheet)
    text = content if isinstance(content, str) else ""
    source = Source(file=file, text=text, quantity=quantity, hints=hints)
    reader = None
    if hints.reader is None and text:
        reader = _recognising(readers, text[:_HEAD])
    elif hints.reader not in (None, PLAIN):
        try:
            reader = Reader.coerce(hints.reader)
        except InputError as error:
            raise InputError(error.message, key="reader") from None
    if reader is not None:
        return reader.name, reader.read(source)
    tables = [table_in_text(content, file)] if isinstance(content, str) else content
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
