"""The curve of flow area against discharge at one station, made fit for a kinematic wave.

The one rule for every law: celerity, dQ/dA, is at most MAX_CELERITY_RATIO times the velocity.
Where a law's area rises more slowly than that allows, or falls, the curve keeps to the bound until
the law catches up. If it never does, the curve goes on as Manning's would from four times the
discharge at which they parted, because the bound alone would lead to absurd velocities.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.hydraulics.normal_flow import OF_SPEED, Hydraulics, depth_of_area

MAX_CELERITY_RATIO = 10.0
_MANNING_EXPONENT = 0.6
_GRACE = math.log(4)

# Discharge for each metre of width, from far below a film of water to above any flood.
_LOG_DISCHARGES = np.arange(-60, 16.5, 0.5) * math.log(2)
_SPAN = _LOG_DISCHARGES[[0, -1]]
_LOG_DEPTHS = np.arange(-48, 16, 1 / 3) * math.log(2)  # m; they give those on any real surface
_BEND_TOLERANCE = 1e-4
_REFINEMENTS = 3
_SUBDIVISIONS = np.arange(1, 8) / 8


class _Curve(NamedTuple):
    log_discharge: Array
    log_area: Array
    departs: NDArray[np.bool_]
    """Where the rule has overruled the law."""


class Curve(_Curve):
    """Points joined by power laws. Discharge and area are for each metre of the station's scale."""

    log_depth: Array
    """No part of the tuple, which programs may unpack into three."""


class _Points(NamedTuple):
    """As the law gives them."""

    log_discharge: Array
    log_area: Array
    log_depth: Array

    def curve(self, log_area: Array, departs: NDArray[np.bool_]) -> Curve:
        curve = Curve(self.log_discharge, log_area, departs)
        curve.log_depth = self.log_depth.copy()
        return curve


def trace_curve(hydraulics: Hydraulics, x: float, scale: float) -> Curve:
    """Solve the law for uniform flow, with more points wherever the curve bends."""
    with np.errstate(all="ignore"):
        curve = _by_depth(hydraulics, x, scale) or _by_discharge(hydraulics, x, scale)
    if np.count_nonzero(departs := curve.departs):
        discharge, area = (np.exp(own[departs]) * scale for own in curve[:2])
        depth = depth_of_area(hydraulics.surface, np.full(len(area), x), discharge, area)
        curve.log_depth[departs] = np.log(depth)
    return curve


def _by_depth(hydraulics: Hydraulics, x: float, scale: float) -> Curve | None:
    """The quick way, for a law such as Manning's, which gives the discharge at a depth outright.

    None if the law or the section depends on the flow's speed, or if the discharge falls anywhere,
    as it does in a pipe that is nearly full.
    """
    from overland.core.hydraulics.rating_tables import first_power_law  # loads numba

    surface = hydraulics.surface

    def solve(log_depth: Array) -> _Points:
        places, depth = np.full(len(log_depth), x), np.exp(log_depth)
        trial = depth * depth  # any discharge will do, if S_f goes as Q²
        friction_slope = hydraulics.friction_slope(places, trial, depth)
        discharge = trial * np.sqrt(surface.slope_at(places) / friction_slope)
        area, tried = (surface.section(places, depth, own).area for own in (discharge, trial))
        if hydraulics.reads & OF_SPEED or area.tobytes() != tried.tobytes():
            discharge[:] = np.nan
        return _Points(np.log(discharge / scale), np.log(area / scale), log_depth)

    whole = solve(_LOG_DEPTHS)
    first, last = whole.log_discharge.searchsorted(_SPAN).tolist()
    if not 0 < first < last < len(_LOG_DEPTHS):
        return None
    law = _Points._make(own[first - 1 : last + 1] for own in whole)
    end, exponent = first_power_law(whole.log_area, whole.log_discharge)
    if end == len(_LOG_DEPTHS) - 1 and 0 < exponent <= MAX_CELERITY_RATIO:
        return law.curve(law.log_area, np.zeros(len(law.log_area), dtype=bool))  # nothing to mend
    if not _rises(whole.log_discharge):
        return None
    curve = _refined(solve, law.log_depth, law)
    return curve if _rises(curve.log_discharge) else None


def _rises(values: Array) -> bool:
    return bool((values[1:] > values[:-1]).all())


def _by_discharge(hydraulics: Hydraulics, x: float, scale: float) -> Curve:
    def solve(log_discharge: Array) -> _Points:
        places, discharge = np.full(len(log_discharge), x), np.exp(log_discharge) * scale
        depth = hydraulics.normal_depth(places, discharge)
        area = hydraulics.surface.section(places, depth, discharge).area
        return _Points(log_discharge, np.log(area / scale), np.log(depth))

    return _refined(solve, _LOG_DISCHARGES, solve(_LOG_DISCHARGES))


def _refined(solve: Callable[[Array], _Points], given: Array, law: _Points) -> Curve:
    """Add to the points that `solve` found from `given`, and hold their areas to the rule."""
    for refinement in range(_REFINEMENTS + 1):
        log_area = _bound_celerity(law.log_discharge, law.log_area)
        if refinement == _REFINEMENTS:
            break
        if not len(added := _near_bends(given, law.log_discharge, log_area)):
            break
        given = np.concatenate((given, added))
        order = given.argsort()
        given, pairs = given[order], zip(law, solve(added), strict=True)
        law = _Points._make(np.concatenate(pair)[order] for pair in pairs)
    return law.curve(log_area, ~(np.abs(log_area - law.log_area) < 1e-6))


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


def _near_bends(given: Array, log_discharge: Array, log_area: Array) -> Array:
    widths = log_discharge[1:] - log_discharge[:-1]
    exponents = (log_area[1:] - log_area[:-1]) / widths
    turns = np.abs(exponents[1:] - exponents[:-1])
    if turns.max() * widths.max() < _BEND_TOLERANCE:
        return np.empty(0)
    turns = np.concatenate((turns[:1], np.maximum(turns[1:], turns[:-1]), turns[-1:]))
    coarse = (turns * widths > _BEND_TOLERANCE).nonzero()[0][:, None]
    return np.asarray(given[coarse] + (given[coarse + 1] - given[coarse]) * _SUBDIVISIONS).ravel()
