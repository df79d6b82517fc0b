"""Every hook that a plugin can implement."""

from collections.abc import Iterable

import pluggy

hookspec = pluggy.HookspecMarker("overland")
hookimpl = pluggy.HookimplMarker("overland")


@hookspec
def overland_components() -> Iterable[type]:
    """Return the component classes that this plugin offers."""
    raise NotImplementedError
