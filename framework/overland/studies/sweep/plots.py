"""The plot of a sweep: its hydrographs above, and the effect of each axis below."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.files.display import Display, discharge_quantity, time_quantity
from overland.files.figures import (
    COLOURS,
    GivenAxes,
    add_legend,
    literal,
    new_figure,
    panels,
    set_log_scale,
)
from overland.studies.sweep.panels import MOST_PANELS, Panel, panels_of
from overland.studies.sweep.sweep_data import Coordinate, SweepData

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_AXES = 9
_MOST_LABELS = 30
_LINE_COLOURS = (*COLOURS[:6], "#7F3C8D", "#666666")
_DASHES = ("-", "--", "-.", ":")


def plot_sweep(result: SweepData, units: str, ax: GivenAxes) -> Figure:
    every = panels_of(result)
    shown, names = every[:MOST_PANELS], list(result.coordinates)[:_MOST_AXES]
    if ax is None:
        figure, upper, lower = _laid_out(len(shown), len(names))
        if len(shown) < len(every):
            figure.suptitle(f"The first {len(shown)} of {len(every)} storms")
    else:
        figure, given = panels(ax, len(shown) + len(names))
        upper, lower = given[: len(shown)], given[len(shown) :]
    painter = _Painter(result, Display(units))
    for axes, panel in zip(upper, shown, strict=False):
        painter.hydrographs(axes, panel)
    if ax is None and not len(result.ranking):  # scores in the names differ from panel to panel
        add_legend(upper[0].figure, upper, None)
    else:
        for axes in upper:
            add_legend(figure, [axes], axes)
    for axes, name in zip(lower, names, strict=False):
        painter.effect(axes, name, shown[0])
    return figure


def _laid_out(hydrographs: int, effects: int) -> tuple[Figure, list[Axes], list[Axes]]:
    across = 2 if hydrographs == 4 else min(hydrographs, 3)
    upper_rows, lower_rows = math.ceil(hydrographs / across), math.ceil(effects / 3)
    heights = 1.2 + 2.8 * upper_rows, 2.8 * lower_rows
    figure = new_figure(11 if across > 1 or effects > 2 else 8.5, sum(heights))
    halves = figure.add_gridspec(2, 1, height_ratios=heights)
    upper, lower = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    return (
        figure,
        [upper.add_subplot(upper_rows, across, place + 1) for place in range(hydrographs)],
        [lower.add_subplot(lower_rows, min(effects, 3), place + 1) for place in range(effects)],
    )


class _Painter:
    def __init__(self, result: SweepData, display: Display) -> None:
        self.result, self.display = result, display
        self.flow = discharge_quantity(float(np.nanmax(result.peak_discharge)))
        self.clock = time_quantity(result.time[-1])
        self.ranking = result.ranking
        self.score: Array = getattr(result, result.rank_by)
        self.styles: dict[str, int] = {}
        """So that a variant looks the same in every storm."""

    def hydrographs(self, axes: Axes, panel: Panel) -> None:
        result, display, storm = self.result, self.display, panel.storm
        members = panel.members[~np.isnan(result.peak_discharge[panel.members])]
        ranked = self.ranking[np.isin(self.ranking, members)]
        named = np.concatenate((ranked, members[~np.isin(members, ranked)]))
        time = display.value(result.time, self.clock)
        reached = ~np.isnan(result.discharge[members]).all(axis=0)
        if panel.style == "band" and len(members):
            self._band(axes, time[reached], result.discharge[members][:, reached], not len(ranked))
        elif panel.style == "shaded":
            self._shaded(axes, time, members, panel.differing[0])
        for member in named if panel.style == "named" else ranked[:3]:
            self._line(axes, time, member, panel.differing)
        if len(storm.time):
            axes.plot(
                display.value(storm.time, self.clock),
                display.value(storm.discharge, self.flow),
                "o",
                color="black",
                markersize=3.5 if len(storm.time) < 150 else 2,
                zorder=1.5,
                fillstyle="none",
                label="Observed",
            )
        axes.set_title(literal(panel.title), loc="left")
        axes.set_xlabel(f"Time ({display.label(self.clock)})")
        axes.set_ylabel(f"Discharge ({display.label(self.flow)})")
        axes.set_xlim(0, time[reached].max(initial=0) or time[-1])
        axes.set_ylim(bottom=min(1.05 * axes.dataLim.ymin, 0))
        if not len(storm.time):  # one scale, so that the panels can be compared
            axes.set_ylim(
                top=1.05 * display.value(np.nanmax(result.peak_discharge), self.flow) or 1
            )
        axes.grid(alpha=0.25)

    def _shaded(self, axes: Axes, time: Array, members: NDArray[np.intp], axis: str) -> None:
        from matplotlib import cm, colors

        coordinate = self.result.coordinates[axis]
        values = coordinate.shown()
        scale = colors.LogNorm if coordinate.is_logarithmic else colors.Normalize
        shades: Any = cm.ScalarMappable(scale(values.min(), values.max()), "viridis")
        for member in members:
            discharge = self.display.value(self.result.discharge[member], self.flow)
            axes.plot(time, discharge, color=shades.to_rgba(values[member]), linewidth=1.3)
        axes.figure.colorbar(shades, ax=axes, label=_heading(axis, coordinate))

    def _band(self, axes: Axes, time: Array, discharge: Array, with_median: bool) -> None:
        spread = np.nanpercentile(discharge, [0, 5, 50, 95, 100], axis=0)
        least, low, median, high, most = self.display.value(spread, self.flow)
        label = f"All {len(discharge):,} members"
        axes.fill_between(time, least, most, color="#E3E3E3", linewidth=0, label=label)
        axes.fill_between(time, low, high, color="#C4C4C4", linewidth=0, label="The middle 90%")
        if with_median:
            axes.plot(time, median, color=COLOURS[0], linewidth=1.6, label="Median")

    def _line(self, axes: Axes, time: Array, member: int, differing: list[str]) -> None:
        """A hydrograph, named for what sets it apart within its storm."""
        score, words = self.score[member], self._words(member, differing)
        scored = "" if math.isnan(score) else f" ({self.result.rank_by.upper()} {score:.3f})"
        if scored and self.result.rank_by == "sediment_yield":
            scored = f" (yield {self.display.text(score, 'mass')})"
        turn, place = divmod(self.styles.setdefault(words, len(self.styles)), len(_LINE_COLOURS))
        peak = self.result.time_to_peak[member], self.result.peak_discharge[member]
        at_peak = map(self.display.value, peak, (self.clock, self.flow))
        axes.plot(*at_peak, "o", color=_LINE_COLOURS[place], markersize=3.5)
        axes.plot(
            time,
            self.display.value(self.result.discharge[member], self.flow),
            color=_LINE_COLOURS[place],
            linestyle=_DASHES[(place + turn) % len(_DASHES)],
            linewidth=1.6,
            label=literal((words or "Computed") + scored),
        )

    def _words(self, member: int, differing: list[str]) -> str:
        return ", ".join(self.result.caption(axis, member) for axis in differing)

    def effect(self, axes: Axes, name: str, like: Panel) -> None:
        """Each member's score, yield or peak against one axis, in the colour of its line."""
        coordinate = self.result.coordinates[name]
        is_score = len(self.ranking) and self.result.rank_by != "sediment_yield"
        if is_score:
            figure, title = self.score, self.result.rank_by.upper()
        elif self.result.erodes:
            figure = self.display.value(self.result.sediment_yield, "mass")
            title = self.display.heading("Sediment yield", "mass")
        else:
            figure = self.display.value(self.result.peak_discharge, self.flow)
            title = f"Peak ({self.display.label(self.flow)})"
        if coordinate.units is None:
            x, y = figure, self._rows(axes, coordinate.values)
            axes.set(xlabel=title, ylabel=literal(name))
            axes.locator_params(axis="x", nbins=4)
        else:
            x, y = coordinate.shown(), figure
            axes.set(xlabel=_heading(name, coordinate), ylabel=title)
            if coordinate.is_logarithmic:
                set_log_scale(axes.xaxis, x.min(), x.max())
        many = len(figure) > 100
        colours = [COLOURS[0]]
        if like.style == "named":
            styles = (
                self.styles.get(self._words(m, like.differing), 0) for m in range(len(figure))
            )
            colours = [_LINE_COLOURS[style % len(_LINE_COLOURS)] for style in styles]
        dots: Any = {"s": 6 if many else 25, "alpha": 0.5 if many else 0.9, "linewidths": 0}
        axes.scatter(x, y, c=colours, rasterized=len(figure) > 5000, **dots)
        if not is_score:  # from 0, or round-off between equal peaks would fill the panel
            set_limits = axes.set_xlim if coordinate.units is None else axes.set_ylim
            set_limits(0, 1.08 * np.nanmax(figure) or 1)
        for best in self.ranking[:1]:
            axes.plot(x[best], y[best], "*", color=COLOURS[1], markersize=12)
        axes.grid(alpha=0.25)

    def _rows(self, axes: Axes, values: NDArray[Any]) -> Array:
        """A row for each label, with the best at the top. Gives each member's row."""
        rows = {own: row for row, own in enumerate(dict.fromkeys([*values[self.ranking], *values]))}
        ticks = list(rows)[:: math.ceil(len(rows) / _MOST_LABELS)]
        ran = set(values[~np.isnan(self.result.peak_discharge)])
        labels = [literal(own if own in ran else f"{own} (failed)") for own in ticks]
        axes.set_yticks([rows[own] for own in ticks], labels, fontsize="small")
        axes.set_ylim(len(rows) - 0.5, -0.5)
        return np.array([rows[own] for own in values])


def _heading(name: str, coordinate: Coordinate) -> str:
    return literal(f"{name} ({coordinate.unit_label})" if coordinate.unit_label else name)
