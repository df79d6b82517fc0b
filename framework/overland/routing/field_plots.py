"""Plots of the flow over x and t."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from overland.base.errors import InputError
from overland.base.parameters import Parameter
from overland.files.display import Display, time_quantity
from overland.files.figures import (
    BED_COLOUR,
    COLOURS,
    DASHES,
    GivenAxes,
    add_legend,
    literal,
    panels,
)
from overland.model.model import Model
from overland.routing.plots import require_surface
from overland.routing.run_data import RunData

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_MAPS, _MOST_NAMES = 12, 10
# So that a regime has one colour in every map. Those of other laws take the spare ones.
_REGIME_COLOURS = {
    "dry": "#F2F2F2",
    "laminar": COLOURS[0],
    "disturbed laminar": COLOURS[5],
    "turbulent": COLOURS[1],
    "disturbed turbulent": COLOURS[4],
    "constant-velocity": COLOURS[2],
    "mixed": COLOURS[3],
}
_SPARE_COLOURS = (COLOURS[6], "#7F3C8D", "#666666", "#8C6D31", "#000000")


def plot_regimes(result: RunData, units: str, ax: GivenAxes, surfaces: Sequence[str]) -> Figure:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    require_fields(result, "the map of regimes")
    wanted = [require_surface(result, name) for name in surfaces] or list(result.fields)
    count = min(len(wanted), _MOST_MAPS)
    across = min(count, 4)
    size = max(7.5, 2.6 * across), 1 + 3.5 * math.ceil(count / across)
    figure, maps = panels(ax, count, across=across, size=size)
    shown = {name: result.fields[name] for name in wanted[-len(maps) :]}
    colours = _regime_colours(name for own in shown.values() for name in own.regime.flat)
    display, clock = Display(units), time_quantity(result.time[-1])
    middles = (result.time[1:] + result.time[:-1]) / 2
    time_edges = display.value(np.concatenate((result.time[:1], middles, result.time[-1:])), clock)

    for axes, (name, fields) in zip(maps, shown.items(), strict=True):
        axes.pcolormesh(
            display.value(fields.edges, "length"),
            time_edges,
            sum(code * (fields.regime == regime) for code, regime in enumerate(colours)),
            cmap=ListedColormap(list(colours.values())),
            vmin=-0.5,
            vmax=len(colours) - 0.5,
            rasterized=True,
        )
        axes.set_title(literal(f"Surface {name}" if name.isdigit() else name), loc="left")
        axes.set_xlabel(display.heading("Distance from the top", "length"))
    for axes in maps[::across]:
        axes.set_ylabel(display.heading("Time", clock))
    patches = [Patch(facecolor=c, edgecolor="grey", label=literal(n)) for n, c in colours.items()]
    if ax is not None:
        maps[0].legend(handles=patches, fontsize="small")
        return figure
    if len(shown) < len(wanted):
        figure.suptitle(f"The last {len(shown)} of {len(wanted)} surfaces")
    figure.legend(handles=patches, loc="outside lower center", ncols=5, frameon=False)
    return figure


def plot_water_surface(
    result: RunData, units: str, ax: GivenAxes, times: Iterable[float | str], top: str | None
) -> Figure:
    require_fields(result, "the plot of the water surface")
    names = _way_down(result.model, top and require_surface(result, top))
    fields = [result.fields[name] for name in names]
    tops = np.cumsum([0, *(own.edges[-1] for own in fields)])
    display, clock = Display(units), time_quantity(result.time[-1])
    x = display.value(
        np.hstack([own.x + at for own, at in zip(fields, tops, strict=False)]), "length"
    )
    bed = display.value(np.hstack([own.bed for own in fields]), "length")
    levels = display.value(np.hstack([own.water_level for own in fields]), "length")

    figure, (axes,) = panels(ax)
    for place, row in enumerate(_rows_at(result, times)):
        dashes, label = DASHES[place // 6 % len(DASHES)], display.text(result.time[row], clock)
        axes.plot(x, levels[row], dashes, color=COLOURS[place % 6], label=label)
    floor = bed.min() - (0.05 * (levels.max() - bed.min()) or 1.0)
    axes.fill_between(x, bed, floor, color=BED_COLOUR, alpha=0.25, linewidth=0)
    axes.plot(x, bed, color=BED_COLOUR, linewidth=2, label="Bed")
    ends = display.value(tops, "length")
    if len(names) <= _MOST_NAMES:
        for end in ends[1:-1]:
            axes.axvline(end, color="grey", linewidth=0.5)
        above = axes.secondary_xaxis("top")
        above.set_xticks((ends[1:] + ends[:-1]) / 2, map(literal, names))
        above.tick_params(length=0)
    axes.set_xlim(ends[0], ends[-1])
    axes.set_ylim(bottom=floor)
    axes.set_xlabel(display.heading("Distance from the top", "length"))
    axes.set_ylabel(display.heading("Elevation", "length"))
    add_legend(figure, [axes], ax, across=6)
    return figure


def _way_down(model: Model, top: str | None) -> list[str]:
    """The surfaces that drain each `to` the next, from `top` or else by the longest way."""
    distances = {model.outlet: model.surfaces[model.outlet].length}
    for name in model.order[-2::-1]:
        if (below := model.surfaces[name].to) in distances:
            distances[name] = distances[str(below)] + model.surfaces[name].length
    way = [top or max(distances, key=distances.__getitem__)]
    while below := model.surfaces[way[-1]].to:
        way.append(below)
    return way


def _rows_at(result: RunData, times: Iterable[float | str]) -> list[int]:
    """The nearest output times. By default: the first, the last, the peak and two between."""
    end, peak = float(result.time[-1]), result.time_to_peak
    within = Parameter(units="s", ge=0, le=end * (1 + 1e-12))
    try:
        given = [times] if isinstance(times, str | int | float) else times
        seconds = [within.number(time) for time in given]
    except InputError as error:
        raise error.under("times") from None
    seconds = seconds or [0, peak / 2, peak, (peak + end) / 2, end]
    return list(dict.fromkeys(int(np.abs(result.time - time).argmin()) for time in seconds))


def require_fields(result: RunData, purpose: str) -> None:
    if not result.fields:
        raise InputError(f"{purpose} needs the flow over x and t. Run with fields=True.")


def _regime_colours(regimes: Iterable[str]) -> dict[str, str]:
    present = {"dry", *regimes}
    others = sorted(present - _REGIME_COLOURS.keys())
    known = {name: colour for name, colour in _REGIME_COLOURS.items() if name in present}
    return known | dict(zip(others, itertools.cycle(_SPARE_COLOURS)))
