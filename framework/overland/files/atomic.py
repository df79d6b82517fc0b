"""Writes each output whole or not at all, and never over an input."""

import contextlib
import errno
import os
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from overland.base.errors import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


def require_writable(
    paths: Iterable[Path], inputs: Iterable[Path] = (), suffixes: Collection[str] | None = None
) -> None:
    """Refuse, before any work is done, an output that could not or must not be written."""
    sources = [source for source in inputs if source.exists()]
    for path in paths:
        if suffixes is not None and path.suffix.lower() not in suffixes:
            raise InputError(
                f"the suffix picks the format. End the name in {', '.join(suffixes)}.", file=path
            )
        try:
            if path.is_dir():
                raise InputError("is a folder. Name a file inside it.", file=path)
            if path.exists() and any(path.samefile(source) for source in sources):
                raise InputError("is an input, and would be lost. Choose another name.", file=path)
            if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
                raise InputError("is not a file that can be written. Choose another.", file=path)
            with _beside(path.resolve()) as draft:
                draft.touch()
        except OSError as error:
            raise _unwritable(path, error) from None


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Give a path to write to, which takes the place of `path` only if all goes well."""
    require_writable([path])
    target = path.resolve()
    with writing_to(path), _beside(target) as draft:
        yield draft
        try:
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        except OSError as error:
            raise _unwritable(path, error) from None


@contextlib.contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Name the file in an error that comes in mid-write, as when the disk fills."""
    try:
        yield
    except OSError as error:
        message = _unwritable(path, error).message
        raise OSError(error.errno, message, str(path)) from None


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as draft:
        draft.write_text(text, encoding="utf-8")


@contextlib.contextmanager
def _beside(target: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".overland-") as folder:
        yield Path(folder) / target.name


def _unwritable(path: Path, error: OSError) -> InputError:
    remedy = "Close it in other programs, or choose another place."
    if isinstance(error, FileNotFoundError):
        remedy = f"Create the folder {path.parent} first."
    elif error.errno in _NO_ROOM:
        remedy = "The disk may be full. Free some space, or choose another place."
    return InputError(f"cannot be written ({error.strerror or error}). {remedy}", file=path)
