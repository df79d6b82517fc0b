"""Plots the yearly totals of a record of storms, and their return periods."""

from __future__ import annotations

from typing import TYPE_CHECKING

from overland.files.display import Display
from overland.files.figures import COLOURS, GivenAxes, add_legend, literal, panels, set_log_scale
from overland.studies.events.events_data import EventsData
from overland.studies.events.tables import QUANTITIES, shown_as

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_events(events: EventsData, units: str, ax: GivenAxes) -> Figure:
    display, scenarios = Display(units), events.scenarios
    erodes = any(own.model.erodes for own in scenarios.values())
    figure, drawn = panels(ax, 4, across=2, size=(9, 6.5))
    for place, axes in enumerate(drawn):
        quantity = "runoff" if place < 2 else "sediment_yield" if erodes else "peak_discharge"
        unit, is_ranked = shown_as(events, quantity), place % 2 == 1
        for turn, (name, own) in enumerate(scenarios.items()):
            if quantity in own.quantities:
                by_year = events.storms.years, own.by_year(quantity)
                x, values = own.frequency(quantity) if is_ranked else by_year
                colour, label = COLOURS[turn % len(COLOURS)], literal(name)
                axes.plot(x, display.value(values, unit), ".-", color=colour, label=label, lw=0.8)
        if is_ranked:
            longest = max(len(events.storms.years) + 1, 2)
            set_log_scale(axes.xaxis, 1, longest)
            axes.set_xlim(1, 1.1 * longest)
        else:
            axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
        axes.set_xlabel("Return period (years)" if is_ranked else "Year")
        axes.set_ylabel(display.heading(f"Annual {QUANTITIES[quantity].label.lower()}", unit))
        axes.set_ylim(bottom=0)
        axes.grid(True, alpha=0.25)
    add_legend(figure, drawn, ax, across=4)
    return figure
