"""Solvers."""

from overland_plugins.solvers.auto import Auto
from overland_plugins.solvers.finite_volume import FiniteVolume
from overland_plugins.solvers.lax_wendroff import LaxWendroff
from overland_plugins.solvers.momentum.waves import DiffusionWave, DynamicWave
from overland_plugins.solvers.normal_depth import NormalDepth
from overland_plugins.solvers.step_methods import (
    Energy,
    IntegratedEnergy,
    Momentum,
    SimplifiedMomentum,
)

__all__ = [  # noqa: RUF022  # comparisons list the methods in this order
    "FiniteVolume",
    "LaxWendroff",
    "DiffusionWave",
    "DynamicWave",
    "Auto",
    "Momentum",
    "SimplifiedMomentum",
    "Energy",
    "IntegratedEnergy",
    "NormalDepth",
]
