"""Calibrates one model, several together, or each of several alone."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from overland.base.errors import InputError, listing
from overland.model.calibration import Calibration
from overland.model.model import Model
from overland.studies.calibration.result import CalibrationResult, ModelOrFile, conclude, model_of
from overland.studies.calibration.search import Outcome, search
from overland.studies.calibration.separate import SeparateFits
from overland.studies.calibration.study import Study
from overland.studies.calibration.unknowns import Unknown
from overland.studies.calibration.warnings import CalibrationWarning
from overland.studies.parallel.progress import progress_bar
from overland.studies.parallel.workers import Workers

Models = ModelOrFile | Iterable[ModelOrFile] | Mapping[str, ModelOrFile]


def calibrate(
    models: Models,
    parameters: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    executor: Any = None,
    **settings: Any,
) -> CalibrationResult:
    """Fit a model to its observed hydrograph, or one set of values to several models jointly.

    `parameters` and `settings`, such as `type` and `objective`, are keys of [calibration], and
    take the place of the model's own. Batches of runs that take long enough are shared among
    `workers` processes, by default one a core, or sent to a `concurrent.futures` executor.
    """
    return fit_jointly(joint_study(named(models), parameters, settings), workers, executor)


def calibrate_each(
    models: Models,
    parameters: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    executor: Any = None,
    **settings: Any,
) -> SeparateFits:
    """Fit each model alone. One with no [calibration] table takes the first that there is."""
    return fit_separately(separate_studies(named(models), parameters, settings), workers, executor)


def joint_study(
    models: Mapping[str, Model], parameters: Mapping[str, Any] | None, settings: Mapping[str, Any]
) -> Study:
    source = _first_with_a_table(models)
    table = _table(source, parameters, settings)
    tabled = {name: model for name, model in models.items() if model.calibration is not None}
    if others := [name for name in tabled if _table(tabled[name], parameters, settings) != table]:
        message = (
            f"A joint fit follows one [calibration] table, that of {next(iter(tabled))}. "
            f"The different one in {listing(others)} is not used."
        )
        warnings.warn(message, CalibrationWarning, stacklevel=3)
    return Study.of(models, table, source)


def separate_studies(
    models: Mapping[str, Model], parameters: Mapping[str, Any] | None, settings: Mapping[str, Any]
) -> dict[str, Study]:
    first = _first_with_a_table(models)
    return {
        name: Study.of(
            {name: model},
            _table(model if model.calibration else first, parameters, settings),
            model,
        )
        for name, model in models.items()
    }


def fit_jointly(study: Study, workers: int | None, executor: Any) -> CalibrationResult:
    with Workers(executor, workers, warm=True) as pool, progress_bar("Fitting", None) as advance:
        result, doubts = conclude(study, search(study, pool, advance))
    for warning in doubts:
        warnings.warn(warning, stacklevel=3)
    return result


def fit_separately(
    studies: Mapping[str, Study], workers: int | None, executor: Any
) -> SeparateFits:
    first, *others = studies.values()
    first.attempt(first.point_of({u.label: u.start for u in first.unknowns}))  # loads the kernels
    with Workers(executor, workers, warm=True) as pool:
        outcomes: list[Outcome] = pool.map(search, [first, *others], description="Fitting")
    fits, concerned = {}, dict[tuple[type[Warning], str], list[str]]()
    for (name, study), outcome in zip(studies.items(), outcomes, strict=True):
        fits[name], doubts = conclude(study, outcome)
        for warning in doubts:
            concerned.setdefault((type(warning), str(warning)), []).append(name)
    for (category, message), names in concerned.items():
        warnings.warn(f"{listing(names)}: {message}", category, stacklevel=3)
    return SeparateFits(fits, common_unknowns(studies))


def common_unknowns(studies: Mapping[str, Study]) -> tuple[Unknown, ...]:
    first, *others = studies.values()
    kinds = [{(u.label, u.multiplier) for u in study.unknowns} for study in others]
    return tuple(u for u in first.unknowns if all((u.label, u.multiplier) in own for own in kinds))


def named(given: Models) -> dict[str, Model]:
    """The models by name: as given, or from their files, or else numbered from 1."""
    if isinstance(given, Mapping):
        names, models = [str(name) for name in given], [model_of(own) for own in given.values()]
    else:
        if isinstance(given, str) or not isinstance(given, Iterable):
            given = [given]
        models = [model_of(own) for own in given]
        files = [model.file.absolute() for model in models if model.file is not None]
        numbers = [str(number + 1) for number in range(len(models))]
        choices = [f.stem for f in files], [f"{f.parent.name}-{f.stem}" for f in files], numbers
        names = next(own for own in choices if len(set(own)) == len(models))
    if not models:
        raise InputError("is empty. Give at least one model.", key="models")
    return dict(zip(names, models, strict=True))


def _first_with_a_table(models: Mapping[str, Model]) -> Model:
    return max(models.values(), key=lambda model: model.calibration is not None)


def _table(
    model: Model, parameters: Mapping[str, Any] | None, settings: Mapping[str, Any]
) -> Calibration:
    changes = {**settings} if parameters is None else {**settings, "parameters": parameters}
    try:
        return (model.calibration or Calibration()).updated(changes)
    except InputError as error:
        raise error.under("calibration") from None
