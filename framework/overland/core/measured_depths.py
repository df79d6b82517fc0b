"""Depths that were measured along a steady flow."""

from __future__ import annotations

import warnings
from pathlib import Path

import attrs
import numpy as np

from overland.base.errors import DataWarning, InputError, listing
from overland.base.parameters import Parameter, parameter, read_pairs
from overland.base.physics import Array
from overland.core.survey import Survey
from overland.files.read_table import read_table
from overland.files.relative_paths import read_path

_DISTANCE = Parameter(units="m", ge=0)
_DEPTH = Parameter(units="m", gt=0)


@attrs.frozen(kw_only=True)
class Measured(Survey):
    """Depths at distances from the top of a profile."""

    file: Path | None = parameter(
        default=None, convert=read_path, doc="A table with the columns `x (m)` and `depth (m)`."
    )
    points: tuple[tuple[float, float], ...] | None = parameter(
        default=None,
        convert=lambda given: read_pairs(given, _DISTANCE, _DEPTH),
        doc="Pairs of x and depth.",
    )
    x: Array = attrs.field(init=False, eq=False, repr=False)
    depth: Array = attrs.field(init=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        points = self.points or (_read_gaugings(self.file) if self.file else ())
        if not points:
            raise InputError("needs at least one point of x and depth.", file=self.file)
        x, depth = np.array(points).T
        object.__setattr__(self, "x", x)
        object.__setattr__(self, "depth", depth)

    def inlined(self) -> Measured:
        """The same depths with no need of their file."""
        return Measured.coerce(np.column_stack((self.x, self.depth)))


def _read_gaugings(file: Path) -> list[tuple[float, float]]:
    table = read_table(file)
    depths: dict[float, float] = {}
    rows = zip(table.numbers("x", "m"), table.numbers("depth", "m"), table.lines, strict=True)
    gaps = []
    for x, depth, line in rows:
        if np.isnan(depth):
            gaps.append(str(line))
            continue
        if not (_DISTANCE.allows(x) and _DEPTH.allows(depth)):
            message = "each row needs an x of 0 or more, and a depth above 0. Correct or remove it."
            raise InputError(message, file=file, line=line)
        if x in depths:
            message = "an earlier row has this x. Keep one depth for each x, such as their mean."
            raise InputError(message, file=file, line=line)
        depths[float(x)] = float(depth)
    if gaps and depths:
        message = f"{file}: rows with no depth are left out (line {listing(gaps)})."
        warnings.warn(message, DataWarning, stacklevel=2)
    return sorted(depths.items())
