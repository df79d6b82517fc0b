"""What all plots share. Matplotlib is imported only when a figure is made."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from overland.base.errors import InputError
from overland.files.atomic import require_writable, whole_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure, SubFigure

GivenAxes: TypeAlias = "Axes | Iterable[Axes] | None"
"""The `ax` of a plot: the user's axes, one for each panel to draw, or None for a new figure."""

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#F0E442")
BED_COLOUR = "#7A6A58"
DASHES = ("-", "--", ":", "-.")
MEASURED: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "color": "black",
    "markersize": 3.5,
    "fillstyle": "none",
}
"""The style of measurements."""


def new_figure(width: float = 7.5, height: float = 4.5) -> Figure:
    """A figure that needs no screen and leaves pyplot's state alone. Sizes are in inches."""
    from overland.files.showable_figure import ShowableFigure

    return ShowableFigure(figsize=(width, height), layout="constrained")


def panels(
    ax: GivenAxes,
    count: int = 1,
    *,
    across: int = 1,
    size: tuple[float, float] = (7.5, 4.5),
) -> tuple[Figure, list[Axes]]:
    """A new figure of `count` panels, or else the user's axes, of which there may be fewer."""
    if ax is None:
        figure, down = new_figure(*size), math.ceil(count / across)
        return figure, [figure.add_subplot(down, across, place + 1) for place in range(count)]
    from matplotlib.axes import Axes

    given = list(np.ravel(np.array(ax, dtype=object)))
    if not given or not all(isinstance(axes, Axes) for axes in given):
        message = "must be Matplotlib axes, or a list of them, as from `plt.subplots()`."
        raise InputError(message, key="ax")
    return given[0].figure.figure, given[:count]


def add_legend(
    figure: Figure | SubFigure, drawn: Sequence[Axes], ax: GivenAxes, *, across: int = 3
) -> None:
    """Name each labelled line once: below a figure of our own, or inside the user's axes."""
    entries = {
        label: handle
        for axes in drawn
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries and ax is None:
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=across, frameon=False
        )
    elif entries:
        drawn[0].legend(entries.values(), entries, fontsize="small")


def set_log_scale(axis: Axis, low: float, high: float) -> None:
    """Make an axis logarithmic, with plain numbers at its ticks."""
    from matplotlib import ticker

    axis.axes.set(**{"xscale" if axis is axis.axes.xaxis else "yscale": "log"})
    axis.set_major_locator(ticker.LogLocator(subs=[1] if high > 300 * low else [1, 2, 5]))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def literal(text: str) -> str:
    """A user's name, as a label that Matplotlib neither reads as mathematics nor hides."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def save_figure(figure: Figure, path: Path) -> None:
    require_writable([path], suffixes=PICTURE_SUFFIXES)
    with whole_file(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=150)
