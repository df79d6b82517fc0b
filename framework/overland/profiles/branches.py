"""Solves an equation for depth on one side of critical depth, by bracketing."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from overland.base.physics import Array
from overland.core.hydraulics.stretch import Station, Stretch

# A friction law takes little longer for a hundred depths than for one. So each try is a ladder
# of log depths, whose rungs crowd about the guess.
_OFFSETS = np.append(np.geomspace(2e-6, 2, 40), (3, 4.5, 7, 10, 15, 22, 32))
_WIDE_LADDER = np.concatenate((-_OFFSETS[::-1], _OFFSETS))
_EVEN_LADDER = np.linspace(0, 1, 65)
_NARROW_ENOUGH = 3e-5  # interpolation within it leaves an error near its square


class Point(NamedTuple):
    """A solved station, in plain floats."""

    x: float
    depth: float
    station: Station
    choked: bool
    """The equation had no root on its branch, so the depth is that at the branch's limit."""


class Branch(NamedTuple):
    """Subcritical flow, up to the Froude number `limit`, or supercritical flow, down to it."""

    subcritical: bool
    limit: float

    def holds(self, point: Point) -> bool:
        froude = float(point.station.froude)
        return froude < self.limit if self.subcritical else froude > self.limit

    def at_limit(self, stretch: Stretch, x: float) -> Point:
        depth = float(stretch.critical_depth(np.asarray(x), self.limit))
        return point_at(stretch, x, depth)._replace(choked=True)

    def solve(
        self, stretch: Stretch, x: float, shortfall: Callable[[Station], Array], guess: float
    ) -> Point:
        """The root nearest `guess` of `shortfall`, which is above 0 for too shallow a trial."""
        log_depths = math.log(guess) + _WIDE_LADDER
        # Beyond the limit the equation has its other root, so there the Froude number decides.
        either = np.logical_or if self.subcritical else np.logical_and
        while True:
            trial = stretch.station(x, np.exp(log_depths))
            with np.errstate(all="ignore"):
                lacking, haste = shortfall(trial), np.asarray(trial.froude) - self.limit
            too_shallow, usable = either(lacking > 0, haste > 0), np.isfinite(lacking)
            rungs = np.flatnonzero(too_shallow[:-1] & ~too_shallow[1:] & usable[:-1] & usable[1:])
            if not len(rungs):
                return self._without_root(stretch, x, bool(usable.all()))
            rung = rungs[np.abs(log_depths[rungs] - math.log(guess)).argmin()]
            low, high = log_depths[rung], log_depths[rung + 1]
            if high - low < _NARROW_ENOUGH:
                return self._between(trial, rung, lacking, haste)
            log_depths = low + (high - low) * _EVEN_LADDER
            log_depths[-1] = high

    def _between(self, trial: Station, rung: int, lacking: Array, haste: Array) -> Point:
        root, limit = _crossing(lacking, rung), _crossing(haste, rung)
        choked = limit > root if self.subcritical else limit < root
        share = limit if choked else root
        x, discharge, *varying = map(np.asarray, trial)
        values = [float(v[rung] + share * (v[rung + 1] - v[rung])) for v in varying]
        return Point(float(x), values[0], Station(float(x), float(discharge), *values), choked)

    def _without_root(self, stretch: Stretch, x: float, is_finite: bool) -> Point:
        if stretch.discharge(np.asarray(x)) == 0:
            return self.at_limit(stretch, x)
        law = stretch.hydraulics.surface.friction.name
        fault = "balances the step" if is_finite else "gives a finite friction slope"
        raise stretch.no_solution(
            x,
            f"under '{law}' no depth {fault}. Check that the law holds for this slope and "
            "discharge, or choose another.",
            key=f"surfaces.{stretch.name}.friction",
        )


def point_at(stretch: Stretch, x: float, depth: float) -> Point:
    return Point(x, depth, Station(*map(float, stretch.station(x, depth))), choked=False)


def _crossing(values: Array, rung: int) -> float:
    """How far above a rung falling values pass 0: under 0 or over 1 if not before the next."""
    before, after = float(values[rung]), float(values[rung + 1])
    if after > 0:
        return math.inf
    return before / (before - after) if before > 0 else -math.inf
