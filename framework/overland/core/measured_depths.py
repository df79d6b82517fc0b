"""Depths that were measured along a steady flow."""

from __future__ import annotations

import warnings
from pathlib import Path

import attrs
import numpy as np

from overland.base.errors import DataWarning, InputError, listing
from overland.base.parameters import Parameter, parameter, read_pairs
from overland.base.physics import Array
from overland.core.survey_table import Points, SurveyTable
from overland.files.read_table import table_in_file
from overland.files.relative_paths import read_path
from overland.files.table import Table

_DISTANCE = Parameter(units="m", ge=0)
_DEPTH = Parameter(units="m", gt=0)


@attrs.frozen(kw_only=True)
class Measured(SurveyTable):
    """Depths at distances from the top of a profile."""

    quantity = "depth"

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
        points = self.points or (
            self.points_in(table_in_file(self.file, self)) if self.file else ()
        )
        if not points:
            raise InputError("needs at least one point of x and depth.", file=self.file)
        x, depth = np.array(points).T
        object.__setattr__(self, "x", x)
        object.__setattr__(self, "depth", depth)

    def inlined(self) -> Measured:
        """The same depths with no need of their file."""
        return Measured.coerce(np.column_stack((self.x, self.depth)))

    @classmethod
    def points_in(cls, table: Table) -> Points:
        file = table.file
        depths: dict[float, float] = {}
        rows = zip(table.numbers("x", "m"), table.numbers("depth", "m"), table.lines, strict=True)
        gaps = []
        for x, depth, line in rows:
            if np.isnan(depth):
                gaps.append(str(line))
                continue
            if not (_DISTANCE.allows(x) and _DEPTH.allows(depth)):
                message = (
                    "each row needs an x of 0 or more, and a depth above 0. Correct or remove it."
                )
                raise InputError(message, file=file, line=line)
            if x in depths:
                message = (
                    "an earlier row has this x. Keep one depth for each x, such as their mean."
                )
                raise InputError(message, file=file, line=line)
            depths[float(x)] = float(depth)
        if gaps and depths:
            message = (
                f"{file}: rows with no depth are left out (line {listing(gaps)}). Fill them in, "
                "or delete them."
            )
            warnings.warn(message, DataWarning, stacklevel=2)
        return tuple(sorted(depths.items()))
