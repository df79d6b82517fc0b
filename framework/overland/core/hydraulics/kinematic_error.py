"""How far the kinematic wave, and the diffusion wave, may be from the full equations."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overland.base.physics import GRAVITY
from overland.core.hydraulics.reach import ENTRY, Reach


class KinematicNumbers(NamedTuple):
    """Of the peak flow at the foot of a surface, with S its mean slope and h = A / T."""

    name: str
    k: float
    """g S L / V², the weight of gravity against inertia (Woolhiser and Liggett 1967)."""
    k_froude_squared: float
    """k F² = S L / h, that of gravity against pressure (Morris and Woolhiser 1980)."""
    vedernikov: float
    """(c / V − 1) F. Above 1, roll waves can grow."""
    depth: float
    """m."""
    share: float
    """Of the water that all the surfaces held at their fullest."""

    @property
    def least(self) -> float:
        return min(self.k, self.k_froude_squared)

    @property
    def error(self) -> float:
        """Its part in the relative error of the water that the surfaces hold."""
        return self.share / self.least


def kinematic_numbers(reaches: Sequence[Reach]) -> list[KinematicNumbers]:
    """For each reach that has carried a kinematic wave, with the greatest `error` first."""
    flowing = [r for r in reaches if r.discharge is None and r.entries.item(ENTRY["peak"]) > 0]
    held = [float(reach.extremes[0].dot(reach.lengths)) for reach in flowing]
    total = sum(held) or 1.0
    numbers = (_numbers(reach, own / total) for reach, own in zip(flowing, held, strict=True))
    return sorted(numbers, key=lambda own: -own.error)


def hydrograph_error(reaches: Sequence[Reach], numbers: Sequence[KinematicNumbers]) -> float:
    """About how far (L1) the kinematic hydrograph is from that of the full equations.

    An error in storage tells more, the more of the outflow is stored at once. The factor is a fit
    to runs of one plane. Its floor allows for a long run, in which the storms share the outflow.
    """
    if not numbers:
        return 0.0
    held = sum(reach.extremes[0].dot(reach.lengths) for reach in reaches if reach.discharge is None)
    outflow = max(*(reach.entries.item(ENTRY["outflow"]) for reach in reaches), 1e-300)
    return float(min(max(0.8 * held / outflow, 0.5), 1.5) * sum(own.error for own in numbers))


def _numbers(reach: Reach, share: float) -> KinematicNumbers:
    surface, rating, peak = reach.surface, reach.rating, reach.entries.item(ENTRY["peak"])
    curve, scale = rating.curves[-1], rating.scale.item(-1)
    log_peak = math.log(peak / scale)
    log_area, above = np.interp((log_peak, log_peak + 0.01), curve.log_discharge, curve.log_area)
    area = scale * math.exp(log_area)
    depth = math.exp(np.interp(log_peak, curve.log_discharge, curve.log_depth))
    top_width = surface.section(reach.x[-1:], np.array([depth]), np.array([peak])).top_width
    mean_depth = area / np.asarray(top_width).item()
    slope = surface.slope_at(reach.x)
    fall = slope * surface.length if isinstance(slope, float) else float(slope @ reach.lengths)
    velocity, celerity_ratio = max(peak / area, 1e-100), 0.01 / max(above - log_area, 1e-3)
    froude = velocity / math.sqrt(GRAVITY * mean_depth)
    k = GRAVITY * fall / velocity**2
    vedernikov = (celerity_ratio - 1) * froude
    return KinematicNumbers(reach.name, k, fall / mean_depth, vedernikov, depth, share)
