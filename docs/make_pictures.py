"""Draws every picture of the manual into docs/pictures.

The measured plot needs `OVERLAND_TEST_DATA` to name the folder of other people's data.
"""

import io
import os
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Polygon, Rectangle, Wedge
from PIL import Image

import overland

PICTURES = Path(__file__).with_name("pictures")
EXAMPLES = Path(overland.__file__).with_name("examples")
GROUND, WATER, INK = "#E4DCC5", "#9CCBE8", "#333333"


def example(name):
    return overland.load(EXAMPLES / name / f"{name}.toml")


def diagram(width, height):
    figure = Figure(figsize=(width * 0.6, height * 0.6))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height), aspect="equal")
    axes.set_axis_off()
    return figure, axes


def shape(axes, patch, colour):
    patch.set(facecolor=colour, edgecolor=INK, linewidth=0.8)
    axes.add_patch(patch)


def label(axes, x, y, words, **style):
    axes.text(x, y, words, **{"ha": "center", "va": "center", "color": INK, **style})


def arrow(axes, start, end):
    axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": "#0072B2"})


def surfaces():
    figure, axes = diagram(12, 5.4)
    shape(axes, Polygon([(0.2, 1.2), (3, 2.3), (3, 3.1), (0.2, 4.2)]), GROUND)
    label(axes, 1.4, 2.7, 'head\nto = "stream"')
    shape(axes, Rectangle((3, 2.3), 6, 0.8), WATER)
    label(axes, 6, 2.7, 'stream:  to = "pond"')
    for name, bottom, inward in (("left", 3.1, -1), ("right", 0.2, 1)):
        shape(axes, Rectangle((3, bottom), 6, 2.1), GROUND)
        label(axes, 6, 2.7 - 1.8 * inward, f'{name}:  along = "stream"')
        for x in np.linspace(3.6, 8.4, 5):
            arrow(axes, (x, 2.7 - 1.3 * inward), (x, 2.7 - 0.4 * inward))
    shape(axes, Ellipse((10.1, 2.7), 2.2, 1.8), WATER)
    label(axes, 10.1, 2.7, "pond\n(the outlet)")
    for x in (2.5, 8.5, 11.1):
        arrow(axes, (x, 2.7), (x + 0.85, 2.7))
    return figure


def cone():
    figure, axes = diagram(9, 5.4)
    apex = np.array([4.5, 0.2])
    shape(axes, Wedge(apex, 5, 40, 140, width=3.9), GROUND)
    for angle in np.radians([40, 58, 122, 140]):
        ray = np.array([np.cos(angle), np.sin(angle)])
        if angle in np.radians([40, 140]):
            axes.plot(*np.array([apex, apex + 1.1 * ray]).T, ":", color=INK)
        else:
            arrow(axes, apex + 4.6 * ray, apex + 1.5 * ray)
    label(axes, 4.5, 4.75, "rim, x = 0")
    label(axes, 4.5, 1.9, "outlet")
    label(axes, 4.5, 0.85, "angle")
    label(axes, 7, 1.85, "radius, from the apex", rotation=40)
    label(axes, 1.9, 0.7, "convergence =\noutlet radius / radius")
    return figure


def layers():
    rows = {
        "cli, testing": "commands; checks for plugin authors",
        "studies, terrain": "work that takes many runs; from a DEM to a model",
        "profiles, routing": "steady profiles; Simulation and Result",
        "model": "Model, its file and its network",
        "core": "the interfaces, and hydraulics",
        "series": "rain, inflow and observations",
        "files": "tables in; netCDF, CSV, HTML and figures out",
        "base": "errors, units, parameters and the registry",
    }
    figure, axes = diagram(12, 7.2)
    for x, name in ((0.8, "overland_plugins"), (6.4, "overland_bmi")):
        shape(axes, Rectangle((x, 6.3), 5.4, 0.7), WATER)
        label(axes, x + 2.7, 6.65, name, weight="bold")
    for row, (name, holds) in enumerate(rows.items()):
        shape(axes, Rectangle((0.8, 5.2 - 0.72 * row), 11, 0.64), GROUND)
        label(axes, 1, 5.52 - 0.72 * row, name, ha="left", weight="bold")
        label(axes, 4.4, 5.52 - 0.72 * row, holds, ha="left")
    arrow(axes, (0.55, 7), (0.55, 0.2))
    label(axes, 0.25, 3.6, "imports", rotation=90)
    return figure


def measured():
    plot = overland.load(Path(os.environ["OVERLAND_TEST_DATA"], "saxony-plots", "run-60.toml"))
    figure = plot.run().plot()
    credit = "A 22 m field plot with its published parameters. Data: Lenz (2022), CC BY 4.0"
    figure.suptitle(credit, fontsize="medium")
    return figure


def calibrated():
    return overland.calibrate(example("simulator-plot")).plot()


def detention():
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    panels = figure.subplots(1, 3)
    overland.sweep(example("detention"), progress=False).plot(units="us", ax=panels)
    for axes in panels:
        axes.set_xlim(11, 15)
    return figure


def profile():
    return example("rodman-flume").profile().plot()


def backwater():
    result = example("tidal-ditch").run(fields=True)
    return result.plot_water_surface(["0 h", "1.5 h", "3 h", "6 h"])


def friction():
    laws = [
        {"type": "manning", "preset": "natural-range"},
        {"type": "laminar-turbulent", "preset": "short-grass-prairie"},
        {"type": "gilley-residue", "residue": "corn", "cover": "60 %"},
        "rodman-grass",
        "shen-li",
    ]
    return overland.plot_friction(laws, slope="3 %")


def basin():
    return overland.map_result(example("synthetic-basin").run()).plot_basin()


def save_small(figure, name):
    """With few colours, which makes a file a quarter of the size."""
    figure.savefig(drawn := io.BytesIO(), dpi=100)
    picture = Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    picture.save(PICTURES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "overland"})
    for draw in (surfaces, cone, layers):
        draw().savefig(PICTURES / f"{draw.__name__}.svg", metadata={"Date": None, "Creator": None})
    for draw in (measured, calibrated, detention, profile, backwater, friction, basin):
        save_small(draw(), draw.__name__)
