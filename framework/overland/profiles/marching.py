"""Marches a step method along a surface, choosing each step, and across junctions."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from overland.base.physics import GRAVITY, Array
from overland.core.hydraulics.stretch import Station, Stretch
from overland.profiles.branches import Branch, Point

_TOLERANCE = 4e-4
"""How far, as a share of the depth, a step may end from the straight line through the last two."""
_SHARP_BREAK = 0.1  # of the slope
_FEW_BREAKS = 25
_LOOSEST_TOLERANCE = 0.03
_FILM = 0.01
"""Where the flow thins to nothing, this share of the greatest critical depth sets the tolerance."""
_SHORTEST_STEP, _ROUND_OFF = 1e-10, 1e-14  # of the length
_MOST_EXTRA_STEPS = 200_000


class StepEquation(NamedTuple):
    """What marching needs of a StepMethod."""

    name: str
    depth_change: Callable[[Station, Station, float], Array | float]
    froude_gap: tuple[float, float]


class March:
    """One branch of a method on one stretch. Subcritical flow is marched up, the other down."""

    def __init__(self, method: StepEquation, stretch: Stretch, branch: Branch) -> None:
        self.method = method
        self.stretch = stretch
        self.branch = branch
        self.film = _FILM * float(stretch.critical_depth(stretch.x[[0, -1]]).max()) or 1e-9
        length = stretch.hydraulics.surface.length
        self._shortest = max(min(_SHORTEST_STEP * length, self.film / 100), _ROUND_OFF * length)
        self._tolerance = _tolerance_on(stretch)
        self._spare_steps = _MOST_EXTRA_STEPS

    def through(self, known: Point, stations: Iterable[float]) -> Iterator[Point]:
        """The points after `known`: at each of `stations`, and between them where it bends.

        The equation is stiff: a shallow flow forgets its control within centimetres, and a long
        step would swing about the answer. So a step is cut until the surface is almost straight.
        """
        gradient, length = 0.0, math.inf
        for station in stations:
            while known.x != station:
                count = math.ceil(abs(station - known.x) / length)
                x = station if count <= 1 else known.x + (station - known.x) / count
                taken, expected = abs(x - known.x), known.depth + gradient * (x - known.x)
                point = self._step(known, x, max(expected, known.depth / 2) or self.film)
                bend = abs(point.depth - expected) / (self._tolerance * (point.depth + self.film))
                scale = min(max(0.8 / math.sqrt(bend + 1e-9), 0.1), 3.0)
                is_short = length <= self._shortest or taken <= self._shortest
                length = max(scale * taken, length if scale > 1 else 0.0, self._shortest)
                if x != station or not (bend <= 1 or is_short):
                    self._count_extra_step(x)
                if bend <= 1 or is_short:
                    gradient = (point.depth - known.depth) / (x - known.x) if bend <= 1 else 0.0
                    yield (known := point)

    def across_junction(self, known: Point) -> Point:
        """The end of this stretch that meets `known`, with the same specific energy."""
        x = float(self.stretch.x[-1 if self.branch.subcritical else 0])
        sign = 1 if self.branch.subcritical else -1

        def shortfall(trial: Station) -> Array:
            return sign * (_specific_energy(known.station) - _specific_energy(trial))

        return self.branch.solve(self.stretch, x, shortfall, known.depth or self.film)

    def _step(self, known: Point, x: float, guess: float) -> Point:
        slope = float(self.stretch.hydraulics.surface.slope_at(np.asarray((known.x + x) / 2)))

        def shortfall(trial: Station) -> Array:
            upper, lower = (trial, known.station) if x < known.x else (known.station, trial)
            if upper.discharge == 0 and lower.discharge == 0:
                change = slope * (lower.x - upper.x)  # a still pool is level
            else:
                change = self.method.depth_change(upper, lower, slope)
            return np.asarray(lower.depth - upper.depth - change)

        return self.branch.solve(self.stretch, x, shortfall, guess)

    def _count_extra_step(self, x: float) -> None:
        self._spare_steps -= 1
        if self._spare_steps < 0:
            raise self.stretch.no_solution(
                x,
                f"'{self.method.name}' has not settled in {_MOST_EXTRA_STEPS:,} steps. "
                "Smooth the bed if its survey is noisy, or try another method or friction law.",
            )


def _tolerance_on(stretch: Stretch) -> float:
    """Looser on a ragged survey, each of whose many breaks would else take dozens of steps."""
    if (bed := stretch.hydraulics.surface.bed) is None:
        return _TOLERANCE
    breaks = np.count_nonzero(np.abs(np.diff(bed.slopes)) > _SHARP_BREAK * np.abs(bed.slopes[1:]))
    return min(_TOLERANCE * max(int(breaks) / _FEW_BREAKS, 1.0), _LOOSEST_TOLERANCE)


def _specific_energy(station: Station) -> Array:
    """E = Y + V² / 2g, in m."""
    return np.asarray(station.depth + station.velocity**2 / (2 * GRAVITY))
