"""Computes the profile of a model, by one method or by all."""

import warnings
from collections.abc import Iterable

import numpy as np

from overland.base.errors import InputError, OverlandWarning, suggest
from overland.base.physics import Array
from overland.base.registry import installed
from overland.core.hydraulics.stretch import Stretch
from overland.core.solver import ProfileSolver, Solver
from overland.model.model import Model
from overland.profiles.course import lay_out
from overland.profiles.profile_data import solver_of
from overland.profiles.result import Profile, ProfileComparison
from overland.profiles.warnings import warnings_on

_HAIR = 5e-11  # of the length: enough to tell two stations apart in a CSV file


def profile(model: Model) -> Profile:
    found, doubts = _compute(model)
    for warning in doubts:
        warnings.warn(warning, stacklevel=3)
    return found


def compare_profiles(model: Model, methods: Iterable[str] | None = None) -> ProfileComparison:
    """The profile by each of `methods`, or by every installed one, with the same controls.

    A method that has no solution is listed under `failures`. If none has, that is an error.
    """
    known = installed().of(ProfileSolver)  # type: ignore[type-abstract]
    names = [methods] if isinstance(methods, str) else list(methods or known)
    profiles, failures = {}, {}
    doubts: dict[str, OverlandWarning] = {}
    try:
        lay_out(model, solver_of(model))  # a fault of the model is no failure of a method
    except InputError as error:
        raise error.in_file(model.file) from error.__cause__
    for name in names:
        if name not in known:
            raise InputError(f"there is no method '{name}'. {suggest(name, known)}", key="methods")
        try:
            profiles[name], own = _compute(model.replace({"profile.type": name}))
            if profiles[name].controls:  # a method that takes none would warn of each
                doubts |= {str(warning): warning for warning in own}
        except InputError as error:
            failures[name] = error.message if error.key == "profile.type" else str(error)
    if not profiles:
        reasons = " ".join(dict.fromkeys(failures.values()))
        raise InputError(f"no method has a solution. {reasons}", file=model.file)
    for warning in doubts.values():
        warnings.warn(warning, stacklevel=2)
    return ProfileComparison(profiles, failures)


def _compute(model: Model) -> tuple[Profile, list[OverlandWarning]]:
    solver = solver_of(model)
    course = lay_out(model, solver)
    water = solver.water_surface(course)
    parts = [_columns(solver, *own) for own in zip(course, water.x, water.depth, strict=True)]
    for upper, lower in zip(parts[-2::-1], parts[:0:-1], strict=True):
        upper["bed"] += lower["bed"][0] - upper["bed"][-1]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    columns["x"] = _kept_apart(columns["x"])
    doubts = warnings_on(solver, course, water)
    found = Profile(
        model=model, **columns, controls=tuple(water.controls), warnings=tuple(map(str, doubts))
    )
    return found, doubts


def _columns(solver: Solver, stretch: Stretch, x: Array, depth: Array) -> dict[str, Array]:
    station = stretch.station(x, depth)
    faulty = ~np.isfinite(np.array(station)).all(axis=0) | (depth < 0)
    if faulty.any():
        reason = f"'{solver.name}' and the friction law give no finite flow. Check them both."
        raise stretch.no_solution(x[faulty.argmax()], reason)
    names = ("depth", "discharge", "froude", "friction_slope")
    return {
        "x": stretch.start + x,
        **{name: getattr(station, name) for name in names},
        "velocity": station.discharge / np.where(depth > 0, station.area, 1.0),
        "bed": stretch.bed(x),
        "critical_depth": stretch.critical_depth(x),
        "normal_depth": stretch.normal_depth(x),
        "surface": np.full(len(x), stretch.name, dtype=object),
    }


def _kept_apart(x: Array) -> Array:
    """Strictly rising, as interpolation and netCDF need, with the ends where they were."""
    hairs = _HAIR * x[-1] * np.arange(len(x))
    slack = np.minimum(np.maximum.accumulate(x - hairs), x[-1] - hairs[-1])
    return np.where(slack == x - hairs, x, slack + hairs)
