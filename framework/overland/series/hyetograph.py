"""The plot of a record of rain: its intensity, its running total and its gaps."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from overland.files.display import Display, time_quantity
from overland.files.figures import COLOURS, add_legend, literal, panels
from overland.series.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_STEPS = 4000


def plot_hyetograph(record: Record, display: Display, title: str) -> Figure:
    figure, (axes,) = panels(None)
    times, rates = record.times, record.values[:-1]
    fallen = np.append(0, np.cumsum(rates * np.diff(times)))
    if len(rates) > _MOST_STEPS:  # each sliver of the plot shows its greatest rate
        edges = times.searchsorted(np.linspace(times[0], times[-2], _MOST_STEPS), side="right")
        firsts = np.union1d(edges - 1, edges[edges < len(rates)])
        kept = np.append(firsts, -1)
        times, fallen, rates = times[kept], fallen[kept], np.maximum.reduceat(rates, firsts)
    gaps = record.gaps
    if record.origin is None:
        clock = time_quantity(times[-1] - times[0])
        times, gaps = display.value(times, clock), display.value(gaps, clock)
        axes.set_xlabel(display.heading("Time", clock))
    else:
        from matplotlib import dates

        origin = dates.date2num(record.origin.replace(tzinfo=None))  # type: ignore[no-untyped-call]
        times, gaps = origin + times / 86400, origin + gaps / 86400
        locator = dates.AutoDateLocator()  # type: ignore[no-untyped-call]
        labels = dates.ConciseDateFormatter(locator, show_offset=not record.dateless)  # type: ignore[no-untyped-call]
        axes.xaxis.set(major_locator=locator, major_formatter=labels)
        axes.set_xlabel(f"Time ({record.origin.tzname()})" if record.offsets else "Time")
    heights = display.value(rates, "rate")
    axes.stairs(heights, times, fill=True, color=COLOURS[5], label="Intensity")
    axes.stairs(heights, times, color=COLOURS[5], linewidth=0.6)  # keeps brief bursts visible
    if len(gaps):
        spans = [(first, last - first) for first, last in gaps.tolist()]
        place = axes.get_xaxis_transform()
        axes.broken_barh(spans, (0, 1), transform=place, color="0.85", zorder=0, label="No data")
    total = axes.twinx()
    total.plot(times, display.value(fallen, "depth"), color=COLOURS[1], label="Total")
    total.set(ylabel=display.heading("Total", "depth"), ylim=(0, None))
    axes.set(title=literal(title), xlim=(times[0], times[-1]), ylim=(0, None))
    axes.set_ylabel(display.heading("Intensity", "rate"))
    add_legend(figure, [axes, total], None)
    return figure
