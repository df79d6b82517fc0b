"""Readers of loggers' and agencies' records. `Kineros` is here for programs that import it so."""

from overland_plugins.readers.ars import ArsBreakpoint
from overland_plugins.readers.cligen import CligenDaily, RhemStorms, WeppBreakpoints
from overland_plugins.readers.hobo import Hobo
from overland_plugins.readers.kineros import Kineros
from overland_plugins.readers.noaa import Noaa
from overland_plugins.readers.swmm import Swmm, SwmmModel
from overland_plugins.readers.toa5 import Toa5
from overland_plugins.readers.usgs import UsgsRdb

__all__ = [
    "ArsBreakpoint",
    "CligenDaily",
    "Hobo",
    "Kineros",
    "Noaa",
    "RhemStorms",
    "Swmm",
    "SwmmModel",
    "Toa5",
    "UsgsRdb",
    "WeppBreakpoints",
]
