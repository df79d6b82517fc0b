"""The measures of fit. Each is posed as a sum of squares, so that any calibrator can take it."""

import math
from collections.abc import Callable, Sequence

import attrs
import numpy as np

from overland.base.physics import Array
from overland.series.scores import kge_terms

Hydrographs = Sequence[Array]
"""One for each event."""


@attrs.frozen
class Objective:
    label: str
    units: str
    divisor: Callable[[Array, Hydrographs], float]
    """Of one event's squared differences, from its observations and those of all events."""
    score_of: Callable[[float], float] = float
    """The figure that people quote, from the sum of squares."""
    terms: Callable[[Array, Array], Array] | None = None
    """An event's residuals, if they are not its differences."""

    def weights(self, observed: Hydrographs) -> list[float]:
        return [self.divisor(own, observed) ** -0.5 for own in observed]

    def residuals(self, computed: Hydrographs, observed: Hydrographs) -> Array:
        pairs = list(zip(computed, observed, strict=True))
        if self.terms is not None:
            return np.concatenate([self.terms(*pair) for pair in pairs]) / math.sqrt(len(pairs))
        weighted = zip(self.weights(observed), pairs, strict=True)
        return np.concatenate([weight * (own - seen) for weight, (own, seen) in weighted])

    def score(self, computed: Hydrographs, observed: Hydrographs) -> float:
        return self.score_of(float(np.sum(self.residuals(computed, observed) ** 2)))


def _variation(own: Array, events: Hydrographs) -> float:
    return len(events) * float(np.sum((own - own.mean()) ** 2)) if np.ptp(own) else 0.0


OBJECTIVES = {
    "sum-of-squares": Objective("Sum of squares", "(m³/s)²", lambda own, events: 1.0),
    "rmse": Objective("RMSE", "m³/s", lambda own, events: sum(map(len, events)), math.sqrt),
    "normalised-sum-of-squares": Objective(
        "Normalised sum of squares", "", lambda own, events: len(events) * float(np.sum(own**2))
    ),
    "nse": Objective("NSE", "", _variation, lambda cost: 1 - cost),
    "kge": Objective("KGE", "", _variation, lambda cost: 1 - math.sqrt(cost), kge_terms),
}
