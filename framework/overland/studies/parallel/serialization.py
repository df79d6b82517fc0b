"""Carries a function to another process, with the classes that a script or notebook defined."""

import contextlib
import functools
import pickle
import time
from collections.abc import Sequence
from typing import Any

from overland.base.errors import InputError
from overland.base.registry import installed, register
from overland.routing.kinematic.branches import one_thread


class Serialized:
    """A value that is pickled once, by cloudpickle, and only if it leaves this process."""

    def __init__(self, contents: Any = None, packed: bytes | None = None) -> None:
        self._contents, self._packed = contents, packed

    def pack(self) -> bytes:
        import cloudpickle

        if self._packed is None:
            self._packed = cloudpickle.dumps(self._contents)
        return self._packed

    def open(self) -> Any:
        if self._contents is None:
            try:
                self._contents = pickle.loads(self.pack())
            except Exception as error:
                raise InputError(
                    f"a worker could not load its work ({type(error).__name__}: {error}). "
                    "Install the same Python, Overland and plugins wherever the workers run."
                ) from error
        return self._contents

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, (self.pack(),)


@functools.lru_cache(maxsize=16)  # so that a worker opens a function once, and not once a batch
def _arrived(packed: bytes) -> Serialized:
    return Serialized(packed=packed)


def registered_by_script() -> list[Serialized]:
    """The components from `overland.register`, which a fresh process does not know by name."""
    serialized = []
    for entry in installed().entries.values():
        if not entry.version:
            with contextlib.suppress(Exception):  # it matters only if used, and is reported then
                sent = Serialized(entry.component)
                sent.pack()
                serialized.append(sent)
    return serialized


def run_batch(
    function: Serialized, components: Sequence[Serialized], items: Serialized
) -> tuple[float, list[Any]]:
    """What a worker does. Gives the seconds that the items took, and their results."""
    for sent in components:
        with contextlib.suppress(InputError):
            component = sent.open()
            entry = installed().entries.get((component.interface, component.name))
            if entry is None or entry.component is not component:
                register(component)
    call, began = function.open(), time.perf_counter()
    with one_thread():
        results = [call(item) for item in items.open()]
    return time.perf_counter() - began, results
