"""The built-in components. They arrive through the same hook as anyone else's."""

from typing import Any

import overland
from overland_plugins import (
    calibrators,
    erosion,
    friction,
    importers,
    infiltration,
    readers,
    solvers,
    storms,
    surfaces,
)


@overland.hookimpl
def overland_components() -> list[type[overland.Component]]:
    packages = (
        surfaces,
        friction,
        infiltration,
        erosion,
        storms,
        solvers,
        calibrators,
        readers,
        importers,
    )
    offered = (getattr(package, name) for package in packages for name in package.__all__)
    found = (c for c in offered if isinstance(c, type) and issubclass(c, overland.Component))
    return list(dict.fromkeys(found))


@overland.hookimpl
def overland_report_figures(result: overland.Result, units: str) -> list[tuple[str, Any]]:
    if result.model.terrain is None:
        return []
    painted = overland.map_result(result)
    return [("Map", painted.plot_basin(units=units)), ("Map", painted.plot(units=units))]
