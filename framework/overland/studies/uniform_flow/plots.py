"""The plot of friction factor against Reynolds number."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.parameters import parameter, read_list
from overland.core.friction import Flow, FrictionLaw
from overland.files.display import Display
from overland.files.figures import COLOURS, GivenAxes, add_legend, literal, panels
from overland.studies.uniform_flow.sheet import Sheet, Water, read_discharge
from overland.studies.uniform_flow.uniform_flow import darcy_factor

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Law = FrictionLaw | Mapping[str, Any] | str

_USUAL_SPAN = (10.0, 2e5)
_POINTS = 800
_LEAST_FACTOR_SHOWN = 1e-3  # below that of any real surface
_LABEL_WIDTH = 80


@attrs.frozen
class _Axis:
    reynolds: tuple[float, float] = parameter(units="1", ge=1e-6, le=1e12, many=2)

    def __attrs_post_init__(self) -> None:
        if self.reynolds[0] >= self.reynolds[1]:
            raise InputError("must be a low value, then a higher one.", key="reynolds")


def plot_friction(
    laws: Law | Iterable[Law],
    *,
    slope: float | str,
    discharge: float | str | None = None,
    width: float | str | None = None,
    rain: float | str = 0.0,
    viscosity: float | str | None = None,
    water_temperature: float | str | None = None,
    reynolds: tuple[float, float] | None = None,
    units: str = "si",
    ax: GivenAxes = None,
) -> Figure:
    """f against Re for uniform flow under one law or several, dashed outside each law's range.

    The arguments are as for `uniform_flow`. `discharge` is marked on each curve, and `reynolds`
    sets the span. A law's own width is held at its value for `discharge`, or for a trickle.
    """
    several = [laws] if isinstance(laws, FrictionLaw | Mapping | str) else laws
    sheets = [
        Sheet.from_keys({"friction": law, "slope": slope, "width": width})
        for law in read_list(several, FrictionLaw.coerce)
    ]
    if not sheets:
        raise InputError("is empty. Give at least one friction law.", key="laws")
    water, display = Water.read(rain, viscosity, water_temperature), Display(units)
    marked = np.empty(0) if discharge is None else read_discharge(discharge).ravel()
    at = marked[:1] if len(marked) else np.zeros(1)
    widths = [float(sheet.width_for(at)[0]) for sheet in sheets]
    sheets = [_held(sheet, held) for sheet, held in zip(sheets, widths, strict=True)]
    marks = [sheet.normal_flow(marked, water) for sheet in sheets]
    span = _span(marks) if reynolds is None else _Axis(reynolds).reynolds

    figure, (axes,) = panels(ax, size=(7.5, 4.6 + 0.22 * len(sheets)))
    axes.set(xscale="log", yscale="log", xlim=span)
    for place, (sheet, held, mark) in enumerate(zip(sheets, widths, marks, strict=True)):
        flow = sheet.normal_flow(np.geomspace(*span, _POINTS) * water.viscosity * held, water)
        own_width = "" if width or held == 1 else f"; {display.text(held, 'length')} wide"
        label = textwrap.fill(_label(sheet.friction) + own_width, _LABEL_WIDTH)
        _draw(axes, sheet.friction, flow, mark, literal(label), place)
    _frame(axes)
    conditions = [f"Slope {100 * sheets[0].slope_at(at):.3g}%"]
    if width:
        conditions.append(f"width {display.text(widths[0], 'length')}")
    if water.rain:
        conditions.append(f"rain {display.text(water.rain, 'rate')}")
    axes.set_title(", ".join(conditions), loc="left")
    add_legend(figure, [axes], ax, across=1)
    return figure


def _held(sheet: Sheet, width: float) -> Sheet:
    try:
        return attrs.evolve(sheet, width=width)
    except InputError:
        raise InputError(
            f"'{sheet.friction.name}' gives a path {width:.3g} m wide. Give a width, or a "
            "discharge within its range."
        ) from None


def _span(marks: Iterable[Flow]) -> tuple[float, float]:
    numbers = np.concatenate([mark.reynolds for mark in marks])
    low, high = _USUAL_SPAN
    return float((numbers / 2).min(initial=low)), float((numbers * 2).max(initial=high))


def _draw(axes: Axes, law: FrictionLaw, flow: Flow, mark: Flow, label: str, place: int) -> None:
    colour, f, outside = COLOURS[place % len(COLOURS)], darcy_factor(flow), law.outside_range(flow)
    thickness = 2.0 if place < len(COLOURS) else 3.5  # the colours have come round again
    inside_only = np.where(outside, np.nan, f)
    axes.plot(flow.reynolds, inside_only, color=colour, linewidth=thickness, label=label)
    if outside.any():
        axes.plot(flow.reynolds, f, "--", color=colour, linewidth=1)
        axes.set_title("Dashed: outside the law's range", loc="right", fontsize="small")
    axes.plot(mark.reynolds, darcy_factor(mark), "o", color=colour, markeredgecolor="white")


def _frame(axes: Axes) -> None:
    factors = np.concatenate([np.asarray(line.get_ydata(), dtype=float) for line in axes.lines])
    if not len(factors := factors[factors > 0]):
        raise InputError("no law gives a depth at these Reynolds numbers. Check the parameters.")
    lowest = max(factors.min(), min(_LEAST_FACTOR_SHOWN, factors.max() / 100))
    axes.set_ylim(lowest / 2, factors.max() * 2)
    axes.set_xlabel("Reynolds number, V R / ν")
    axes.set_ylabel("Darcy-Weisbach factor, f")
    axes.grid(alpha=0.3)
    axes.grid(which="minor", alpha=0.1)


def _label(law: FrictionLaw) -> str:
    declared = law.declarations()
    keys = [
        f"{key} {_text(value)}{_unit(declared[key].units)}"
        for key, value in law.to_keys().items()
        if key != "type"
    ]
    return f"{law.name} ({', '.join(keys)})" if keys else law.name


def _unit(units: str | None) -> str:
    return "" if units in (None, "1") else f" {units}"


def _text(value: Any) -> str:
    if isinstance(value, FrictionLaw):
        return _label(value)
    if isinstance(value, Mapping):
        return " ".join(f"{key}={_text(item)}" for key, item in value.items())
    if isinstance(value, tuple):
        return f"[{', '.join(map(_text, value))}]"
    return f"{value:.4g}" if isinstance(value, float) else str(value)
