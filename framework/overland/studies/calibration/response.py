"""The objective over one or two parameters."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from overland.base.errors import InputError, listing, suggest
from overland.base.parameters import Parameter
from overland.base.physics import Array
from overland.files.display import Display
from overland.files.figures import GivenAxes
from overland.files.saving import Saveable
from overland.files.summary import SummaryTable
from overland.studies.calibration.display_units import Shown
from overland.studies.calibration.plots import plot_response
from overland.studies.calibration.study import Study
from overland.studies.calibration.unknowns import Unknown
from overland.studies.parallel.workers import Workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_POINTS = {1: 61, 2: 25}
_POINTS_ALLOWED = Parameter(ge=2, le=1000)


@attrs.frozen(eq=False, kw_only=True, repr=False)
class ResponseSurface(Saveable):
    """The objective on a grid, in SI."""

    axes: dict[str, Array]
    """The values of each parameter, by path."""
    objective: np.ma.MaskedArray[Any, Any]
    """With one dimension for each axis. Masked where the model cannot be run."""
    _study: Study = attrs.field(repr=False)
    _best: Mapping[str, float] = attrs.field(repr=False)

    def __repr__(self) -> str:
        return f"<ResponseSurface: {self.objective.size:,} points over {', '.join(self.axes)}>"

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        unknowns = choose_axes(self._study, list(self.axes))
        return plot_response(
            self.axes, self.objective, unknowns, self._best, self._study.objective, units, ax
        )

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        rows = []
        for unknown in choose_axes(self._study, list(self.axes)):
            shown, values = Shown.of(unknown, display.system), self.axes[unknown.label]
            numbers = map(shown.number, (values[0], values[-1], self._best[unknown.label]))
            rows.append((shown.heading, *numbers, str(len(values))))
        headings = "Parameter", "From", "To", "Fitted", "Points"
        return [SummaryTable("Response surface", rows, headings)]

    def _input_files(self) -> list[Path]:
        return [file for model in self._study.models.values() for file in model.input_files()]

    def _columns(self) -> dict[str, Any]:
        grids = np.meshgrid(*self.axes.values(), indexing="ij")
        columns = {label: grid.ravel() for label, grid in zip(self.axes, grids, strict=True)}
        return {**columns, self._study.settings.objective: self.objective.ravel().tolist()}


def choose_axes(study: Study, paths: Sequence[str]) -> list[Unknown]:
    free = {unknown.label: unknown for unknown in study.free}
    for path in paths:
        if path not in free:
            raise InputError(f"is not among the fitted parameters. {suggest(path, free)}", key=path)
    chosen = [free[path] for path in dict.fromkeys(paths or free)]
    if len(chosen) not in _POINTS:
        raise InputError(
            "a response surface spans one or two of the fitted parameters. "
            f"Name them, from: {listing(free, most=30) or 'none here'}."
        )
    return chosen


def response_surface(
    study: Study,
    best: Mapping[str, float],
    paths: Sequence[str],
    points: int | None,
    workers: int | None,
    executor: Any,
) -> ResponseSurface:
    unknowns = choose_axes(study, paths)
    try:
        count = int(_POINTS_ALLOWED.number(_POINTS[len(unknowns)] if points is None else points))
    except InputError as error:
        raise error.under("points") from None
    axes = {
        unknown.label: np.array([unknown.value_at(place) for place in np.linspace(0, 1, count)])
        for unknown in unknowns
    }

    def score(values: tuple[float, ...]) -> float:
        computed = study.attempt(study.point_of({**best, **dict(zip(axes, values, strict=True))}))
        return (
            np.nan if isinstance(computed, str) else study.objective.score(computed, study.observed)
        )

    with Workers(executor, workers, warm=True) as pool:
        scores = pool.map(score, list(itertools.product(*axes.values())), description="Mapping")
    grid = np.ma.masked_invalid(np.reshape(scores, [count] * len(axes)))
    return ResponseSurface(axes=axes, objective=grid, study=study, best=best)
