"""Resolves the paths in a model against the folder of its file."""

import contextlib
import contextvars
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from overland.base.errors import InputError

_FOLDER: contextvars.ContextVar[Path] = contextvars.ContextVar("folder")
# In TOML's double quotes, the backslash of "data\rain.csv" makes a control character of the r.
_BACKSLASHES = str.maketrans(
    {"\\": "/", "\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r"}
)


@contextlib.contextmanager
def relative_to(folder: Path) -> Iterator[None]:
    token = _FOLDER.set(folder)
    try:
        yield
    finally:
        _FOLDER.reset(token)


def read_path(given: Any) -> Path:
    """An absolute path, so that a later change of directory does no harm."""
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise InputError(f'must be a file name in quotes, such as "rain.csv", not {given!r}.')
    # A model written on Windows should open anywhere.
    name = given.translate(_BACKSLASHES) if isinstance(given, str) else given
    return Path(os.path.normpath((_FOLDER.get(Path()) / name).absolute()))
