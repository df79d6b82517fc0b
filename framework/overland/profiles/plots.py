"""Plots of steady profiles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from overland.base.physics import Array
from overland.files.display import Display, depth_quantity
from overland.files.figures import (
    BED_COLOUR,
    COLOURS,
    GivenAxes,
    add_legend,
    literal,
    new_figure,
    panels,
)
from overland.profiles.profile_data import ComparisonData, ProfileData

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_MOST_LABELLED_JUMPS = 6
_DASHES = ("-", (0, (6, 2)), (0, (4, 2, 1, 2)), (0, (2, 2)), (0, (8, 3, 2, 3)))
_MEASURED: dict[str, Any] = {"color": "black", "markersize": 5, "fillstyle": "none", "zorder": 5}
_CRITICAL: dict[str, Any] = {"color": "#555555", "linestyle": ":", "linewidth": 1.2}


class _Panel:
    """Axes that take SI and show the user's units."""

    def __init__(self, axes: Axes, display: Display, label: str, quantity: str) -> None:
        self.axes = axes
        self.display = display
        self._quantity = quantity
        axes.set_ylabel(f"{label} ({display.label(quantity)})")
        axes.grid(alpha=0.25)
        axes.margins(x=0.01)

    def along(self, x: Array | float) -> Any:
        return self.display.value(x, "length")

    def up(self, y: Array | float) -> Any:
        return self.display.value(y, self._quantity)

    def draw(self, x: Array, y: Array, *marker: str, **style: Any) -> None:
        self.axes.plot(self.along(x), self.up(np.where(np.isinf(y), np.nan, y)), *marker, **style)


def plot_profile(profile: ProfileData, units: str, ax: GivenAxes) -> Figure:
    # A sheet is too thin to see against its own fall, so the depths get a panel to themselves.
    display, x = Display(units), profile.x
    figure, stack = _stacked(ax, heights=(1, 1))
    if len(stack) > 1:
        _draw_levels(_Panel(stack[0], display, "Elevation", "length"), profile)
    depths = _depth_panel(stack[-1], display, [profile])
    depths.draw(x, profile.depth, color=COLOURS[0], linewidth=1.8, label="Water surface")
    if np.isfinite(profile.normal_depth).any():
        depths.draw(x, profile.normal_depth, "--", color=COLOURS[1], lw=1.1, label="Normal depth")
    for jump in profile.jumps[:_MOST_LABELLED_JUMPS]:
        place = depths.along(jump.x), depths.up((3 * jump.depth + jump.depth_after) / 4)
        depths.axes.annotate("jump", place, (4, 0), textcoords="offset points", va="center")
    _finish(stack, depths, profile, profile.method)
    add_legend(figure, stack, ax, across=5)
    return figure


def plot_comparison(comparison: ComparisonData[Any], units: str, ax: GivenAxes) -> Figure:
    # Sound methods differ by less than the width of a line, so the differences get a panel too.
    display, reference, x = Display(units), comparison.reference, comparison.x
    figure, stack = _stacked(ax, heights=(3, 2))
    depths = _depth_panel(stack[0], display, list(comparison.profiles.values()))
    gaps = [_Panel(own, display, literal(f"From {reference.method}"), "depth") for own in stack[1:]]
    for place, (name, profile) in enumerate(comparison.profiles.items()):
        colour, dashes = COLOURS[place % len(COLOURS)], _DASHES[place % len(_DASHES)]
        depths.draw(profile.x, profile.depth, color=colour, linestyle=dashes, label=literal(name))
        for panel in gaps:
            difference = profile.depth_at(x) - reference.depth_at(x)
            panel.draw(x, difference, color=colour, linestyle=dashes)
    for name in comparison.failures:
        depths.axes.plot([], [], " ", label=literal(f"{name}: no solution"))
    _finish(stack, depths, reference, "")
    add_legend(figure, stack, ax)
    return figure


def _stacked(ax: GivenAxes, heights: tuple[int, int]) -> tuple[Figure, list[Axes]]:
    if ax is not None:
        return panels(ax, 2)
    figure = new_figure(height=6)
    return figure, list(figure.subplots(2, sharex=True, height_ratios=heights))


def _draw_levels(levels: _Panel, profile: ProfileData) -> None:
    axes, x = levels.axes, profile.x
    floor = levels.up(profile.bed.min() - 0.06 * (profile.water_level.max() - profile.bed.min()))
    bed, water = levels.up(profile.bed), levels.up(profile.water_level)
    axes.fill_between(levels.along(x), bed, water, color=COLOURS[5], alpha=0.35, linewidth=0)
    axes.fill_between(levels.along(x), floor, bed, color=BED_COLOUR, alpha=0.2, linewidth=0)
    axes.set_ylim(bottom=floor)
    levels.draw(x, profile.bed, color=BED_COLOUR, label="Bed")
    levels.draw(x, profile.water_level, color=COLOURS[0], linewidth=1.6)
    if (measured := profile.measured) is not None:
        levels.draw(
            measured[0], np.interp(measured[0], x, profile.bed) + measured[1], "o", **_MEASURED
        )


def _depth_panel(axes: Axes, display: Display, profiles: list[ProfileData]) -> _Panel:
    """Scaled to the water, since normal depth soars where a bed flattens."""
    first = profiles[0]
    shown = [profile.depth for profile in profiles] + [first.critical_depth]
    shown += [] if first.measured is None else [first.measured[1]]
    lowest, highest = min(map(np.min, shown)), max(map(np.max, shown))
    panel = _Panel(axes, display, "Depth", depth_quantity(highest))
    margin = max(0.15 * (highest - lowest), 0.02 * highest)
    axes.set_ylim(panel.up(max(lowest - margin, 0.0)), panel.up(highest + margin))
    return panel


def _finish(stack: list[Axes], depths: _Panel, profile: ProfileData, method: str) -> None:
    depths.draw(profile.x, profile.critical_depth, label="Critical depth", **_CRITICAL)
    if profile.measured is not None:
        depths.draw(*profile.measured, "o", label="Measured", **_MEASURED)
    for junction in profile.x[1:][profile.surface[1:] != profile.surface[:-1]]:
        depths.axes.axvline(depths.along(junction), color="grey", linewidth=0.6)
    title = [profile.model.file.stem if profile.model.file else "", method]
    stack[0].set_title(literal(", ".join(filter(None, title))), loc="left")
    stack[-1].set_xlabel(f"Distance from the top ({depths.display.label('length')})")
