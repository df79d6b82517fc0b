"""The curve of flow area against discharge at one station, made fit for a kinematic wave.

The one rule for every law: celerity, dQ/dA, is at most MAX_CELERITY_RATIO times the velocity.
Where a law's area rises more slowly than that allows, or falls, the curve keeps to the bound until
the law catches up. If it never does, the curve goes on as Manning's would from four times the
discharge at which they parted, because the bound alone would lead to absurd velocities.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.hydraulics.normal_flow import Hydraulics

MAX_CELERITY_RATIO = 10.0
_MANNING_EXPONENT = 0.6
_GRACE = math.log(4)

# Discharge for each metre of width, from far below a film of water to above any flood.
_LOG_DISCHARGES = np.arange(-60, 16.5, 0.5) * math.log(2)
_BEND_TOLERANCE = 1e-4
_REFINEMENTS = 3
_SUBDIVISIONS = np.arange(1, 8) / 8


class Curve(NamedTuple):
    """Points joined by power laws. Discharge and area are for each metre of the station's scale."""

    log_discharge: Array
    log_area: Array
    departs: NDArray[np.bool_]
    """Where the rule has overruled the law."""


def trace_curve(hydraulics: Hydraulics, x: float, scale: float) -> Curve:
    """Solve the law for area at each discharge, with more points wherever the curve bends."""

    def log_area_of(log_discharge: Array) -> Array:
        discharge = np.exp(log_discharge) * scale
        places = np.full(len(discharge), x)
        depth = hydraulics.normal_depth(places, discharge)
        return np.log(hydraulics.surface.section(places, depth, discharge).area / scale)

    log_discharge = _LOG_DISCHARGES
    by_law = log_area_of(log_discharge)
    for refinement in range(_REFINEMENTS + 1):
        log_area = _bound_celerity(log_discharge, by_law)
        if refinement == _REFINEMENTS or not len(added := _near_bends(log_discharge, log_area)):
            break
        log_discharge = np.concatenate((log_discharge, added))
        order = log_discharge.argsort()
        log_discharge = log_discharge[order]
        by_law = np.concatenate((by_law, log_area_of(added)))[order]
    return Curve(log_discharge, log_area, ~(np.abs(log_area - by_law) < 1e-6))


def _bound_celerity(log_discharge: Array, by_law: Array) -> Array:
    least_rise = log_discharge / MAX_CELERITY_RATIO
    log_area: Array = np.fmax.accumulate(by_law - least_rise) + least_rise
    if math.isnan(log_area[-1]):
        raise InputError(
            "the law gives no depth at any discharge. Its friction factor must be finite and "
            "above 0: check its parameters.",
            key="friction",
        )
    if math.isnan(log_area[0]):  # no depth at the smallest flows: keep the first velocity
        first = int(np.isfinite(log_area).argmax())
        log_area[:first] = log_area[first] + log_discharge[:first] - log_discharge[first]
    if not log_area[-1] - by_law[-1] < 1e-9:
        parted = log_discharge[(log_area - by_law < 1e-9).nonzero()[0][-1]]
        beyond = np.maximum(log_discharge - parted - _GRACE, 0)
        log_area += (_MANNING_EXPONENT - 1 / MAX_CELERITY_RATIO) * beyond
    return log_area


def _near_bends(log_discharge: Array, log_area: Array) -> Array:
    widths = log_discharge[1:] - log_discharge[:-1]
    exponents = (log_area[1:] - log_area[:-1]) / widths
    turns = np.abs(exponents[1:] - exponents[:-1])
    if turns.max() * widths.max() < _BEND_TOLERANCE:
        return np.empty(0)
    coarse = np.maximum(np.append(turns, 0), np.append(0, turns)) * widths > _BEND_TOLERANCE
    added = log_discharge[:-1][coarse, None] + widths[coarse, None] * _SUBDIVISIONS
    return np.asarray(added.ravel())
