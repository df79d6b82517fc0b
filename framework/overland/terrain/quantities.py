"""What can be painted on the ground, and its values along each surface."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from overland.base.physics import Array
from overland.routing.run_data import RunData


class Along(NamedTuple):
    """Of the cells of one surface. The mean over any stretch is its amount over its extent."""

    edges: Array
    amounts: Array
    extents: Array


class Quantity(NamedTuple):
    title: str
    units: str
    shown_as: str
    """Its kind, for a Display."""
    along: Callable[[RunData, str, float], Along]
    """From a run, the name of a surface, and the volume that other surfaces shed on it."""
    is_per_area: bool = True


def _over_ground(result: RunData, name: str, edges: Array, amounts: Array) -> Along:
    widths = result.model.surfaces[name].cell_widths((edges[1:] + edges[:-1]) / 2, edges)
    return Along(edges, amounts, widths * np.diff(edges))


def _infiltration(result: RunData, name: str, run_on: float) -> Along:
    own = result.surfaces[name]
    return _over_ground(result, name, own.edges, own.cell_infiltration)


def _rain(result: RunData, name: str, run_on: float) -> Along:
    edges, _, areas = _infiltration(result, name, run_on)
    return Along(edges, result.surfaces[name].rain * areas / (areas.sum() or 1), areas)


def _runoff(result: RunData, name: str, run_on: float) -> Along:
    """What the ground added to the flow. A hillslope's other losses are taken evenly from it."""
    own, surface = result.surfaces[name], result.model.surfaces[name]
    edges, soaked, areas = _infiltration(result, name, run_on)
    is_fed = surface.inflow or surface.lateral_inflow or surface.baseflow
    supply = (
        own.outflow - run_on + own.infiltration if surface.starts_wet and not is_fed else own.rain
    )
    return Along(edges, supply * areas / (areas.sum() or 1) - soaked, areas)


def _peak_depth(result: RunData, name: str, run_on: float) -> Along:
    own = result.surfaces[name]
    return Along(own.edges, own.cell_depth * np.diff(own.edges), np.diff(own.edges))


def _net_erosion(result: RunData, name: str, run_on: float) -> Along:
    assert result.sediment is not None
    own = result.sediment.surfaces[name]
    return _over_ground(result, name, own.edges, own.net_erosion * own.cell_area)


QUANTITIES = {
    "runoff": Quantity("Runoff", "m", "depth", _runoff),
    "infiltration": Quantity("Infiltration", "m", "depth", _infiltration),
    "peak_depth": Quantity("Peak depth", "m", "depth", _peak_depth, is_per_area=False),
    "net_erosion": Quantity("Net erosion", "kg m-2", "soil loss", _net_erosion),
    "rain": Quantity("Rain", "m", "depth", _rain),
}
