"""One storm or plot: a model, and the observations that it is held to."""

from __future__ import annotations

import math
from collections.abc import Mapping

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.solver import Samples
from overland.model.calibration import Calibration
from overland.model.model import Model
from overland.model.settings import duration_of, require_output_fits
from overland.routing.sediment.results import concentration_of
from overland.routing.simulation import Simulation

OFFSET = "observed.offset"

_GAP_IN_SPACINGS = 3


@attrs.frozen(eq=False)
class Event:
    """The observations are chosen once. Were they chosen anew for each clock offset, a search
    could lower its cost by sliding the awkward ones out of the run.
    """

    model: Model
    """Without its observations, which would be read again at each change of the offset."""
    times: Array
    """s, with no offset added."""
    values: Array
    """Of `quantity`, in SI."""
    offset: float
    area: float | None
    """The area that turned a depth rate into a discharge, if that is how it was observed."""
    quantity: str = "discharge"
    """Or else the "load" or "concentration" of sediment."""

    @classmethod
    def of(cls, model: Model, settings: Calibration) -> Event:
        is_sediment = fits_sediment(model, settings)
        key = "observed_sediment" if is_sediment else "observed"
        if (observed := model.observed_sediment if is_sediment else model.observed) is None:
            message = 'is missing. Add the table, with file = "measured.csv".'
            raise InputError(message, key=key, file=model.file)
        if is_sediment and not model.erodes:
            message = "cannot be fitted, since no surface has an `erosion` law. Add one."
            raise InputError(message, key=key, file=model.file)
        try:
            end = duration_of(model.settings)
        except InputError as error:
            raise error.in_file(model.file) from None
        area, record = Simulation(model).area, observed.record
        offset = model.observed.offset if model.observed else 0.0
        times = record.times_from(model.start) + offset
        values = record.values * (area if record.units == "m/s" else 1.0)
        span = f"{times[0]:g} to {times[-1]:g} s" if len(times) else "nothing"
        if settings.step is not None and len(times) > 1:
            gaps = record.gaps + (times[0] - record.times[0])
            times, values = resampled(times, values, gaps, settings, end)
        within = (times >= 0) & (times <= end)
        if not within.any():
            raise InputError(
                f"nothing can be compared: the record spans {span}, and the run 0 to {end:g} s. "
                "Check its units of time, observed.offset, run.start and run.duration.",
                key=key,
                file=model.file,
            )
        return cls(
            model.replace({"observed": None, "observed_sediment": None}),
            times[within] - offset,
            values[within],
            offset,
            area if record.units == "m/s" else None,
            getattr(observed, "quantity", "discharge"),
        )

    def compute(self, changes: Mapping[str, object]) -> Array:
        """The `quantity` of a changed model at the observations.

        One that an offset moves past the end lengthens the run. One that it moves before the start
        meets the initial flow.
        """
        offset = changes.get(OFFSET, self.offset)
        others = {path: value for path, value in changes.items() if path != OFFSET}
        simulation = Simulation(self.model.replace(others) if others else self.model)
        times = np.maximum(self.times + np.asarray(offset), 0.0)
        # Running on to the end takes the same steps as `Model.run`, and so gives its very values.
        times = np.append(times, max(times[-1], self.model.settings.duration or 0.0))
        flows = np.concatenate([self._at_outlet(samples) for samples in simulation.sample(times)])
        scale = self.area / simulation.area if self.area and simulation.area else 1.0
        return np.asarray(scale * flows[:-1])

    def _at_outlet(self, samples: Samples) -> Array:
        discharge: Array = samples.discharge[-1]
        if self.quantity == "discharge" or samples.load is None:
            return discharge
        load: Array = samples.load[-1].sum(axis=0)
        return load if self.quantity == "load" else concentration_of(load, discharge)


def fits_sediment(model: Model, settings: Calibration) -> bool:
    if settings.fit_to is not None:
        return settings.fit_to == "sediment"
    only_erosion = settings.ranges and all("erosion" in path.split(".") for path in settings.ranges)
    return bool(only_erosion or (model.observed_sediment and not model.observed))


def resampled(
    times: Array, values: Array, gaps: Array, settings: Calibration, end: float
) -> tuple[Array, Array]:
    """A record at the multiples of the step up to `end`, linear between its points.

    Nothing is made up within the `gaps` that the file marks, nor where rows seem to be missing.
    """
    step = settings.step
    assert step is not None
    first, last = math.ceil(max(times[0], 0) / step - 1e-9), min(times[-1], end) / step + 1e-9
    try:
        require_output_fits(last - first, "Lengthen the step.")
    except InputError as error:
        raise InputError(error.message, key="calibration.step") from None
    spans, middles = np.diff(times), (times[1:] + times[:-1]) / 2
    bridged = spans <= (settings.max_gap or _GAP_IN_SPACINGS * np.median(spans))
    bridged &= gaps.ravel().searchsorted(middles) % 2 == 0

    grid = np.clip(step * np.arange(first, math.floor(last) + 1.0), times[0], min(times[-1], end))
    before = (times.searchsorted(grid) - 1).clip(0, len(spans) - 1)
    nearest = np.minimum(grid - times[before], times[before + 1] - grid)
    grid = grid[bridged[before] | (nearest <= 1e-9 * step)]
    return grid, np.interp(grid, times, values)
