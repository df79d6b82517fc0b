"""The plot of a sweep: its hydrographs above, and the effect of each axis below."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.files.display import Display, discharge_quantity, time_quantity
from overland.files.figures import COLOURS, literal, new_figure
from overland.studies.sweep.sweep_data import Coordinate, Storm, SweepData

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_STORMS = 6
_MOST_AXES = 9
_MOST_NAMED = 8
"""Hydrographs that get a line and a name each. More are drawn as a band."""
_MOST_LABELS = 30
_LINE_COLOURS = (*COLOURS[:6], "#7F3C8D", "#666666")
_DASHES = ("-", "--", "-.", ":")


def plot_sweep(result: SweepData, units: str) -> Figure:
    storms = result.storms[:_MOST_STORMS]
    coordinates = dict(list(result.coordinates.items())[:_MOST_AXES])
    across = min(len(storms), 2)
    upper_rows, lower_rows = math.ceil(len(storms) / across), math.ceil(len(coordinates) / 3)
    heights = 4.0 * upper_rows, 2.8 * lower_rows
    figure = new_figure(11 if across > 1 or len(coordinates) > 2 else 8.5, sum(heights))
    halves = figure.add_gridspec(2, 1, height_ratios=heights)
    upper, lower = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    painter = _Painter(result, Display(units))
    for place, storm in enumerate(storms):
        painter.hydrographs(upper.add_subplot(upper_rows, across, place + 1), storm)
    if len(storms) < len(result.storms):
        upper.suptitle(f"The first {len(storms)} of {len(result.storms)} storms")
    for place, (name, coordinate) in enumerate(coordinates.items()):
        axes = lower.add_subplot(lower_rows, min(len(coordinates), 3), place + 1)
        painter.effect(axes, name, coordinate)
    return figure


class _Painter:
    def __init__(self, result: SweepData, display: Display) -> None:
        self.result, self.display = result, display
        self.flow = discharge_quantity(float(np.nanmax(result.peak_discharge)))
        self.clock = time_quantity(result.time[-1])
        self.ranking = result.ranking
        self.score: Array = getattr(result, result.rank_by)
        self.styles: dict[str, int] = {}
        """So that a variant looks the same in every storm."""

    def hydrographs(self, axes: Axes, storm: Storm) -> None:
        result, display = self.result, self.display
        members = storm.members[~np.isnan(result.peak_discharge[storm.members])]
        ranked = self.ranking[np.isin(self.ranking, members)]
        named = np.concatenate((ranked, members[~np.isin(members, ranked)]))
        time = display.value(result.time, self.clock)
        reached = ~np.isnan(result.discharge[members]).all(axis=0)
        if len(members) > _MOST_NAMED:
            self._band(axes, time[reached], result.discharge[members][:, reached], not len(ranked))
            named = ranked[:3]
        differing = [
            name
            for name, coordinate in result.coordinates.items()
            if len(set(coordinate.values[storm.members])) > 1
        ]
        for member in named:
            self._line(axes, time, member, differing)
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
        axes.set_title(literal(storm.label), loc="left")
        axes.set_xlabel(f"Time ({display.label(self.clock)})")
        axes.set_ylabel(f"Discharge ({display.label(self.flow)})")
        axes.set_xlim(0, time[reached].max(initial=0) or time[-1])
        axes.set_ylim(bottom=0)
        axes.grid(alpha=0.25)
        if len(members):
            below: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncols": 2}
            axes.legend(fontsize="small", frameon=False, **below)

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
        coordinates, score = self.result.coordinates, self.score[member]
        words = ", ".join(
            (f"{name} " if coordinates[name].units else "") + coordinates[name].text(member)
            for name in differing
        )
        scored = "" if math.isnan(score) else f" ({self.result.rank_by.upper()} {score:.3f})"
        turn, place = divmod(self.styles.setdefault(words, len(self.styles)), len(_LINE_COLOURS))
        axes.plot(
            time,
            self.display.value(self.result.discharge[member], self.flow),
            color=_LINE_COLOURS[place],
            linestyle=_DASHES[(place + turn) % len(_DASHES)],
            linewidth=1.6,
            label=literal((words or "Computed") + scored),
        )

    def effect(self, axes: Axes, name: str, coordinate: Coordinate) -> None:
        """Each member's score, or else its peak, against one axis."""
        if len(self.ranking):
            figure, title = self.score, self.result.rank_by.upper()
        else:
            figure = self.display.value(self.result.peak_discharge, self.flow)
            title = f"Peak ({self.display.label(self.flow)})"
        if coordinate.units is None:
            x, y = figure, self._rows(axes, coordinate.values)
            axes.set(xlabel=title, ylabel=literal(name))
            axes.locator_params(axis="x", nbins=4)
        else:
            x, y = coordinate.shown(), figure
            units = f" ({coordinate.unit_label})" if coordinate.unit_label else ""
            axes.set(xlabel=literal(name + units), ylabel=title)
            if x.min() > 0 and x.max() > 20 * x.min() and np.median(x) < x.max() / 3:
                axes.set_xscale("log")
        many = len(figure) > 100
        dots: Any = {"markersize": 2.5 if many else 5, "alpha": 0.5 if many else 0.9}
        axes.plot(x, y, "o", color=COLOURS[0], rasterized=len(figure) > 5000, **dots)
        if not len(self.ranking):  # from 0, or round-off between equal peaks would fill the panel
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
