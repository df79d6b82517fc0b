"""Fits a law to measurements."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from overland.base.errors import DataWarning, InputError, suggest
from overland.studies.law_fitting.columns import Columns, Source
from overland.studies.law_fitting.corrections import subtract_bare_bed
from overland.studies.law_fitting.measurements import UNITS, Measurements
from overland.studies.law_fitting.options import Options
from overland.studies.law_fitting.reduction import Reduction
from overland.studies.law_fitting.regression import METHODS
from overland.studies.law_fitting.result import Fit
from overland.studies.law_fitting.selection import flows_where
from overland.studies.law_fitting.terms import read_terms


def fit(
    data: Source,
    *,
    sheet: str | None = None,
    section: str = "rectangular",
    width: float | str | None = None,
    slope: float | str | None = None,
    water_temperature: float | str | None = None,
    viscosity: float | str | None = None,
    columns: Mapping[str, str] | None = None,
    share_by: str | Sequence[str] = (),
    effective_bottom: bool = False,
    bare_bed: Source | None = None,
    where: Mapping[str, Any] | None = None,
    of: str = "f",
    against: str | Sequence[str] = (),
    form: str = "power",
    method: str = "least-squares",
) -> Fit:
    """Compute the hydraulics of measured uniform flows, and fit a friction law to them.

    `data` is a file (with its `sheet`, if a workbook), or a dict or DataFrame of columns. It holds
    the discharge, the slope, and two of width, depth and velocity. `width`, `slope` and
    `water_temperature` or `viscosity` stand in for columns, and `columns` maps a quantity to a
    heading that is not recognised.

    `section` is "rectangular", "triangular", "parabolic" or "wide". Rows that agree in the columns
    `share_by` are paths that share one discharge. `effective_bottom` finds the level from which
    depths count. `bare_bed` holds runs whose friction is subtracted. `where` maps a column or
    result to the value, or the pair of limits, that a row must have.

    `of` is "f", "n", "velocity", "depth" or "width", and `against` names the predictors. `form` is
    "power", "log-linear" or "constant", and `method` is "least-squares" or "reduced-major-axis".
    """
    options = Options.from_keys(
        {
            "section": section,
            "width": width,
            "slope": slope,
            "water_temperature": water_temperature,
            "viscosity": viscosity,
            "columns": columns or {},
            "share_by": share_by,
            "effective_bottom": effective_bottom,
            "where": where or {},
            "of": of,
            "against": against,
            "form": form,
            "method": method,
        }
    )
    if bare_bed is not None and options.of not in ("f", "n"):
        raise InputError("only friction can be subtracted. Fit f or n.", key="bare_bed")
    tables = [Columns(data, options.columns, sheet=sheet)]
    if bare_bed is not None:
        tables.append(Columns(bare_bed, options.columns, strict=False))
    try:
        result = _fit(tables, options)
    except InputError as error:
        raise error.in_file(tables[0].file) from error.__cause__
    for note in result.warnings:
        warnings.warn(note, DataWarning, stacklevel=2)
    return result


def _fit(tables: Sequence[Columns], options: Options) -> Fit:
    reduction = Reduction(tables[0], options)
    flows, notes = reduction.flows, reduction.notes
    for table in tables[1:]:
        bare = _reduce_bare_bed(table, options)
        flows, remarks = subtract_bare_bed(flows, bare.flows)
        notes += bare.notes + remarks
    flows = _meeting(flows, options.where)
    terms = read_terms(flows, options)
    measured = np.log10(flows.quantity(options.of))
    return Fit(
        measurements=flows,
        of=options.of,
        method=options.method,
        bottoms=tuple(reduction.bottoms),
        warnings=tuple(notes),
        terms=tuple(terms),
        line=METHODS[options.method](measured, {term.label: term.x for term in terms}),
        inputs=tuple(table.file for table in tables if table.file),
    )


def _reduce_bare_bed(table: Columns, options: Options) -> Reduction:
    """The same flume, whose table need not have every column of the other."""
    unneeded = [
        name
        for name in ("width", "slope", "water_temperature", "viscosity")
        if table.has(name) and not np.isnan(table.numbers(name)).any()
    ]
    changes: dict[str, Any] = {
        **dict.fromkeys(unneeded),
        "where": {},
        "share_by": options.share_by if all(map(table.has, options.share_by)) else (),
    }
    try:
        return Reduction(table, attrs.evolve(options, **changes))
    except InputError as error:
        raise (error.in_file(table.file) if table.file else error.under("bare_bed")) from None


def _meeting(flows: Measurements, where: Mapping[str, Any]) -> Measurements:
    """The flows that meet the conditions on results. Those on columns were met already."""
    for given, wanted in where.items():
        name = given if given == "flow" else flows.columns.known_as(given)
        if name in ("f", "n", "flow") or (name in UNITS and not flows.columns.has(name)):
            flows = flows.take(flows_where(flows, name, wanted))
        elif not flows.columns.has(name):
            known = dict.fromkeys([*flows.columns.names, *UNITS, "flow"])
            raise InputError(f"there is no '{name}'. {suggest(name, known)}", key="where")
    return flows
