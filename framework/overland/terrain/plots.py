"""Draws a basin, and quantities on it, over a hillshade."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from overland.files.display import Display
from overland.files.figures import COLOURS, GivenAxes, literal, panels
from overland.model.model import Model
from overland.terrain.georeference import Georeference
from overland.terrain.layout import Layout
from overland.terrain.partition import SIDES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PIXELS = 1000  # along a side
_WATER = "#08306B"
_SIDE_COLOURS = (COLOURS[4], COLOURS[2], COLOURS[3])
_SIDE_LABELS = ("Left hillslopes", "Right hillslopes", "Head hillslopes")
_MOST_CLASSES = 20


def map_panels(layout: Layout, count: int, ax: GivenAxes) -> tuple[Figure, list[Axes]]:
    """Panels in the shape of the ground."""
    west, south, east, north = layout.grid.bounds
    tall = (north - south) * _aspect(layout.grid) / (east - west)
    across = 1 if tall < 0.45 else min(count, 2)
    width = 6.5 if across == 1 else 4.6
    height = min(max(width * tall, 1.5), 1.1 * width)
    size = (
        across * (max(height / tall, 3.5) + 1.3),
        math.ceil(count / across) * (height + 0.8) + 0.4,
    )
    return panels(ax, count, across=across, size=size)


def plot_basin(layout: Layout, model: Model, display: Display, ax: GivenAxes) -> Figure:
    hills = layout.names[len(layout.to) :]
    classes = [
        " + ".join(model.surfaces[name].classes[1:]) if name in model.surfaces else ""
        for name in hills
    ]
    figure, drawn = map_panels(layout, 1 + any(classes), ax)
    sides = [_SIDE_LABELS[SIDES.index(name.split("-")[2])] for name in hills]
    _draw_groups(drawn[0], layout, sides, dict(zip(_SIDE_LABELS, _SIDE_COLOURS, strict=True)))
    draw_outlines(drawn[0], layout, layout.surface, 0.3)
    drawn[0].set_title("Hillslopes and channels", loc="left")
    for axes in drawn[1:]:
        from matplotlib import colormaps

        names = sorted(set(classes))
        palette = COLOURS if len(names) <= len(COLOURS) else colormaps["tab20"](range(20))
        _draw_groups(axes, layout, classes, {n: palette[i % 20] for i, n in enumerate(names)})
        axes.set_title("Classes, as the model has them", loc="left")
    for axes in drawn:
        draw_frame(axes, layout, display, labelled=axes is drawn[0])
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=3.5,
            ncols=3,
            frameon=False,
            fontsize="small",
        )
    return figure


def _draw_groups(axes: Axes, layout: Layout, groups: Sequence[str], colours: Any) -> None:
    """Colour each hillslope by its group. A channel's cell shows its bank."""
    from matplotlib.colors import to_rgba

    clear = [(0.0, 0.0, 0.0, 0.0)]
    table = [to_rgba(COLOURS[5], 0.6)] * len(layout.to)
    table += [to_rgba(colours[group], 0.55) for group in groups] + clear
    surface = np.where(np.isnan(layout.left_bank), layout.surface, layout.left_bank)
    draw_hillshade(axes, layout)
    numbers = np.nan_to_num(thinned(surface), nan=-1).astype(int)
    draw_cells(axes, layout, np.array(table)[numbers])
    for group in [group for group in colours if group in groups][:_MOST_CLASSES]:
        axes.fill([], [], color=colours[group], alpha=0.55, label=literal(group))


def thinned(values: Any) -> Any:
    """Few enough cells to draw."""
    stride = math.ceil(max(values.shape) / _MOST_PIXELS)
    return values[::stride, ::stride]


def draw_cells(axes: Axes, layout: Layout, values: Any, **style: Any) -> Any:
    rows, columns = layout.grid.shape
    return axes.imshow(
        values,
        extent=(0, columns, rows, 0),
        origin="upper",
        transform=_from_cells(axes, layout.grid),
        **{"interpolation": "nearest", **style},
    )


def draw_hillshade(axes: Axes, layout: Layout) -> None:
    """Lit from the north-west, with the relief stretched so that gentle ground shows too."""
    heights = np.pad(thinned(layout.elevation), 1, mode="edge")
    by_row, by_column = (rise[1:-1, 1:-1] for rise in np.gradient(heights))
    a, b, _, d, e, _ = layout.grid.transform
    east, north = np.tensordot(np.linalg.inv([[a, d], [b, e]]), [by_column, by_row], 1)
    facing = np.nan_to_num(east - north / _aspect(layout.grid))
    usual = np.percentile(np.abs(facing), 90) or 1.0
    shade = np.where(np.isnan(heights[1:-1, 1:-1]), np.nan, np.tanh(0.6 * facing / usual))
    draw_cells(axes, layout, shade, cmap="gray", vmin=-2.2, vmax=0.9, interpolation="bilinear")


