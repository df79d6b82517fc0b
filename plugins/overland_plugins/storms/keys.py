"""The keys that several storms share."""

import math
from typing import Any

import numpy as np

from overland import Array, InputError, parameter

DAY = 86400.0
LONGEST = 60 * DAY  # the longest duration of NOAA Atlas 14

_MOST_BLOCKS = 100_000


def storm_depth(doc: str) -> Any:
    # A metre or more is far likelier to be inches or millimetres without their units.
    return parameter(units="m", ge=0, lt=1, doc=doc)


def peak_position() -> Any:
    doc = "The share of the duration that comes before the peak."
    return parameter(default=0.5, units="1", ge=0, le=1, doc=doc)


def multiples(interval: float, duration: float) -> Array:
    """Each whole `interval` that is shorter than `duration`, and then `duration` itself."""
    if duration < interval:
        raise InputError(
            f"is {duration:g} s, which is shorter than the interval of {interval:g} s. Give its "
            'units, such as "60 min", or shorten `interval`.',
            key="duration",
        )
    count = math.ceil(duration / interval - 1e-6)
    if count > _MOST_BLOCKS:
        raise InputError(
            f"makes {count:,} blocks, over the limit of {_MOST_BLOCKS:,}. Lengthen it.",
            key="interval",
        )
    return np.append(interval * np.arange(1, count), duration)
