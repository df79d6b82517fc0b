"""The advance of one wetting front, by the three-parameter equation of Parlange and others (1982).

With I the depth behind the front and B the capillary drive times the deficit, both in m,
the capacity is f = K (1 + 1 / u), where u = (exp(α I / B) − 1) / α.
"""

import math
from typing import Any

ALPHA_MARGIN = 1e-9
"""Kept this far from 0 and 1, α gives both limits through the general formulas."""

_LARGEST_EXPONENT = 50.0
_TOLERANCE = 1e-4


def advancement(so_far: float, storage: float, alpha: float) -> float:
    """u, for I = `so_far` and B = `storage`."""
    return math.expm1(min(alpha * so_far / storage, _LARGEST_EXPONENT)) / alpha


def ponded_intake(u: float, alpha: float, gravity_part: float) -> float:
    """ΔI / B under ponding, in a time for which K Δt / B = `gravity_part`."""
    # K / f as a straight line in I gives a root that is already close for a short step.
    slowness = u / (1 + u)
    slowing = (1 + alpha * u) / (1 + u) ** 2
    intake = 2 * gravity_part / (slowness + math.sqrt(slowness**2 + 2 * slowing * gravity_part))
    if slowing * intake**3 < 3 * _TOLERANCE * gravity_part:
        return intake
    for _ in range(30):  # Newton's method on the exact integral
        spent = -math.expm1(-alpha * intake) / alpha
        capillary_part = math.log1p((1 - alpha) * spent / (1 + u)) / (1 - alpha)
        slowness = (u + spent) / (1 + u + (1 - alpha) * spent)
        correction = (intake - capillary_part - gravity_part) / slowness
        intake -= correction
        if not abs(correction) > _TOLERANCE * intake:
            break
    return intake


def variability_factor(u: float, rain_ratio: float, sharpness: float) -> float:
    """The share β of the capillary intake that is left where K varies: f = K (1 + β / u).

    This is KINEROS2's f = K (1 + (x − 1) (1 + ((x − 1) u)^c)^(−1/c)), with
    c = 1 + `sharpness` (1 − exp(−0.6 (x − 0.1))). x is the supply over K: the rain, but at least
    1.01 times the capacity of the mean soil, since what one patch sheds runs on to the others.
    """
    u = max(u, 1e-12)
    supply_ratio = max(rain_ratio, 1.01 * (1 + 1 / u))
    c = 1 + sharpness * (1 - math.exp(-0.6 * (min(supply_ratio, 50.0) - 0.1)))
    shortfall = math.exp(-c * math.log((supply_ratio - 1) * u))
    return math.exp(-math.log(1 + shortfall) / c)


def front_intake(
    soil: Any,
    conductivity: float,
    storage: float,
    so_far: float,
    rain: float,
    depth: float,
    dt: float,
) -> float:
    """What a front can take in `dt`. Rain on dry ground all soaks in until it ponds."""
    alpha, ratio = soil.alpha, rain / conductivity
    filled = (so_far + rain * dt) / storage
    if depth == 0 and filled < 1 and (ratio - 1) * filled * (1 + filled) < 0.5:
        return rain * dt  # far from ponding, since u < filled (1 + filled) and β > 0.5
    u = advancement(so_far, storage, alpha)
    if soil.sharpness > 0:
        # K (1 + β / u) is again Parlange's equation, with α β for α and β B for B.
        gain = conductivity * dt / (storage * max(u, 1e-3)) * (1 + u)
        midway = u + (1 + alpha * u) * min(gain, (depth + max(rain, 0.0) * dt) / storage) / 2
        share = variability_factor(midway, ratio, soil.sharpness)
        u, alpha, storage = u / share, alpha * share, storage * share
    before_ponding = 0.0
    if depth == 0 and (ratio - 1) * u < 1:
        before_ponding = storage * math.log1p(alpha / (ratio - 1)) / alpha - so_far
        if before_ponding >= rain * dt:
            return rain * dt
        u, dt = 1 / (ratio - 1), dt - before_ponding / rain
    return before_ponding + storage * ponded_intake(u, alpha, conductivity * dt / storage)
