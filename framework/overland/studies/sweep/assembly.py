"""Collects the outcomes of members, as they come, into a SweepResult."""

from collections.abc import Iterator, Mapping

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.routing.run_data import observations_within
from overland.studies.sweep.axes import Choices
from overland.studies.sweep.labels import axis_names, identifier
from overland.studies.sweep.member import FIGURES, SEDIMENT_FIGURES, Outcome
from overland.studies.sweep.plan import Plan
from overland.studies.sweep.result import SweepResult
from overland.studies.sweep.sweep_data import Coordinate, Storm

# The other variables of the netCDF file and columns of the table.
_TAKEN = {
    *FIGURES,
    *SEDIMENT_FIGURES,
    *("sediment_yield_kg", "soil_loss_kg"),
    *("member", "time", "discharge", "rank", "failure", "warnings", "member_start"),
    *("member_storm", "storm_index", "storm_label", "observation", "observed_storm"),
    *("observed_time", "observed_discharge", "peak_m3_s", "time_to_peak_s", "outflow_m3"),
}


class Assembly:
    def __init__(self, plan: Plan) -> None:
        self.plan, count = plan, len(plan.picks)
        self.coordinates = dict(zip(_names(plan), _coordinates(plan), strict=True))
        self.numbers = np.full((count, len(FIGURES + SEDIMENT_FIGURES) + len(plan.time)), np.nan)
        self.starts = np.full(count, "", dtype=object)
        self.finished = np.zeros(count, dtype=bool)
        self.failures: dict[int, str] = {}
        self.warnings: dict[int, tuple[str, ...]] = {}

    def add(self, outcomes: Mapping[int, Outcome]) -> None:
        for member, (numbers, start, warnings, failure) in outcomes.items():
            self.finished[member], self.starts[member] = True, start
            self.numbers[member, : len(numbers) // 8] = np.frombuffer(numbers, "<f8")
            if failure:
                self.failures[member] = failure
            if warnings:
                self.warnings[member] = warnings

    def result(self, resumed: int) -> SweepResult:
        result = SweepResult(
            coordinates=self.coordinates,
            time=self.plan.time,
            discharge=self.numbers[:, len(FIGURES) : -len(SEDIMENT_FIGURES)],
            **dict(zip(SEDIMENT_FIGURES, self.numbers.T[-len(SEDIMENT_FIGURES) :], strict=True)),
            **dict(zip(FIGURES, self.numbers.T, strict=False)),
            rank_by=self.plan.sweep.rank_by,
            failures=dict(sorted(self.failures.items())),
            warnings=dict(sorted(self.warnings.items())),
            resumed=resumed,
            starts=self.starts,
            storms=(),
            source=self.plan,
        )
        return attrs.evolve(result, storms=tuple(_storms(self.plan, result)))


def _names(plan: Plan) -> list[str]:
    axes, taken = plan.sweep.by_path(), set(_TAKEN)
    given = {}
    for place, (path, axis) in enumerate(axes):
        if axis.name is not None:
            given[place] = identifier(axis.name)
            if given[place].lower() in taken:
                message = f"'{axis.name}' is the name of another axis or column. Choose another."
                raise InputError(message, key=f"sweep.axes.{path}.name")
            taken.add(given[place].lower())
    paths = [f"{path}_factor" if axis.multiply else path for path, axis in axes]
    derived = iter(axis_names([p for place, p in enumerate(paths) if place not in given], taken))
    return [given.get(place) or next(derived) for place in range(len(axes))]


def _coordinates(plan: Plan) -> Iterator[Coordinate]:
    for axis, picks in zip(plan.axes, plan.picks.T, strict=True):
        if isinstance(axis, Choices):
            yield Coordinate(axis.path, np.array(axis.labels, dtype=object)[picks.astype(int)])
        else:
            yield Coordinate(axis.path, picks.copy(), axis.units, axis.shown_units, axis.multiply)


def _storms(plan: Plan, result: SweepResult) -> Iterator[Storm]:
    """The members by their choice of rain and observations, with those of the best of each."""
    places = plan.varying("rain", "gauges", "observed")
    places = [place for place in places if isinstance(plan.axes[place], Choices)]
    if len(places) == len(plan.axes) and not plan.varying("observed"):
        places = []  # the storms are themselves what is compared
    groups = np.zeros(len(result), dtype=int)
    if places:
        groups = np.unique(plan.picks[:, places], axis=0, return_inverse=True)[1].ravel()
    names, score = list(result.coordinates), result.merit
    for group in range(groups.max() + 1):
        members = np.flatnonzero(groups == group)
        observed = None
        if not np.isnan(score[members]).all():
            best = int(members[np.nanargmax(score[members])])
            model = result.model(best)
            observed = observations_within(model, result.area[best], model.settings.duration or 0)
        label = ", ".join(result.caption(names[place], members[0]) for place in places)
        yield Storm(label, members, *(observed or (np.empty(0), np.empty(0))))
