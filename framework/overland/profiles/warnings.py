"""What a user should be told about a profile."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from overland.base.errors import DataWarning, OverlandWarning, RangeWarning
from overland.core.friction import bound_crossed
from overland.core.hydraulics.stretch import Stretch
from overland.core.solver import ProfileSolver, WaterSurface

_CLOSE_ENOUGH = 0.01
_TRIVIAL = 0.05  # of the flow
_LEAST_DROP = 1e-3  # m


def warnings_on(
    solver: ProfileSolver, course: Sequence[Stretch], water: WaterSurface
) -> list[OverlandWarning]:
    found = [
        (DataWarning, [*_on_unused_depths(solver, course, water), *_on_surveys(course)]),
        (RangeWarning, [*water.cautions, *_on_full(course, water), *_on_ranges(course, water)]),
    ]
    return [kind(sentence) for kind, sentences in found for sentence in sentences]


def _on_unused_depths(
    solver: ProfileSolver, course: Sequence[Stretch], water: WaterSurface
) -> Iterator[str]:
    kinds = {control.kind for control in water.controls}
    for side, end, given in (
        ("upstream", 0, solver.upstream_depth),
        ("downstream", -1, solver.downstream_depth),
    ):
        if given is None or f"{side} depth" in kinds:
            continue
        stretch, found = course[end], float(water.depth[end][end])
        x = stretch.x[[end]]
        depth = float(stretch.normal_depth(x)[0]) if isinstance(given, str) else given
        if math.isclose(depth, found, rel_tol=_CLOSE_ENOUGH):
            continue
        is_deep = depth > stretch.critical_depth(x)[0]
        if not kinds:
            reason = f"'{solver.name}' found the profile without it"
        elif side == "upstream":
            reason = "the water below drowns it"
            reason = "it is subcritical, and so set from below" if is_deep else reason
        else:
            reason = "supercritical flow sweeps the jump out"
            reason = reason if is_deep else "it is below critical depth, and holds nothing back"
        yield (
            f"The {side}_depth of {depth:.4g} m is no control, since {reason}. "
            f"The depth there is {found:.4g} m. Check the value, or remove it."
        )


def _on_surveys(course: Sequence[Stretch]) -> Iterator[str]:
    for upper, lower in itertools.pairwise(course):
        if upper.hydraulics.surface.bed is None or lower.hydraulics.surface.bed is None:
            continue
        drop = upper.bed(upper.x)[-1] - lower.bed(lower.x)[0]
        if abs(drop) > _LEAST_DROP:
            yield (
                f"The surveys of '{upper.name}' and '{lower.name}' differ by {abs(drop):.3g} m "
                "where they meet, and were joined with no step. Survey a drop as a steep reach."
            )


def _on_full(course: Sequence[Stretch], water: WaterSurface) -> Iterator[str]:
    for stretch, x, depth in zip(course, water.x, water.depth, strict=True):
        surface = stretch.hydraulics.surface
        if len(full := x[depth > surface.full_depth]):
            yield (
                f"'{stretch.name}' is full between x = {round(full[0], 3):.4g} and "
                f"{round(full[-1], 3):.4g} m. {surface.when_full}"
            )


def _on_ranges(course: Sequence[Stretch], water: WaterSurface) -> Iterator[str]:
    for stretch, x, depth in zip(course, water.x, water.depth, strict=True):
        law, discharge = stretch.hydraulics.surface.friction, stretch.discharge(x)
        wet = discharge > 0
        flow = stretch.hydraulics.flow(x[wet], discharge[wet], depth[wet])
        is_outside = np.asarray(law.outside_range(flow))
        if discharge[wet][is_outside].sum() > _TRIVIAL * discharge.sum():
            outside = x[wet][is_outside]
            yield (
                f"Flow between x = {round(outside[0], 3):.4g} and {round(outside[-1], 3):.4g} m on "
                f"'{stretch.name}' fell outside the range of '{law.name}' "
                f"({bound_crossed(law, flow)}). Compare the profile with that of another law."
            )
