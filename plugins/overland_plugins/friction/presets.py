"""Published coefficients, by name."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, ClassVar

from overland import FrictionLaw, InputError

MANNING_N: Mapping[str, float] = MappingProxyType(
    {
        "concrete": 0.011,
        "asphalt": 0.011,
        "bare-sand": 0.010,
        "gravelled": 0.02,
        "eroded-clay-loam": 0.02,
        "natural-range": 0.13,
        "short-grass-prairie": 0.15,
        "bermuda-grass": 0.41,
        "bluegrass-sod": 0.45,
        "concrete-pipe": 0.013,
        "cast-iron-pipe": 0.013,
        "clay-pipe": 0.014,
        "corrugated-metal-pipe": 0.024,
        "concrete-channel": 0.015,
        "earth-channel": 0.022,
        "gravel-channel": 0.025,
        "short-grass-channel": 0.027,
        "riprap-channel": 0.033,
        "rock-channel": 0.035,
        "overgrown-channel": 0.08,
        "straight-stream": 0.03,
        "winding-stream": 0.04,
        "boulder-stream": 0.05,
        "weedy-stream": 0.07,
        "pasture-flood-plain": 0.035,
        "brush-flood-plain": 0.06,
        "forest-flood-plain": 0.1,
    }
)
"""For sheet flow, Engman (1986), as the SWMM reference manual lists them. For pipes, channels,
streams and flood plains, the normal values of Chow (1959), table 5-6."""

LAMINAR_K: Mapping[str, float] = MappingProxyType(
    {
        "smooth": 24.0,
        "asphalt": (14 + 35) / 2,
        "crushed-slate": (20 + 65) / 2,
        "turf": (5_000 + 14_000) / 2,
        "short-grass-prairie": 7_000.0,
        "lightly-grazed-prairie": 6_029.0,
        "heavily-grazed-prairie": 7_487.0,
    }
)
"""Woolhiser, Hanson and Kuhlman (1970), and the middles of the ranges they cite from Morgali."""


class WithPresets(FrictionLaw):
    """A law whose coefficient may be named by `preset`. It then holds the number all the same."""

    __slots__ = ()

    _coefficient: ClassVar[str]
    _presets: ClassVar[Mapping[str, float]]

    def __attrs_post_init__(self) -> None:
        key = self._coefficient
        given, preset = self.value_of(key), self.value_of("preset")
        if preset is None:
            if given is None:
                raise InputError(
                    f"is missing. Add it, or a preset: {', '.join(self._presets)}.", key=key
                )
        elif given is None:
            object.__setattr__(self, key, self._presets[preset])
        elif given != self._presets[preset]:  # a copy of a law has both, and they agree
            raise InputError(f"cannot be given with {key}. Keep one.", key="preset")

    def to_keys(self) -> dict[str, Any]:
        keys = super().to_keys()
        if "preset" in keys:
            del keys[self._coefficient]
        return keys
