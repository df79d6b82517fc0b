"""The plot of a fit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from overland.base.physics import Array
from overland.files.display import Display, discharge_quantity
from overland.files.figures import COLOURS, literal, new_figure
from overland.studies.law_fitting.fit_data import FitData
from overland.studies.law_fitting.measurements import UNITS
from overland.studies.law_fitting.terms import Term

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_NAMES = {"f": "Friction factor f", "n": "Manning's n", "reynolds": "Reynolds number V R / ν"}
_KINDS = {
    "depth": "depth",
    "hydraulic_radius": "depth",
    "width": "length",
    "velocity": "velocity",
    "rain": "rate",
}
_ACROSS = 3


def plot_fit(fit: FitData, terms: Sequence[Term], units: str) -> Figure:
    display, flows = Display(units), fit.measurements
    count = (len(terms) + 1) + bool(fit.bottoms)
    across = 2 if count == 4 else min(count, _ACROSS)
    down = math.ceil(count / across)
    figure = new_figure(max(4.3 * across, 6.5), 3.7 * down + 0.9)
    panels = (figure.add_subplot(down, across, place + 1) for place in range(count))
    measured, label = _shown(fit, fit.of, flows.quantity(fit.of), display)
    fitted = _shown(fit, fit.of, fit.fitted, display)[0]

    if not terms:
        axes = next(panels)
        _draw(axes, fit, flows.reynolds, measured, fitted)
        axes.set(xlabel=_NAMES["reynolds"], ylabel=label)
    for term in terms:
        # With the other predictors moved to their means, the fit is one straight line.
        own = 10 ** (fit.terms[term.label].value * (term.x - term.x.mean()))
        line = own * np.exp(np.log(fitted).mean())
        x, x_label = _shown(fit, term.name, term.values, display)
        axes = next(panels)
        _draw(axes, fit, x, measured * line / fitted, line, logged=term.logged)
        axes.set(
            xlabel=x_label, ylabel=label + ("\nwith the others at their means" * (len(terms) > 1))
        )
    if terms:
        axes = next(panels)
        _draw(axes, fit, fitted, measured, None)
        axes.set(xlabel=f"{label}, fitted", ylabel=f"{label}, measured")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    if fit.bottoms:
        _draw_bottoms(next(panels), fit, display)
    quality = f"r² = {fit.r_squared:.3f}, " * bool(terms)
    title = f"{fit.equation} in SI  ({quality}N = {len(flows)})"
    figure.suptitle(literal(title), fontsize="medium", wrap=True)
    return figure


def _shown(fit: FitData, name: str, values: Array, display: Display) -> tuple[Array, str]:
    """A quantity in the units of the plot, with its label."""
    label = _NAMES.get(name) or literal(name.replace("_", " ").capitalize())
    kind = discharge_quantity(values.max()) if name == "discharge" else _KINDS.get(name)
    if kind is not None:
        return display.value(values, kind), f"{label} ({display.label(kind)})"
    if name == "unit_discharge":
        return display.value(values, "area"), f"{label} ({display.label('area')}/s)"
    columns = fit.measurements.columns
    is_own = columns.has(name) and name not in (*UNITS, "water_temperature")
    if is_own and (given := columns.units_of(name)):
        return values / columns.si_factor(name), f"{label} ({literal(given)})"
    return values, label


def _draw(
    axes: Axes, fit: FitData, x: Array, y: Array, line: Array | None, *, logged: bool = True
) -> None:
    """The measurements, with the fit's values at the same x, or else the line of equality."""
    concentrated = fit.measurements.concentrated
    for chosen, marker, colour, label in (
        (~concentrated, "o", COLOURS[0], "Sheet flow"),
        (concentrated, "^", COLOURS[2], "Concentrated flow"),
    ):
        if chosen.any():
            axes.plot(x[chosen], y[chosen], marker, color=colour, fillstyle="none", label=label)
    if line is None:
        x = line = np.append(x, y)
    order, label = x.argsort(), f"Fit by {fit.method.replace('-', ' ')}"
    axes.plot(x[order], line[order], color=COLOURS[1], label=label)
    axes.set(xscale="log" if logged else "linear", yscale="log")
    _plain_ticks(axes)
    axes.grid(alpha=0.25)


def _plain_ticks(axes: Axes) -> None:
    """Measurements often span under a decade, where powers of ten are hard to read."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        even = MaxNLocator(5, steps=(1, 2, 5, 10))
        if axis.get_scale() == "linear":
            axis.set_major_locator(even)
        elif high < 200 * low:
            by_decade = LogLocator(subs=(1, 2, 3, 5) if high < 12 * low else (1, 2, 5))
            axis.set_major_locator(even if high < 3.5 * low else by_decade)
            axis.set_major_formatter("{x:.6g}")
            axis.set_minor_locator(NullLocator())


def _draw_bottoms(axes: Axes, fit: FitData, display: Display) -> None:
    flows = fit.measurements
    x = flows.unit_discharge**0.6
    ends, scale = np.array([0, x.max()]), display.value(1.0, "area") ** 0.6
    for place, bottom in enumerate(fit.bottoms):
        own, colour = flows.slope == bottom.slope, COLOURS[place % len(COLOURS)]
        levels = display.value(bottom.level + flows.depth[own], "depth")
        line = display.value(bottom.level + bottom.rise * ends, "depth")
        axes.plot(scale * x[own], levels, "o", color=colour, fillstyle="none")
        axes.plot(scale * ends, line, color=colour, label=f"Slope {100 * bottom.slope:.3g}%")
    axes.set_xlabel(f"q^0.6, with q in {display.label('area')}/s")
    axes.set_ylabel(f"Water level ({display.label('depth')})")
    axes.set_xlim(left=0)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, fontsize="small")
