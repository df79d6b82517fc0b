"""What a ProfileSolver promises."""

import math
from typing import Any

import numpy as np

from overland.base.physics import GRAVITY, Array
from overland.core.solver import ProfileSolver
from overland.model.model import Model
from overland.profiles.result import Profile
from overland.testing import storms
from overland.testing.declaration import require_declared
from overland.testing.verdict import checking, require, require_close

# A Froude number of 0.11, at which methods that treat the velocity head differently still agree.
_LENGTH, _SLOPE, _CHEZY, _NORMAL_DEPTH = 200.0, 0.002, 8.0, 0.1
_UNIT_DISCHARGE = _CHEZY * math.sqrt(_SLOPE * _NORMAL_DEPTH**3)


def check_profile_solver(solver: ProfileSolver) -> None:
    """Check a steady method on uniform flow, a backwater curve, a cascade and a sheet under rain.

    A method that takes no notice of the downstream depth must give normal depth instead.
    """
    with checking(solver):
        require_declared(solver, ProfileSolver)
        inflow = _UNIT_DISCHARGE * storms.WIDTH
        uniform = _profile(solver, {"flume": _flume(inflow=inflow)})
        require_close(uniform.depth, _NORMAL_DEPTH, 1e-3, "the depth of uniform flow")

        halves = {
            "upper": _flume(length=_LENGTH / 2, inflow=inflow, to="lower"),
            "lower": _flume(length=_LENGTH / 2),
        }
        for surfaces in ({"flume": _flume(inflow=inflow)}, halves):
            backed = _profile(solver, surfaces, downstream_depth=2 * _NORMAL_DEPTH)
            if backed.depth[-1] < 1.001 * _NORMAL_DEPTH:
                require_close(backed.depth, _NORMAL_DEPTH, 1e-3, "with no backwater, the depth")
            else:
                expected = _backwater(backed.x)
                require_close(backed.depth, expected, 0.01, "the depth on a backwater curve")

        sheet = _profile(solver, {"hill": _flume(slope=0.01)}, rain=storms.RAIN)
        x = _LENGTH * np.array([0.3, 0.6, 0.9])
        normal = np.cbrt((storms.RAIN * x / _CHEZY) ** 2 / 0.01)
        require_close(sheet.depth_at(x), normal, 0.03, "the depth of a sheet under rain")


def _flume(**changes: Any) -> dict[str, Any]:
    friction = {"type": "chezy", "c": _CHEZY}
    return storms.plane(length=_LENGTH, slope=_SLOPE, friction=friction) | changes


def _profile(
    solver: ProfileSolver,
    surfaces: dict[str, Any],
    rain: float = 0.0,
    downstream_depth: float | str = "normal",
) -> Profile:
    unset = dict.fromkeys(("upstream_depth", "top_surface", "measured"))
    method = solver.from_keys(solver.all_keys() | unset | {"downstream_depth": downstream_depth})
    profile = Model.from_keys({"rain": rain, "surfaces": surfaces, "profile": method}).profile()
    require_close(profile.x[[0, -1]], [0, _LENGTH], 1e-6, "the x of an end of the profile")
    require(np.diff(profile.x) >= 0, "x must rise along the profile.")
    require(np.isfinite(profile.depth) & (profile.depth >= 0), "a depth is negative or not finite.")
    return profile


def _backwater(x: Array) -> Array:
    """Bresse's solution for a wide channel under Chézy's law, from twice normal depth."""
    z = 1 + np.geomspace(1e-9, 1, 2000)
    bresse = np.log((z**2 + z + 1) / (z - 1) ** 2) / 6 - np.arctan(3**0.5 / (2 * z + 1)) / 3**0.5
    distance = _NORMAL_DEPTH / _SLOPE * (z - (1 - _CHEZY**2 * _SLOPE / GRAVITY) * bresse)
    return np.asarray(_NORMAL_DEPTH * np.interp(x, _LENGTH + distance - distance[-1], z))
