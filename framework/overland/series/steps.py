"""A rate that changes in steps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overland.base.physics import Array


class Steps(NamedTuple):
    """Each rate holds from its time until the next, and the last for ever. Times begin at 0."""

    times: Array
    rates: Array

    @classmethod
    def constant(cls, rate: float) -> Steps:
        return cls(np.zeros(1), np.array([rate], dtype=float))

    @classmethod
    def from_zero(cls, times: Array, rates: Array) -> Steps:
        """From times that may begin before 0, or after it with no flow until then."""
        past = int(times.searchsorted(0.0, side="right"))
        rates = np.concatenate(([rates[past - 1] if past else 0.0], rates[past:]))
        return cls._of_changes(np.concatenate(([0.0], times[past:])), rates)

    @classmethod
    def blend(cls, parts: Sequence[Steps], weights: Sequence[float]) -> Steps:
        """The weighted sum of several."""
        times = np.sort(np.concatenate([part.times for part in parts]))
        rates = np.zeros(len(times))
        for part, weight in zip(parts, weights, strict=True):
            rates += weight * part.at(times)
        return cls._of_changes(times, rates)

    @classmethod
    def _of_changes(cls, times: Array, rates: Array) -> Steps:
        changes = np.concatenate(([True], rates[1:] != rates[:-1]))
        return cls(times[changes], rates[changes])

    def at(self, times: Array | float) -> Array:
        """The rate that holds from each time on."""
        return self.rates[self.times.searchsorted(times, side="right") - 1]

    def next_change(self, time: float) -> float:
        following = int(self.times.searchsorted(time, side="right"))
        return float(self.times[following]) if following < len(self.times) else np.inf

    def total(self, times: Array | float) -> Array:
        """The integral from 0 to each time."""
        totals = np.concatenate(([0.0], np.cumsum(self.rates[:-1] * np.diff(self.times))))
        step = self.times.searchsorted(times, side="right") - 1
        return np.asarray(totals[step] + self.rates[step] * (times - self.times[step]))
