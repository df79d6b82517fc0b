"""What surveyed beds, cross-sections and measured depths share."""

import os
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from overland.base.declared import Declared
from overland.files.relative_paths import read_path


class Survey(Declared):
    """A table from a `file`, or typed in as `points`. Either may be given bare.

    If a surface has one as a parameter, no output overwrites its file, and results keep its values.
    """

    __slots__ = ()

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("file", "points"),)

    @classmethod
    def coerce(cls, given: Any) -> Self:
        if isinstance(given, str | os.PathLike):
            given = {"file": given}
        elif isinstance(given, list | tuple | np.ndarray):
            given = {"points": given}
        return super().coerce(given)

    def inlined(self) -> Self:
        """The same values with no need of a file."""
        raise NotImplementedError

    @staticmethod
    def read_path(given: Any) -> Path:
        """The `convert` of `file`, which is sought beside the model."""
        return read_path(given)
