"""What a Reader promises."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from overland.base.errors import InputError
from overland.base.registry import components
from overland.series.hints import SeriesFile
from overland.series.read_record import record_of
from overland.series.reader import Reader
from overland.series.readings import Readings
from overland.series.source import Source
from overland.testing.declaration import require_declared
from overland.testing.verdict import ConformanceError, checking, require

_FILE = Path("sample.txt")
_NOT_ITS_FORMAT = (
    "",
    "\n\n",
    "Dear all,\n\nit rained.\n",
    "time (min),rain (mm/h)\n0,12\n10,0\n",
    "date,rain (mm)\n2020-06-01 12:00,1.5\n2020-06-01 12:10,0\n",
)


def check_reader(reader: Reader) -> None:
    """Check that a reader finds rain in its `sample`, claims no other file, and survives damage."""
    with checking(reader):
        require_declared(reader, Reader)
        require(bool(reader.sample), "give it a `sample`: the text of a small file of rain.")
        require(type(reader)().recognises(reader.sample), "it does not recognise its sample.")
        others = components(Reader).values()  # type: ignore[type-abstract]
        samples = [other.sample for other in others if other.name != reader.name]
        for text in (*_NOT_ITS_FORMAT, *samples):
            require(not reader.recognises(text), f"it claims a file that begins {text[:40]!r}.")

        hints = SeriesFile.from_keys(dict(reader.sample_hints))
        found = _read(reader, reader.sample, hints)
        require(isinstance(found, Readings), "read must return Readings.")
        if found.lines is not None:
            lines, last = np.array(found.lines), len(reader.sample.splitlines())
            require((lines >= 1) & (lines <= last), "`lines` must count the file's lines from 1.")
        rates = record_of(found, hints, "rain", _FILE, reader.name, points=False).values
        require(np.isfinite(rates).all() and rates.max() > 0, "its sample gives no rain.")

        for damage, text in _damaged(reader.sample):
            try:
                if reader.recognises(text):
                    _read(reader, text, hints)
            except InputError:
                continue
            except Exception as error:
                fault = f"with {damage}, it raises {error!r} and not overland.InputError."
                raise ConformanceError(fault) from error


def _read(reader: Reader, text: str, hints: SeriesFile) -> Readings:
    return reader.read(Source(file=_FILE, text=text, quantity="rain", hints=hints))


def _damaged(sample: str) -> Iterator[tuple[str, str]]:
    lines = sample.splitlines(keepends=True)
    for row, line in enumerate(lines):
        before, after = "".join(lines[:row]), "".join(lines[row + 1 :])
        yield f"the sample cut short in line {row + 1}", before + line[: len(line) // 2]
        yield f"the sample cut short after line {row + 1}", before + line
        yield f"letters for the digits of line {row + 1}", before + re.sub(r"\d", "x", line) + after
