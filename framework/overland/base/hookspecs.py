"""Every hook that a plugin can implement."""

from collections.abc import Iterable
from typing import Any

import pluggy

hookspec = pluggy.HookspecMarker("overland")
hookimpl = pluggy.HookimplMarker("overland")


@hookspec
def overland_components() -> Iterable[type]:
    """Return the component classes that this plugin offers."""
    raise NotImplementedError


@hookspec
def overland_report_figures(result: Any, units: str) -> Iterable[tuple[str, Any]]:
    """Return pairs of a title and a Matplotlib figure, to add to the report of a run's `Result`."""
    raise NotImplementedError
