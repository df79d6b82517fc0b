"""The rows that give a cross-section, typed or in a file, and what they must satisfy."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, ClassVar, Self

import attrs
import numpy as np

from overland import InputError, Survey, parameter, read_table

Rows = tuple[tuple[float, ...], ...]

_MOST_ROWS = 1000


@attrs.frozen
class _Point:
    station: float = parameter(units="m", ge=-1e7, le=1e7)
    elevation: float = parameter(units="m", ge=-1e4, le=1e4)


@attrs.frozen
class _Width:
    depth: float = parameter(units="m", ge=0, le=1e4)
    top_width: float = parameter(units="m", ge=0, le=1e6)


@attrs.frozen
class _Level:
    depth: float = parameter(units="m", ge=0, le=1e4)
    area: float = parameter(units="m^2", ge=0, le=1e9)
    wetted_perimeter: float = parameter(units="m", ge=0, le=1e6)


def is_list(given: Any) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | Mapping)


def _read_cells(given: Any) -> tuple[Any, ...]:
    if not is_list(given):
        raise InputError(f"must be a list of rows in square brackets, not {given!r}.")
    rows = given.to_numpy() if hasattr(given, "to_numpy") else given
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    return tuple(tuple(row) if is_list(row) else (row,) for row in rows)


@attrs.frozen(kw_only=True, slots=False)
class _SectionRows(Survey):
    alternatives = (("file", "rows"), ("file", "units"))

    _kinds: ClassVar[tuple[type, ...]]
    """The forms that a row may have. Each field is a column."""

    file: Path | None = parameter(
        default=None, convert=Survey.read_path, doc="A table whose headings give the units."
    )
    rows: tuple[tuple[Any, ...], ...] | None = parameter(
        default=None, convert=_read_cells, doc="In place of `file`: the rows themselves."
    )
    units: str | None = parameter(default=None, doc="Of the bare lengths in `rows`; by default, m.")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not 2 <= len(self._cells) <= _MOST_ROWS:
            message = f"needs from 2 to {_MOST_ROWS:,} rows, each {self._forms}."
            raise InputError(f"{message} It has {len(self._cells):,}.", file=self.file)
        self._check()

    def _check(self) -> None:
        raise NotImplementedError

    @classmethod
    def coerce(cls, given: Any) -> Self:
        return super().coerce({"rows": given} if is_list(given) else given)

    def inlined(self) -> Self:
        return type(self)(rows=self.values)

    @functools.cached_property
    def values(self) -> Rows:
        """In SI."""
        kinds = {len(attrs.fields(kind)): kind for kind in self._kinds}
        rows = []
        for number, (_, cells) in enumerate(self._cells, start=1):
            if len(cells) not in kinds or len(cells) != len(self._cells[0][1]):
                raise self._fault(number, f"is {list(cells)}. Write every row as {self._forms}.")
            typed = [
                f"{cell} {self.units}{'^2' * (name == 'area')}"
                if self.units and not isinstance(cell, str)
                else cell
                for name, cell in zip(attrs.fields_dict(kinds[len(cells)]), cells, strict=True)
            ]
            try:
                rows.append(attrs.astuple(kinds[len(cells)](*typed)))
            except InputError as error:
                raise self._fault(number, f"has a bad {error}") from None
        return tuple(rows)

    @functools.cached_property
    def _cells(self) -> list[tuple[int | None, tuple[Any, ...]]]:
        """Each row as it was given, with its line in the file."""
        if self.file is None:
            return [(None, row) for row in self.rows or ()]
        table = read_table(self.file)
        forms = [[name.replace("_", " ") for name in attrs.fields_dict(k)] for k in self._kinds]
        names = next((names for names in reversed(forms) if table.has(names[1])), forms[0])
        columns = [table.numbers(name, "m^2" if name == "area" else "m") for name in names]
        for name, column in zip(names, columns, strict=True):
            if np.isnan(column).any():
                raise table.fault(name, int(np.isnan(column).argmax()), "is no value. Fill it in.")
        return list(zip(table.lines, map(tuple, np.transpose(columns).tolist()), strict=True))

    @property
    def _forms(self) -> str:
        return " or ".join(f"[{', '.join(attrs.fields_dict(kind))}]" for kind in self._kinds)

    def _fault(self, number: int, complaint: str) -> InputError:
        line = self._cells[number - 1][0]
        return InputError(f"row {number} {complaint}", file=self.file, line=line)

    def _require_rising(self, column: int, name: str, remedy: str, *, strictly: bool) -> None:
        for number, (before, row) in enumerate(itertools.pairwise(self.values), start=2):
            if row[column] < before[column] or (strictly and row[column] == before[column]):
                fault = "the same {} as" if row[column] == before[column] else "a smaller {} than"
                raise self._fault(number, f"has {fault.format(name)} row {number - 1}. {remedy}")


class Points(_SectionRows):
    """Stations and elevations, from one bank to the other."""

    _kinds = (_Point,)

    @property
    def full_depth(self) -> float:
        """From the lowest point to the lower end."""
        elevations = [elevation for _, elevation in self.values]
        return min(elevations[0], elevations[-1]) - min(elevations)

    def _check(self) -> None:
        rows = self.values
        remedy = "List the points from one bank to the other, with no overhang."
        self._require_rising(0, "station", remedy, strictly=False)
        bed = min(elevation for _, elevation in rows)
        for number in (1, len(rows)):
            if rows[number - 1][1] == bed:
                raise self._fault(
                    number,
                    "is an end of the section, and also its lowest point. Give elevations, not "
                    "depths, and carry the survey up both banks.",
                )
        if not any(b[0] > a[0] and bed in (a[1], b[1]) for a, b in itertools.pairwise(rows)):
            number = [elevation for _, elevation in rows].index(bed) + 1
            raise self._fault(number, "is the bottom of a slit with no width. Remove it.")


class Levels(_SectionRows):
    """The top width, or the area and the wetted perimeter, at each of some depths."""

    _kinds = (_Width, _Level)

    @property
    def full_depth(self) -> float:
        return self.values[-1][0]

    def _check(self) -> None:
        rows = self.values
        self._require_rising(0, "depth", "List the rows from the bed up.", strictly=True)
        has_area = len(rows[0]) == 3
        if rows[0][0] != 0 or (has_area and rows[0][1] != 0):
            bed = "[0, 0, bottom width]" if has_area else "[0, bottom width]"
            raise self._fault(1, f"is not the bed. Begin with {bed}, and measure depth from there.")
        if has_area:
            self._require_rising(1, "area", "Give all the area below each depth.", strictly=True)
        name = "wetted perimeter" if has_area else "top width"
        self._require_rising(-1, name, "Correct it, since it cannot shrink.", strictly=False)
        if rows[1][-1] == 0:
            raise self._fault(2, f"has a {name} of 0, which only the bed can have. Correct it.")
