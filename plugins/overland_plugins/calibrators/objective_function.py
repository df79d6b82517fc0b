"""A problem as the built-in calibrators see it: on the unit cube, within a budget."""

import math
from collections.abc import Iterable

import numpy as np

from overland import Array, Minimum, Problem

# Costs that agree this well at different points mark a plateau.
_LEVEL = 1e-7
_MOST_SURVEYS = 8
_SAME_MINIMUM = 0.01


class Exhausted(Exception):
    """The budget of evaluations is spent."""


class Revisited(Exception):
    """A descent has come to where an earlier one ended."""


class ObjectiveFunction:
    """Counts evaluations, remembers the lowest point, and learns where the ground is level.

    A plateau is often lower than the slopes around the true minimum, as when no runoff at all
    beats far too much. A descent that steps on to one is lost, so it is shown as a wall.
    """

    def __init__(self, problem: Problem, budget: int) -> None:
        self.problem, self.left = problem, budget
        self.size = len(problem.start)
        self.start = self.on_cube(problem.start)
        self.random = np.random.default_rng(problem.seed)
        self.lowest, self.lowest_cost = problem.start, math.inf
        self._plateaus = np.empty(0)
        self._minima: list[tuple[Array, float]] = []
        self._reached = self.start, math.inf

    def residuals(self, points: Iterable[Array]) -> list[Array]:
        wanted = [self._in_box(point) for point in points]
        afforded = wanted[: self.left]
        self.left -= len(afforded)
        found = [np.atleast_1d(terms) for terms in self.problem.residuals_at(afforded)]
        for x, terms in zip(afforded, found, strict=True):
            if (cost := float(np.sum(np.square(terms)))) < self.lowest_cost:
                self.lowest, self.lowest_cost = x, cost
        if len(afforded) < len(wanted):
            raise Exhausted
        return found

    def height_of(self, residuals: Array) -> float:
        """The cost, or infinity on a plateau."""
        cost = float(np.sum(np.square(residuals)))
        level = (np.abs(self._plateaus - cost) <= _LEVEL * cost).any()
        return math.inf if level or math.isnan(cost) else cost

    def step_to(self, point: Array) -> tuple[Array, float]:
        """The residuals and the height at a descent's next trial."""
        [terms] = self.residuals([point])
        if (height := self.height_of(terms)) < self._reached[1]:
            self._reached = point, height
            for minimum, depth in self._minima:
                if height >= depth and np.abs(point - minimum).max() < _SAME_MINIMUM:
                    raise Revisited
        return terms, height

    def height(self, point: Array) -> float:
        return self.step_to(point)[1]

    def begin_descent(self, point: Array, height: float) -> None:
        self._reached = point, height

    def end_descent(self, arrived: bool) -> float:
        """The height that it reached."""
        if arrived:
            self._minima.append(self._reached)
        return self._reached[1]

    def heights(self, points: Iterable[Array]) -> Array:
        return np.array([self.height_of(terms) for terms in self.residuals(points)])

    def survey(self, count: int, sloping: int) -> tuple[Array, Array]:
        """The start and a Latin hypercube of `count` points, with their heights.

        More are drawn while fewer than `sloping` of them lie off the plateaus.
        """
        points, found = [self.start], self.residuals([self.start])
        for _ in range(_MOST_SURVEYS):
            strata = self.random.permuted(np.tile(np.arange(count), (self.size, 1)), axis=1).T
            sample = (strata + self.random.random(strata.shape)) / count
            points, found = [*points, *sample], [*found, *self.residuals(sample)]
            costs = np.sort([np.sum(np.square(terms)) for terms in found])
            self._plateaus = np.unique(costs[1:][costs[:-1] >= (1 - _LEVEL) * costs[1:]])
            heights = np.array([self.height_of(terms) for terms in found])
            if np.isfinite(heights).sum() >= sloping:
                break
        return np.array(points), heights

    def minimum(self, *, converged: bool) -> Minimum:
        return Minimum(x=self.lowest, cost=self.lowest_cost, converged=converged)

    def on_cube(self, x: Array) -> Array:
        return (x - self.problem.low) / (self.problem.high - self.problem.low)

    def _in_box(self, point: Array) -> Array:
        if np.array_equal(point, self.start):  # exactly, in spite of round-off
            return self.problem.start
        low, high = self.problem.low, self.problem.high
        return np.asarray(np.clip(low + point * (high - low), low, high))
