"""Surfaces."""

from overland_plugins.surfaces.channel import Channel
from overland_plugins.surfaces.compound import CompoundChannel
from overland_plugins.surfaces.converging import Converging
from overland_plugins.surfaces.hillslope import Hillslope
from overland_plugins.surfaces.pipe import Pipe
from overland_plugins.surfaces.plane import Plane
from overland_plugins.surfaces.pond import Pond
from overland_plugins.surfaces.rilled import Rilled
from overland_plugins.surfaces.surveyed import SurveyedChannel

__all__ = [
    "Channel",
    "CompoundChannel",
    "Converging",
    "Hillslope",
    "Pipe",
    "Plane",
    "Pond",
    "Rilled",
    "SurveyedChannel",
]
