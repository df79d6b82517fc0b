"""Compares two groups of fitted values."""

import statistics
from collections.abc import Iterable
from typing import NamedTuple

from overland.base.errors import InputError
from overland.base.parameters import Parameter, read_list


class TTest(NamedTuple):
    """Two groups side by side. The deviations are those of samples, with n − 1."""

    means: tuple[float, float]
    deviations: tuple[float, float]
    t: float
    p: float
    """The chance of a difference this large, either way, between groups that are alike."""


def t_test(first: Iterable[float], second: Iterable[float], *, pooled: bool = True) -> TTest:
    """Student's test of two means, as in Woolhiser and others (1970); Welch's if not `pooled`."""
    from scipy.stats import ttest_ind_from_stats

    one, other = (read_list(group, Parameter().number) for group in (first, second))
    if min(len(one), len(other)) < 2:
        raise InputError("a t-test needs at least two values in each group. Add more.")
    means = statistics.fmean(one), statistics.fmean(other)
    deviations = statistics.stdev(one), statistics.stdev(other)
    if not any(deviations):
        raise InputError("a t-test needs values that vary, but within each group all are equal.")
    t, p = ttest_ind_from_stats(
        means[0], deviations[0], len(one), means[1], deviations[1], len(other), equal_var=pooled
    )
    return TTest(means, deviations, float(t), float(p))
