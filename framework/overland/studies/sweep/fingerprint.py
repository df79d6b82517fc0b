"""A digest of all that decides a sweep's results, so that stale ones are never reused."""

import contextlib
import functools
import hashlib
import pickle
import sys
import types
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

import overland
from overland.base.registry import installed
from overland.model.model import Origin
from overland.studies.sweep.plan import Plan


def fingerprint(plan: Plan) -> str:
    """Covers the model, its data, the members, and the version and code of every component."""
    plugins = {key: tuple(entry) for key, entry in sorted(installed().entries.items())}
    digest = hashlib.sha256()
    subject = overland.__version__, plugins, plan.build, plan.picks, plan.time
    for part in _Walker().parts(subject):
        digest.update(b"%d:" % len(part) + part)
    return digest.hexdigest()


class _Walker:
    def __init__(self) -> None:
        self._seen: set[Any] = set()
        self._file_digest = functools.cache(_file_digest)

    def parts(self, value: Any) -> Iterator[bytes]:
        if isinstance(value, np.ndarray) and value.dtype != object:
            yield value.tobytes()
        elif isinstance(value, Path):
            yield self._file_digest(value)
        elif isinstance(value, type):
            yield from self._of_class(value)
        elif isinstance(value, types.FunctionType):
            yield from self._of_function(value)
        elif isinstance(value, types.CodeType):
            yield from self.parts((value.co_code, value.co_consts, value.co_names))
        elif attrs.has(type(value)):
            yield from self.parts((type(value), attrs.astuple(value, recurse=False)))
        elif isinstance(value, Origin):
            yield b"the file's text, in which a comment may change freely"
        elif isinstance(value, Mapping):
            yield from self.parts(list(value.items()))
        elif isinstance(value, list | tuple):
            yield b"[%d]" % len(value)
            for item in value:
                yield from self.parts(item)
        elif isinstance(value, set | frozenset):
            yield repr(sorted(map(repr, value))).encode()
        else:
            yield _contents(value)

    def _of_class(self, cls: type) -> Iterator[bytes]:
        yield f"{cls.__module__}.{cls.__qualname__}".encode()
        if cls is object or not self._is_new(cls):
            return
        yield from self.parts(cls.__bases__)
        members = {
            name: getattr(member, "fget", getattr(member, "__func__", member))
            for name, member in vars(cls).items()
            if not name.startswith(("__", "_abc_")) or name == "__attrs_post_init__"
        }
        file = getattr(sys.modules.get(cls.__module__), "__file__", None)
        if file and cls.__module__ != "__main__" and "<locals>" not in cls.__qualname__:
            # The methods as they were loaded count too, since the file may have been edited since.
            yield _source_digest(Path(file))
            yield from self.parts([getattr(own, "__code__", None) for own in members.values()])
        elif attrs.has(cls) or cls.__module__ == "__main__":
            # In a script or notebook, only the class and what it uses count, not the lines around.
            defaults = [field.default for field in attrs.fields(cls)] if attrs.has(cls) else []
            yield from self.parts((members, defaults))

    def _of_function(self, function: types.FunctionType) -> Iterator[bytes]:
        yield function.__qualname__.encode()
        if not self._is_new(function):
            return
        yield from self.parts((function.__code__, function.__defaults__, function.__kwdefaults__))
        used = [function.__globals__.get(name) for name in _names_in(function.__code__)]
        for cell in function.__closure__ or ():
            with contextlib.suppress(ValueError):  # not yet assigned
                used.append(cell.cell_contents)
        for value in used:
            if isinstance(value, types.FunctionType) and value.__module__ != function.__module__:
                yield from self.parts(value.__code__)
            else:
                yield from self.parts(value)

    def _is_new(self, thing: Any) -> bool:
        new = thing not in self._seen
        self._seen.add(thing)
        return new


def _file_digest(path: Path) -> bytes:
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").digest()
    return b""


_source_digest = functools.cache(_file_digest)


def _contents(value: Any) -> bytes:
    """Where these differ for equal values, the only harm is that the sweep runs again."""
    try:
        return pickle.dumps(value)
    except Exception:
        return repr(value).encode()


def _names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_in(constant)
