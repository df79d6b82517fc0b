"""The hydraulics of measured uniform flows."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.physics import GRAVITY, Array
from overland.studies.law_fitting.columns import UNITS as READ_UNITS
from overland.studies.law_fitting.columns import Columns

UNITS = {
    "discharge": "m^3/s",
    "unit_discharge": "m^2/s",
    "slope": "1",
    "width": "m",
    "depth": "m",
    "hydraulic_radius": "m",
    "velocity": "m/s",
    "viscosity": "m^2/s",
    "reynolds": "1",
    "froude": "1",
    "f": "1",
    "n": "s/m^(1/3)",
}
"""The quantities that every measurement has."""


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Measurements:
    """Measured flows, as arrays in SI with one value for each."""

    columns: Columns
    """The rows that they came from."""
    discharge: Array
    """Of the one flow path, after any sharing."""
    slope: Array
    width: Array
    """At the water surface."""
    depth: Array
    """At the deepest point. Where the velocity was measured, it follows from that."""
    hydraulic_radius: Array
    velocity: Array
    viscosity: Array
    concentrated: NDArray[np.bool_]
    bare_f: Array
    """The friction factor of the bare bed, which `f` and `n` leave out. 0 if none was given."""

    def __len__(self) -> int:
        return len(self.columns)

    def __repr__(self) -> str:
        return f"<Measurements of {len(self)} flows>"

    @property
    def line(self) -> NDArray[np.int64]:
        """Of the file; for columns from Python, the row counting from 1."""
        return self.columns.lines

    @property
    def unit_discharge(self) -> Array:
        return self.discharge / self.width

    @property
    def reynolds(self) -> Array:
        """V R / ν (Gilley and others 1991, equation 6). Some authors use four times this."""
        return self.velocity * self.hydraulic_radius / self.viscosity

    @property
    def froude(self) -> Array:
        """V / √(g A / w) (Al-Hamdan and others 2011, equation 7)."""
        return np.asarray(self.velocity / np.sqrt(GRAVITY * self.unit_discharge / self.velocity))

    @property
    def f(self) -> Array:
        """8 g R S / V² (Gilley and others 1991, equation 1), less `bare_f`."""
        return 8 * GRAVITY * self.hydraulic_radius * self.slope / self.velocity**2 - self.bare_f

    @property
    def n(self) -> Array:
        """R^(1/6) √(f / 8g), in s/m^(1/3) (Gilley and others 1991, equation 5)."""
        return np.asarray(self.hydraulic_radius ** (1 / 6) * np.sqrt(self.f / (8 * GRAVITY)))

    def take(self, chosen: NDArray[np.bool_]) -> Measurements:
        arrays = attrs.asdict(self, recurse=False, filter=lambda field, _: field.name != "columns")
        parts = {name: values[chosen] for name, values in arrays.items()}
        return Measurements(columns=self.columns.take(chosen), **parts)

    def quantity(self, name: str) -> Array:
        """One of the quantities above, or else a column of the table, in SI."""
        return np.asarray(getattr(self, name) if name in UNITS else self.columns.numbers(name))

    def table(self) -> dict[str, list[Any]]:
        """The results under headings that carry their units, after the table's other columns."""
        table: dict[str, list[Any]] = {"line": self.line.tolist()}
        results = {_heading(name): self.quantity(name).tolist() for name in UNITS}
        results["flow"] = np.where(self.concentrated, "concentrated", "sheet").tolist()
        if self.bare_f.any():
            results["bare_f"] = self.bare_f.tolist()
        for name in self.columns.names:
            if name not in UNITS or name not in READ_UNITS:
                taken = name in UNITS or name in results or name in table
                given = self.columns.units_of(name)
                heading = ("given_" if taken else "") + name + (f" ({given})" if given else "")
                table[heading] = [_typed(cell) for cell in self.columns.text(name).tolist()]
        return table | results


def _heading(name: str) -> str:
    if name == "n" or UNITS[name] == "1":
        return name
    return f"{name}_{UNITS[name].replace('^', '').replace('/', '_')}"


def _typed(cell: str) -> float | str | None:
    """A number as a number, unless that would change a label such as 007 or 1E3."""
    try:
        number = float(cell)
    except ValueError:
        return cell or None
    plain = cell.rstrip("0") if "." in cell else f"{cell}."
    return number if repr(number).rstrip("0") == plain else cell
