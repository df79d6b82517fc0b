"""What all plots share. Matplotlib is imported only when a figure is made."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from overland.files.atomic import require_writable, whole_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#F0E442")


def new_figure(width: float = 7.5, height: float = 4.5) -> Figure:
    """A figure that needs no screen and leaves pyplot's state alone. Sizes are in inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def literal(text: str) -> str:
    """A user's name, as a label that Matplotlib neither reads as mathematics nor hides."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def save_figure(figure: Figure, path: Path) -> None:
    require_writable([path], suffixes=PICTURE_SUFFIXES)
    with whole_file(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=150)
