"""Plots of steady profiles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from overland.base.physics import Array
from overland.files.display import Display
from overland.files.figures import COLOURS, literal, new_figure
from overland.profiles.profile_data import ComparisonData, ProfileData

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_BED = "#7A6A58"
_MOST_LABELLED_JUMPS = 6
_DASHES = ("-", (0, (6, 2)), (0, (4, 2, 1, 2)), (0, (2, 2)), (0, (8, 3, 2, 3)))
_MEASURED: dict[str, Any] = {"color": "black", "markersize": 5, "fillstyle": "none", "zorder": 5}
_CRITICAL: dict[str, Any] = {"color": "#555555", "linestyle": ":", "linewidth": 1.2}


def depth_quantity(greatest: float) -> str:
    """The unit that suits depths up to `greatest` m."""
    return "depth" if greatest < 0.3 else "length"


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


def plot_profile(profile: ProfileData, units: str) -> Figure:
    # A sheet is too thin to see against its own fall, so the depths get a panel to themselves.
    display, figure, x = Display(units), new_figure(height=6), profile.x
    above, below = figure.subplots(2, sharex=True)
    levels = _Panel(above, display, "Elevation", "length")
    floor = profile.bed.min() - 0.06 * (profile.water_level.max() - profile.bed.min())
    bed, water = levels.up(profile.bed), levels.up(profile.water_level)
    above.fill_between(levels.along(x), bed, water, color=COLOURS[5], alpha=0.35, linewidth=0)
    above.fill_between(levels.along(x), levels.up(floor), bed, color=_BED, alpha=0.2, linewidth=0)
    above.set_ylim(bottom=levels.up(floor))
    levels.draw(x, profile.bed, color=_BED, label="Bed")
    levels.draw(x, profile.water_level, color=COLOURS[0], linewidth=1.6)
    if (measured := profile.measured) is not None:
        levels.draw(
            measured[0], np.interp(measured[0], x, profile.bed) + measured[1], "o", **_MEASURED
        )

    depths = _depth_panel(below, display, [profile])
    depths.draw(x, profile.depth, color=COLOURS[0], linewidth=1.8, label="Water surface")
    if np.isfinite(profile.normal_depth).any():
        depths.draw(x, profile.normal_depth, "--", color=COLOURS[1], lw=1.1, label="Normal depth")
    for jump in profile.jumps[:_MOST_LABELLED_JUMPS]:
        place = depths.along(jump.x), depths.up((3 * jump.depth + jump.depth_after) / 4)
        below.annotate("jump", place, (4, 0), textcoords="offset points", va="center")
    _finish(figure, depths, profile, profile.method)
    return figure


def plot_comparison(comparison: ComparisonData[Any], units: str) -> Figure:
    # Sound methods differ by less than the width of a line, so the differences get a panel too.
    display, figure = Display(units), new_figure(height=6)
    reference, x = comparison.reference, comparison.x
    above, below = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    depths = _depth_panel(above, display, list(comparison.profiles.values()))
    gaps = _Panel(below, display, literal(f"From {reference.method}"), "depth")
    for place, (name, profile) in enumerate(comparison.profiles.items()):
        colour, dashes = COLOURS[place % len(COLOURS)], _DASHES[place % len(_DASHES)]
        depths.draw(profile.x, profile.depth, color=colour, linestyle=dashes, label=literal(name))
        gaps.draw(x, profile.depth_at(x) - reference.depth_at(x), color=colour, linestyle=dashes)
    for name in comparison.failures:
        depths.axes.plot([], [], " ", label=literal(f"{name}: no solution"))
    _finish(figure, depths, reference, "")
    return figure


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


def _finish(figure: Figure, depths: _Panel, profile: ProfileData, method: str) -> None:
    depths.draw(profile.x, profile.critical_depth, label="Critical depth", **_CRITICAL)
    if profile.measured is not None:
        depths.draw(*profile.measured, "o", label="Measured", **_MEASURED)
    for junction in profile.x[1:][profile.surface[1:] != profile.surface[:-1]]:
        depths.axes.axvline(depths.along(junction), color="grey", linewidth=0.6)
    title = [profile.model.file.stem if profile.model.file else "", method]
    figure.axes[0].set_title(literal(", ".join(filter(None, title))), loc="left")
    figure.axes[-1].set_xlabel(f"Distance from the top ({depths.display.label('length')})")
    figure.legend(loc="outside lower center", ncols=5 if method else 3, frameon=False)
