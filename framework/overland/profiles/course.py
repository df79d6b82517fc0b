"""Picks the surfaces that a profile follows, and lays out their stations."""

from collections.abc import Mapping

import numpy as np

from overland.base.errors import InputError, suggest
from overland.base.physics import Array
from overland.core.hydraulics.normal_flow import Hydraulics
from overland.core.hydraulics.stretch import Stretch
from overland.core.solver import ProfileSolver
from overland.core.surface import Surface
from overland.model.model import Model
from overland.profiles.supply import Supply, supplies

_DEFAULT_STEPS = 200
_MOST_STEPS = 100_000
_TRICKLE = 1e-15  # m³/s, which would run thinner than a molecule
_SAME_PLACE = 1e-9  # of the length


def lay_out(model: Model, solver: ProfileSolver) -> list[Stretch]:
    """The stretches of a profile, from the top down."""
    supplied = supplies(model)
    names = _path_from(model, solver.top_surface or _head_of_main_stem(model, supplied))
    _require_flow(names, supplied)
    length = sum(model.surfaces[name].length for name in names)
    gauges = np.empty(0) if solver.measured is None else solver.measured.x
    if gauges.max(initial=0) > length * (1 + _SAME_PLACE):
        raise InputError(
            f"has a depth at x = {gauges[-1]:g} m, but the profile ends at {length:g} m. "
            "Measure x from the top, or correct the length.",
            key="profile.measured",
        )
    if solver.step is not None and length > _MOST_STEPS * solver.step:
        raise InputError(
            f"would cut {length:g} m into more than {_MOST_STEPS:,} steps. Lengthen it or leave "
            "it out: steps shorten by themselves where they must.",
            key="profile.step",
        )
    course, start = [], 0.0
    for name in names:
        surface, supply = model.surfaces[name], supplied[name]
        viscosity = model.settings.kinematic_viscosity
        course.append(
            Stretch(
                name=name,
                hydraulics=Hydraulics(surface, viscosity=viscosity, rain=supply.rain),
                start=start,
                x=_stations(surface, gauges - start, solver.step),
                discharge=supply.discharge,
            )
        )
        start += surface.length
    return course


def _head_of_main_stem(model: Model, supplied: Mapping[str, Supply]) -> str:
    """Climb from the outlet, at each confluence taking the branch that brings the most water."""
    greatest: dict[str | None, str] = {}
    for name in sorted(model.surfaces, key=lambda name: (-supplied[name].outflow, name)):
        if supplied[name].outflow > _TRICKLE:
            greatest.setdefault(model.surfaces[name].to, name)
    head = model.outlet
    while head in greatest:
        head = greatest[head]
    return head


def _path_from(model: Model, head: str) -> list[str]:
    if head not in model.surfaces:
        raise InputError(
            f"no surface is named '{head}'. {suggest(head, model.surfaces)}",
            key="profile.top_surface",
        )
    names = [head]
    while (below := model.surfaces[names[-1]].to) is not None:
        names.append(below)
    return names


def _require_flow(names: list[str], supplied: Mapping[str, Supply]) -> None:
    for name in names:
        if (dry_from := supplied[name].dry_from) is not None:
            raise InputError(
                f"the soil has taken all the water by about x = {dry_from:.3g} m, so no flow "
                "crosses the surface. Add water, lessen the loss, or shorten the surface.",
                key=f"surfaces.{name}.infiltration",
            )
    if supplied[names[-1]].outflow <= _TRICKLE:
        raise InputError(
            "no water flows on it, so it has no profile. Give it an inflow, or a [rain] rate "
            "and some width for the rain to fall on.",
            key=f"surfaces.{names[-1]}",
        )


def _stations(surface: Surface, gauges: Array, step: float | None) -> Array:
    """The ends, the breaks of the bed and the gauges, with even steps between them."""
    length, marks = surface.length, [gauges]
    if surface.bed is not None:
        marks.append(surface.bed.x)
    if np.shape(surface.slope or 0)[1:] == (2,):
        marks.append(np.array(surface.slope)[:, 0] * length)
    inner, margin = np.sort(np.concatenate(marks)), _SAME_PLACE * length
    inner = inner[(inner > margin) & (inner < length - margin)]
    fixed = np.concatenate(([0.0], inner[np.diff(inner, prepend=0.0) > margin], [length]))
    counts = np.ceil(np.diff(fixed) / (step or length / _DEFAULT_STEPS) * (1 - _SAME_PLACE))
    places = np.append(0, counts.cumsum())
    return np.asarray(np.interp(np.arange(places[-1] + 1), places, fixed))
