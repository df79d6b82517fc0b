"""Surfaces."""

from overland_plugins.surfaces.channel import Channel
from overland_plugins.surfaces.converging import Converging
from overland_plugins.surfaces.hillslope import Hillslope
from overland_plugins.surfaces.plane import Plane
from overland_plugins.surfaces.pond import Pond
from overland_plugins.surfaces.rilled import Rilled

__all__ = ["Channel", "Converging", "Hillslope", "Plane", "Pond", "Rilled"]
