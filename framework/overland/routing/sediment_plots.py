"""The sedigraph of a run, and its net erosion along the surfaces."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from overland.base.errors import InputError
from overland.files.display import Display, time_quantity
from overland.files.figures import COLOURS, MEASURED, GivenAxes, literal, panels
from overland.routing.plots import plot_hydrograph, require_surface
from overland.routing.run_data import RunData
from overland.routing.sediment.results import Sediment

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SURFACES = 6


def require_sediment(result: RunData) -> Sediment:
    if result.sediment is None:
        raise InputError(
            "the run carried no sediment. Give a surface an `erosion` law, or a `site`.",
            file=result.model.file,
        )
    return result.sediment


def plot_water_and_sediment(
    result: RunData, units: str, label: str | None, surfaces: Sequence[str]
) -> Figure:
    figure, (water, *others) = panels(None, 3, size=(7.5, 9))
    plot_hydrograph(result, units, water, label or "Computed", surfaces)
    plot_sediment(result, units, others, label, surfaces)
    if result.model.file is not None:
        water.set_title(literal(result.model.file.stem), loc="left")
    return figure


def plot_sediment(
    result: RunData, units: str, ax: GivenAxes, label: str | None, surfaces: Sequence[str]
) -> Figure:
    sediment, display = require_sediment(result), Display(units)
    names = [require_surface(result, name) for name in surfaces] or _most_changed(sediment)
    figure, (sedigraph, *profile) = panels(ax, 2, size=(7.5, 6))
    draw_sedigraph(sedigraph, result, display, label)
    for axes in profile:
        _draw_net_erosion(axes, sediment, display, names, label)
    for axes in (sedigraph, *profile):
        axes.grid(True, alpha=0.25)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small")
    return figure


def _most_changed(sediment: Sediment) -> list[str]:
    moved = {name: own.soil_loss + own.deposition for name, own in sediment.surfaces.items()}
    return sorted(moved, key=moved.__getitem__, reverse=True)[:_MOST_SURFACES]


def draw_sedigraph(
    axes: Axes, result: RunData, display: Display, label: str | None, *, is_fit: bool = False
) -> None:
    """The load, or the concentration if that is what was sampled, with any samples."""
    sediment, clock = require_sediment(result), time_quantity(result.time[-1])
    earlier = sum(line.get_linestyle() != "None" for line in axes.lines)
    if earlier:  # keep the clock of the runs that are there
        clocks = ("seconds", "minutes", "hours", "days")
        clock = next((c for c in clocks if display.heading("Time", c) == axes.get_xlabel()), clock)
    delivered = display.text(sediment.sediment_yield, "mass")
    sampled, samples = result.model.observed_sediment, result.observed_sediment
    name, unit, values = "Sediment load", "mass rate", sediment.load
    if sampled and sampled.quantity == "concentration":
        name, unit, values = "Concentration", "concentration", sediment.concentration
    if samples is not None:
        points = display.value(samples[0], clock), display.value(samples[1], unit)
        axes.plot(*points, label="Observed", **MEASURED)
    axes.plot(
        display.value(result.time, clock),
        display.value(values, unit),
        color=COLOURS[earlier % len(COLOURS)],
        linewidth=1.8,
        label=label
        if is_fit
        else f"{literal(label)}: {delivered}"
        if label
        else f"Yield {delivered}",
    )
    axes.set_xlabel(display.heading("Time", clock))
    axes.set_ylabel(display.heading(name, unit))
    axes.set(xlim=(0, axes.dataLim.xmax or 1), ylim=(0, 1.1 * axes.dataLim.ymax or 1))


def _draw_net_erosion(
    axes: Axes, sediment: Sediment, display: Display, names: Sequence[str], label: str | None
) -> None:
    for name in names:
        own, parts = sediment.surfaces[name], [label, name if len(sediment.surfaces) > 1 else None]
        axes.stairs(
            display.value(own.net_erosion, "soil loss"),
            display.value(own.edges, "length"),
            baseline=None,
            color=COLOURS[len(axes.patches) % len(COLOURS)],
            linewidth=1.8,
            label=literal(": ".join(filter(None, parts))),
        )
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set_xlabel(display.heading("Distance from the top of the surface", "length"))
    axes.set_ylabel(display.heading("Net erosion", "soil loss"))
    axes.set_xlim(0, axes.dataLim.xmax)
