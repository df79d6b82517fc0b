"""Plots of a calibration."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from overland.base.physics import Array
from overland.files.display import Display, discharge_quantity, time_quantity
from overland.files.figures import COLOURS, literal, new_figure
from overland.routing.plots import hang_rain
from overland.routing.result import Result
from overland.studies.calibration.display_units import Shown
from overland.studies.calibration.objectives import Objective
from overland.studies.calibration.unknowns import Unknown

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS = 64
_BANDS = 12


def plot_fits(results: Mapping[str, Result], units: str) -> Figure:
    shown = dict(list(results.items())[:_MOST_PANELS])
    columns = math.ceil(math.sqrt(len(shown)))
    rows = math.ceil(len(shown) / columns)
    figure = new_figure(max(7.5, 4.2 * columns), max(4.5, 2.9 * rows))
    for place, (name, result) in enumerate(shown.items()):
        axes = figure.add_subplot(rows, columns, place + 1)
        _draw_fit(axes, result, Display(units))
        score = "" if result.nse is None else f"NSE {result.nse:.3f}"
        axes.set_title(literal(name), loc="left")
        axes.set_title(score, loc="right", fontsize="medium")
    if len(shown) < len(results):
        figure.suptitle(f"The first {len(shown)} of {len(results)} events")
    keys = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=3, frameon=False)
    return figure


def _draw_fit(axes: Axes, result: Result, display: Display) -> None:
    assert result.observed is not None
    times, observed = result.observed
    highest = max(result.peak_discharge, observed.max(initial=0))
    clock, flow = time_quantity(result.time[-1]), discharge_quantity(highest)
    points = display.value(times, clock), display.value(observed, flow)
    axes.plot(*points, "o", color="black", markersize=3.5, fillstyle="none", label="Observed")
    curve = display.value(result.time, clock), display.value(result.discharge, flow)
    axes.plot(*curve, color=COLOURS[1], linewidth=1.8, label="Fitted")
    axes.set_xlabel(f"Time ({display.label(clock)})")
    axes.set_ylabel(f"Discharge ({display.label(flow)})")
    axes.set_xlim(0, curve[0][-1])
    axes.set_ylim(0, 1.6 * display.value(highest, flow) or 1)
    axes.grid(alpha=0.25)
    hang_rain(axes, result, display, clock)


def plot_response(
    values: Mapping[str, Array],
    scores: np.ma.MaskedArray[Any, Any],
    unknowns: Sequence[Unknown],
    best: Mapping[str, float],
    objective: Objective,
    units: str,
) -> Figure:
    figure = new_figure(7.5, 4.5 if len(unknowns) == 1 else 5.5)
    axes = figure.add_subplot()
    shown = [Shown.of(unknown, units) for unknown in unknowns]
    grids = [own.value(values[own.unknown.label]) for own in shown]
    fitted = [own.value(best[own.unknown.label]) for own in shown]
    # An efficiency is shown by its distance from 1, so that a log scale can open out the minimum.
    is_efficiency = objective.score_of(0.0) == 1
    misfit = 1 - scores if is_efficiency else scores
    label = f"1 − {objective.label}" if is_efficiency else objective.label
    label += f", {objective.units}" if objective.units else ""

    if len(unknowns) == 1:
        axes.plot(grids[0], misfit, color=COLOURS[0], linewidth=1.8)
        axes.axvline(fitted[0], color=COLOURS[1], linestyle="--", label="Fitted")
        axes.set_yscale("log" if misfit.count() and misfit.min() > 0 else "linear")
        axes.set_ylabel(label)
        axes.grid(alpha=0.25)
    else:
        _draw_bands(axes, grids, misfit, label)
        star = {"markersize": 14, "markeredgecolor": "white", "clip_on": False}
        axes.plot(*fitted, "*", color=COLOURS[1], label="Fitted", **star)  # type: ignore[arg-type]
        axes.set_ylabel(literal(shown[1].heading))
        _set_scale(axes, "y", unknowns[1])
    axes.set_xlabel(literal(shown[0].heading))
    _set_scale(axes, "x", unknowns[0])
    figure.legend(loc="outside lower center", frameon=False)
    return figure


def _draw_bands(axes: Axes, grids: Sequence[np.ndarray], misfit: np.ndarray, label: str) -> None:
    from matplotlib.colors import LogNorm

    positive = np.ma.masked_less_equal(misfit, 0).compressed()
    if not len(positive):
        return
    levels = np.geomspace(0.99 * positive.min(), 1.01 * positive.max(), _BANDS + 1)
    heights = np.ma.maximum(misfit, positive.min()).T
    bands = axes.contourf(*grids, heights, levels=levels, norm=LogNorm(), cmap="viridis")
    axes.figure.colorbar(bands, label=label, format="%.2g")


def _set_scale(axes: Axes, which: str, unknown: Unknown) -> None:
    from matplotlib import ticker

    if unknown.log and unknown.low > 0:
        axes.set(**{f"{which}scale": "log"})
        axis = axes.xaxis if which == "x" else axes.yaxis
        is_wide = unknown.high > 1000 * unknown.low
        axis.set_major_locator(ticker.LogLocator(subs=[1] if is_wide else [1, 2, 5]))
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(ticker.NullFormatter())
