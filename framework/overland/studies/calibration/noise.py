"""The covariance of a fit whose residuals are autocorrelated, and larger at some times than others.

It is the sandwich G Σ Gᵀ, in which G = (JᵀJ)⁻¹ Jᵀ carries the noise into the parameters. One
hydrograph says too little to settle the noise's covariance Σ. So the sandwich is averaged over a
family of them, each weighted by its restricted likelihood, which allows for the part of the noise
that the fit has absorbed. The family is

    Σ[i, j] = σ² sᵢ sⱼ (w exp(−|tᵢ − tⱼ| / τ) + (1 − w) δᵢⱼ) within an event, and 0 between events,

where s is constant, or grows with the flow, or with its rate of change, as a timing error does.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from overland.base.physics import Array

# s at no flow, against s at the peak.
_FLOORS = (0.01, 0.03, 0.1, 0.2, 0.4, 0.7)
# w: the share of the variance that is correlated.
_SHARES = (1.0, 1.0, 0.9, 0.6)
_CORRELATION_TIMES = 16
# Observations that sway no parameter by this share of what another does, such as a long dry tail,
# say nothing about the noise that matters.
_LEAST_INFLUENCE = 0.01


class Fitted(NamedTuple):
    """One event at the best fit, with a value for each observation."""

    times: Array
    computed: Array
    residuals: Array


def covariance(jacobian: Array, events: Sequence[Fitted]) -> Array:
    """Of the parameters. The rows of the Jacobian run through the events in turn."""
    gains = np.linalg.pinv(jacobian).T
    used = (np.abs(gains) >= _LEAST_INFLUENCE * np.abs(gains).max(axis=0)).any(axis=1)
    if used.sum() < 10 * jacobian.shape[1]:
        used[:] = True
    owners = np.repeat(np.arange(len(events)), [len(event.times) for event in events])[used]
    times, residuals = (
        np.concatenate([getattr(event, field) for event in events])[used]
        for field in ("times", "residuals")
    )
    if not residuals.any():
        return np.zeros((jacobian.shape[1],) * 2)
    sizes = _matched(_shapes(events)[:, used], residuals, owners)
    # Any basis of the Jacobian gives the same likelihood, and an orthogonal one rounds least.
    columns = np.column_stack([np.linalg.qr(jacobian[used])[0], residuals])
    scaled, spread = columns / sizes[..., None], gains[used] * sizes[..., None]
    intervals = np.where(np.diff(owners), np.inf, np.diff(times))

    log_weights, sandwiches = [], []
    for log_prior, correlation in _correlations(intervals):
        log_likelihood, variance = _restricted_likelihood(scaled, correlation)
        log_weights.append(log_prior + log_likelihood - np.log(sizes).sum(axis=1))
        sandwiches.append(variance[:, None, None] * correlation.product(spread))
    weights = np.exp(log_weights - np.max(log_weights))
    weights[:, 0] *= len(sizes) - 1  # a constant size is thought as likely as all the others
    return _geometric_mean(np.concatenate(sandwiches), weights.ravel() / weights.sum())


def _geometric_mean(matrices: Array, weights: Array) -> Array:
    """Of the variances, since a plain mean would be ruled by the unlikely, very long memories."""
    deviations = np.sqrt(np.maximum(np.diagonal(matrices, axis1=1, axis2=2), 1e-300))
    correlations = matrices / deviations[:, :, None] / deviations[:, None, :]
    typical = np.exp(weights @ np.log(deviations))
    return np.asarray(np.tensordot(weights, correlations, 1) * np.outer(typical, typical))


def _shapes(events: Sequence[Fitted]) -> Array:
    """[shape, observation]: the ways in which the noise's size may vary, a constant one first."""
    flows = np.concatenate([_relative(event.computed) for event in events])
    changes = np.concatenate([_relative(_rate_of_change(event)) for event in events])
    varying = [np.hypot(floor, own) for own in (flows, changes) for floor in _FLOORS]
    return np.array([np.ones(len(flows)), *varying])


def _relative(values: Array) -> Array:
    return np.asarray(np.abs(values) / (np.abs(values).max() or 1.0))


