"""The error and the warnings that Overland gives."""

from __future__ import annotations

import contextlib
import difflib
from collections.abc import Iterable, Iterator
from os import PathLike


class InputError(ValueError):
    """Bad input. The message names the file, the line or key, and the remedy."""

    def __init__(
        self,
        message: str,
        *,
        key: str = "",
        file: str | PathLike[str] | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.key = key
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = str(self.file or "")
        if self.line is not None:
            place = f"{place}, line {self.line}" if place else f"line {self.line}"
        return ": ".join(part for part in (place, self.key, self.message) if part)

    def under(self, key: str | int) -> InputError:
        """The same fault, as seen from the table that holds `key`."""
        if self.file is not None:
            return InputError(str(self), key=str(key))
        return InputError(self.message, key=f"{key}.{self.key}" if self.key else str(key))

    def in_file(self, file: str | PathLike[str] | None) -> InputError:
        """The same fault, naming `file` unless it names one already."""
        return InputError(self.message, key=self.key, file=self.file or file, line=self.line)


class OverlandWarning(UserWarning):
    """The base of Overland's warnings, for filtering them together."""


class RangeWarning(OverlandWarning):
    """A friction law was used outside its range, or routing had to depart from it."""


class KinematicWarning(OverlandWarning):
    """The kinematic wave is a poor approximation on some surface."""


class NumericalWarning(OverlandWarning):
    """The cells, the steps or the scheme may have left an error in a result."""


class DataWarning(OverlandWarning):
    """A record has gaps, or was read in a way that the user should know of."""


class PluginWarning(OverlandWarning):
    """A plugin could not be loaded, or claims a name that is taken."""


@contextlib.contextmanager
def refusing_uncompilable(plugin: str, *, key: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # numba fails in many ways
        raise InputError(
            f"'{plugin}' cannot be compiled. Its static methods may use only floats, arrays, "
            f"`math` and plain functions. numba says: {error}",
            key=key,
        ) from error


def suggest(word: object, known: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest known one, or else the list."""
    names = list(known)
    nearest = difflib.get_close_matches(str(word).lower(), names, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {listing(names, most=30)}." if names else "None can be given here."


def listing(names: Iterable[str], most: int = 5) -> str:
    """Names joined by commas, cut short so that a message about a big network stays readable."""
    names = list(names)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
