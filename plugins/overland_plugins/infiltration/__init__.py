"""Infiltration laws."""

from overland_plugins.infiltration.constant import Constant
from overland_plugins.infiltration.curve_number import CurveNumber
from overland_plugins.infiltration.green_ampt import GreenAmpt
from overland_plugins.infiltration.horton import Horton
from overland_plugins.infiltration.layered import Layered
from overland_plugins.infiltration.parlange import Parlange

__all__ = ["Constant", "CurveNumber", "GreenAmpt", "Horton", "Layered", "Parlange"]
