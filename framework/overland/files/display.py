"""The units in which people are shown things."""

import math
from typing import Any

from overland.base import units
from overland.base.errors import InputError

_SYSTEMS = ("si", "us")
# The unit inside, then that shown in each system.
_UNITS = {
    "length": ("m", "m", "ft"),
    "depth": ("m", "mm", "in"),
    "area": ("m^2", "m²", "ft²"),
    "land": ("m^2", "ha", "acres"),
    "volume": ("m^3", "m³", "ft³"),
    "rate": ("m/s", "mm/h", "in/h"),
    "velocity": ("m/s", "m/s", "ft/s"),
    "discharge": ("m^3/s", "m³/s", "ft³/s"),
    "small discharge": ("m^3/s", "L/s", "ft³/s"),
    "stress": ("Pa", "Pa", "lbf/ft²"),
    "mass": ("kg", "kg", "lb"),
    "large mass": ("kg", "t", "ton"),
    "mass rate": ("kg/s", "kg/s", "lb/s"),
    "concentration": ("kg/m^3", "g/L", "g/L"),
    "soil loss": ("kg/m^2", "t/ha", "ton/acre"),
    "seconds": ("s", "s", "s"),
    "minutes": ("s", "min", "min"),
    "hours": ("s", "h", "h"),
    "days": ("s", "days", "days"),
}
# The sizes in SI of the units that `units` would need Pint for, which is slow to start.
_POUND, _SQUARE_FOOT = 0.45359237, 0.3048**2
_SIZES = {
    "lbf/ft²": 9.80665 * _POUND / _SQUARE_FOOT,
    "lb": _POUND,
    "lb/s": _POUND,
    "ton": 2000 * _POUND,
    "ton/acre": 2000 * _POUND / (43560 * _SQUARE_FOOT),
    "g/L": 1.0,
}


class Display:
    """Converts from SI for a summary or a plot, in the system "si" or "us"."""

    def __init__(self, system: str = "si") -> None:
        if system not in _SYSTEMS:
            raise InputError(f'must be "si" or "us", not {system!r}.', key="units")
        self.system = system
        self._column = 1 + _SYSTEMS.index(system)

    def label(self, quantity: str) -> str:
        return _UNITS[quantity][self._column]

    def value(self, value: Any, quantity: str) -> Any:
        if size := _SIZES.get(self.label(quantity)):
            return value / size
        return units.convert(value, _UNITS[quantity][0], self.label(quantity))

    def heading(self, name: str, quantity: str) -> str:
        """The label of an axis or column, with its units."""
        return f"{name} ({self.label(quantity)})"

    def text(self, value: float, quantity: str) -> str:
        return f"{figures(self.value(value, quantity))} {self.label(quantity)}"


def figures(value: float, count: int = 4) -> str:
    """A number to a few significant figures, with an exponent only if it is very small."""
    if abs(value) < 10 ** (count - 1) or not math.isfinite(value):
        return f"{value:.{count}g}"
    return f"{value:,.0f}"


def time_quantity(span: float) -> str:
    """The unit of time that suits a span in seconds."""
    ladder = ((180, "seconds"), (8 * 3600, "minutes"), (5 * 86400, "hours"))
    return next((quantity for longest, quantity in ladder if span <= longest), "days")


def discharge_quantity(peak: float) -> str:
    return "small discharge" if peak < 0.1 else "discharge"


def depth_quantity(greatest: float) -> str:
    """The unit that suits depths up to `greatest` m."""
    return "depth" if greatest < 0.3 else "length"


def area_quantity(area: float) -> str:
    return "land" if area > 4000 else "area"
