"""The numbers that a run gives."""

from collections.abc import Mapping
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.model.model import Model
from overland.routing.balance import Balance
from overland.routing.sediment.results import Sediment
from overland.routing.surface_summary import SurfaceSummary
from overland.series import scores
from overland.series.steps import Steps


@attrs.frozen(eq=False, kw_only=True)
class Fields:
    """The flow on one surface, as [time, cell] arrays in SI."""

    QUANTITIES: ClassVar = ("depth", "discharge", "velocity", "shear_stress", "regime")

    x: Array
    """m from the top."""
    edges: Array
    depth: Array
    discharge: Array
    velocity: Array
    shear_stress: Array
    regime: NDArray[Any]
    """The friction law's name for each flow, or "dry"."""
    bed: Array = attrs.field(default=attrs.Factory(lambda self: 0 * self.x, takes_self=True))
    """The elevation of each cell: as surveyed on the last surface, or else above the outlet."""
    froude: Array = attrs.field(default=attrs.Factory(lambda self: 0 * self.depth, takes_self=True))
    """|V| / √(g A / T), where T is the top width."""

    @property
    def water_level(self) -> Array:
        return self.bed + self.depth


@attrs.frozen(eq=False, kw_only=True, repr=False)
class RunData:
    """What a run computed, in SI, and what follows from it. Result adds the plots and files."""

    model: Model
    time: Array
    """s since the start."""
    hydrographs: Mapping[str, Array]
    """m³/s at the outlet of each surface, at those instants."""
    areas: Mapping[str, float]
    """m² of each surface that catch rain."""
    peak_discharge: float
    """The highest at the outlet, even if it fell between two output times."""
    time_to_peak: float
    balance: Balance
    fields: Mapping[str, Fields]
    """By surface. Empty unless the run was asked for them."""
    warnings: tuple[str, ...]
    at_observations: Array
    """m³/s at the outlet at the times of `observed`, as computed and not interpolated."""
    surfaces: Mapping[str, SurfaceSummary] = attrs.field(factory=dict)
    """The peak, volumes and greatest flow of each."""
    solver: str = attrs.field(
        default=attrs.Factory(lambda self: self.model.solver.name, takes_self=True)
    )
    """The name of the one that did the routing."""
    solver_reason: str = ""
    """Why it was chosen, if the model left that open."""
    numerical_error: float | None = None
    """If the run was checked, the largest relative change in volume, peak or hydrograph."""
    sediment: Sediment | None = None
    """What was eroded, deposited and delivered, if any surface has an erosion law."""

    @property
    def discharge(self) -> Array:
        """m³/s at the outlet, at each instant of `time`."""
        return self.hydrographs[self.model.outlet]

    @property
    def area(self) -> float:
        """m² that catch rain."""
        return sum(self.areas.values())

    @property
    def rain(self) -> Steps:
        """The mean rain (m/s) over the watershed."""
        shares: dict[int, tuple[Steps, float]] = {}
        for name, steps in self.model.rainfall().items():
            share = self.areas[name] / self.area if self.area else 1 / len(self.areas)
            shares[id(steps)] = steps, shares.get(id(steps), (steps, 0.0))[1] + share
        parts, weights = zip(*shares.values(), strict=True)
        return Steps.blend(parts, weights)

    @property
    def observed(self) -> tuple[Array, Array] | None:
        """The times and discharges of the observations that fall within the run."""
        return observations_within(self.model, self.area, float(self.time[-1]))

    @property
    def nse(self) -> float | None:
        """The Nash-Sutcliffe efficiency at the observed times. None if it has no meaning."""
        return self._score(scores.nse)

    @property
    def kge(self) -> float | None:
        """The Kling-Gupta efficiency at the observed times. None if it has no meaning."""
        return self._score(scores.kge)

    @property
    def observed_sediment(self) -> tuple[Array, Array] | None:
        """The times, and the concentrations or loads, of the samples that fall within the run."""
        return samples_within(self.model, float(self.time[-1]))

    @property
    def sediment_nse(self) -> float | None:
        """As `nse`, at the samples of sediment."""
        return self._sediment_score(scores.nse)

    @property
    def sediment_kge(self) -> float | None:
        """As `kge`, at the samples of sediment."""
        return self._sediment_score(scores.kge)

    def _sediment_score(self, score: Any) -> float | None:
        samples = self.observed_sediment
        if self.sediment is None or samples is None or len(np.unique(samples[1])) < 2:
            return None
        return float(score(self.sediment.at_observations, samples[1]))

    def _score(self, score: Any) -> float | None:
        observed = self.observed
        if observed is None or len(observed[1]) < 2 or not np.ptp(observed[1]):
            return None
        return float(score(self.at_observations, observed[1]))


def observations_within(model: Model, area: float, end: float) -> tuple[Array, Array] | None:
    if model.observed is None:
        return None
    times, discharge = model.observed.hydrograph(model.start, area)
    within = (times >= 0) & (times <= end)
    return times[within], discharge[within]


def samples_within(model: Model, end: float) -> tuple[Array, Array] | None:
    if model.observed_sediment is None:
        return None
    record = model.observed_sediment.record
    times = record.times_from(model.start) + (model.observed.offset if model.observed else 0.0)
    within = (times >= 0) & (times <= end)
    return times[within], record.values[within]
