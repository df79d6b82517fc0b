"""A survey along x that comes as a table: from a file, or from pandas, xarray or arrays."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

import attrs

from overland.base.errors import InputError
from overland.core.survey import Survey
from overland.files.arrays import Arrays, by_row, is_labelled
from overland.files.table import Table
from overland.files.table_hints import TableFile

Points = tuple[tuple[float, float], ...]


@attrs.frozen(kw_only=True)
class SurveyTable(Survey, TableFile):
    """Its columns are `x` and its `quantity`. Data from Python become its `points`."""

    quantity: ClassVar[str]
    dependents: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "file": tuple(key for key in TableFile.declarations() if key != "file")
    }

    @classmethod
    def coerce(cls, given: Any) -> Self:
        is_columns = isinstance(given, Mapping) and any(str(key)[0] in "xX" for key in given if key)
        if is_labelled(given) or is_columns:
            given = {"data": given}
        if isinstance(given, Mapping) and "data" in given:
            keys = dict(given)
            try:
                table = cls._in_units(Arrays.coerce(keys.pop("data")), keys.pop("units", None))
                given = {**keys, "points": cls.points_in(table)}
            except InputError as error:
                raise by_row(error) from None
        return super().coerce(given)

    @classmethod
    def points_in(cls, table: Table) -> Points:
        raise NotImplementedError

    @classmethod
    def _in_units(cls, data: Arrays, units: str | None) -> Table:
        """Columns that carry no units are in `units`, or else in metres."""
        table = attrs.evolve(data.table, units=[own or units or "m" for own in data.table.units])
        if data.is_single and len(table.names) == 1:
            raise InputError(f"needs x beside each {cls.quantity}. Give it as the index.")
        return attrs.evolve(table, names=["x", cls.quantity]) if data.is_single else table
