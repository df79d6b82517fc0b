"""Storms or plots that were each fitted alone."""

import fnmatch
import statistics
from collections.abc import Callable, Collection, Iterable
from typing import Any

import attrs

from overland.base.errors import InputError, suggest
from overland.core.calibrator import Calibrator
from overland.files.columns import Columns
from overland.files.display import Display
from overland.files.summary import SummaryTable
from overland.routing.result import Result
from overland.studies.calibration.model_files import FittedEvents
from overland.studies.calibration.report import separate_table
from overland.studies.calibration.result import CalibrationResult, ModelOrFile, predict
from overland.studies.calibration.t_test import TTest, t_test
from overland.studies.calibration.unknowns import Unknown


@attrs.frozen(eq=False, repr=False)
class SeparateFits(FittedEvents):
    """A fit for each event, with statistics of the parameters that all of them have. In SI."""

    fits: dict[str, CalibrationResult]
    _unknowns: tuple[Unknown, ...] = attrs.field(repr=False)

    _are_separate = True

    def __repr__(self) -> str:
        means = ", ".join(f"{label} = {value:.5g}" for label, value in self.mean.items())
        return f"<SeparateFits: {len(self.fits):,} events; means {means}>"

    @property
    def results(self) -> dict[str, Result]:
        """A run of each fitted model."""
        return {name: fit.results[name] for name, fit in self.fits.items()}

    @property
    def mean(self) -> dict[str, float]:
        return {u.label: statistics.fmean(self._values(u, self.fits)) for u in self._unknowns}

    @property
    def deviation(self) -> dict[str, float]:
        """The standard deviation among the events, with n − 1. Empty if there is only one."""
        unknowns = self._unknowns if len(self.fits) > 1 else ()
        return {u.label: statistics.stdev(self._values(u, self.fits)) for u in unknowns}

    def compare(
        self, first: str | Iterable[str], second: str | Iterable[str], *, pooled: bool = True
    ) -> dict[str, TTest]:
        """A t-test of each parameter that varies. A group is a list of names, or one like "L-*"."""
        groups = choose_groups(self.fits, first, second)
        samples = {u.label: [self._values(u, group) for group in groups] for u in self._unknowns}
        return {
            label: t_test(*pair, pooled=pooled)
            for label, pair in samples.items()
            if any(len(set(values)) > 1 for values in pair)
        }

    def predict(self, model: ModelOrFile) -> Result:
        """Run another event with the mean values, less any clock offset or `per_event` value."""
        return predict(model, self._unknowns, self.mean)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        studies = {name: fit._study for name, fit in self.fits.items()}
        return [separate_table(self, studies, display.system)]

    def _warnings(self) -> list[str]:
        return [f"{name}: {text}" for name, fit in self.fits.items() for text in fit.warnings]

    def _quantity(self) -> str:
        kinds = {fit._quantity() for fit in self.fits.values()}
        return kinds.pop() if len(kinds) == 1 else "discharge"

    def _calibrators(self) -> list[Calibrator]:
        return [own for fit in self.fits.values() for own in fit._calibrators()]

    def _tables(self) -> dict[str, Callable[[], Columns]]:
        return {"parameters": self._columns, "hydrographs": self._hydrograph_columns}

    def _columns(self) -> dict[str, list[Any]]:
        fits = self.fits.values()
        columns: dict[str, list[Any]] = {"event": list(self.fits)}
        for label in dict.fromkeys(label for fit in fits for label in fit.parameters):
            columns[label] = [fit.parameters.get(label) for fit in fits]
            columns[f"{label} standard error"] = [fit.standard_errors.get(label) for fit in fits]
        for key in ("objective", "nse", "kge", "evaluations", "converged"):
            columns[key] = [getattr(fit, key) for fit in fits]
        for key in ("at_bound", "undetermined"):
            columns[key] = [" ".join(getattr(fit, key)) for fit in fits]
        return columns

    def _values(self, unknown: Unknown, names: Iterable[str]) -> list[float]:
        return [self.fits[name].parameters[unknown.label] for name in names]


def choose_groups(names: Collection[str], *given: str | Iterable[str]) -> list[list[str]]:
    groups: list[list[str]] = []
    for patterns in given:
        members: dict[str, None] = {}
        for pattern in [patterns] if isinstance(patterns, str) else patterns:
            matched = [n for n in names if n == pattern or fnmatch.fnmatchcase(n, pattern)]
            if not matched:
                raise InputError(f"no event is named '{pattern}'. {suggest(pattern, names)}")
            members |= dict.fromkeys(matched)
        if len(members) < 2:
            raise InputError(f"the group '{patterns}' needs at least two events. Add more.")
        if shared := [name for group in groups for name in group if name in members]:
            raise InputError(f"'{shared[0]}' is in both groups. Leave it out of one.")
        groups.append(list(members))
    return groups
