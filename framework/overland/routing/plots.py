"""Plots of a Result."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from overland.base.errors import InputError
from overland.files.display import Display, discharge_quantity, time_quantity
from overland.files.figures import COLOURS, literal, new_figure
from overland.routing.run_data import RunData

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_MOST_MAPS = 12


def plot_hydrograph(result: RunData, units: str) -> Figure:
    display, figure = Display(units), new_figure()
    axes = figure.add_subplot()
    observed = result.observed
    highest = max(result.peak_discharge, 0.0 if observed is None else observed[1].max(initial=0))
    clock, flow = time_quantity(result.time[-1]), discharge_quantity(highest)

    times, discharge = display.value(result.time, clock), display.value(result.discharge, flow)
    axes.plot(times, discharge, color=COLOURS[0], linewidth=1.8, label="Computed")
    if observed is not None:
        label = "Observed" if result.nse is None else f"Observed (NSE {result.nse:.2f})"
        points = display.value(observed[0], clock), display.value(observed[1], flow)
        axes.plot(*points, "o", color="black", markersize=3.5, fillstyle="none", label=label)
    since = f" since {result.model.start:%Y-%m-%d %H:%M}" if result.model.start else ""
    axes.set_xlabel(f"Time{since} ({display.label(clock)})")
    axes.set_ylabel(f"Discharge ({display.label(flow)})")
    axes.set_xlim(0, times[-1] or 1)
    axes.set_ylim(0, 1.6 * display.value(highest, flow) or 1)
    axes.grid(alpha=0.25)
    hang_rain(axes, result, display, clock)
    if result.model.file is not None:
        axes.set_title(literal(result.model.file.stem), loc="left")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def hang_rain(axes: Axes, result: RunData, display: Display, clock: str) -> None:
    """Draw the rain down from the top third of a hydrograph's axes."""
    times, rates = result.rain
    within = times < result.time[-1]
    if not rates[within].any():
        return
    edges = display.value(np.append(times[within], result.time[-1]), clock)
    heights = display.value(rates[within], "rate")
    rain = axes.twinx()
    rain.stairs(heights, edges, fill=True, color=COLOURS[5], alpha=0.55, label="Rain")
    rain.stairs(heights, edges, color=COLOURS[5], linewidth=0.6)  # keeps brief bursts visible
    rain.set_ylim(3.2 * heights.max(), 0)
    rain.locator_params(axis="y", nbins=10)
    rain.set_yticks([tick for tick in rain.get_yticks() if 0 <= tick <= 1.4 * heights.max()])
    rain.set_ylabel(f"Rain ({display.label('rate')})", loc="top")


def plot_regimes(result: RunData, units: str) -> Figure:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    if not result.fields:
        raise InputError("the map of regimes needs the flow over x and t. Run with fields=True.")
    shown = dict(list(result.fields.items())[-_MOST_MAPS:])
    names = sorted({name for fields in shown.values() for name in fields.regime.flat} - {"dry"})
    colours = {"dry": "#F2F2F2"} | {n: COLOURS[i % len(COLOURS)] for i, n in enumerate(names)}
    display, clock = Display(units), time_quantity(result.time[-1])
    middles = (result.time[1:] + result.time[:-1]) / 2
    time_edges = display.value(np.concatenate((result.time[:1], middles, result.time[-1:])), clock)

    columns = min(len(shown), 4)
    rows = math.ceil(len(shown) / columns)
    figure = new_figure(max(7.5, 2.6 * columns), 1 + 3.5 * rows)
    for place, (name, fields) in enumerate(shown.items()):
        axes = figure.add_subplot(rows, columns, place + 1)
        codes = sum(code * (fields.regime == regime) for code, regime in enumerate(colours))
        axes.pcolormesh(
            display.value(fields.edges, "length"),
            time_edges,
            codes,
            cmap=ListedColormap(list(colours.values())),
            vmin=-0.5,
            vmax=len(colours) - 0.5,
            rasterized=True,
        )
        axes.set_title(literal(name), loc="left")
        axes.set_xlabel(f"Distance from the top ({display.label('length')})")
        if place % columns == 0:
            axes.set_ylabel(f"Time ({display.label(clock)})")
    if len(shown) < len(result.fields):
        figure.suptitle(f"The last {len(shown)} of {len(result.fields)} surfaces")
    patches = [Patch(facecolor=c, edgecolor="grey", label=literal(n)) for n, c in colours.items()]
    figure.legend(handles=patches, loc="outside lower center", ncols=5, frameon=False)
    return figure
