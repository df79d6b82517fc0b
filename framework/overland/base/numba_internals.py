"""All that Overland takes from numba's private parts: a disk cache, and kernels without a runtime.

numba's own cache misses an edit to a constant or to another file, and fails on a damaged file.
Where these parts have changed, each function falls back on numba's public behaviour, and kernels
are compiled anew in each process.
"""

import contextlib
import functools
import hashlib
import logging
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np

from overland.base.code_digest import digest_of

_LOG = logging.getLogger("overland")
_VERSIONS_KEPT = 12  # of each function


def known_options(**options: Any) -> dict[str, Any]:
    """Those of some undocumented options that this numba has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def quicker_pipeline() -> dict[str, Any]:
    """An option by which numba optimises each function once, not twice.

    A helper is optimised in full as part of its caller, and a kernel needs no first pass.
    """
    try:
        from numba.core.compiler import Compiler
    except ImportError:
        return {}

    class Pipeline(Compiler):  # type: ignore[misc]
        def compile_extra(self, function: Callable[..., Any]) -> Any:
            with contextlib.suppress(AttributeError):
                library = self.state.targetctx.codegen().create_library(function.__qualname__)
                library.enable_object_caching()
                is_inlined = self.state.flags.no_cpython_wrapper
                stage = "_optimize_final_module" if is_inlined else "_optimize_functions"
                setattr(library, stage, lambda *_: None)
                self.state.library = library
            return super().compile_extra(function)

    return {"pipeline_class": Pipeline}


def cache_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    """Have a function that numba has yet to compile kept between processes, if it can be."""
    try:
        compiled._cache = _DiskCache(function, compiled._cache)
    except Exception as error:  # also if it was typed at a prompt, or no folder is writable
        _LOG.debug("%s is compiled anew in each process: %r", function, error)


def c_function(function: Callable[..., Any], signature: Any, **options: Any) -> Any:
    """What `numba.cfunc` gives, through the cache."""
    try:
        from numba.core.ccallback import CFunc

        compiled = CFunc(function, (signature.args, signature.return_type), {}, options)
        cache_on_disk(compiled, function)
        compile_it = compiled.compile
    except (ImportError, AttributeError, TypeError):
        return numba.cfunc(signature, **options)(function)
    compile_it()
    return compiled


class _DiskCache:
    """A file for each version of a function, named by its digest and headed by a checksum."""

    def __init__(self, function: Callable[..., Any], replaced: Any) -> None:
        from numba.core.caching import CompileResultCacheImpl

        self._function, self._replaced = function, replaced
        self._packer: Any = CompileResultCacheImpl(function)
        self._stem = f"{function.__module__}.{function.__name__}"
        self.cache_path = Path(self._packer.locator.get_cache_path())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._replaced, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(Exception):  # whatever is wrong, compiling mends it
            from numba.core.runtime import rtsys

            content = self._file(signature, context.codegen()).read_bytes()
            if hashlib.sha256(content[32:]).digest() == content[:32]:
                # numba would first import all that it can compile, which takes a third of a run.
                if b"NRT_" in content:  # it calls numba's runtime
                    rtsys.initialize(context)
                return self._packer.rebuild(context, pickle.loads(content[32:]))
        _announce_compiling()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            from numba.core.serialize import dumps

            if not result.library.has_dynamic_globals:
                packed = dumps(self._packer.reduce(result))
                content = hashlib.sha256(packed).digest() + packed
                self._write(self._file(signature, result.codegen), content)
        except Exception as error:  # a full disk must not end the run
            _LOG.debug("%s could not be cached: %r", self._function, error)

    def _file(self, signature: Any, codegen: Any) -> Path:
        versions = sys.version, numba.__version__, np.__version__, codegen.magic_tuple()
        key = repr((digest_of(self._function), _described(signature), versions))
        return self.cache_path / f"{self._stem}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.nbc"

    def _write(self, file: Path, content: bytes) -> None:
        self.cache_path.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self.cache_path) as folder:
            Path(folder, file.name).write_bytes(content)
            Path(folder, file.name).replace(file)
        versions = sorted(self.cache_path.glob(f"{self._stem}-*.nbc"), key=os.path.getmtime)
        for old in versions[:-_VERSIONS_KEPT]:
            old.unlink()


def _described(kind: Any) -> Any:
    """A numba type in full. Its own name leaves out the fields of a named tuple."""
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return getattr(kind, "fields", ()), [_described(part) for part in kind]
    return str(kind)


@functools.cache
def _announce_compiling() -> None:
    _LOG.info("Compiling the solver. Later runs start at once.")
