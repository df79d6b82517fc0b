"""Warns of values that a model allows, but that were probably not meant."""

from overland.base.declared import Declared
from overland.base.errors import listing
from overland.model.model import Model


def slips_in(model: Model) -> list[str]:
    """A sentence for each kind of slip, with the paths of all that have it."""
    tables: dict[str, Declared | None] = {"run": model.settings}
    for name, surface in model.surfaces.items():
        tables[path := f"surfaces.{name}"] = surface
        tables[f"{path}.friction"] = surface.friction
        tables[f"{path}.infiltration"] = surface.infiltration
    found: dict[str, list[tuple[str, str]]] = {}
    for path, table in tables.items():
        for key, doubt in table.slips().items() if table else ():
            found.setdefault(key, []).append((f"{path}.{key}", doubt))
    return [
        f"{path} {doubt}" + (f" So too {listing((p for p, _ in others), 2)}." if others else "")
        for (path, doubt), *others in found.values()
    ]
