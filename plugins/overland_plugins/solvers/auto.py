"""A solver that chooses another."""

from collections.abc import Callable, Mapping, Sequence

import attrs
import numpy as np

from overland import (
    GRAVITY,
    Grid,
    InputError,
    KinematicNumbers,
    Reach,
    Router,
    RoutingSolver,
    Solver,
    Surface,
    Tailwater,
    kinematic_numbers,
    limits,
    parameter,
)
from overland_plugins.solvers.finite_volume import FiniteVolume
from overland_plugins.solvers.momentum.waves import DiffusionWave, DynamicWave, downstream_depth

# For about 1%: the kinematic error is up to 1 / min(k, k F²), and the diffusion wave's 0.8 / k.
_FOR_KINEMATIC, _FOR_DIFFUSION, _MOST_BACKED_UP = 100, 200, 0.005
_FULL_SHARE = 0.1  # a surface that holds less of the water counts for less


@attrs.frozen(kw_only=True)
class Auto(RoutingSolver):
    """Takes the simplest of `finite-volume`, `diffusion` and `dynamic` that is good to about 1%.

    It judges by a trial run of the kinematic wave. The result says which it took, and why.
    """

    name = "auto"
    source = "Woolhiser and Liggett (1967); Morris and Woolhiser (1980)"
    uses_rating = False

    cells: int | None = parameter(
        default=None,
        ge=4,
        le=limits.CELLS_ON_A_SURFACE,
        doc="Cells on each surface. By default, as many as the chosen solver takes.",
    )
    downstream_depth: float | str | Tailwater | None = downstream_depth()

    def require_suitable(self, surface: Surface) -> None:
        if self._has_tailwater or not surface.falls:
            self._as(DynamicWave).require_suitable(surface)

    def grid(self, surface: Surface, *, fed: bool) -> Grid:
        return self._as(DynamicWave).grid(surface, fed=fed)

    def router(self, reaches: Sequence[Reach]) -> Router:
        return self._as(DynamicWave).router(reaches)

    def choose(
        self, surfaces: Mapping[str, Surface], trial: Callable[[Solver], Sequence[Reach] | None]
    ) -> tuple[Solver, str]:
        routed = {name: surface for name, surface in surfaces.items() if not surface.stores}
        kinematic, dynamic = FiniteVolume(cells=self.cells), self._as(DynamicWave)
        if self._has_tailwater:
            return dynamic, "A kinematic wave cannot feel the downstream_depth."
        for name, surface in routed.items():
            if not surface.falls:
                return dynamic, f"The bed of '{name}' is level or adverse in places."
        for name, surface in routed.items():
            try:
                dynamic.require_suitable(surface)
            except InputError:
                return kinematic, f"Only a kinematic wave can route '{name}'."
        reaches = trial(kinematic)
        if not (reaches and any(map(_was_supplied, reaches))):
            return dynamic, "The model has no storm of its own to judge a simpler solver by."
        return self._by_numbers(reaches, kinematic)

    def _by_numbers(self, reaches: Sequence[Reach], kinematic: Solver) -> tuple[Solver, str]:
        numbers = kinematic_numbers(reaches)
        if not numbers:
            return kinematic, "No water runs off."
        worst = min(numbers, key=lambda own: _weighed(own.least, own))
        backed_up, feeder = _backwater(reaches, numbers, inertia=False)
        with_inertia, held_back = _backwater(reaches, numbers, inertia=True)
        if with_inertia - backed_up > _MOST_BACKED_UP:
            why = f"Water ponds on '{held_back}' to enter the surface below at critical depth."
            return self._as(DynamicWave), why
        if _weighed(worst.least, worst) < _FOR_KINEMATIC:
            why = f"min(k, k F²) is {worst.least:.3g} on '{worst.name}', below {_FOR_KINEMATIC}"
        elif backed_up > _MOST_BACKED_UP:
            why = f"Water backs up onto '{feeder}'"
        else:
            return kinematic, f"min(k, k F²) is at least {_FOR_KINEMATIC} on each main surface."

        inertial = [own for own in numbers if _weighed(own.k, own) < _FOR_DIFFUSION]
        if not inertial:
            return self._as(DiffusionWave), f"{why}, but k is at least {_FOR_DIFFUSION}."
        if all(own.vedernikov > 1 for own in inertial):
            return self._as(
                DiffusionWave
            ), f"{why}, and roll waves can grow on '{inertial[0].name}'."
        worst = min(inertial, key=lambda own: _weighed(own.k, own))
        why += f", and k is {worst.k:.3g} on '{worst.name}', below {_FOR_DIFFUSION}."
        return self._as(DynamicWave), why

    @property
    def _has_tailwater(self) -> bool:
        return self.downstream_depth is not None

    def _as(self, kind: type[RoutingSolver]) -> RoutingSolver:
        return kind.from_keys({key: own for key, own in self.all_keys().items() if own is not None})


def _was_supplied(reach: Reach) -> bool:
    return any(reach.ledger[entry].item() for entry in ("rain", "inflow", "initial"))


def _weighed(number: float, own: KinematicNumbers) -> float:
    return number * max(_FULL_SHARE / max(own.share, 1e-30), 1.0)


def _backwater(
    reaches: Sequence[Reach], numbers: Sequence[KinematicNumbers], *, inertia: bool
) -> tuple[float, str]:
    """The share of the water that deeper receivers would pond on their feeders, and the worst."""
    by_name, depths = {r.name: r for r in reaches}, {own.name: own.depth for own in numbers}
    wedges = {"": 0.0}
    for reach in reaches:
        surface, receiver = reach.surface, by_name.get(reach.surface.to or "")
        if receiver is None or surface.stores or receiver.surface.stores:
            continue
        flow = receiver.flow(receiver.extremes[0])
        entry = flow.depth[0]
        if inertia:  # water enters no faster than critical, here taken as in a rectangle
            entry = max(entry, (flow.unit_discharge[0] ** 2 / GRAVITY) ** (1 / 3))
        ends = np.array([depths.get(reach.name, 0.0), entry])
        if ends[1] > ends[0]:
            reach_of_pool = np.ptp(ends) / np.min(surface.slope_at(reach.x[-1:]))
            added = np.ptp(surface.section(reach.x[-1:], ends, np.ones(2)).area)
            wedges[reach.name] = float(added * min(reach_of_pool / 2, surface.length))
    held = sum(reach.extremes[0] @ reach.lengths for reach in reaches if not reach.surface.stores)
    return float(sum(wedges.values()) / held), max(wedges, key=wedges.__getitem__)
