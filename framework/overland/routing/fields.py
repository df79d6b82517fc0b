"""What follows from the model for the fields of a run: the bed, and the Froude number."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from overland.base.physics import GRAVITY, Array
from overland.core.surface import Surface
from overland.model.model import Model
from overland.model.network import receiver_of
from overland.routing.run_data import Fields


def outlet_levels(model: Model) -> dict[str, float]:
    """The elevation (m) of the bed at the outlet of each surface.

    That of the model's outlet is 0, unless it is surveyed. Beds join with no step, and a surface
    that drains `along` another meets its middle.
    """
    levels = {model.outlet: 0.0}
    if (last := model.surfaces[model.outlet]).bed is not None:
        known = last.bed.x[:1].clip(0, last.length)
        surveyed = np.interp(known, last.bed.x, last.bed.elevation)
        levels[model.outlet] = (surveyed - last.height_at(known)).item()
    for name in model.order[-2::-1]:
        below = str(receiver_of(surface := model.surfaces[name]))
        x = np.array([0.0 if surface.to else model.surfaces[below].length / 2])
        levels[name] = levels[below] + model.surfaces[below].height_at(x).item()
    return levels


def fields_on(model: Model, known: Mapping[str, Mapping[str, Any]]) -> dict[str, Fields]:
    """`known` has, for some surfaces, their `x`, `edges` and `Fields.QUANTITIES`."""
    levels = outlet_levels(model) if known else {}
    return {
        name: Fields(
            **own,
            bed=levels[name] + model.surfaces[name].height_at(own["x"]),
            froude=_froude(model.surfaces[name], own),
        )
        for name, own in known.items()
    }


def _froude(surface: Surface, own: Mapping[str, Array]) -> Array:
    froude, wet = np.zeros(own["depth"].shape), own["depth"] > 0
    if not surface.stores:
        x = np.broadcast_to(own["x"], wet.shape)[wet]
        area, _, width = surface.section(x, own["depth"][wet], np.abs(own["discharge"][wet]))
        froude[wet] = np.abs(own["velocity"][wet]) * np.sqrt(width / (GRAVITY * area.clip(1e-300)))
    return froude
