"""What a Calibrator promises."""

import numpy as np

from overland.base.physics import Array
from overland.core.calibrator import Calibrator, Minimum, Problem
from overland.testing.declaration import require_declared
from overland.testing.verdict import checking, require

# Each is where a bowl is lowest, the start, and the low and high corners of the box.
_BOWLS = {
    "of one parameter": ([0.3], [0.9], [0.0], [1.0]),
    "of unlike scales": ([2e-6, 7000.0], [9e-6, 1000.0], [0.0, 100.0], [1e-5, 1e4]),
    "that is lowest outside the box": ([1.5, 0.4], [0.2, 0.8], [0.0, 0.0], [1.0, 1.0]),
    "from a corner": ([-0.5, 0.25], [1.0, -1.0], [-1.0, -1.0], [1.0, 1.0]),
    "from its lowest point": ([0.3, 0.6], [0.3, 0.6], [0.0, 0.0], [1.0, 1.0]),
}
_NEAR = 0.02


def check_calibrator(calibrator: Calibrator) -> None:
    """Check that a calibrator finds the foot of some bowls, within the box, and repeatably."""
    with checking(calibrator):
        require_declared(calibrator, Calibrator)
        for name, bowl in _BOWLS.items():
            lowest, start, low, high = map(np.array, bowl)
            first, again = (_search(calibrator, lowest, start, low, high) for _ in range(2))
            require(first.x == again.x, "two searches with one seed differ. Use problem.seed.")
            require(
                np.abs(first.x - lowest.clip(low, high)) <= _NEAR * (high - low),
                f"in a bowl {name} it ends at {first.x}, not at {lowest.clip(low, high)}.",
            )


def _search(
    calibrator: Calibrator, lowest: Array, start: Array, low: Array, high: Array
) -> Minimum:
    strays = []

    def residuals(x: Array) -> Array:
        if not np.all((low <= x) & (x <= high)):
            strays.append(np.array(x))
        return np.append((x - lowest) / (high - low), 0.1)

    problem = Problem(residuals, start, low, high, seed=7)
    found = calibrator.minimise(problem)
    require(isinstance(found, Minimum), "minimise must return a Minimum.")
    require(found.x.shape == start.shape, "Minimum.x must be shaped like the start.")
    cost = problem.cost(found.x)
    require(not strays, f"it goes outside the bounds, to {strays[:1]}.")
    require(
        np.array_equal([problem.start, problem.low, problem.high], [start, low, high]),
        "it changes the problem's arrays.",
    )
    require(abs(found.cost - cost) <= 1e-9 * cost, "Minimum.cost is not the cost at Minimum.x.")
    require(cost <= problem.cost(start) * (1 + 1e-12), "it ends worse than it began.")
    return found
