"""Compiles kernels with numba, caches them on disk, and lets one kernel call another by address.

A call by address is what lets the routing loop, compiled once, run any plugin's code.
Importing this module imports numba, so do it only where a kernel is about to run.
"""

import math
import types
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, is_jitted

from overland.base import numba_internals
from overland.base.code_digest import digest_of, is_library, names_in
from overland.base.physics import Array

__all__ = [
    "address_of",
    "bits_of",
    "call",
    "count_up_to",
    "floats_at",
    "from_bits",
    "inline",
    "kernel",
    "pointer_to",
    "record_at",
    "step_at",
]

F = TypeVar("F", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, and passing an array costs nothing.
_NO_RUNTIME = numba_internals.known_options(_nrt=False)
_OPTIONS = {"nogil": True, "error_model": "numpy", "forceinline": True}
_OPTIONS |= numba_internals.quicker_pipeline()
_NO_WRAPPERS = numba_internals.known_options(no_cpython_wrapper=True, no_cfunc_wrapper=True)
_ARGUMENTS = {
    float: numba.float64,
    int: numba.int64,
    np.ndarray: numba.types.CPointer(numba.float64),
}
_COMPILED: dict[tuple[Any, ...], Any] = {}
_DIGESTS: dict[Callable[..., Any], str] = {}


def kernel(function: F) -> F:
    """Compile a function that Python or a kernel calls. It releases the GIL and cannot allocate."""
    compiled = numba.njit(**_OPTIONS, **_NO_RUNTIME)(function)
    numba_internals.cache_on_disk(compiled, function)
    return cast(F, compiled)


def inline(function: F) -> F:
    """Compile a function that only kernels call."""
    return cast(F, numba.njit(**_OPTIONS, **_NO_RUNTIME, **_NO_WRAPPERS)(function))


def address_of(function: Callable[..., Any], *arguments: Any, returns: bool = True) -> int:
    """Compile a plain function, and the plain functions that it uses, for `call`.

    Each argument is `float`, `int`, `np.ndarray` for a pointer to floats, or the dtype of a
    record. The function returns a float, unless `returns` is false.
    """
    function = getattr(function, "py_func", function)
    if (digest := _DIGESTS.get(function)) is None:
        digest = digest_of(function)
        if not _is_from_a_script(function):
            _DIGESTS[function] = digest
    if (key := (digest, arguments, returns)) not in _COMPILED:
        kinds = (_ARGUMENTS.get(kind) or numba.from_dtype(kind) for kind in arguments)
        signature = (numba.float64 if returns else numba.void)(*kinds)
        linked = _linked(function, digest[:16], {})
        _COMPILED[key] = numba_internals.c_function(linked, signature, error_model="numpy")
    return cast(int, _COMPILED[key].address)


def _is_from_a_script(function: Callable[..., Any]) -> bool:
    """A notebook can change a constant or a helper between two runs."""
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    return any(getattr(part, "__module__", "") == "__main__" for part in (function, *enclosed))


def _linked(function: Callable[..., Any], tag: str, done: dict[Any, Any]) -> Callable[..., Any]:
    """A copy of a function that calls compiled copies of its helpers, as they are now."""
    names = names_in(function.__code__)

    def compilable(value: Any, within: tuple[Any, ...] = ()) -> Any:
        if isinstance(value, types.ModuleType) and not is_library(value) and value not in within:
            module = types.ModuleType(value.__name__)
            for name in (name for name in names if hasattr(value, name)):
                setattr(module, name, compilable(getattr(value, name), (*within, value)))
            return module
        helper = value.py_func if is_jitted(value) else value
        if not isinstance(helper, types.FunctionType) or is_library(helper):
            return value
        if helper not in done:
            _linked(helper, tag, done)
        return done[helper]

    namespace = {"__name__": function.__module__}
    enclosed = tuple(types.CellType() for _ in function.__closure__ or ())
    copy = types.FunctionType(function.__code__, namespace, None, function.__defaults__, enclosed)
    # numba tells compiled functions apart by name, even those that other processes cached.
    copy.__qualname__ = f"{function.__name__}_{tag}"
    done[function] = numba.njit(**_OPTIONS, **_NO_WRAPPERS)(copy)
    for name in function.__globals__.keys() & names:
        namespace[name] = compilable(function.__globals__[name])
    for own, original in zip(enclosed, function.__closure__ or (), strict=True):
        own.cell_contents = compilable(original.cell_contents)
        # Merged with its wrapper, a function sees how its arrays lie, and its loops are vectorised.
        if is_jitted(own.cell_contents):
            own.cell_contents = numba.njit(inline="always")(own.cell_contents.py_func)
    return copy


def _call(_: Any, address: Any, arguments: Any) -> Any:
    """In a kernel, call(address, (a, b, ...)) runs a function from `address_of`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        unpacked = [builder.extract_value(values[1], place) for place in range(len(arguments))]
        kind = ir.FunctionType(ir.DoubleType(), [value.type for value in unpacked])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), unpacked)

    return numba.float64(address, arguments), generate


def _pointer_to(_: Any, array: Any) -> Any:
    """In a kernel, a pointer to the first element of an array, for `call`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.make_array(array)(context, builder, values[0]).data

    return numba.types.CPointer(array.dtype)(array), generate


def _floats_at(_: Any, address: Any, count: Any) -> Any:
    """In a kernel, the array of floats whose `ctypes.data` is `address`. Python must keep it alive.

    A table of addresses is how one kernel reaches the arrays of any number of surfaces.
    """
    kind = numba.float64[::1]

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, size = context.make_array(kind)(context, builder), values[1].type(8)
        array.data = builder.inttoptr(values[0], array.data.type)
        array.nitems, array.itemsize = values[1], size
        array.shape = builder.insert_value(array.shape, values[1], 0)
        array.strides = builder.insert_value(array.strides, size, 0)
        return array._getvalue()

    return kind(numba.int64, numba.intp), generate


def _rows_at(_: Any, pointer: Any, rows: Any, count: Any) -> Any:
    """In a kernel, the table of floats at a pointer. `numba.carray` would load more of numba."""
    kind = numba.float64[:, ::1]

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, (data, *shape) = context.make_array(kind)(context, builder), values
        array.data, array.itemsize = data, (size := shape[0].type(8))
        array.nitems = builder.mul(*shape)
        array.shape = cgutils.pack_array(builder, shape)
        array.strides = cgutils.pack_array(builder, [builder.mul(shape[1], size), size])
        return array._getvalue()

    return kind(pointer, numba.intp, numba.intp), generate


def _record_at(_: Any, address: Any, dtype: Any) -> Any:
    """In a kernel, the record of some NumPy `dtype` that lies at `address`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(dtype.dtype))

    return dtype.dtype(numba.int64, dtype), generate


def _reinterpreter(source: Any, target: Any) -> Any:
    def reinterpret(_: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.bitcast(values[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(reinterpret)


call: Callable[[int, tuple[Any, ...]], float] = intrinsic(_call)
pointer_to: Callable[[Any], Any] = intrinsic(_pointer_to)
bits_of: Callable[[float], int] = _reinterpreter(numba.float64, numba.int64)
from_bits: Callable[[int], float] = _reinterpreter(numba.int64, numba.float64)
floats_at: Callable[[int, int], Array] = intrinsic(_floats_at)
rows_at: Callable[[Any, int, int], Array] = intrinsic(_rows_at)
record_at: Callable[[int, np.dtype[Any]], Any] = intrinsic(_record_at)


@inline
def count_up_to(times: Array, time: float) -> int:
    """In a kernel, how many of some rising times are no later than `time`."""
    low, high = 0, len(times)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if times[middle] <= time else (low, middle)
    return low


@inline
def step_at(times: Array, rates: Array, time: float) -> tuple[float, float]:
    """In a kernel, the rate of some Steps that holds from a time, and when it ends."""
    following = count_up_to(times, time)
    return rates[following - 1], times[following] if following < len(times) else math.inf
