"""What the papers do to raw measurements before they fit them."""

from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.studies.law_fitting.measurements import Measurements
from overland.studies.law_fitting.regression import least_squares

# How far past the bare-bed runs a Reynolds number may lie without remark.
_NEARBY = 1.25
# Runs whose Reynolds numbers differ by less than this are replicates of one flow.
_REPLICATES = 1.02


class Bottom(NamedTuple):
    """The effective bottom at one slope: its level and standard error, in m."""

    slope: float
    level: float
    standard_error: float
    rise: float
    """The water stands rise × q^0.6 above it, with q in m²/s."""
    r_squared: float


def find_bottom(slope: float, unit_discharge: Array, level: Array) -> Bottom:
    """The intercept of water level against Q^0.6 (Rodman 1969, equation 15)."""
    if len(level) < 3 or len(np.unique(unit_discharge)) < 2:
        raise InputError(
            f"needs three or more flows at each slope, of differing discharge, and the slope "
            f"{slope:g} does not have them. Add some, or leave that slope out.",
            key="effective_bottom",
        )
    line = least_squares(level, {"discharge": unit_discharge**0.6})
    if (rise := line.gradients["discharge"].value) <= 0:
        raise InputError(
            f"at the slope {slope:g} the level falls as the discharge rises. Give levels "
            "measured upward.",
            key="effective_bottom",
        )
    bottom, error = line.intercept
    return Bottom(slope, bottom, error or 0.0, rise, line.r_squared)


def share_by_conveyance(total: Array, conveyance: Array, run: NDArray[np.intp]) -> Array:
    """Each path's part of its run's discharge (Al-Hamdan and others 2011, equations 4 and 5)."""
    return np.asarray(total * conveyance / np.bincount(run, conveyance)[run])


def subtract_bare_bed(flows: Measurements, bare: Measurements) -> tuple[Measurements, list[str]]:
    """Take off the bare bed's f at the same Reynolds number (Gilley and others 1991).

    The bare bed's log f is linear in log Re between its runs, with replicates averaged, and
    follows their overall trend beyond them.
    """
    order = bare.reynolds.argsort()
    x, y = np.log(bare.reynolds[order]), np.log(bare.f[order])
    group, first = np.zeros(len(x), dtype=np.intp), 0
    for run in range(1, len(x)):
        first = run if x[run] - x[first] > np.log(_REPLICATES) else first
        group[run] = group[run - 1] + (first == run)
    x, y = (np.bincount(group, values) / np.bincount(group) for values in (x, y))
    trend = np.polyfit(x, y, 1)[0] if len(x) > 1 else 0.0
    wanted = np.log(flows.reynolds)
    beyond = wanted - wanted.clip(x[0], x[-1])
    net = attrs.evolve(flows, bare_f=np.exp(np.interp(wanted, x, y) + trend * beyond))

    notes = []
    if (far := np.abs(beyond) > np.log(_NEARBY)).any():
        notes.append(
            f"The bare bed was run at Re {bare.reynolds.min():.0f} to {bare.reynolds.max():.0f}, "
            f"so its friction is extrapolated for {flows.columns.naming(far)}."
        )
    smoother = net.f <= 1e-9 * net.bare_f
    if smoother.all():
        raise InputError(
            "has at least as much friction as every measurement, so nothing is left to fit. "
            "Are the two swapped?",
            key="bare_bed",
        )
    if smoother.any():
        notes.append(
            f"Left out {flows.columns.naming(smoother)}: no rougher than the bare bed. "
            "That biases the fit upward."
        )
    return net.take(~smoother), notes
