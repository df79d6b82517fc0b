"""Straight-line fits, with their standard errors."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array

_INDISTINCT = 1e-9


class Estimate(NamedTuple):
    """A fitted number. It has no standard error if there were no measurements to spare."""

    value: float
    standard_error: float | None


class Line(NamedTuple):
    intercept: Estimate
    gradients: dict[str, Estimate]
    r_squared: float
    scatter: float | None
    """The standard error of estimate: the residuals' RMS, on their degrees of freedom."""
    fitted: Array


def least_squares(y: Array, predictors: Mapping[str, Array]) -> Line:
    """y = a + Σ b x, by ordinary least squares."""
    count, spare = len(y), len(y) - len(predictors) - 1
    if predictors and spare < 1:
        raise InputError(
            f"fitting {len(predictors) + 1} numbers needs at least {len(predictors) + 2} "
            f"measurements, not {count}. Give more, or fit the form 'constant'."
        )
    x = np.array(list(predictors.values())).reshape(len(predictors), count).T
    means, spreads = x.mean(axis=0), x.std(axis=0)
    for name, mean, spread in zip(predictors, means, spreads, strict=True):
        if spread <= _INDISTINCT * abs(mean):
            raise InputError(
                f"{name} is the same in every measurement, so its effect cannot be found. "
                "Fit against something that varies."
            )
    # Standardised, since a discharge of 1e-5 may stand beside a Reynolds number of 1e5.
    standard = (x - means) / spreads
    if predictors and np.linalg.cond(standard) * _INDISTINCT > 1:
        raise InputError(
            f"{' and '.join(predictors)} follow from one another, so their effects cannot be "
            "told apart. Leave one out."
        )
    weights = (np.linalg.pinv(standard) if predictors else standard.T) / spreads[:, None]
    gradients = weights @ (y - y.mean())
    fitted = y.mean() + (x - means) @ gradients
    unexplained, total = float(np.sum((y - fitted) ** 2)), count * float(y.var())
    scatter = math.sqrt(unexplained / spare) if spare else None

    def estimate(value: float, own_weights: Array) -> Estimate:
        """Each fitted number is a weighted sum of y, whose errors are taken as independent."""
        error = None if scatter is None else scatter * float(np.linalg.norm(own_weights))
        return Estimate(float(value), error)

    varies = y.std() > _INDISTINCT * abs(y.mean())
    return Line(
        intercept=estimate(y.mean() - means @ gradients, 1 / count - means @ weights),
        gradients=dict(zip(predictors, map(estimate, gradients, weights), strict=True)),
        r_squared=max(1 - unexplained / total, 0.0) if varies else 0.0,
        scatter=scatter,
        fitted=fitted,
    )


def reduced_major_axis(y: Array, predictors: Mapping[str, Array]) -> Line:
    """y = a + b x with b = ± s_y / s_x, which allows for error in x as well as in y.

    r² and the standard error of b are those of least squares. That of a is √(s² / N + x̄² s_b²),
    with s the scatter about this line.
    """
    if len(predictors) != 1:
        raise InputError(
            f"a reduced major axis has one predictor, not {len(predictors)}. Name one, or fit by "
            "least-squares."
        )
    ordinary = least_squares(y, predictors)
    ((name, x),) = predictors.items()
    direction, gradient_error = ordinary.gradients[name]
    assert gradient_error is not None
    gradient = math.copysign(y.std() / x.std(), direction)
    fitted = y.mean() + gradient * (x - x.mean())
    scatter = math.sqrt(np.sum((y - fitted) ** 2) / (len(y) - 2))
    intercept_error = math.hypot(scatter / math.sqrt(len(y)), x.mean() * gradient_error)
    return Line(
        intercept=Estimate(float(y.mean() - gradient * x.mean()), intercept_error),
        gradients={name: Estimate(gradient, gradient_error)},
        r_squared=ordinary.r_squared,
        scatter=scatter,
        fitted=fitted,
    )


METHODS = {"least-squares": least_squares, "reduced-major-axis": reduced_major_axis}
