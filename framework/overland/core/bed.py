"""A surveyed bed."""

from __future__ import annotations

from pathlib import Path

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.parameters import Parameter, parameter, read_pairs
from overland.base.physics import Array
from overland.core.survey_table import Points, SurveyTable
from overland.files.read_table import table_in_file
from overland.files.relative_paths import read_path
from overland.files.table import Table

_METRES = Parameter(units="m")


@attrs.frozen(kw_only=True)
class Bed(SurveyTable):
    """Elevations along a surface, with straight lines between them."""

    quantity = "elevation"

    file: Path | None = parameter(
        default=None, convert=read_path, doc="A table with the columns `x (m)` and `elevation (m)`."
    )
    points: tuple[tuple[float, float], ...] | None = parameter(
        default=None,
        convert=lambda given: read_pairs(given, _METRES, _METRES),
        doc="Pairs of x and elevation.",
    )
    x: Array = attrs.field(init=False, eq=False, repr=False)
    elevation: Array = attrs.field(init=False, eq=False, repr=False)
    slopes: Array = attrs.field(init=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        points = self.points or (
            self.points_in(table_in_file(self.file, self)) if self.file else ()
        )
        if len(points) < 2:
            raise InputError("needs at least two points of x and elevation.", file=self.file)
        x, elevation = np.array(points).T
        object.__setattr__(self, "x", x)
        object.__setattr__(self, "elevation", elevation)
        object.__setattr__(self, "slopes", -np.diff(elevation) / np.diff(x))

    def inlined(self) -> Bed:
        """The same bed with no need of its file."""
        return Bed(points=tuple(zip(self.x.tolist(), self.elevation.tolist(), strict=True)))

    def slope_at(self, x: Array) -> Array:
        return self.slopes[np.searchsorted(self.x[1:-1], x, side="right")]

    def require_span(self, length: float) -> None:
        # A survey of cell centres stops short of the ends, so its end slopes may reach on a little.
        head, foot = self.x[0], length - self.x[-1]
        spacing = np.diff(self.x)
        if head > min(spacing[0], 0.05 * length) or foot > min(spacing[-1], 0.05 * length):
            raise InputError(
                f"runs from x = {self.x[0]:g} to {self.x[-1]:g} m, but the surface from 0 to "
                f"{length:g} m. Extend the survey or correct the length.",
                key="bed",
            )

    @classmethod
    def points_in(cls, table: Table) -> Points:
        x, elevation = table.numbers("x", "m"), table.numbers("elevation", "m")
        faulty = ~np.isfinite(x + elevation) | (np.diff(x, prepend=-np.inf) <= 0)
        if faulty.any():
            raise InputError(
                "each row needs an elevation, and an x beyond that of the row before.",
                file=table.file,
                line=table.lines[int(faulty.argmax())],
            )
        return tuple(zip(x.tolist(), elevation.tolist(), strict=True))
