"""What a surveyed bed and measured depths share."""

import os
from typing import Any, Self

import numpy as np

from overland.base.parameters import Declared


class Survey(Declared):
    """Values along x, from a `file` or as `points`. Either may be given bare."""

    __slots__ = ()

    alternatives = (("file", "points"),)

    @classmethod
    def coerce(cls, given: Any) -> Self:
        if isinstance(given, str | os.PathLike):
            given = {"file": given}
        elif isinstance(given, list | tuple | np.ndarray):
            given = {"points": given}
        return super().coerce(given)
