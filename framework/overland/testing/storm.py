"""What a Storm promises."""

import numpy as np

from overland.series.storm import Storm
from overland.testing import storms
from overland.testing.declaration import require_declared
from overland.testing.verdict import checking, require, require_close


def check_storm(storm: Storm) -> None:
    """Check that a hyetograph is sound and repeatable, and has its `depth` and `duration`."""
    with checking(storm):
        require_declared(storm, Storm)
        times, rates = (np.asarray(own, dtype=float) for own in storm.hyetograph())
        require(times.ndim == 1 and times.shape == rates.shape, "give one rate for each time.")
        require(len(times) > 1 and times[0] == 0, "the times must begin at 0, and go on.")
        require(np.isfinite(times[1:]) & (np.diff(times) > 0), "the times must rise.")
        require(np.isfinite(rates) & (rates >= 0), "a rate is negative or not finite.")
        require(rates[-1] == 0, "the last rate holds for ever, so it must be 0.")
        require(
            np.array_equal(storm.hyetograph(), (times, rates)),
            "a second call gives another hyetograph. Make any seed a parameter.",
        )
        depth = float(rates[:-1] @ np.diff(times))
        for key, found in (("depth", depth), ("duration", times[-1])):
            if (stated := storm.all_keys().get(key)) is not None:
                require_close(found, stated, 1e-6, f"the hyetograph's {key}")
        model = storms.storm({"hill": storms.plane()}, rain=storm)
        fallen = model.rainfall()["hill"].total(times[-1])
        require_close(fallen, depth, storms.ROUND_OFF, "the rain on a surface")
