"""The area and perimeter at any depth of a cross-section that is given by rows."""

import numpy as np

from overland import Array, Section
from overland_plugins.surfaces.section_tables import Rows

_WALL = 1e8  # m: higher than any water
_SAMPLES = np.linspace(1 / 8, 1 - 1e-12, 8)  # fractions of the way from one row to the next


class SectionCurve:
    """Area and perimeter, as cubics in the rise above each of some depths. The last has no end."""

    def __init__(self, depths: Array, area: Array, perimeter: Array) -> None:
        """`area` and `perimeter` are [power, depth], with the constant term first."""
        self.depths, self._area, self._perimeter = depths, area, perimeter
        self._samples = np.append(0, depths[:-1, None] + np.diff(depths)[:, None] * _SAMPLES)
        areas, perimeters, _ = self.section(self._samples)
        self._greatest = np.maximum.accumulate(areas**2.5 / np.maximum(perimeters, 1e-300))

    def section(self, depth: Array) -> Section:
        row = np.maximum(self.depths.searchsorted(depth, side="right") - 1, 0)
        rise, a, p = depth - self.depths[row], self._area[:, row], self._perimeter[:, row]
        return Section(
            area=a[0] + rise * (a[1] + rise * (a[2] + rise * a[3])),
            perimeter=p[0] + rise * (p[1] + rise * (p[2] + rise * p[3])),
            top_width=a[1] + rise * (2 * a[2] + rise * 3 * a[3]),
        )

    def conveying(self, depth: Array) -> Section:
        """The section, with no more perimeter than keeps A R^(2/3) from falling as water rises.

        Otherwise a film on a flat bench would seem to hold back the whole channel.
        """
        area, perimeter, top_width = self.section(depth)
        greatest = self._greatest[self._samples.searchsorted(depth, side="right") - 1]
        with np.errstate(all="ignore"):
            return Section(area, np.fmin(perimeter, area**2.5 / greatest), top_width)


def curves_of_points(rows: Rows, banks: tuple[float, float] | None) -> list[SectionCurve]:
    """The main channel and, with banks, the flood plain on each side. Walls close the ends."""
    station, elevation = np.array(rows).T
    for bank in set(banks or ()) - set(station):
        place, level = station.searchsorted(bank), np.interp(bank, station, elevation)
        station, elevation = np.insert(station, place, bank), np.insert(elevation, place, level)
    station = np.pad(station, 1, mode="edge")
    height = np.pad(elevation - elevation.min(), 1, constant_values=_WALL)
    middle = (station[1:] + station[:-1]) / 2
    left, right = banks or (-np.inf, np.inf)
    parts = [(left <= middle) & (middle <= right), middle < left, middle > right]

    run, rise = np.diff(station), np.abs(np.diff(height))
    depths = np.unique(height[1:-1])
    above = depths[:, None] - np.minimum(height[1:], height[:-1])  # [depth, segment]
    is_covered = depths[:, None] >= np.maximum(height[1:], height[:-1])
    wetting = ((above >= 0) & ~is_covered) / np.where(rise > 0, rise, 1.0)
    wet = np.where(is_covered, 1.0, above * wetting)

    def curve(part: Array) -> SectionCurve:
        width, widening = wet @ (run * part), wetting @ (run * part)
        steps, side, none = np.diff(depths), np.hypot(run, rise) * part, 0 * depths
        area = np.append(0, ((width[:-1] + widening[:-1] * steps / 2) * steps).cumsum())
        return SectionCurve(
            depths,
            np.array([area, width, widening / 2, none]),
            np.array([wet @ side, wetting @ side, none, none]),
        )

    return [curve(part) for part in parts[: 3 if banks else 1]]


def curve_of_levels(rows: Rows) -> SectionCurve:
    """Top widths make a symmetrical section. Areas and perimeters are joined by monotone cubics."""
    if len(rows[0]) == 2:
        half = [(width / 2, depth) for depth, width in rows]
        return curves_of_points((*((-y, z) for y, z in reversed(half)), *half), None)[0]

    from scipy.interpolate import PchipInterpolator

    def cubics(values: Array) -> Array:
        cubic = PchipInterpolator(depths, values)
        mean_slope = (values[-1] - values[-2]) / (depths[-1] - depths[-2])
        end_slope = max(float(cubic(depths[-1], 1)), mean_slope / 2)
        return np.column_stack((cubic.c[::-1], (values[-1], end_slope, 0, 0)))

    depths, areas, perimeters = np.array(rows).T
    return SectionCurve(depths, cubics(areas), cubics(perimeters))
