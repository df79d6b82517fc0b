"""The tables of a model that hold a time series: rain, gauges, inflow and observations."""

import datetime
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Self

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.parameters import Parameter, parameter, read_pairs
from overland.base.physics import Array
from overland.files.arrays import Arrays, is_labelled
from overland.series.hints import SeriesFile
from overland.series.rates import HIGHEST_RATE
from overland.series.read_record import read_points, read_rates
from overland.series.record import Record, span_text
from overland.series.steps import Steps
from overland.series.storm import Storm

Pairs = tuple[tuple[float, float], ...]

RAIN_RATE = Parameter(units="m/s", ge=0, le=HIGHEST_RATE["m/s"])
DISCHARGE = Parameter(units="m^3/s", ge=0, le=HIGHEST_RATE["m^3/s"])
EVAPORATION_RATE = Parameter(units="m/s", ge=0, le=1e-5)
_TIME = Parameter(units="s")
_LONGEST_SLIP = 240.0  # s; a series that is typed in minutes seldom runs to a greater number


class _BarePairs(tuple[tuple[float, float], ...]):
    """Pairs whose times were typed without units, and so may have been meant as minutes."""


def pairs_of(value: Parameter, doc: str) -> Any:
    def read(given: Any) -> Pairs:
        pairs = read_pairs(given, _TIME, value)
        # A plain tuple is one that was read before, and an array was computed.
        is_bare = isinstance(given, _BarePairs) or (
            isinstance(given, list)
            and isinstance(given[-1], list | tuple)
            and isinstance(given[-1][0], int | float)
        )
        return _BarePairs(pairs) if is_bare else pairs

    return parameter(default=None, convert=read, doc=doc)


def _noisy(rate: Parameter) -> Parameter:
    """A measured rate may dip below zero."""
    return attrs.evolve(rate, ge=-(rate.le or 0))


def _zipped(times: Array, values: Array) -> Pairs:
    return tuple(zip(times.tolist(), values.tolist(), strict=True))


@attrs.frozen(kw_only=True)
class Series(SeriesFile):
    """A series that is typed in, or read from a file or from arrays, once, when it is made."""

    plausible: ClassVar[float] = np.inf
    """The greatest depth rate (m/s) that draws no warning."""

    data: Arrays | None = parameter(
        default=None,
        convert=Arrays.coerce,
        doc="In Python only: pandas, xarray, or arrays of times and values.",
    )
    record: Record = attrs.field(init=False, eq=False, repr=False)

    @property
    def dependents(self) -> Mapping[str, tuple[str, ...]]:  # type: ignore[override]
        hints = tuple(key for key in SeriesFile.declarations() if key != "file")
        return {"file" if self.data is None else "data": hints}

    @classmethod
    def coerce(cls, given: Any) -> Self:
        if isinstance(given, os.PathLike):
            given = {"file": given}
        return super().coerce({"data": given} if is_labelled(given) else given)

    @property
    def is_read(self) -> bool:
        """Whether it comes from a file or from data, as against being typed in."""
        return self.file is not None or self.data is not None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        ways = self.alternatives[0]
        if all(self.value_of(key) is None for key in ways):
            raise InputError(f"is empty. Give one of: {', '.join(ways)}.")
        if not self.is_read:
            for hint in sorted(SeriesFile.declarations().keys() & self.to_keys()):
                raise InputError(
                    "only applies to a file or to data. Remove it, or give `file`.", key=hint
                )
        object.__setattr__(self, "record", self._read())

    def _read(self) -> Record:
        raise NotImplementedError

    @property
    def files(self) -> list[Path]:
        """The files that it was read from."""
        return [self.file] if self.file else []

    @property
    def description(self) -> str:
        """The columns that were read and how, in one line. A typed series has none."""
        how = self.record.understanding
        return how.description if how else ""

    def warnings(self, path: str, start: datetime.datetime | None, duration: float) -> list[str]:
        """What a run should warn of. `path` is the place of the series in the model."""
        found = self.record.cautions(start, duration)
        if self.data is not None:
            found = [f"{path}.{message}" for message in found]
        last = float(self.record.times[-1])
        is_bare = any(isinstance(self.value_of(key), _BarePairs) for key in self.alternatives[0])
        if is_bare and 0 < last <= min(duration / 20, _LONGEST_SLIP):
            found.append(
                f"{path} has its last time at {last:g} s, in a run of {span_text(duration)}, "
                f'because a bare number is in seconds. Write "{last:g} min" if you meant '
                f'minutes, or else "{last:g} s".'
            )
        peak = float(self.record.values.max())
        if self.record.understanding is None and peak > self.plausible:
            found.append(
                f"{path} reaches {peak * 3.6e6:,.4g} mm/h, which is beyond what is measured. "
                'A bare number is in m/s, so write the rate with its units, such as "5 mm/h".'
            )
        return found

    def inlined(self, start: datetime.datetime | None, duration: float) -> Self:
        """The part that a run uses, with no need of a file."""
        raise NotImplementedError

    def _with_pairs(self, key: str, pairs: Pairs) -> Self:
        dropped = {*SeriesFile.declarations(), *self.alternatives[0]}
        kept = {name: value for name, value in self.to_keys().items() if name not in dropped}
        return self.from_keys({**kept, key: pairs})


