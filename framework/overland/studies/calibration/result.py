"""What a calibration gives."""

import contextlib
import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.core.calibrator import Calibrator
from overland.files.columns import Columns
from overland.files.display import Display
from overland.files.summary import SummaryTable
from overland.model.model import Model
from overland.model.reading import load
from overland.routing.result import Result
from overland.studies.calibration import report
from overland.studies.calibration.calibration_data import CalibrationData, mean_of
from overland.studies.calibration.event import Event
from overland.studies.calibration.model_files import FittedEvents
from overland.studies.calibration.response import ResponseSurface, response_surface
from overland.studies.calibration.search import Outcome
from overland.studies.calibration.study import Study
from overland.studies.calibration.unknowns import Unknown
from overland.studies.calibration.warnings import at_bounds, undetermined, warnings_on

ModelOrFile = Model | str | os.PathLike[str]


@attrs.frozen(eq=False, kw_only=True, repr=False)
class CalibrationResult(CalibrationData, FittedEvents):
    """Fitted values, in SI, and how far to trust them. Its tables: "hydrographs", "parameters"."""

    _are_separate = False

    def __repr__(self) -> str:
        values = ", ".join(f"{label} = {value:.5g}" for label, value in self.parameters.items())
        return (
            f"<CalibrationResult: {values}; {self._study.settings.objective} {self.objective:.4g}>"
        )

    def predict(self, model: ModelOrFile) -> Result:
        """Run another event with the fitted values, less any clock offset or `per_event` value."""
        return predict(model, self._study.unknowns, self.parameters)

    def response_surface(
        self,
        *paths: str,
        points: int | None = None,
        workers: int | None = None,
        executor: Any = None,
    ) -> ResponseSurface:
        """The objective over the bounds of one or two parameters, with the others as fitted."""
        return response_surface(self._study, self.parameters, paths, points, workers, executor)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return report.tables(self, self._study, display.system)

    def _warnings(self) -> tuple[str, ...]:
        return self.warnings

    def _columns(self) -> Columns:
        return self._hydrograph_columns()

    def _tables(self) -> dict[str, Callable[[], Columns]]:
        return {"hydrographs": self._columns, "parameters": self._parameter_columns}

    def _parameter_columns(self) -> Columns:
        unknowns = self._study.unknowns
        errors = [self.standard_errors[own.label] for own in unknowns]
        lows, highs = zip(
            *(own or (np.nan, np.nan) for own in self.intervals.values()), strict=True
        )
        return {
            "parameter": [own.label for own in unknowns],
            "value": [self.parameters[own.label] for own in unknowns],
            "standard_error": np.array(errors, dtype=float),
            "interval_low": lows,
            "interval_high": highs,
            "lower_bound": [own.low for own in unknowns],
            "upper_bound": [own.high for own in unknowns],
            "units": [own.units for own in unknowns],
            "at_bound": [own.label in self.at_bound for own in unknowns],
            "undetermined": [own.label in self.undetermined for own in unknowns],
        }

    def _quantity(self) -> str:
        return self._study.quantity

    def _calibrators(self) -> list[Calibrator]:
        return [self._study.settings.calibrator]


def conclude(study: Study, outcome: Outcome) -> tuple[CalibrationResult, list[Warning]]:
    """The result, and its warnings: those of the fitted models' own runs, and those on the fit."""
    values = outcome.values
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = {
            name: model.replace(study.changes(name, values)).run()
            for name, model in study.models.items()
        }
    given = [entry.message for entry in caught if isinstance(entry.message, Warning)]
    given += warnings_on(
        study, outcome, mean_of(study.efficiencies(own)[0] for own in results.values())
    )
    distinct = {str(warning): warning for warning in given}
    errors = outcome.uncertainty.standard_errors
    result = CalibrationResult(
        parameters=values,
        standard_errors={label: errors.get(label) for label in values},
        correlations=outcome.uncertainty.correlations,
        at_bound=tuple(at_bounds(study, outcome)),
        undetermined=tuple(undetermined(study, outcome)),
        objective=_score(study, values, results),
        evaluations=outcome.evaluations,
        converged=outcome.converged,
        results=results,
        warnings=tuple(distinct),
        study=study,
    )
    return result, list(distinct.values())


def _score(study: Study, values: Mapping[str, float], results: Mapping[str, Result]) -> float:
    """Over the observations within the fitted runs, so that running those again gives the same."""
    computed, observed = [], []
    for name, event in study.events.items():
        changes = study.changes(name, values)
        with contextlib.suppress(InputError):  # an offset may have moved them all out of the run
            fitted = Event.of(results[name].model, study.settings)
            if np.ptp(fitted.values):
                event, changes = fitted, {}
        computed.append(event.compute(changes))
        observed.append(event.values)
    return study.objective.score(computed, observed)


def predict(model: ModelOrFile, unknowns: Iterable[Unknown], values: Mapping[str, float]) -> Result:
    other, changes = model_of(model), dict[str, Any]()
    for unknown in unknowns:
        if unknown.transfers:
            changes |= unknown.changes_in(other, values[unknown.label])
    return other.replace(changes).run()


def require_predictable(models: Iterable[Model], unknowns: Iterable[Unknown]) -> None:
    """Refuse, before the search, a model to which the fitted values could not be carried."""
    for model, unknown in itertools.product(models, unknowns):
        if unknown.transfers:
            unknown.changes_in(model, unknown.start)


def model_of(given: ModelOrFile) -> Model:
    if not isinstance(given, Model | str | os.PathLike):
        raise InputError(
            f"must be a Model or the path of a model file, not {given!r}.", key="model"
        )
    return given if isinstance(given, Model) else load(given)
