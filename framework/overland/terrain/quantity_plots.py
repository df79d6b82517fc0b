"""Draws quantities on the ground."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from overland.files.display import Display
from overland.files.figures import GivenAxes, set_log_scale
from overland.terrain.layout import Layout
from overland.terrain.plots import draw_cells, draw_frame, draw_hillshade, map_panels, thinned
from overland.terrain.quantities import QUANTITIES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN = (1, 99)  # percentiles, so that a few cells do not take the whole range of colours


def plot_quantities(
    layout: Layout, painted: Mapping[str, Any], display: Display, ax: GivenAxes
) -> Figure:
    figure, drawn = map_panels(layout, len(painted), ax)
    for axes, (name, cells) in zip(drawn, painted.items(), strict=False):
        quantity = QUANTITIES[name]
        values = display.value(thinned(cells), quantity.shown_as)
        style = _style(name, values[np.isfinite(values)])
        draw_hillshade(axes, layout)
        image = draw_cells(axes, layout, values, alpha=0.85, **style)
        draw_frame(axes, layout, display, channels=0.5)
        axes.set_title(display.heading(quantity.title, quantity.shown_as), loc="left")
        low, high = style["norm"].vmin, style["norm"].vmax
        beyond = int(np.nanmin(values) < low) + 2 * int(np.nanmax(values) > high)
        extend = ("neither", "min", "max", "both")[beyond]
        bar = figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.04, 1)), extend=extend)
        if name == "peak_depth" and low > 0:
            set_log_scale(bar.ax.yaxis, low, high)
        elif name == "net_erosion" and low < 0:
            bar.set_label("A deposit is negative", size="small")
    return figure


def _style(name: str, values: Any) -> dict[str, Any]:
    from matplotlib import colormaps, colors

    low, high = np.percentile(values, _SHOWN)
    if name == "peak_depth" and (deepest := values.max()) > 0:  # from sheets to channels
        norm = colors.LogNorm(np.clip(low, deepest / 1000, deepest / 3), deepest, clip=True)
        return {"cmap": "YlGnBu", "norm": norm}
    if name == "net_erosion":
        if (reach := max(-low, high) or np.abs(values).max() or 1.0) and values.min() < 0:
            return {"cmap": "RdBu_r", "norm": colors.Normalize(-reach, reach)}
        reds = colors.ListedColormap(colormaps["RdBu_r"](np.linspace(0.5, 1, 128)))
        return {"cmap": reds, "norm": colors.Normalize(0, reach)}
    low = min(low, 0) if low < 0.5 * high or high - low < 0.02 * high else low
    norm = colors.Normalize(low, high if high > low else low + 1)  # type: ignore[assignment]
    return {"cmap": "YlGn" if name == "infiltration" else "Blues", "norm": norm}
