"""The units in which a fitted parameter is shown."""

from __future__ import annotations

from typing import Any, NamedTuple

from overland.base import units
from overland.files.display import Display, figures, time_quantity
from overland.studies.calibration.unknowns import Unknown


class Shown(NamedTuple):
    """As a summary shows such quantities; any other kind, as the user wrote its bounds."""

    unknown: Unknown
    units: str

    @classmethod
    def of(cls, unknown: Unknown, system: str) -> Shown:
        size = max(abs(unknown.low), abs(unknown.high))
        quantity = {
            "m/s": "rate" if size <= 0.01 else "velocity",
            "m": "depth" if size <= 2 else "length",
            "m^3/s": "discharge",
            "s": time_quantity(size),
        }.get(unknown.units)
        label = Display(system).label(quantity) if quantity else unknown.typed_units
        return cls(unknown, label or unknown.units)

    @property
    def suffix(self) -> str:
        return "×" if self.unknown.multiplier else "" if self.units == "1" else self.units

    @property
    def heading(self) -> str:
        return self.unknown.label + (f" ({self.suffix})" if self.suffix else "")

    def value(self, value: Any) -> Any:
        return units.convert(value, self.unknown.units, self.units)

    def number(self, value: float, count: int = 4) -> str:
        return figures(self.value(value), count)

    def spread(self, difference: float, count: int = 2) -> str:
        """A deviation, which a scale's zero does not shift."""
        return figures(self.value(difference) - self.value(0.0), count if difference else 1)
