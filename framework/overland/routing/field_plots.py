"""Plots of the flow over x and t."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from overland.base.errors import InputError
from overland.files.display import Display, time_quantity
from overland.files.figures import COLOURS, GivenAxes, literal, panels
from overland.routing.plots import require_surface
from overland.routing.run_data import RunData

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_MAPS = 12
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


def require_fields(result: RunData, purpose: str) -> None:
    if not result.fields:
        raise InputError(f"{purpose} needs the flow over x and t. Run with fields=True.")


def _regime_colours(regimes: Iterable[str]) -> dict[str, str]:
    present = {"dry", *regimes}
    others = sorted(present - _REGIME_COLOURS.keys())
    known = {name: colour for name, colour in _REGIME_COLOURS.items() if name in present}
    return known | dict(zip(others, itertools.cycle(_SPARE_COLOURS)))
