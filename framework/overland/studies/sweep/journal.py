"""Keeps each finished member on disk, so that a sweep which was stopped can resume.

The file is a heading, and then one entry a batch. Entries are only ever appended, and each has a
checksum, so one that was cut short by a kill or a power failure is noticed and run again.
"""

import json
import logging
import struct
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Self

from overland.base.errors import InputError
from overland.files.atomic import writing_to
from overland.studies.sweep.member import Outcome

_TITLE = b"Overland sweep journal "
_VERSION = 1
_FRAME = struct.Struct("<IQQ")  # the checksum, then the sizes of the notes and of the numbers


class Journal:
    """The journal of the sweep with a given fingerprint, used as a context manager."""

    def __init__(self, path: Path, fingerprint: str) -> None:
        self._path = path
        self._heading = _TITLE + f"{_VERSION} {fingerprint}\n".encode()
        # So that an entry which another sweep writes to the same file is never taken for ours.
        self._salt = zlib.crc32(self._heading)

    def __enter__(self) -> Self:
        self._file = self._path.open("a+b")
        return self

    def __exit__(self, *_: object) -> None:
        with writing_to(self._path), self._file:
            self._file.seek(0)
            is_empty = self._file.read(len(self._heading) + 1) == self._heading
        if is_empty:
            self._path.unlink(missing_ok=True)

    def resume(self) -> Iterator[dict[int, Outcome]]:
        """The batches that were finished before. Read them all before the first `add`."""
        size = self._file.seek(0, 2)
        self._file.seek(0)
        heading = self._file.read(len(self._heading))
        if heading != self._heading:
            self._start_afresh(heading)
            return
        sound = len(heading)
        while (batch := self._read_entry(size)) is not None:
            sound = self._file.tell()
            yield batch
        self._file.truncate(sound)

    def add(self, outcomes: Mapping[int, Outcome]) -> None:
        """Failures are left out, so that they are tried again."""
        kept = {member: own for member, own in outcomes.items() if not own.failure}
        if kept:
            notes = json.dumps([(m, own.start, own.warnings) for m, own in kept.items()]).encode()
            body = b"".join([notes, *(own.numbers for own in kept.values())])
            checksum = zlib.crc32(body, self._salt)
            self._write(_FRAME.pack(checksum, len(notes), len(body) - len(notes)) + body)

    def _write(self, data: bytes) -> None:
        with writing_to(self._path):
            self._file.write(data)
            self._file.flush()

    def _read_entry(self, size: int) -> dict[int, Outcome] | None:
        frame = self._file.read(_FRAME.size)
        if len(frame) < _FRAME.size:
            return None
        checksum, notes_size, numbers_size = _FRAME.unpack(frame)
        if not notes_size or notes_size + numbers_size > size:
            return None
        body = self._file.read(notes_size + numbers_size)
        if zlib.crc32(body, self._salt) != checksum:
            return None
        notes, numbers = json.loads(body[:notes_size]), body[notes_size:]
        each = len(numbers) // len(notes)
        return {
            member: Outcome(numbers[row * each : (row + 1) * each], start, tuple(warnings))
            for row, (member, start, warnings) in enumerate(notes)
        }

    def _start_afresh(self, heading: bytes) -> None:
        if not _TITLE.startswith(heading[: len(_TITLE)]):
            message = "is not a sweep's journal, and would be lost. Choose another name."
            raise InputError(message, file=self._path)
        if heading:
            logging.getLogger("overland").info(
                "The model, its data, the axes or the plugins have changed since %s was written, "
                "so the sweep starts afresh.",
                self._path,
            )
        self._file.truncate(0)
        self._write(self._heading)
