"""A digest of a function and of all that it uses, which changes whenever its result could."""

import hashlib
import types
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_LIBRARIES = ("builtins", "cmath", "llvmlite", "math", "numba", "numpy", "operator")


def is_library(value: types.ModuleType | Callable[..., Any]) -> bool:
    """Whether numba knows a module or function itself, so that only its version matters."""
    name = value.__name__ if isinstance(value, types.ModuleType) else value.__module__
    return (name or "").split(".")[0] in _LIBRARIES


def names_in(code: types.CodeType) -> list[str]:
    """The globals and attributes that some code names, with those of the functions inside it."""
    inner = [names_in(part) for part in code.co_consts if isinstance(part, types.CodeType)]
    return sorted(set(code.co_names).union(*inner))


def digest_of(function: Callable[..., Any]) -> str:
    return hashlib.sha256(repr(list(_parts(function, [], set()))).encode()).hexdigest()


def _parts(value: Any, names: list[str], seen: set[Any]) -> Iterator[Any]:
    """`names` are the attributes that may be read from a module or a class."""
    if isinstance(value, types.ModuleType | type):
        yield value.__name__, getattr(value, "_fields", ())
        if not is_library(value) and (visit := (value, *names)) not in seen:
            seen.add(visit)
            for name in names:
                yield from _parts(getattr(value, name, None), names, seen)
    elif isinstance(value, types.FunctionType):
        yield value.__qualname__
        if not is_library(value) and value not in seen:
            seen.add(value)
            names = names_in(value.__code__)
            enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
            used = [value.__globals__.get(name) for name in names]
            yield from _parts((value.__code__, value.__defaults__, *enclosed, *used), names, seen)
    elif isinstance(value, types.CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
        yield from _parts(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", ())
        for item in value:
            yield from _parts(item, names, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif hasattr(value, "__wrapped__"):  # already decorated by numba
        yield sorted(getattr(value, "targetoptions", {}).items())
        yield from _parts(value.__wrapped__, names, seen)
    else:
        yield value
