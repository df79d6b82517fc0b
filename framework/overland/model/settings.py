"""The [run] table."""

import datetime
import math
from typing import Any

import attrs
import numpy as np

from overland import limits
from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.parameters import Parameter, parameter
from overland.base.physics import Array, water_viscosity
from overland.files.dates import read_moment
from overland.series.series import RAIN_RATE

_CELSIUS = Parameter(units="degC", ge=0, le=100)
_ROUND_INTERVALS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)
_LEAST_OUTPUTS = 300


def _read_temperature(given: Any) -> float:
    is_kelvin = isinstance(given, int | float) and 273.15 <= given <= 373.15
    return _CELSIUS.number(f"{given} K" if is_kelvin else given)


def _read_start(given: Any) -> datetime.datetime:
    if isinstance(given, datetime.datetime):
        if not 1 < given.year < 9000:
            raise InputError(f"{given} is beyond the calendar. Give a year from 2 to 8999.")
        return given
    if not isinstance(given, str | datetime.date | np.datetime64):
        raise InputError(f"'{given}' is not a date and time. Write it like 1980-08-04 12:35:00.")
    return read_moment(str(given))


@attrs.frozen(kw_only=True)
class Run(Declared):
    """The span of a run, and its water."""

    alternatives = (("water_temperature", "viscosity"),)

    duration: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        le=limits.DURATION_YEARS * 365.25 * 86400,
        usual=(250, math.inf),
        doc="How long to route. Only a steady profile or a coupled run can do without it.",
    )
    output_interval: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        doc="Time between reported values; by default a round one. It does not affect the answer.",
    )
    start: datetime.datetime | None = parameter(
        default=None,
        convert=_read_start,
        doc="Date and time at which the run begins; by default, where a dated rain record does.",
    )
    water_temperature: float | None = parameter(
        default=None,
        units="degC",
        ge=0,
        le=100,
        convert=_read_temperature,
        doc="Sets the viscosity; 20 °C unless given.",
    )
    viscosity: float | None = parameter(
        default=None, units="m^2/s", gt=0, le=1e-3, doc="Kinematic viscosity."
    )
    initial_runoff: float = parameter(
        default=0.0,
        units="m/s",
        ge=0,
        le=RAIN_RATE.le,
        doc="Sheets start in the steady state that gives this depth rate; channels start dry.",
    )

    @property
    def kinematic_viscosity(self) -> float:
        """m²/s, as given or from the temperature."""
        celsius = 20.0 if self.water_temperature is None else self.water_temperature
        return self.viscosity or water_viscosity(celsius)

    @property
    def interval(self) -> float:
        """The output interval in s, as given or chosen."""
        if self.output_interval is not None:
            return self.output_interval
        if self.duration is None:
            return 60.0
        longest = self.duration / _LEAST_OUTPUTS
        return float(max((i for i in _ROUND_INTERVALS if i <= longest), default=longest))

    def output_times(self) -> Array:
        """0, each whole interval, and the end."""
        duration = duration_of(self)
        count = duration / self.interval
        require_output_fits(count, "Lengthen the interval or shorten the run.")
        times: Array = np.arange(max(math.ceil(count - 1e-9), 1) + 1.0) * self.interval
        times[-1] = duration
        return times


def duration_of(run: Run) -> float:
    """In s, for a job that cannot do without one."""
    if run.duration is None:
        raise InputError('is missing. Add it, such as duration = "60 min".', key="run.duration")
    return run.duration


def require_output_fits(values: float, remedy: str) -> None:
    if values > limits.OUTPUT_VALUES:
        raise InputError(
            f"the output would hold {values:.3g} values, over the limit of "
            f"{limits.OUTPUT_VALUES:,}. {remedy}",
            key="run.output_interval",
        )
