"""How well one hydrograph matches another."""

import numpy as np
from numpy.typing import ArrayLike

from overland.base.errors import InputError
from overland.base.physics import Array


def nse(simulated: ArrayLike, observed: ArrayLike) -> float:
    """Nash-Sutcliffe efficiency: 1 − Σ(s − o)² / Σ(o − ō)² (Nash and Sutcliffe 1970).

    Gaps in the observations, marked by NaN, are skipped.
    """
    computed, seen = _paired(simulated, observed)
    return float(1 - np.sum((computed - seen) ** 2) / np.sum((seen - seen.mean()) ** 2))


def kge(simulated: ArrayLike, observed: ArrayLike) -> float:
    """Kling-Gupta efficiency: 1 − √((r − 1)² + (α − 1)² + (β − 1)²) (Gupta and others 2009).

    r is the correlation, taken as 0 for a flat simulation; α the ratio of the standard deviations;
    and β that of the means. Gaps in the observations, marked by NaN, are skipped.
    """
    return float(1 - np.linalg.norm(kge_terms(*_paired(simulated, observed))))


def kge_terms(simulated: Array, observed: Array) -> Array:
    """r − 1, α − 1 and β − 1."""
    if not observed.mean():
        raise InputError("has a mean of 0, so KGE has no meaning. Use NSE.", key="observed")
    covariance = np.mean((simulated - simulated.mean()) * (observed - observed.mean()))
    spreads = simulated.std() * observed.std()
    correlation = covariance / spreads if spreads > 0 else 0.0
    ratios = [correlation, simulated.std() / observed.std(), simulated.mean() / observed.mean()]
    return np.array([ratio - 1 for ratio in ratios])


def _paired(simulated: ArrayLike, observed: ArrayLike) -> tuple[Array, Array]:
    computed, seen = np.asarray(simulated, dtype=float), np.asarray(observed, dtype=float)
    if computed.shape != seen.shape:
        raise InputError(
            f"there are {computed.size} simulated values and {seen.size} observed ones. "
            "Give both at the same times, as `Model.run(times=...)` does."
        )
    computed, seen = computed[~np.isnan(seen)], seen[~np.isnan(seen)]
    if not (np.isfinite(computed).all() and np.isfinite(seen).all()):
        raise InputError("a value is not finite. Only the observations may have gaps, as NaN.")
    if not (len(seen) and np.ptp(seen)):
        raise InputError("does not vary, so an efficiency has no meaning.", key="observed")
    return computed, seen
