"""Plots of a calibration."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from overland.base.physics import Array
from overland.files.display import Display
from overland.files.figures import COLOURS, GivenAxes, add_legend, literal, panels, set_log_scale
from overland.routing.plots import HydrographAxes
from overland.routing.result import Result
from overland.routing.sediment_plots import draw_sedigraph
from overland.studies.calibration.display_units import Shown
from overland.studies.calibration.objectives import Objective
from overland.studies.calibration.unknowns import Unknown

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

_MOST_PANELS = 64
_BANDS = 12


def plot_fits(
    results: Mapping[str, Result], units: str, ax: GivenAxes = None, *, of_sediment: bool = False
) -> Figure:
    count = min(len(results), _MOST_PANELS)
    across = math.ceil(math.sqrt(count))
    size = max(7.5, 4.2 * across), max(4.5, 2.9 * math.ceil(count / across))
    figure, events = panels(ax, count, across=across, size=size)
    drawn = []
    for axes, (name, result) in zip(events, results.items(), strict=False):
        if of_sediment:
            draw_sedigraph(axes, result, Display(units), "Fitted", is_fit=True)
            drawn.append(axes)
        else:
            panel = HydrographAxes(axes, result, Display(units))
            panel.draw_observed("Observed")
            panel.draw(result.model.outlet, "Fitted", COLOURS[1])
            drawn += panel.frame()
        if name.isdigit():  # as the event of a model that came from no file is named
            name = f"Event {name}" if len(results) > 1 else ""
        axes.set_title(literal(name), loc="left")
        if (nse := result.sediment_nse if of_sediment else result.nse) is not None:
            axes.set_title(f"NSE {nse:.3f}", loc="right", fontsize="medium")
    if count < len(results) and ax is None:
        figure.suptitle(f"The first {count} of {len(results)} events")
    add_legend(figure, drawn, ax)
    return figure


def plot_response(
    values: Mapping[str, Array],
    scores: np.ma.MaskedArray[Any, Any],
    unknowns: Sequence[Unknown],
    best: Mapping[str, float],
    objective: Objective,
    units: str,
    ax: GivenAxes = None,
) -> Figure:
    figure, (axes,) = panels(ax, size=(7.5, 4.5 if len(unknowns) == 1 else 5.5))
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
        _set_scale(axes.yaxis, unknowns[1])
    axes.set_xlabel(literal(shown[0].heading))
    _set_scale(axes.xaxis, unknowns[0])
    add_legend(figure, [axes], ax)
    return figure


def _draw_bands(axes: Axes, grids: Sequence[np.ndarray], misfit: np.ndarray, label: str) -> None:
    from matplotlib.colors import LogNorm

    positive = np.ma.masked_less_equal(misfit, 0).compressed()
    if not len(positive):
        return
    levels = np.geomspace(0.99 * positive.min(), 1.01 * positive.max(), _BANDS + 1)
    heights = np.ma.maximum(misfit, positive.min()).T
    bands = axes.contourf(*grids, heights, levels=levels, norm=LogNorm(), cmap="viridis")
    axes.figure.colorbar(bands, ax=axes, label=label, format="%.2g")


def _set_scale(axis: Axis, unknown: Unknown) -> None:
    if unknown.log and unknown.low > 0:
        set_log_scale(axis, unknown.low, unknown.high)
