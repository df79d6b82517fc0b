"""The plot of a fit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from overland.base.physics import Array
from overland.files.display import Display, discharge_quantity
from overland.files.figures import COLOURS, GivenAxes, add_legend, literal, panels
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


def plot_fit(fit: FitData, terms: Sequence[Term], units: str, ax: GivenAxes) -> Figure:
    display = Display(units)
    count = (len(terms) + 1) + bool(fit.bottoms)
    across = 2 if count == 4 else min(count, _ACROSS)
    size = max(4.3 * across, 6.5), 3.7 * math.ceil(count / across) + 0.9
    figure, drawn = panels(ax, count, across=across, size=size)
    for axes, view in zip(drawn, _views(fit, terms, display), strict=False):
        _draw(axes, fit, view)
    add_legend(figure, drawn[:1], ax)
    if fit.bottoms and len(drawn) == count:
        _draw_bottoms(drawn[-1], fit, display)
    if ax is None:
        quality = f"r² = {fit.r_squared:.3f}, " * bool(terms)
        title = f"{fit.equation} in SI  ({quality}N = {len(fit.measurements)})"
        figure.suptitle(literal(title), fontsize="medium", wrap=True)
    return figure


class _View(NamedTuple):
    """The measurements, with the fit's values at the same x, or None for the line of equality."""

    x: Array
    x_label: str
    y: Array
    y_label: str
    line: Array | None
    logged: bool = True


def _views(fit: FitData, terms: Sequence[Term], display: Display) -> Iterator[_View]:
    flows = fit.measurements
    measured, label = _shown(fit, fit.of, flows.quantity(fit.of), display)
    fitted = _shown(fit, fit.of, fit.fitted, display)[0]
    for term in terms:
        # With the other predictors moved to their means, the fit is one straight line.
        own = 10 ** (fit.terms[term.label].value * (term.x - term.x.mean()))
        line = own * np.exp(np.log(fitted).mean())
        x, x_label = _shown(fit, term.name, term.values, display)
        y_label = label + "\nwith the others at their means" * (len(terms) > 1)
        yield _View(x, x_label, measured * line / fitted, y_label, line, term.logged)
    if terms:
        yield _View(fitted, f"{label}, fitted", measured, f"{label}, measured", None)
    else:
        yield _View(flows.reynolds, _NAMES["reynolds"], measured, label, fitted)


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


def _draw(axes: Axes, fit: FitData, view: _View) -> None:
    x, x_label, y, y_label, line, logged = view
    axes.set(xlabel=x_label, ylabel=y_label)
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
