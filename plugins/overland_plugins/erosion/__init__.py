"""Erosion laws, and the sites that estimate them."""

from overland_plugins.erosion.kineros2 import Kineros2Erosion
from overland_plugins.erosion.rangeland import Rangeland
from overland_plugins.erosion.rhem import RhemErosion
from overland_plugins.erosion.wepp import WeppErosion

__all__ = ["Kineros2Erosion", "Rangeland", "RhemErosion", "WeppErosion"]
