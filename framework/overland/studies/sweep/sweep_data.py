"""The numbers that a sweep gives. `result` adds the tables, plots and files."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base import units as unit_system
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.files.dataset import Dataset
from overland.files.display import figures
from overland.model.model import Model
from overland.studies.sweep.plan import Plan


class Coordinate(NamedTuple):
    """Where each member stands on one axis."""

    path: str
    values: NDArray[Any]
    """Numbers in SI, or labels."""
    units: str | None = None
    """None for labels."""
    shown_units: str = "1"
    """Those in which the numbers were typed."""
    multiplies: bool = False

    def shown(self, members: Any = slice(None)) -> Any:
        return unit_system.convert(self.values[members], self.units or "1", self.shown_units)

    @property
    def unit_label(self) -> str:
        """Roughness coefficients are quoted without their units."""
        return "" if self.shown_units == "1" or not self.has_plain_units else self.shown_units

    @property
    def has_plain_units(self) -> bool:
        """Whether the powers in its units are whole."""
        if self.units is None or self.units == "degC":
            return self.units is not None
        return all(float(p).is_integer() for p in unit_system.parse_unit(self.units).powers)

    @property
    def is_logarithmic(self) -> bool:
        """Whether its values are spread more evenly on a log scale than on a linear one."""
        values = np.unique(self.values)
        if self.units is None or len(values) < 3 or not 0 < 3 * values[0] < values[-1]:
            return False
        even = np.linspace(0, 1, len(values))
        linear, log = (np.std((v - v[0]) / np.ptp(v) - even) for v in (values, np.log(values)))
        return bool(log < linear)

    def text(self, member: int) -> str:
        if self.units is None:
            return str(self.values[member])
        number = figures(float(self.shown(member)), 5)
        return f"{'×' if self.multiplies else ''}{number} {self.unit_label}".rstrip()


class Storm(NamedTuple):
    """The members that share their rain and observations, and those observations."""

    label: str
    members: NDArray[np.intp]
    time: Array
    discharge: Array


_UNKNOWN: Any = attrs.Factory(lambda self: np.full(len(self.nse), np.nan), takes_self=True)


@attrs.frozen(eq=False, kw_only=True, repr=False)
class SweepData:
    """The outcome of a sweep, in SI. Each array has a row a member, with NaN where it failed."""

    coordinates: Mapping[str, Coordinate]
    time: Array
    """s since each member's start."""
    discharge: Array
    """[member, time]: m³/s at the outlet. NaN past the end of a member that is shorter."""
    peak_discharge: Array
    time_to_peak: Array
    outflow: Array
    """m³ that left by the outlet."""
    balance_error: Array
    area: Array
    nse: Array
    """NaN where there are no observations to score against."""
    kge: Array
    sediment_yield: Array = attrs.field(default=_UNKNOWN)
    """kg, like `soil_loss`. NaN for a member that does not erode."""
    soil_loss: Array = attrs.field(default=_UNKNOWN)
    rank_by: str
    failures: Mapping[int, str]
    """The reason for each member that failed."""
    warnings: Mapping[int, tuple[str, ...]]
    """By member, for those that gave any."""
    resumed: int = 0
    """How many members came from the journal."""
    starts: NDArray[Any]
    """The date and time at which each member begins, or "" if it has none."""
    storms: tuple[Storm, ...]
    source: Plan | Dataset
    """The plan that was run, or the data set that this was read from."""

    def __len__(self) -> int:
        return len(self.discharge)

    @property
    def axes(self) -> dict[str, NDArray[Any]]:
        """By the name of the axis: each member's number in SI, or its label."""
        return {name: coordinate.values for name, coordinate in self.coordinates.items()}

    @property
    def erodes(self) -> bool:
        """Whether any member carried sediment."""
        return not np.isnan(self.sediment_yield).all()

    @property
    def is_scored(self) -> bool:
        """Whether any member was held to observations."""
        return not np.isnan(self.nse).all()

    @property
    def merit(self) -> Array:
        """What ranks the members, highest first: the score, or else minus the sediment yield."""
        figure: Array = getattr(self, self.rank_by)
        return -figure if self.rank_by == "sediment_yield" else figure

    @property
    def ranking(self) -> NDArray[np.intp]:
        """The members that have a score, best first."""
        score = self.merit
        return np.argsort(-score, kind="stable")[: np.count_nonzero(~np.isnan(score))]

    @property
    def best(self) -> int:
        """The member that matches the observations best, or yields the least sediment."""
        if not len(ranking := self.ranking):
            raise InputError(
                "no member has a score, so none is best. Give observations that vary within the "
                "run.",
                key="observed",
            )
        return int(ranking[0])

    def label(self, member: int) -> str:
        """What sets a member apart, in words."""
        return ", ".join(f"{name} {own.text(member)}" for name, own in self.coordinates.items())

    def caption(self, axis: str, member: int) -> str:
        """A member's place on one axis. A bare number gets the name of the axis."""
        text = self.coordinates[axis].text(member)
        is_named = self.coordinates[axis].units is None and any(map(str.isalpha, text))
        return text if is_named else f"{axis} {text}"

    def model(self, member: int) -> Model:
        """The model of a member, to run in full, calibrate or save."""
        if not isinstance(self.source, Plan):
            raise InputError(
                "a sweep that was read from a file cannot build its members. Take the values "
                "from `axes`, and give them to `Model.replace`."
            )
        return self.source.build(self.source.picks[member].tolist())
