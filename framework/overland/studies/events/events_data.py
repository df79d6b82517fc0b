"""The numbers that a record of storms gives."""

from collections.abc import Mapping
from pathlib import Path

import attrs
import numpy as np

from overland.base.errors import InputError, suggest
from overland.base.physics import Array
from overland.model.model import Model
from overland.studies.events.storms import Storms

RETURN_PERIODS = (2, 5, 10, 25, 50, 100)
WHOLE_YEAR = 0.9  # the least coverage of a year that is ranked


@attrs.frozen(eq=False, kw_only=True)
class Scenario:
    """What one model made of each storm. Amounts are for each m² that catches rain."""

    model: Model
    area: float
    storms: Storms = attrs.field(repr=False)
    record_years: float
    """The length of the record, by which totals become annual means."""
    runoff: Array = attrs.field(repr=False)
    """m."""
    peak_discharge: Array = attrs.field(repr=False)
    """m³/s."""
    sediment_yield: Array | None = attrs.field(repr=False)
    """kg/m², like `soil_loss`. Both are None if the model does not erode."""
    soil_loss: Array | None = attrs.field(repr=False)
    balance_error: float
    """The greatest of any storm, of water or sediment."""

    @property
    def quantities(self) -> dict[str, Array]:
        """By name, the value for each storm."""
        found = {"rain": self.storms.depth, "runoff": self.runoff}
        found["peak_discharge"] = self.peak_discharge
        if self.sediment_yield is not None and self.soil_loss is not None:
            found |= {"soil_loss": self.soil_loss, "sediment_yield": self.sediment_yield}
        return found

    def annual_mean(self, quantity: str, *, largest: bool = False) -> float:
        """The total of all storms over the years, or else the mean of each year's `largest`."""
        return float(self.by_year(quantity, largest=largest).sum() / self.record_years)

    def by_year(self, quantity: str, *, largest: bool = False) -> Array:
        """For each of `storms.years`, the total or the `largest` storm. Peaks are never added."""
        found = np.zeros(len(self.storms.years))
        combine = np.maximum if largest or quantity == "peak_discharge" else np.add
        combine.at(found, self.storms.year - self.storms.years[0], self._of_storms(quantity))
        return found

    def frequency(self, quantity: str, *, largest: bool = False) -> tuple[Array, Array]:
        """Return periods in years, and the values of the whole years in rising order.

        Of N years, rank i has the period (N + 1) / (N + 1 − i), which is Weibull's position.
        """
        values = np.sort(
            self.by_year(quantity, largest=largest)[self.storms.coverage >= WHOLE_YEAR]
        )
        return (len(values) + 1) / np.arange(len(values), 0, -1), values

    def return_levels(self, quantity: str, *, largest: bool = False) -> dict[int, float]:
        """By return period, for those that the record is long enough to give."""
        periods, values = self.frequency(quantity, largest=largest)
        within = (period for period in RETURN_PERIODS if period <= len(values))
        return {period: float(np.interp(period, periods, values)) for period in within}

    def _of_storms(self, quantity: str) -> Array:
        if quantity not in self.quantities:
            message = f"there is no quantity '{quantity}'. {suggest(quantity, self.quantities)}"
            raise InputError(message)
        return self.quantities[quantity]


@attrs.frozen(eq=False, kw_only=True, repr=False)
class EventsData:
    storms: Storms
    scenarios: Mapping[str, Scenario]
    """By name, in the order given."""
    files: tuple[Path, ...]
    """Those that were read."""
    warnings: tuple[str, ...]

    @property
    def first(self) -> Scenario:
        """The first scenario, or the only one."""
        return next(iter(self.scenarios.values()))
