"""Hands a Study to its calibrator, and counts its runs."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.calibrator import Problem
from overland.studies.calibration.study import Study
from overland.studies.calibration.uncertainty import Uncertainty, assess
from overland.studies.parallel.workers import Workers

# Against a cost of 1 for computing no runoff at all.
_COST_OF_FAILURE = 1e16
# Less work than this is done sooner than it could be sent to other processes.
_WORTH_SHARING_SECONDS = 0.05


class Outcome(NamedTuple):
    values: dict[str, float]
    uncertainty: Uncertainty
    converged: bool
    evaluations: int
    failures: list[str]


def search(
    study: Study, workers: Workers | None = None, advance: Callable[[int], None] | None = None
) -> Outcome:
    trials, converged = _Trials(study, workers, advance), True
    point = study.point_of({unknown.label: unknown.start for unknown in study.unknowns})
    trials.attempts([point])  # loads the kernels, and shows how long a run takes
    if study.free:
        problem = Problem(
            lambda x: trials.residuals([x])[0],
            point,
            np.zeros(len(point)),
            np.ones(len(point)),
            seed=study.settings.seed,
            batch=trials.residuals,
        )
        minimum = study.settings.calibrator.minimise(problem)
        point, converged = minimum.x, minimum.converged
    evaluations, failures = trials.count, list(trials.failures)

    found = study.values_at(point)
    values = {unknown.label: unknown.rounded(found[unknown.label]) for unknown in study.unknowns}
    [computed] = trials.attempts([study.point_of(values)])
    if isinstance(computed, str):
        raise InputError(
            f"no values were found with which the model can be run: {computed}",
            key="calibration.parameters",
        )
    uncertainty = assess(study, values, computed, trials.attempts)
    return Outcome(values, uncertainty, converged, evaluations, failures)


class _Trials:
    def __init__(
        self, study: Study, workers: Workers | None, advance: Callable[[int], None] | None
    ) -> None:
        self.study, self.workers, self.advance = study, workers, advance
        self.count, self.seconds_each = 0, 0.0
        self.failures: list[str] = []
        dry = study.objective.residuals([0 * own for own in study.observed], study.observed)
        self.scale = float(np.linalg.norm(dry)) or 1.0
        self.failed = np.full(len(dry), np.sqrt(_COST_OF_FAILURE / len(dry)))

    def residuals(self, points: Sequence[Array]) -> list[Array]:
        """Without dimensions, so that a calibrator need not know how large the watershed is."""
        objective, observed = self.study.objective, self.study.observed
        return [
            self.failed if isinstance(own, str) else objective.residuals(own, observed) / self.scale
            for own in self.attempts(points)
        ]

    def attempts(self, points: Sequence[Array]) -> list[list[Array] | str]:
        is_long = len(points) > 1 and len(points) * self.seconds_each > _WORTH_SHARING_SECONDS
        if self.workers is not None and is_long:
            outcomes = self.workers.map(self.study.attempt, points)
        else:
            began = time.perf_counter()
            outcomes = [self.study.attempt(point) for point in points]
            self.seconds_each = (time.perf_counter() - began) / max(len(points), 1)
        self.count += len(points)
        self.failures += [outcome for outcome in outcomes if isinstance(outcome, str)]
        if self.advance is not None:
            self.advance(len(points))
        return outcomes
