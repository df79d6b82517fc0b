"""Reads the tables of a pond, and refuses a bad one with its row and the remedy."""

import itertools
from typing import Any

import attrs

from overland import InputError, parameter
from overland_plugins.surfaces.section_tables import is_list

Rows = tuple[tuple[float, ...], ...]


@attrs.frozen
class _StageArea:
    stage: float = parameter(units="m", ge=-1e4, le=1e4)
    area: float = parameter(units="m^2", ge=0, le=1e10)


@attrs.frozen
class _Rating:
    stage: float = parameter(units="m", ge=-1e4, le=1e4)
    discharge: float = parameter(units="m^3/s", ge=0, le=1e6)


@attrs.frozen
class _ByVolume:
    volume: float = parameter(units="m^3", ge=0, le=1e12)
    discharge: float = parameter(units="m^3/s", ge=0, le=1e6)
    area: float = parameter(units="m^2", ge=0, le=1e10)


def read_stage_area(given: Any) -> Rows:
    rows = _read(given, _StageArea)
    _require_wet(rows)
    return rows


def read_rating(given: Any) -> Rows:
    rows = _read(given, _Rating)
    _require_outflow(rows, "the stage at which water begins to flow")
    return rows


def read_volumes(given: Any) -> Rows:
    rows = _read(given, _ByVolume)
    if rows[0][0] != 0:
        raise InputError("row 1 has a volume above 0. Begin with the empty pond, [0, 0, 0].")
    _require_outflow(rows, "the empty pond")
    _require_wet(rows)
    return rows


def _read(given: Any, kind: type) -> Rows:
    """Rows whose first column rises."""
    names = list(attrs.fields_dict(kind))
    form, rows = f"[{', '.join(names)}]", []
    given = given.to_numpy() if hasattr(given, "to_numpy") else given
    for number, row in enumerate(given if is_list(given) else [given], start=1):
        if not is_list(row) or len(row) != len(names):
            raise InputError(f"row {number} is {row!r}. Write every row as {form}.")
        try:
            rows.append(attrs.astuple(kind(*row)))
        except InputError as error:
            raise InputError(f"row {number} has a bad {error}") from None
    if len(rows) < 2:
        raise InputError(f"needs at least two rows, each {form}.")
    for number, (before, row) in enumerate(itertools.pairwise(rows), start=2):
        if row[0] == before[0]:
            raise InputError(
                f"row {number} repeats the {names[0]} of row {number - 1}. Remove one."
            )
        if row[0] < before[0]:
            raise InputError(
                f"row {number} has a lower {names[0]} than row {number - 1}. List the rows from "
                "the bed up."
            )
    return tuple(rows)


def _require_wet(rows: Rows) -> None:
    for number, row in enumerate(rows[1:], start=2):
        if row[-1] == 0:
            raise InputError(
                f"row {number} has an area of 0, which only the bed can have. Give the area of "
                "the water surface there."
            )


def _require_outflow(rows: Rows, first: str) -> None:
    if rows[0][1] != 0:
        raise InputError(
            f"row 1 has a discharge above 0. Begin with {first}, and a discharge of 0."
        )
    for number, (before, row) in enumerate(itertools.pairwise(rows), start=2):
        if row[1] < before[1]:
            raise InputError(
                f"row {number} has a smaller discharge than row {number - 1}. Correct it, since a "
                "fuller pond cannot release less."
            )
