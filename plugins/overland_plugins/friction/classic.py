"""The three textbook laws of turbulent flow."""

from collections.abc import Mapping

import attrs
import numpy as np

from overland import GRAVITY, Array, Flow, FrictionLaw, parameter
from overland_plugins.friction.presets import MANNING_N, WithPresets


def manning_factor(n: Array | float, flow: Flow) -> Array:
    """f = 8 g n² / R^(1/3), in SI (Gilley and others 1991, equation 5)."""
    return 8 * GRAVITY * n**2 / np.cbrt(flow.hydraulic_radius)


@attrs.frozen
class Manning(WithPresets):
    """Manning's formula, V = R^(2/3) √S / n in SI. So f = 8 g n² / R^(1/3)."""

    name = "manning"
    source = "Manning's formula; presets from Engman (1986) and Chow (1959)"
    alternatives = (("n", "preset"),)
    _coefficient = "n"
    _presets = MANNING_N

    n: float = parameter(default=None, units="s/m^(1/3)", gt=0, le=10, doc="Roughness coefficient.")
    preset: str | None = parameter(
        default=None, choices=MANNING_N, kw_only=True, doc="In place of `n`: a published value."
    )

    @property
    def valid_range(self) -> Mapping[str, tuple[float, float]]:
        """flows like those for which n was found; no limits are checked"""
        return {}

    def friction_factor(self, flow: Flow) -> Array:
        return manning_factor(self.n, flow)


@attrs.frozen
class Chezy(FrictionLaw):
    """Chézy's formula, V = C √(R S). So f = 8 g / C² (Woolhiser and others 1970, equation 5)."""

    name = "chezy"
    source = "Chézy's formula"

    c: float = parameter(units="m^0.5/s", gt=0, le=500, doc="Chézy coefficient.")

    @property
    def valid_range(self) -> Mapping[str, tuple[float, float]]:
        """flows like those for which C was found; no limits are checked"""
        return {}

    def friction_factor(self, flow: Flow) -> float:
        return 8 * GRAVITY / self.c**2


@attrs.frozen
class DarcyWeisbach(FrictionLaw):
    """A constant factor in V = √(8 g R S / f) (Woolhiser and others 1970, equation 3)."""

    name = "darcy-weisbach"
    source = "The Darcy-Weisbach equation"

    f: float = parameter(units="1", gt=0, doc="Friction factor.")

    @property
    def valid_range(self) -> Mapping[str, tuple[float, float]]:
        """flows like those for which f was found; no limits are checked"""
        return {}

    def friction_factor(self, flow: Flow) -> float:
        return self.f