@attrs.frozen(kw_only=True)
class _Supply(Series):
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("rate", "steps", "file", "data"),)
    rate_units: ClassVar[str]
    quantity: ClassVar[str]

    rate: float | None = None
    steps: Pairs | None = None

    @classmethod
    def coerce(cls, given: Any) -> Self:
        if is_labelled(given) or isinstance(given, os.PathLike):
            return super().coerce(given)
        if isinstance(given, list | tuple | np.ndarray):
            given = {"steps": given}
        elif not isinstance(given, Mapping | Series):
            given = {"rate": given}
        return super().coerce(given)

    def _read(self) -> Record:
        if self.is_read:
            return read_rates(self, self.quantity, self.data)
        times, rates = np.array(self.steps or [(0.0, self.rate)]).T.copy()
        return Record(times, rates, self.rate_units)

    def from_start(self, start: datetime.datetime | None) -> Steps:
        """The rates against the time since a run began."""
        return self.record.steps_from(start)

    def inlined(self, start: datetime.datetime | None, duration: float) -> Self:
        times, rates = self.from_start(start)
        used = times <= duration
        return self._with_pairs("steps", _zipped(times[used], rates[used]))


@attrs.frozen(kw_only=True)
class Rain(_Supply):
    """Rain: a constant rate, steps, a file, or a design storm."""

    alternatives = (("rate", "steps", "file", "storm", "data"),)
    rate_units, quantity = "m/s", "rain"
    plausible = 6.4e-4  # the record for one minute is 38 mm

    rate: float | None = parameter(
        default=None, units="m/s", ge=0, le=RAIN_RATE.le, doc="A rate that lasts the whole run."
    )
    steps: Pairs | None = pairs_of(RAIN_RATE, "Pairs of time and rate, each held until the next.")
    storm: Storm | None = parameter(default=None, convert=Storm.coerce, doc="A design storm.")

    @classmethod
    def coerce(cls, given: Any) -> Self:
        return super().coerce({"storm": given} if isinstance(given, Storm) else given)

    def _read(self) -> Record:
        if self.storm is None:
            return super()._read()
        times, rates = (np.array(own, dtype=float) for own in self.storm.hyetograph())
        is_sound = times.ndim == 1 and times.size and times.shape == rates.shape
        if not (is_sound and (np.diff(times) > 0).all() and RAIN_RATE.allows(rates.min())):
            message = f"'{self.storm.name}' must give rising times, and rates of 0 or more."
            raise InputError(message, key="storm")
        if not RAIN_RATE.allows(rates.max()):
            message = f"gives {rates.max() * 3.6e6:.4g} mm/h, which no rain does. Check its units."
            raise InputError(message, key="storm")
        return Record(times, rates, self.rate_units)

    @property
    def files(self) -> list[Path]:
        keys = self.storm.to_keys() if self.storm else {}
        return super().files + [value for value in keys.values() if isinstance(value, Path)]

    def warnings(self, path: str, start: datetime.datetime | None, duration: float) -> list[str]:
        found, end = super().warnings(path, start, duration), float(self.record.times[-1])
        if self.storm is not None and duration < end - 1e-3:
            found.append(
                f"{path}.storm lasts {span_text(end)}, but the run ends at {span_text(duration)} "
                "and may miss its peak. Lengthen run.duration."
            )
        return found


@attrs.frozen(kw_only=True)
class Gauge(Rain):
    """Rain at a point on the map."""

    location: tuple[float, float] = parameter(units="m", many=2, doc="Map coordinates.")


@attrs.frozen(kw_only=True)
class Inflow(_Supply):
    """Discharge into the top of a surface: a constant rate, steps, or a file."""

    rate_units, quantity = "m^3/s", "discharge"

    rate: float | None = parameter(
        default=None, units="m^3/s", ge=0, le=DISCHARGE.le, doc="A rate that lasts the whole run."
    )
    steps: Pairs | None = pairs_of(DISCHARGE, "Pairs of time and rate, each held until the next.")


@attrs.frozen(kw_only=True)
class Evaporation(_Supply):
    """Potential evaporation: a constant rate, steps, or a file."""

    rate_units, quantity = "m/s", "evaporation"
    plausible = 1e-6

    rate: float | None = parameter(
        default=None,
        units="m/s",
        ge=0,
        le=EVAPORATION_RATE.le,
        doc='A rate that lasts the whole run, such as "5 mm/d".',
    )
    steps: Pairs | None = pairs_of(
        EVAPORATION_RATE, "Pairs of time and rate, each held until the next."
    )


@attrs.frozen(kw_only=True)
class Observed(Series):
    """A measured hydrograph at the outlet."""

    alternatives = (("file", "discharge", "runoff", "data"),)

    discharge: Pairs | None = pairs_of(_noisy(DISCHARGE), "Pairs of time and discharge.")
    runoff: Pairs | None = pairs_of(_noisy(RAIN_RATE), "Pairs of time and runoff as a depth rate.")
    offset: float = parameter(
        default=0.0, units="s", doc="Added to the observed times to put them on the rain's clock."
    )

    def _read(self) -> Record:
        if self.is_read:
            return attrs.evolve(read_points(self, self.data), lag=self.offset)
        times, values = np.array(self.discharge or self.runoff).T.copy()
        return Record(times, values, "m^3/s" if self.discharge else "m/s")

    def hydrograph(self, start: datetime.datetime | None, area: float) -> tuple[Array, Array]:
        """Times (s, on the run's clock) and discharges (m³/s) for a watershed of `area` m²."""
        scale = area if self.record.units == "m/s" else 1.0
        return self.record.times_from(start) + self.offset, self.record.values * scale

    def inlined(self, start: datetime.datetime | None, duration: float) -> Self:
        """The same observations with no need of a file."""
        key = "runoff" if self.record.units == "m/s" else "discharge"
        return self._with_pairs(key, _zipped(self.record.times_from(start), self.record.values))
