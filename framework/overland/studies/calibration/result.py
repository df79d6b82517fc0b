"""What a calibration gives."""

import contextlib
import itertools
import os
import statistics
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.model.model import Model
from overland.model.reading import load
from overland.routing.result import Result
from overland.studies.calibration.event import Event
from overland.studies.calibration.model_files import FittedEvents
from overland.studies.calibration.response import ResponseSurface, response_surface
from overland.studies.calibration.search import Outcome
from overland.studies.calibration.study import Study
from overland.studies.calibration.unknowns import Unknown
from overland.studies.calibration.warnings import at_bounds, undetermined, warnings_on

ModelOrFile = Model | str | os.PathLike[str]


@attrs.frozen(eq=False, kw_only=True, repr=False)
class CalibrationResult(FittedEvents):
    """One set of fitted values, in SI, and how far to trust it."""

    parameters: dict[str, float]
    """By path as it was written; or `path@event`, for one that is fitted `per_event`."""
    standard_errors: dict[str, float | None]
    """None for a parameter that was held, or whose effect cannot be told from that of others."""
    correlations: dict[str, dict[str, float]]
    """Between the parameters that have a standard error."""
    at_bound: tuple[str, ...]
    undetermined: tuple[str, ...]
    """The parameters that the data cannot fix."""
    objective: float
    """The value of the chosen measure: for "nse" the efficiency itself, and so on."""
    evaluations: int
    converged: bool
    results: dict[str, Result]
    """A run of each fitted model, by the event's name."""
    warnings: tuple[str, ...]
    _study: Study

    _are_separate = False

    def __repr__(self) -> str:
        values = ", ".join(f"{label} = {value:.5g}" for label, value in self.parameters.items())
        return (
            f"<CalibrationResult: {values}; {self._study.settings.objective} {self.objective:.4g}>"
        )

    @property
    def model(self) -> Model:
        """The fitted model; of a joint fit, the first."""
        return next(iter(self.results.values())).model

    @property
    def nse(self) -> float | None:
        """At the observed times; of several events, the mean. None if it has no meaning."""
        return mean_of(result.nse for result in self.results.values())

    @property
    def kge(self) -> float | None:
        """As `nse`, for the Kling-Gupta efficiency."""
        return mean_of(result.kge for result in self.results.values())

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

    def _columns(self) -> dict[str, list[Any]]:
        rows = [
            (*row, name)
            for name, result in self.results.items()
            for row in zip(*(result.observed or ()), result.at_observations, strict=True)
        ]
        headings = ("time_s", "observed_m3_s", "fitted_m3_s", "event")
        return {heading: [row[place] for row in rows] for place, heading in enumerate(headings)}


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
    given += warnings_on(study, outcome, mean_of(own.nse for own in results.values()))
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
            if np.ptp(fitted.discharge):
                event, changes = fitted, {}
        computed.append(event.compute(changes))
        observed.append(event.discharge)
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


def mean_of(scores: Iterable[float | None]) -> float | None:
    known = [score for score in scores if score is not None]
    return statistics.fmean(known) if known else None
