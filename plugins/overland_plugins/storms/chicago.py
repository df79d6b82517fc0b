"""The Chicago storm."""

import attrs
import numpy as np

from overland import InputError, Steps, Storm, parameter
from overland_plugins.storms.keys import LONGEST, multiples, peak_position


@attrs.frozen(kw_only=True)
class Chicago(Storm):
    """A storm that has the mean intensity i = a / (t + b)^c in every span t around its peak.

    In that formula t and b are counted in minutes, unless `time_unit` says otherwise.
    """

    name = "chicago"
    source = "Keifer and Chu (1957), through the MIDUSS reference manual"

    a: float = parameter(
        units="m/s", gt=0, le=0.05, doc='With the units of the intensity, such as "1000 mm/h".'
    )
    b: float = parameter(default=0.0, units="s", ge=0, le=86400, doc='A time, such as "8 min".')
    c: float = parameter(units="1", ge=0, le=2, doc="The exponent.")
    duration: float = parameter(units="s", gt=0, le=LONGEST, doc="Of the storm.")
    peak_position: float = peak_position()
    interval: float = parameter(
        default=300.0,
        units="s",
        ge=1,
        doc="The length of the peak. Each multiple of it holds exactly the formula's depth.",
    )
    time_unit: float = parameter(
        default=60.0, units="s", gt=0, doc='Of t and b in the formula, such as "1 h".'
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        multiples(self.interval, self.duration)
        if self.duration * (self.c - 1) > self.b:
            raise InputError(
                f"is above 1, so the formula's depth falls beyond {self.b / (self.c - 1) / 60:.3g} "
                "min. Shorten the duration, or check b and c.",
                key="c",
            )

    def hyetograph(self) -> Steps:
        spans = multiples(self.interval, self.duration)
        depths = spans * self.a / ((spans + self.b) / self.time_unit) ** self.c
        before, after = self.peak_position, 1 - self.peak_position
        times, fallen = (
            np.append(before * (own[-1] - own[::-1]), before * own[-1] + after * own)
            for own in (spans, depths)
        )
        return self.from_mass_curve(times, fallen)
