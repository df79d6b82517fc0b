"""A channel whose section is surveyed or tabulated."""

import functools
from collections.abc import Callable

import attrs
import numpy as np

from overland import Array, FrictionLaw, InputError, Section, Subsection, Surface, parameter
from overland_plugins.surfaces.section_curves import SectionCurve, curve_of_levels, curves_of_points
from overland_plugins.surfaces.section_tables import Levels, Points


@attrs.frozen(kw_only=True)
class SurveyedChannel(Surface):
    """A channel of any section, from stations and elevations or from a table by depth.

    Depth is measured from the lowest point. With a second section at the outlet, the area and the
    perimeter at each depth change evenly along the channel.
    """

    name = "surveyed-channel"
    source = "The divided channel method; tables by depth as in KINEROS2"
    starts_wet = False
    when_full = "The section was extended upward, so no water spills. Give more of its height."
    alternatives = (*Surface.alternatives, ("points", "table"), ("outlet_points", "outlet_table"))

    length: float = parameter(units="m", ge=1e-3, le=1e7, doc="Length along the flow.")
    points: Points | None = parameter(
        default=None,
        convert=Points.coerce,
        doc="Rows, or a file, of station and elevation from bank to bank.",
    )
    table: Levels | None = parameter(
        default=None,
        convert=Levels.coerce,
        doc="In place of `points`: rows of depth and top width, or of depth, area and perimeter.",
    )
    banks: tuple[float, float] | None = parameter(
        default=None, units="m", many=2, doc="The stations beyond which the flood plains lie."
    )
    flood_plain_friction: FrictionLaw | None = parameter(
        default=None, convert=FrictionLaw.coerce, doc="By default, that of the main channel."
    )
    outlet_points: Points | None = parameter(
        default=None, convert=Points.coerce, doc="The points at the outlet, if the section changes."
    )
    outlet_table: Levels | None = parameter(
        default=None, convert=Levels.coerce, doc="The table at the outlet, if the section changes."
    )
    outlet_banks: tuple[float, float] | None = parameter(
        default=None, units="m", many=2, doc="The banks of `outlet_points`; by default, `banks`."
    )
    rain_width: float | None = parameter(
        default=None,
        units="m",
        ge=0,
        le=1e5,
        doc="The width that catches rain; by default, the bottom width.",
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not (self.points or self.table):
            raise InputError(
                "is missing. Add rows of [station, elevation], or a `table` by depth.", key="points"
            )
        for key in ("flood_plain_friction", "outlet_banks"):
            if self.value_of(key) is not None and self.banks is None:
                raise InputError(f"is missing, and {key} needs it. Add two stations.", key="banks")
        if self.banks:
            _require_banks(self.banks, self.points, "")
            if self.outlet_points or self.outlet_table or self.outlet_banks:
                _require_banks(self.outlet_banks or self.banks, self.outlet_points, "outlet_")

    @property
    def full_depth(self) -> float:
        given = self.points, self.table, self.outlet_points, self.outlet_table
        return min(rows.full_depth for rows in given if rows)

    def width_at(self, x: Array) -> Array | float:
        if self.rain_width is not None:
            return self.rain_width
        return self.section(x, 0 * x, 0 * x).perimeter

    def section(self, x: Array, depth: Array, discharge: Array) -> Section:
        parts = self._parts(SectionCurve.section, x, depth)
        return Section(*(np.asarray(sum(sizes)) for sizes in zip(*parts, strict=True)))

    def subsections(self, x: Array, depth: Array) -> list[Subsection]:
        main, *plains = self._parts(SectionCurve.conveying, x, depth)
        law = self.flood_plain_friction or self.friction
        return [
            Subsection(self.friction, depth, main),
            *(Subsection(law, own.area / np.maximum(own.top_width, 1e-300), own) for own in plains),
        ]

    def _parts(
        self, measure: Callable[[SectionCurve, Array], Section], x: Array, depth: Array
    ) -> list[Section]:
        head, *outlet = ([measure(curve, depth) for curve in end] for end in self._curves)
        if not outlet:
            return head
        along = x / self.length
        return [
            Section(*(np.asarray(a + (b - a) * along) for a, b in zip(*ends, strict=True)))
            for ends in zip(head, *outlet, strict=True)
        ]

    @functools.cached_property
    def _curves(self) -> list[list[SectionCurve]]:
        """Those of each part, at the head and perhaps at the outlet."""
        ends = (
            (self.points, self.table, self.banks),
            (self.outlet_points, self.outlet_table, self.outlet_banks or self.banks),
        )
        curves = []
        for points, table, banks in ends:
            if points:
                curves.append(curves_of_points(points.values, banks))
            elif table:
                curves.append([curve_of_levels(table.values)])
        return curves


def _require_banks(banks: tuple[float, float], points: Points | None, end: str) -> None:
    if points is None:
        raise InputError(
            f"is missing. {end}banks are stations, so give points.", key=f"{end}points"
        )
    rows = points.values
    bed = min(elevation for _, elevation in rows)
    lowest = [station for station, elevation in rows if elevation == bed]
    first, (left, right), last = rows[0][0], banks, rows[-1][0]
    if not (first <= left < right <= last and left <= lowest[-1] and lowest[0] <= right):
        raise InputError(
            f"must be two rising stations from {first:g} to {last:g} m, with the lowest point "
            f"(at {lowest[0]:g} m) between them, not {left:g} and {right:g} m.",
            key=f"{end}banks",
        )