def draw_outlines(axes: Axes, layout: Layout, numbers: Any, width: float) -> None:
    """Lines between the cells whose numbers differ."""
    from matplotlib.collections import LineCollection

    padded = np.pad(np.nan_to_num(thinned(numbers), nan=-1), 1, constant_values=-1)
    scale = np.divide(numbers.shape, np.subtract(padded.shape, 2))[::-1]
    upright = np.argwhere(np.diff(padded[1:-1], axis=1))[:, None, ::-1] + [(0, 0), (0, 1)]
    level = np.argwhere(np.diff(padded[:, 1:-1], axis=0))[:, None, ::-1] + [(0, 0), (1, 0)]
    lines = LineCollection(
        list(np.concatenate([upright, level]) * scale),
        colors="#222222",
        linewidths=width,
        capstyle="projecting",
        transform=_from_cells(axes, layout.grid),
    )
    axes.add_collection(lines, autolim=False)


def draw_frame(
    axes: Axes, layout: Layout, display: Display, *, labelled: bool = False, channels: float = 1.6
) -> None:
    """The divide, the channels with lines of some width, the outlet, the axes and a scale."""
    grid, lines = layout.grid, layout.channel_lines()
    draw_outlines(axes, layout, 0 * layout.surface, 1.0)
    x, y = np.vstack([np.vstack([line, [np.nan] * 2]) for line in lines]).T
    axes.plot(x, y, color=_WATER, linewidth=channels, label="Channels" * labelled)
    axes.plot(
        *lines[0][-1],
        "o",
        color="#D7191C",
        markeredgecolor="white",
        markersize=8,
        clip_on=False,
        zorder=5,
        label="Outlet" * labelled,
    )
    if labelled and len(lines) <= 40:
        for number, line in enumerate(lines, 1):
            box = {
                "boxstyle": "round,pad=0.15",
                "facecolor": "white",
                "linewidth": 0,
                "alpha": 0.85,
            }
            x, y = (line[len(line) // 2] + line[(len(line) - 1) // 2]) / 2
            axes.text(x, y, str(number), size=7, color=_WATER, ha="center", va="center", bbox=box)
    west, south, east, north = grid.bounds
    axes.set(xlim=(west, east), ylim=(south, north), aspect=_aspect(grid))
    axes.set_xlabel("Longitude" if grid.in_degrees else "Easting", size="small")
    axes.set_ylabel("Latitude" if grid.in_degrees else "Northing", size="small")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=4)
    axes.tick_params(labelsize="small")
    axes.tick_params("y", labelrotation=90)
    for label in axes.get_yticklabels():
        label.set_verticalalignment("center")
    _draw_scale(axes, grid, display, _free_corner(layout))


def _free_corner(layout: Layout) -> str:
    """Where a scale hides least of the basin."""
    grid, inside = layout.grid, np.isfinite(thinned(layout.surface))
    west, south, east, north = grid.bounds
    row, column = (np.argwhere(inside) * np.divide(grid.shape, inside.shape)).T
    x, y = grid.point(row, column)
    x, y = (x - west) / (east - west), (y - south) / (north - south)
    hidden = {
        f"{level} {side}": np.count_nonzero(within & beside)
        for level, within in (("lower", y < 0.12), ("upper", y > 0.88))
        for side, beside in (("left", x < 0.3), ("right", x > 0.7))
    }
    return min(hidden, key=hidden.__getitem__)


def _draw_scale(axes: Axes, grid: Georeference, display: Display, corner: str) -> None:
    from mpl_toolkits.axes_grid1 import anchored_artists  # type: ignore[import-untyped]

    a, _, _, d, _, _ = grid.transform
    west, _, east, _ = grid.bounds
    per_unit = display.value(grid.spacing()[1], "length") / math.hypot(a, d * _aspect(grid))
    longest = (east - west) * per_unit / 4
    power = 10 ** math.floor(math.log10(longest))
    length = max(step * power for step in (1, 2, 5) if step * power <= longest * 1.001)
    label = f"{length:,g} {display.label('length')}"
    bar = anchored_artists.AnchoredSizeBar(
        axes.transData, length / per_unit, label, corner, pad=0.3, sep=3
    )
    bar.size_bar.get_children()[0].set_linewidth(2.5)
    bar.patch.set(alpha=0.8, linewidth=0)
    axes.add_artist(bar)


def _aspect(grid: Georeference) -> float:
    """The length on the ground of a unit of y, over that of a unit of x."""
    _, south, _, north = grid.bounds
    return 1 / math.cos(math.radians((south + north) / 2)) if grid.in_degrees else 1.0


def _from_cells(axes: Axes, grid: Georeference) -> Any:
    from matplotlib.transforms import Affine2D

    return Affine2D(np.reshape([*grid.transform, 0, 0, 1], (3, 3))) + axes.transData
