"""Standard errors and correlations from the slopes of the hydrographs at the best fit."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from overland.base.physics import Array
from overland.studies.calibration import noise
from overland.studies.calibration.noise import Fitted
from overland.studies.calibration.study import Study
from overland.studies.calibration.unknowns import Unknown

# A difference spans this share of the value on a log scale, and a quarter of it on a linear one.
_DIFFERENCE = 0.01
# A slope counts only if it is this many times its own numerical error.
_ABOVE_NOISE = 3.0
# Of the mean flow: the solver is no more accurate, so no fit is taken to be closer.
_LEAST_SCATTER = 1e-3
_PARTNER_SHARE = 0.2


class Uncertainty(NamedTuple):
    standard_errors: dict[str, float]
    """In SI, for the unknowns that have one."""
    correlations: dict[str, dict[str, float]]
    unresolved: dict[str, list[str]]
    """The unknowns that have none, each with those that can make up for a change in it."""


def assess(
    study: Study,
    values: Mapping[str, float],
    computed: Sequence[Array],
    attempts: Callable[[Sequence[Array]], list[list[Array] | str]],
) -> Uncertainty:
    free, weights = study.free, study.objective.weights(study.observed)
    if not free:
        return Uncertainty({}, {}, {})
    point = study.point_of(values)

    def weighted(flows: Sequence[Array]) -> list[Array]:
        return [weight * own for weight, own in zip(weights, flows, strict=True)]

    def slopes(steps: Array) -> Array:
        places = [*np.minimum(point + np.diag(steps), 1), *np.maximum(point - np.diag(steps), 0)]
        tried = [  # where the model cannot be run, the difference becomes one-sided
            (point, computed) if isinstance(flows, str) else (place, flows)
            for place, flows in zip(places, attempts(places), strict=True)
        ]
        above, below = np.split(np.array([place for place, _ in tried]), 2)
        upper, lower = np.split(np.array([np.concatenate(weighted(f)) for _, f in tried]), 2)
        return np.asarray((upper - lower).T / np.maximum(np.diag(above - below), 1e-300))

    steps = np.array([_step(unknown, values[unknown.label]) for unknown in free])
    jacobian = slopes(steps)
    kept, unresolved = resolve(jacobian, jacobian - slopes(steps / 2))

    observed = weighted(study.observed)
    events = [
        Fitted(event.times, own, own - seen)
        for event, own, seen in zip(
            study.events.values(), weighted(computed), observed, strict=True
        )
    ]
    floors = [_LEAST_SCATTER * float(np.abs(seen).mean()) for seen in observed]
    matrix = _covariance(jacobian[:, kept], events, floors)
    deviations = np.sqrt(np.diag(matrix))
    correlation = matrix / np.maximum(np.outer(deviations, deviations), 1e-300)
    np.fill_diagonal(correlation, 1.0)
    shown = {row: free[column] for row, column in enumerate(kept) if column not in unresolved}
    return Uncertainty(
        {u.label: float(deviations[row]) * u.slope_at(values[u.label]) for row, u in shown.items()},
        {
            unknown.label: {other.label: float(correlation[row, k]) for k, other in shown.items()}
            for row, unknown in shown.items()
        },
        {free[own].label: [free[k].label for k in unresolved[own]] for own in sorted(unresolved)},
    )


def _step(unknown: Unknown, value: float) -> float:
    change = _DIFFERENCE * (abs(value) if unknown.low > 0 else unknown.slope_at(value) / 4)
    return min(change / unknown.slope_at(value), 0.5)


def resolve(jacobian: Array, error: Array) -> tuple[list[int], dict[int, list[int]]]:
    """Independent columns; and those that are zero, or mimic others, to within their error.

    One column of each group of mimics is kept, so that the rest allow for the group's joint effect.
    """
    sizes = np.linalg.norm(jacobian, axis=0)
    least = np.maximum(_ABOVE_NOISE * np.linalg.norm(error, axis=0), 1e-7 * sizes.max())
    kept = [column for column in range(len(sizes)) if sizes[column] > least[column]]
    unresolved: dict[int, list[int]] = {c: [] for c in range(len(sizes)) if c not in kept}
    while len(kept) > 1:
        _, strengths, blends = np.linalg.svd(jacobian[:, kept] / sizes[kept], full_matrices=False)
        noise = np.linalg.norm(error[:, kept] / sizes[kept] @ blends[-1])
        if strengths[-1] > max(_ABOVE_NOISE * noise, 1e-6):
            break
        shares = np.abs(blends[-1]) / np.abs(blends[-1]).max()
        group = [c for c, share in zip(kept, shares, strict=True) if share > _PARTNER_SHARE]
        for column in group:
            unresolved[column] = sorted({*unresolved.get(column, ()), *group} - {column})
        del kept[int(shares.argmax())]
    return kept, unresolved


def _covariance(jacobian: Array, events: Sequence[Fitted], floors: Sequence[float]) -> Array:
    """That of `noise`, but never less than independent noise of each event's floor would give."""
    if not jacobian.shape[1]:
        return np.zeros((0, 0))
    sizes = np.repeat(floors, [len(event.times) for event in events])
    spread = np.linalg.pinv(jacobian) * sizes
    estimate, least = noise.covariance(jacobian, events), spread @ spread.T
    return np.asarray(least if (np.diag(estimate) < np.diag(least)).all() else estimate)
