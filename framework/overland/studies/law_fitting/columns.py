"""The columns of measurements, from a file or from Python, under the names that people give."""

import copy
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from overland.base import units
from overland.base.errors import InputError, listing, suggest
from overland.base.physics import Array
from overland.base.quantities import pint_units
from overland.files.read_table import read_table
from overland.studies.law_fitting.options import plain_name

Source = str | os.PathLike[str] | Mapping[str, Any]

UNITS = {
    "discharge": "m^3/s",
    "unit_discharge": "m^2/s",
    "velocity": "m/s",
    "depth": "m",
    "level": "m",
    "width": "m",
    "slope": "1",
    "water_temperature": "degC",
    "viscosity": "m^2/s",
    "rain": "m/s",
    "distance": "m",
}
_ALSO_CALLED = {
    "discharge": ("q", "flow", "flow_rate", "total_discharge", "mean_discharge"),
    "velocity": ("v", "u", "mean_velocity", "flow_velocity"),
    "depth": ("effective_depth", "flow_depth", "mean_depth", "water_depth", "d", "h", "y"),
    "level": ("water_level", "stage", "water_surface", "physical_depth"),
    "width": ("w", "b", "top_width", "flow_width", "flume_width"),
    "slope": ("s", "s0", "bed_slope", "gradient"),
    "water_temperature": ("temperature", "temp"),
    "viscosity": ("kinematic_viscosity",),
    "rain": ("rainfall", "rain_rate", "intensity"),
}


class _Arrays:
    """Columns from Python, read like a Table. A heading without units means SI."""

    def __init__(self, data: Any) -> None:
        if not hasattr(data, "items"):
            raise InputError("the measurements must be a file, or a dict or DataFrame of columns.")
        self.headings: list[str] = []
        self.names: list[str] = []
        self.units: list[str | None] = []
        columns = []
        for heading, values in data.items():
            match = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]\s*", str(heading))
            self.headings.append(str(heading))
            self.names.append(match[1] if match else str(heading))
            self.units.append(match[2] if match else None)
            if (carried := pint_units(values)) is not None:
                self.units[-1], values = carried, values.magnitude
            columns.append(np.array(values, dtype=object, ndmin=1))
        count = max(map(len, columns), default=0)
        if any(column.shape not in ((1,), (count,)) for column in columns):
            raise InputError("the columns differ in length. Give each a value for every row.")
        self._columns = [np.broadcast_to(column, count) for column in columns]
        self.lines = list(range(1, count + 1))

    def text(self, index: int) -> list[str]:
        cells = map(str, self._columns[index])
        return ["" if cell in ("None", "nan", "<NA>") else cell.strip() for cell in cells]

    def numbers(self, index: int, to_units: str) -> Array:
        try:
            values = np.array([float(cell or "nan") for cell in self.text(index)])
            return np.asarray(units.convert(values, self.units[index] or to_units, to_units))
        except ValueError as error:
            raise InputError(str(error), key=self.headings[index]) from None


def _places(names: Sequence[str], headings: Sequence[str]) -> dict[str, int]:
    """The index of each column by name. Columns that share a name go by their whole headings."""
    plain, places = list(map(plain_name, names)), dict[str, int]()
    whole = list(map(plain_name, headings))
    for place, (name, heading) in enumerate(zip(plain, whole, strict=True)):
        numbered = heading if whole.count(heading) == 1 else f"{name}_{place + 1}"
        places[name if plain.count(name) == 1 else numbered] = place
    return places


class Columns:
    """Some rows of a table.

    `renamed` says which column holds a quantity. Unless `strict`, the table need not have it.
    """

    def __init__(
        self,
        source: Source,
        renamed: Mapping[str, str],
        *,
        sheet: str | None = None,
        strict: bool = True,
    ) -> None:
        self.file = Path(source) if isinstance(source, str | os.PathLike) else None
        self._table = read_table(self.file, sheet=sheet) if self.file else _Arrays(source)
        self._rows = np.arange(len(self._table.lines))
        if not len(self._rows):
            raise InputError("holds no measurements. Add rows below the headings.", file=self.file)
        self._places = _places(self._table.names, self._table.headings)
        for quantity, name in renamed.items():
            if quantity not in UNITS:
                raise InputError(f"unknown quantity. {suggest(quantity, UNITS)}", key=quantity)
            if strict:
                self.require(name)
            if self.has(name):
                self._places[quantity] = self._places.pop(name)
        self._know_other_names()

    def _know_other_names(self) -> None:
        self._aliases: dict[str, str] = {}
        for quantity, others in _ALSO_CALLED.items():
            found = [name for name in others if self.has(name)]
            if self.has(quantity):
                continue
            if len(found) > 1:
                raise InputError(
                    f"has {' and '.join(found)}, either of which may be the {quantity}. Say which, "
                    f"such as --column {quantity}={found[0]}.",
                    file=self.file,
                )
            for name in found:
                given = self.units_of(name) or "1"
                per_width = quantity == "discharge" and units.compatible(given, "m^2/s")
                self._aliases[name] = "unit_discharge" if per_width else quantity
                self._places.setdefault(self._aliases[name], self._places.pop(name))

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def names(self) -> list[str]:
        return list(self._places)

    @property
    def lines(self) -> NDArray[np.int64]:
        """Where each row is: its line of the file, or else its place counting from 1."""
        return np.array(self._table.lines, dtype=np.int64)[self._rows]

    def take(self, chosen: NDArray[np.bool_]) -> Self:
        part = copy.copy(self)
        part._rows = self._rows[chosen]
        return part

    def known_as(self, name: str) -> str:
        """The quantity that a column was taken for, or else its own name."""
        return self._aliases.get(name, name)

    def has(self, name: str) -> bool:
        return name in self._places

    def require(self, name: str) -> None:
        if not self.has(name):
            raise InputError(f"has no column '{name}'. {suggest(name, self.names)}", file=self.file)

    def units_of(self, name: str) -> str | None:
        return self._table.units[self._places[name]]

    def text(self, name: str) -> NDArray[np.str_]:
        self.require(name)
        return np.array(self._table.text(self._places[name]), dtype=str)[self._rows]

    def numbers(self, name: str) -> Array:
        """A column in SI, with NaN for a blank. A percentage becomes a fraction."""
        self.require(name)
        place, given = self._places[name], self.units_of(name)
        if name == "slope" and given and units.compatible(given, "rad"):
            values = np.tan(self._table.numbers(place, "rad"))
        elif name in UNITS:
            values = self._table.numbers(place, UNITS[name])
        else:
            values = self._table.numbers(place, given or "1") * self.si_factor(name)
        values = values[self._rows]
        self.refuse(np.isinf(values), f"the {name} is not a finite number. Correct it.")
        return np.asarray(values)

    def si_factor(self, name: str) -> float:
        return units.parse_unit(self.units_of(name) or "1").factor

    def refuse(self, wrong: NDArray[np.bool_], message: str) -> None:
        """Raise an error at the first row that is wrong, if any is."""
        if wrong.any():
            line = int(self.lines[wrong][0])
            if self.file is None:
                raise InputError(message, key=f"row {line}")
            raise InputError(message, file=self.file, line=line)

    def naming(self, chosen: NDArray[np.bool_]) -> str:
        """Some rows in words, such as "lines 4, 9 of flume.csv"."""
        places = f"{'s' if chosen.sum() > 1 else ''} {listing(map(str, self.lines[chosen]))}"
        return f"line{places} of {self.file.name}" if self.file else f"row{places}"
