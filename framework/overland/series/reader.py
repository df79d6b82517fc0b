"""The Reader interface."""

import abc
from typing import ClassVar

from overland.base.component import Component
from overland.series.readings import Readings
from overland.series.source import Source


class Reader(Component, abc.ABC):
    """Reads the rain or discharge in one logger's or agency's text format.

    A reader reports what the file says. Overland applies the user's hints, takes out codes for
    missing values, orders the rows, and turns them into rates in SI. A reader is made without
    arguments.
    """

    __slots__ = ()

    interface: ClassVar[str] = "reader"

    sample: ClassVar[str] = ""
    """The text of a small file of rain in this format, to show it and to check the reader by."""

    sample_hints: ClassVar[tuple[tuple[str, str], ...]] = ()
    """The hints, as pairs of key and value, that the sample needs."""

    dry_spell: ClassVar[float | None] = None
    """For a format that lists storms, the least dry time (s) that it leaves between two."""

    @abc.abstractmethod
    def recognises(self, head: str) -> bool:
        """Whether a file that begins with `head` is in this format. It may be any text at all."""

    @abc.abstractmethod
    def read(self, source: Source) -> Readings:
        """The series that `source` asks for. Raise InputError, with the line, if it is faulty."""
