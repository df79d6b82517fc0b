"""Shares the members of a sweep out among the panels of its plot."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.studies.sweep.sweep_data import Storm, SweepData

MOST_NAMED = 8
"""Hydrographs in a panel that get a colour and a name each."""
MOST_PANELS = 9
_MOST_SHADED = 30


class Panel(NamedTuple):
    title: str
    storm: Storm
    members: NDArray[np.intp]
    differing: list[str]
    """The axes that tell its members apart."""
    style: str
    """Each member is a "named" line, or one "shaded" by its number; or all make one "band"."""


def panels_of(result: SweepData) -> list[Panel]:
    """A panel for each storm, divided by one more axis if that lets every member have a line."""
    whole = [_panel(result, storm.label, storm, storm.members) for storm in result.storms]
    if all(panel.style != "band" for panel in whole):
        return whole
    # Numbers make the panels if they can, which leaves the colours to a named axis.
    axes = sorted(result.coordinates, key=lambda axis: bool(result.coordinates[axis].units))[::-1]
    for style in ("named", "shaded"):
        for axis in axes:
            if len(set(result.axes[axis])) * len(whole) <= MOST_PANELS:
                parts = [part for panel in whole for part in _divided(result, panel, axis)]
                if all(part.style in ("named", style) for part in parts):
                    return parts
    return whole


def _divided(result: SweepData, panel: Panel, axis: str) -> list[Panel]:
    values, parts = result.axes[axis][panel.members], []
    for value in dict.fromkeys(values):
        members = panel.members[values == value]
        title = ", ".join(filter(None, (panel.title, result.caption(axis, members[0]))))
        parts.append(_panel(result, title, panel.storm, members))
    return parts


def _panel(result: SweepData, title: str, storm: Storm, members: NDArray[np.intp]) -> Panel:
    differing = [axis for axis, values in result.axes.items() if len(set(values[members])) > 1]
    is_graded = len(differing) == 1 and result.coordinates[differing[0]].units is not None
    style = "shaded" if is_graded and len(members) <= _MOST_SHADED else "band"
    return Panel(title, storm, members, differing, "named" if len(members) <= MOST_NAMED else style)
