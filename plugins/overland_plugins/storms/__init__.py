"""Design storms."""

from overland_plugins.storms.alternating_block import AlternatingBlock
from overland_plugins.storms.chicago import Chicago
from overland_plugins.storms.cligen import Cligen
from overland_plugins.storms.nrcs import Nrcs

__all__ = ["AlternatingBlock", "Chicago", "Cligen", "Nrcs"]
