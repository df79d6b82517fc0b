"""The built-in components. They arrive through the same hook as anyone else's."""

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
