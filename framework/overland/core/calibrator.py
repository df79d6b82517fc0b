"""The Calibrator interface."""

import abc
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from overland.base.component import Component
from overland.base.physics import Array


def _vector(given: ArrayLike) -> Array:
    return np.array(given, dtype=float, ndmin=1)


@attrs.frozen(eq=False)
class Problem:
    """A sum of squares to be made least within a box.

    Any function f ≥ 0 can be posed so, with the one residual √f.
    """

    residuals: Callable[[Array], Array]
    """The finite terms whose squares are summed, at a point of the box."""
    start: Array = attrs.field(converter=_vector)
    low: Array = attrs.field(converter=_vector)
    high: Array = attrs.field(converter=_vector)
    seed: int = attrs.field(default=0, kw_only=True)
    """For all random numbers, so that a search can be repeated."""
    batch: Callable[[Sequence[Array]], Sequence[Array]] | None = attrs.field(
        default=None, kw_only=True
    )
    """A quicker way to the residuals at many points, such as on several cores."""

    def __attrs_post_init__(self) -> None:
        inside = (self.low <= self.start) & (self.start <= self.high)
        if not np.all(inside & (self.low < self.high) & np.isfinite(self.high - self.low)):
            raise ValueError("a problem needs finite bounds, low below high, and a start within.")

    def cost(self, x: Array) -> float:
        """The sum of squares at a point."""
        return float(np.sum(np.square(self.residuals(x))))

    def residuals_at(self, points: Iterable[Array]) -> list[Array]:
        """The residuals at each of many points, which may be computed side by side."""
        return list(self.batch(list(points)) if self.batch else map(self.residuals, points))

    def costs(self, points: Iterable[Array]) -> Array:
        """The sum of squares at each of many points, which may be computed side by side."""
        return np.array([np.sum(np.square(terms)) for terms in self.residuals_at(points)])


@attrs.frozen(eq=False, kw_only=True)
class Minimum:
    """The best point that a search found."""

    x: Array = attrs.field(converter=_vector)
    cost: float = attrs.field(converter=float)
    """`Problem.cost` at x."""
    converged: bool = attrs.field(converter=bool)
    """False if the search gave up before it met its tolerance."""


class Calibrator(Component, abc.ABC):
    """Minimises a function within bounds. It knows no hydrology."""

    __slots__ = ()

    interface: ClassVar[str] = "calibrator"

    @abc.abstractmethod
    def minimise(self, problem: Problem) -> Minimum:
        """Search from `problem.start`, never outside the box, and never end worse than the start.

        The same problem and seed must give the same answer.
        """
