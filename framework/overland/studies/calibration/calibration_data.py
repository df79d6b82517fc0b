"""The numbers that a calibration gives. `result` adds the tables, plots and files."""

import statistics
from collections.abc import Iterable

import attrs

from overland.model.model import Model
from overland.routing.result import Result
from overland.studies.calibration.study import Study
from overland.studies.calibration.unknowns import Unknown


@attrs.frozen(eq=False, kw_only=True, repr=False)
class CalibrationData:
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

    @property
    def model(self) -> Model:
        """The fitted model; of a joint fit, the first."""
        return next(iter(self.results.values())).model

    @property
    def intervals(self) -> dict[str, tuple[float, float] | None]:
        """The 95% confidence interval of each parameter that has a standard error.

        It is symmetric on the scale of the search, which may be logarithmic, and ends at a bound.
        """
        return {own.label: self._interval(own) for own in self._study.unknowns}

    def _interval(self, unknown: Unknown) -> tuple[float, float] | None:
        from scipy.special import stdtrit

        if (error := self.standard_errors[unknown.label]) is None:
            return None
        value = self.parameters[unknown.label]
        freedom = max(sum(map(len, self._study.observed)) - len(self._study.free), 1)
        half = float(stdtrit(freedom, 0.975)) * error / unknown.slope_at(value)
        place = unknown.place_of(value)
        return unknown.value_at(place - half), unknown.value_at(place + half)

    @property
    def nse(self) -> float | None:
        """At the observed times; of several events, the mean. None if it has no meaning."""
        return mean_of(self._study.efficiencies(result)[0] for result in self.results.values())

    @property
    def kge(self) -> float | None:
        """As `nse`, for the Kling-Gupta efficiency."""
        return mean_of(self._study.efficiencies(result)[1] for result in self.results.values())


def mean_of(scores: Iterable[float | None]) -> float | None:
    known = [score for score in scores if score is not None]
    return statistics.fmean(known) if known else None
