"""The alternating-block storm."""

import collections
import re
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from overland import InputError, Steps, Storm, parameter
from overland_plugins.storms.atlas14 import Pairs, read_atlas14
from overland_plugins.storms.keys import DAY, LONGEST, multiples, peak_position

_ROUNDING = 0.01  # a printed table may fall by this share, where its intensities have few digits


@attrs.frozen(kw_only=True)
class _Row:
    """Gives the cells of a table their units and bounds."""

    duration: float = parameter(units="s", ge=60, le=LONGEST)
    depth: float = parameter(default=1.0, units="m", gt=0, le=8)
    intensity: float = parameter(default=1e-6, units="m/s", gt=0, le=0.001)


def _pairs_of(quantity: str, doc: str) -> Any:
    def read(given: Any) -> tuple[float, float]:
        if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2:
            raise InputError(f"must be a pair of duration and {quantity}, not {given!r}.")
        row = _Row(**dict(zip(("duration", quantity), given, strict=True)))
        return row.duration, getattr(row, quantity)

    return parameter(default=None, many=True, convert=read, doc=doc)


def _read_years(given: Any) -> float:
    found = re.fullmatch(r"([1-9]\d*(?:\.\d+)?)[- ]*(?:yrs?|years?)?", str(given).strip())
    if found is None:
        raise InputError(f"must be a number of years, such as 10, not {given!r}.")
    return float(found[1])


@attrs.frozen(kw_only=True)
class AlternatingBlock(Storm):
    """Blocks of rain on alternate sides of a peak, so that each duration has its depth around it.

    Between the durations of the table, the depth follows a power of the duration.
    """

    name = "alternating-block"
    source = "The alternating block method, from a depth-duration-frequency table"

    alternatives = (("depths", "intensities", "file"),)

    depths: Pairs | None = _pairs_of("depth", 'Pairs of duration and depth, as ["1 h", "2 in"].')
    intensities: Pairs | None = _pairs_of("intensity", "Pairs of duration and mean intensity.")
    file: Path | None = parameter(
        default=None, convert=Storm.read_path, doc="A NOAA Atlas 14 table, as CSV."
    )
    return_period: float | None = parameter(
        default=None, units="1", convert=_read_years, doc="In years: the column of `file` to read."
    )
    duration: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        le=LONGEST,
        doc="Of the storm. By default the longest that is typed, or 24 h for a file.",
    )
    interval: float | None = parameter(
        default=None, units="s", ge=1, doc="Of a block. By default the table's shortest duration."
    )
    peak_position: float = peak_position()

    _table: Pairs = attrs.field(init=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        object.__setattr__(self, "_table", self._checked(self._read()))
        if (self.duration or 0) > (longest := self._table[-1][0]):
            raise InputError(
                f"is beyond the table, which ends at {longest / 60:g} min. Shorten it, or add a "
                "longer duration to the table.",
                key="duration",
            )

    def _read(self) -> Pairs:
        if self.file is not None:
            if self.return_period is None:
                raise InputError("is missing. Add it in years, such as 10.", key="return_period")
            table = read_atlas14(self.file, self.return_period)
            return table[: 1 + sum(span < (self.duration or DAY) for span, _ in table)]
        if self.return_period is not None:
            raise InputError("only applies to a file. Remove it.", key="return_period")
        if self.intensities:
            return tuple((span, span * intensity) for span, intensity in self.intensities)
        if not self.depths:
            raise InputError("needs a table. Give one of: depths, intensities, file.")
        return self.depths

    def _checked(self, table: Pairs) -> Pairs:
        key = next(key for key in self.alternatives[0] if self.value_of(key))
        for row in range(1, len(table)):
            (shorter, less), (span, depth) = table[row - 1 : row + 1]
            these, those = f"{span / 60:g} min", f"{shorter / 60:g} min"
            if span <= shorter:
                fault = f"{these} comes after {those}. Put the durations in rising order."
            elif depth < less * (1 - _ROUNDING):
                fault = (
                    f"{these} would hold less rain than {those} ({depth * 1e3:.4g} against "
                    f"{less * 1e3:.4g} mm). Check the values and their units."
                )
            elif depth / span > less / shorter * (1 + _ROUNDING):
                fault = (
                    f"{these} is more intense than {those}, which no table of extremes can be. "
                    "Check the values and their units."
                )
            else:
                continue
            raise InputError(fault, key=key if self.file else f"{key}.{row}")
        return table

    def hyetograph(self) -> Steps:
        stated, depths = np.transpose(self._table)
        duration = self.duration or stated[-1]
        spans = multiples(self.interval or stated[0], duration)
        spans = np.union1d(spans.round(3), stated[stated < duration].round(3))
        logs = np.interp(np.log(spans), np.log(stated), np.log(np.maximum.accumulate(depths)))
        fallen = np.exp(logs) * np.minimum(spans / stated[0], 1)  # even within the shortest
        first, *others = np.diff([spans, fallen], prepend=0).T
        blocks, before = collections.deque([first]), first[0] / 2
        for block, span in zip(others, spans[1:], strict=True):
            if before + block[0] / 2 < self.peak_position * span - 1e-6:
                blocks.appendleft(block)
                before += block[0]
            else:
                blocks.append(block)
        return self.from_mass_curve(*np.cumsum([(0, 0), *blocks], axis=0).T)