def _rate_of_change(event: Fitted) -> Array:
    flows, times = (np.pad(own, 1, mode="edge") for own in (event.computed, event.times))
    return (flows[2:] - flows[:-2]) / np.maximum(times[2:] - times[:-2], 1e-9)


def _matched(shapes: Array, residuals: Array, owners: Array) -> Array:
    """The shapes, each scaled to the residuals of each event."""
    sizes = np.empty_like(shapes)
    for owner in np.unique(owners):
        rows = owners == owner
        squares = max(residuals[rows] @ residuals[rows], 1e-12 * residuals @ residuals)
        own = shapes[:, rows]
        sizes[:, rows] = own * np.sqrt(squares / np.sum(own**2, axis=1, keepdims=True))
    return sizes


class _Correlation:
    """K = w R + (1 − w) I. R⁻¹ = DᵀD with a bidiagonal D, so all the work is linear in size."""

    def __init__(self, neighbours: Array, share: float) -> None:
        """`neighbours` is R between each observation and the next."""
        self.share = share
        self.diagonal = np.append(1.0, (1 - neighbours**2) ** -0.5)
        self.below = -neighbours * self.diagonal[1:]

    def whitened(self, columns: Array) -> tuple[Array, float]:
        """Some [shape, observation, column] with the correlation taken out, and log det K."""
        from scipy.linalg import cholesky_banded

        differences = columns * self.diagonal[:, None]
        differences[:, 1:] += columns[:, :-1] * self.below[:, None]
        own = self.diagonal**2 + np.append(0.0, self.below**2)
        bands = (1 - self.share) * np.array([own, np.append(self.diagonal[:-1] * self.below, 0.0)])
        bands[0] += self.share  # D K Dᵀ
        factor = cholesky_banded(bands, lower=True)
        whitened = _solved(factor, differences, "L")
        return whitened, 2 * float(np.log(factor[0] / self.diagonal).sum())

    def product(self, columns: Array) -> Array:
        """XᵀKX for each X of some [shape, observation, column]."""
        transpose = np.array([np.append(0.0, self.below), self.diagonal])
        smoothed = _solved(transpose, columns, "U")
        return self.share * _squared(smoothed) + (1 - self.share) * _squared(columns)


def _correlations(intervals: Array) -> Iterator[tuple[float, _Correlation]]:
    """Each with the log of its weight beforehand. None is thought as likely as all the others."""
    yield 0.0, _Correlation(np.zeros(len(intervals)), 1.0)
    within = intervals[np.isfinite(intervals) & (intervals > 0)]
    if not len(within):
        return
    usual, events = float(np.median(within)), 1 + np.isinf(intervals).sum()
    longest = max(usual * len(intervals) / events / 3, usual)
    for time, share in itertools.product(
        np.geomspace(usual / 2, longest, _CORRELATION_TIMES), _SHARES
    ):
        neighbours = np.exp(-np.maximum(intervals, 1e-3 * usual) / time)
        yield -np.log(_CORRELATION_TIMES * len(_SHARES)), _Correlation(neighbours, share)


def _restricted_likelihood(scaled: Array, correlation: _Correlation) -> tuple[Array, Array]:
    """Its log for each shape, and σ². The last column of `scaled` is the residuals."""
    whitened, log_determinant = correlation.whitened(scaled)
    pivots = np.abs(np.diagonal(np.linalg.qr(whitened, mode="r"), axis1=1, axis2=2))
    logs = np.log(np.maximum(pivots, 1e-300))
    freedom = scaled.shape[1] - scaled.shape[2] + 1
    log_likelihood = -log_determinant / 2 - logs[:, :-1].sum(axis=1) - freedom * logs[:, -1]
    return log_likelihood, pivots[:, -1] ** 2 / freedom


def _solved(bands: Array, columns: Array, side: str) -> Array:
    """A⁻¹X for each X, where A is bidiagonal, and "L"ower or "U"pper."""
    from scipy.linalg.lapack import dtbtrs

    shapes, rows, _ = columns.shape
    solution, _ = dtbtrs(bands, columns.swapaxes(0, 1).reshape(rows, -1), uplo=side)
    return np.asarray(solution.reshape(rows, shapes, -1).swapaxes(0, 1))


def _squared(columns: Array) -> Array:
    return np.asarray(columns.swapaxes(1, 2) @ columns)
