"""The hydrograph of a run, and the rain that hangs above it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from overland.base.errors import InputError, suggest
from overland.files.display import Display, discharge_quantity, time_quantity
from overland.files.figures import (
    COLOURS,
    DASHES,
    MEASURED,
    GivenAxes,
    add_legend,
    literal,
    panels,
)
from overland.model.summary import date_text
from overland.routing.run_data import RunData

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HEADROOM = 1.6  # over the peak, which leaves the top third to the rain
_LINE_COLOURS = COLOURS[:5]  # the next is the rain's
_CLOCKS = ("seconds", "minutes", "hours", "days")
_FLOWS = ("small discharge", "discharge")


class HydrographAxes:
    """Axes that take SI. If they hold a hydrograph already, they keep its units and its rain."""

    def __init__(self, axes: Axes, result: RunData, display: Display) -> None:
        self.axes, self.result, self.display = axes, result, display
        self.observed = result.observed
        observed = 0.0 if self.observed is None else self.observed[1].max(initial=0)
        self.highest = max(result.peak_discharge, observed)
        self.clock = self._kept(axes.get_xlabel(), _CLOCKS) or time_quantity(result.time[-1])
        self.flow = self._kept(axes.get_ylabel(), _FLOWS) or discharge_quantity(self.highest)
        self._is_in_use = axes.get_ylabel().startswith("Discharge (")
        if self._is_in_use and not self._kept(axes.get_ylabel(), _FLOWS):
            raise InputError("differs from that of the plot on these axes. Use one.", key="units")

    def draw(self, surface: str, label: str, colour: str | None = None) -> None:
        result, display = self.result, self.display
        earlier = sum(line.get_linestyle() != "None" for line in self.axes.lines)
        turn, place = divmod(earlier, len(_LINE_COLOURS))
        self.highest = max(self.highest, result.hydrographs[surface].max())
        self.axes.plot(
            display.value(result.time, self.clock),
            display.value(result.hydrographs[surface], self.flow),
            color=colour or _LINE_COLOURS[place],
            linestyle=DASHES[turn % len(DASHES)],
            linewidth=1.8 if surface == result.model.outlet else 1.2,
            label=literal(label),
        )

    def draw_observed(self, label: str) -> None:
        if self.observed is not None:
            times, discharge = self.observed
            points = self.display.value(times, self.clock), self.display.value(discharge, self.flow)
            self.axes.plot(*points, label=label, zorder=1.9, **MEASURED)

    def mark_peak(self, colour: str) -> None:
        display, peak, time = self.display, self.result.peak_discharge, self.result.time_to_peak
        if peak <= 0:
            return
        point = display.value(time, self.clock), display.value(peak, self.flow)
        self.axes.scatter(*point, s=28, color=colour, zorder=3, clip_on=False)
        is_late = time > 0.6 * self.result.time[-1]
        self.axes.annotate(
            f"Peak {display.text(peak, self.flow)} at {display.text(time, self.clock)}",
            point,
            (-5 if is_late else 5, 6),
            textcoords="offset points",
            horizontalalignment="right" if is_late else "left",
            color=colour,
            fontsize="small",
        )

    def frame(self) -> list[Axes]:
        """Label and scale the axes, and hang the rain. Gives the axes with those of the rain."""
        axes, display, start = self.axes, self.display, self.result.model.start
        end = display.value(self.result.time[-1], self.clock)
        top = _HEADROOM * display.value(self.highest, self.flow)
        lowest = axes.dataLim.ymin  # a tailwater can turn the flow back
        bottom = 1.05 * lowest if lowest < -1e-3 * top else 0.0
        if self._is_in_use:
            end, top = max(end, axes.get_xlim()[1]), max(top, axes.get_ylim()[1])
        else:
            since = f" since {date_text(start)}" if start else ""
            axes.set_xlabel(display.heading(f"Time{since}", self.clock))
            axes.set_ylabel(display.heading("Discharge", self.flow))
        axes.set(xlim=(0, end or 1), ylim=(bottom, top or 1))
        axes.grid(True, alpha=0.25)
        return [axes, *self._hang_rain()]

    def _hang_rain(self) -> list[Axes]:
        display, end = self.display, self.result.time[-1]
        times, rates = self.result.rain
        within = times < end
        twins = [
            own
            for own in self.axes.figure.axes
            if own.get_label() == "rain" and own.get_subplotspec() == self.axes.get_subplotspec()
        ]
        if not rates[within].any():
            return twins
        edges = display.value(np.append(times[within], end), self.clock)
        heights = display.value(rates[within], "rate")
        rain = twins[0] if twins else self.axes.twinx()
        if not twins:
            rain.stairs(heights, edges, fill=True, color=COLOURS[5], alpha=0.55, label="Rain")
        rain.stairs(heights, edges, color=COLOURS[5], linewidth=0.6)  # keeps brief bursts visible
        heaviest = rain.dataLim.ymax
        rain.set(label="rain", ylim=(3.2 * heaviest, 0))
        rain.set_yticks(_ticks_up_to(heaviest))
        rain.set_ylabel(display.heading("Rain", "rate"), loc="top")
        return [rain]

    def _kept(self, label: str, quantities: Sequence[str]) -> str | None:
        return next((q for q in quantities if label.endswith(f"({self.display.label(q)})")), None)


def plot_hydrograph(
    result: RunData, units: str, ax: GivenAxes, label: str | None, surfaces: Sequence[str]
) -> Figure:
    figure, (axes,) = panels(ax)
    model, panel = result.model, HydrographAxes(axes, result, Display(units))
    others = [require_surface(result, name) for name in surfaces if name != model.outlet]
    if label is None:
        named = model.file.stem if model.file else f"Run {len(axes.collections) + 1}"
        label = model.outlet if others else "Computed" if ax is None else named
    panel.draw(model.outlet, label)
    panel.mark_peak(str(axes.lines[-1].get_color()))
    panel.draw_observed("Observed" if result.nse is None else f"Observed (NSE {result.nse:.2f})")
    for name in others:
        panel.draw(name, name)
    if model.file is not None and ax is None:
        axes.set_title(literal(model.file.stem), loc="left")
    add_legend(figure, panel.frame(), ax, across=4)
    return figure


def require_surface(result: RunData, name: str) -> str:
    if name not in result.hydrographs:
        message = f"no surface is named '{name}'. {suggest(name, result.hydrographs)}"
        raise InputError(message, key="surfaces")
    return name


def _ticks_up_to(highest: float) -> list[float]:
    from matplotlib.ticker import MaxNLocator

    ticks = MaxNLocator(3, steps=(1, 2, 5, 10)).tick_values(0, highest)
    return [tick for tick in ticks if 0 <= tick <= 1.4 * highest]
