"""Routes a network: each surface for the whole span, and then the one that it drains into."""

import itertools
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from overland import limits
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.hydraulics.rating import Rating
from overland.core.hydraulics.reach import Reach
from overland.core.solver import Samples
from overland.model.network import receiver_of
from overland.routing.ground import grounds_of
from overland.routing.kinematic.arrays import (
    Cells,
    Donors,
    Forcing,
    Report,
    Scheme,
    Tables,
    Work,
)
from overland.routing.kinematic.branches import in_drainage_order
from overland.routing.kinematic.time_loop import route

# The kernel comes back to Python after so many steps, which is when Ctrl-C is heard.
_STEPS_A_CALL = 512
# The pace of a run is judged over so many steps, since those of a rise from dry are far shorter.
_STEPS_A_SPELL = 128 * _STEPS_A_CALL
_NOTHING, _NO_TABLE, _NO_FLAGS = np.empty(0), np.empty((0, 0)), np.empty(0, dtype=np.uint8)
_NO_DONORS = Donors(np.empty((0, 4)), np.empty((0, 2), dtype=np.int64))
_NO_REPORT = Report(_NOTHING, _NOTHING, _NO_TABLE, _NO_TABLE)


class Cascade:
    """A Router for any Scheme."""

    def __init__(
        self, reaches: Sequence[Reach], scheme: Scheme, parameters: tuple[float, ...]
    ) -> None:
        self._scheme, self._parameters = scheme, parameters
        self._routers = [
            _ReachRouter(reach, ground, scheme)
            for reach, ground in zip(reaches, grounds_of(reaches), strict=True)
        ]
        places: dict[str | None, int] = {reach.name: place for place, reach in enumerate(reaches)}
        self._receivers = [places.get(receiver_of(reach.surface), -1) for reach in reaches]
        for place, receiver in enumerate(self._receivers):
            if receiver >= 0:
                below = self._routers[receiver]
                (below.beside if reaches[place].surface.to is None else below.above).append(place)
        self._work: dict[tuple[int, int], Work] = {}
        """By thread and number of cells."""

    def advance(self, start: float, end: float, samples: Samples) -> None:
        outflows: dict[int, list[Array]] = {}
        can_lose = any(_can_lose_water(router.reach) for router in self._routers)

        def route_reach(place: int, thread: int) -> None:
            router, report = self._routers[place], _NO_REPORT
            if len(samples.times):
                area = samples.area[place] if samples.area else _NO_TABLE
                soaked = samples.soaked[place] if samples.soaked else _NO_TABLE
                report = Report(samples.times, samples.discharge[place], area, soaked)
            reach = router.reach
            donors = _donors(outflows, router.above), _donors(outflows, router.beside)
            forcing = Forcing(*reach.rain, *reach.inflow, *reach.lateral_inflow, *donors)
            work = self._work_for(thread, len(reach.x))
            outflows[place] = router.route(start, end, forcing, report, work, can_lose)

        in_drainage_order(self._receivers, route_reach)

    def _work_for(self, thread: int, cells: int) -> Work:
        if (thread, cells) not in self._work:
            columns = cells + self._scheme.ghosts
            self._work[thread, cells] = Work.for_cells(columns, _STEPS_A_CALL, self._parameters)
        return self._work[thread, cells]


class _ReachRouter:
    """One reach, with its arrays packed for the kernel."""

    def __init__(self, reach: Reach, ground: Any, scheme: Scheme) -> None:
        self.reach, self.ground, self.scheme = reach, ground, scheme
        self.above: list[int] = []
        self.beside: list[int] = []
        """The places of the reaches that drain into its top, and along it."""
        surface = reach.surface
        self.is_outlet = surface.to is None and surface.along is None
        self.cells = Cells(
            reach.area,
            reach.memory,
            length=float(surface.length),
            first_length=float(reach.lengths[0]),
            dx=float(reach.x[1] - reach.x[0]),
        )
        self.on_nodes: Literal[True] | None = True if reach.x[0] == 0 else None
        if reach.area[-1] > 0 and not reach.memory.any():  # a wet start goes on beyond the outlet
            beyond = np.arange(1, scheme.ghosts + 1)
            reach.memory[: scheme.ghosts] = (reach.area[-1] - reach.area[-2]) * beyond
        self._pack(reach.rating)

    def _pack(self, rating: Rating) -> None:
        self.rating = rating
        seeps = self.reach.soil is not None
        self.tables = Tables(
            velocity=rating.velocity.ravel(),
            celerity_bound=rating.celerity_bound,
            seepage_width=rating.seepage_width if seeps else _NO_TABLE,
            depth_per_area=rating.depth_per_area if seeps else _NO_TABLE,
            flags=_NO_FLAGS if rating.flags is None else rating.flags.ravel(),
            scale=rating.scale,
            row=rating.row,
            first_octave=rating.first_octave,
        )

    def route(
        self, time: float, end: float, forcing: Forcing, report: Report, work: Work, can_lose: bool
    ) -> list[Array]:
        if self.reach.rating is not self.rating:
            self._pack(self.reach.rating)
        outflow, steps, began = [], 0, time
        while time < end:
            time, pieces, within_tables = route(
                self.scheme,
                self.cells,
                self.tables,
                self.ground,
                can_lose or None,
                self.on_nodes,
                forcing,
                report,
                work,
                time,
                end,
            )
            steps += _STEPS_A_CALL
            if not within_tables:
                raise self._fault(
                    f"at {time:g} s the flow is deeper than any real one, or not a number. Check "
                    "the units of its width, rain and inflow, and its friction and infiltration."
                )
            if steps % _STEPS_A_SPELL == 0:
                self._require_pace(steps, time - began, end - time)
                began = time
            if pieces and not self.is_outlet:
                outflow.append(work.outflow[:pieces].copy())
        return outflow

    def _require_pace(self, steps: int, last_spell: float, time_left: float) -> None:
        if time_left * _STEPS_A_SPELL > last_spell * (limits.STEPS_ON_A_SURFACE_A_DAY - steps):
            raise self._fault(
                f"would need over {limits.STEPS_ON_A_SURFACE_A_DAY:,} steps in a day, which is "
                "the limit. Check its length and friction, or lower solver.cells."
            )

    def _fault(self, message: str) -> InputError:
        return InputError(message, key=f"surfaces.{self.reach.name}")


def _can_lose_water(reach: Reach) -> bool:
    """As `takes_water`, which only a kernel can call, and so too late to choose the kernel."""
    losses = reach.soil or reach.leakage or reach.surface.depression_storage
    return bool(losses or reach.evaporating[0])


def _donors(outflows: dict[int, list[Array]], places: list[int]) -> Donors:
    """Takes the outflows of some reaches, each a list of arrays of pieces."""
    if not places or not (flowing := list(filter(None, map(outflows.pop, places)))):
        return _NO_DONORS
    bounds = [0, *itertools.accumulate(sum(map(len, parts)) for parts in flowing)]
    pieces = np.concatenate([part for parts in flowing for part in parts])
    return Donors(pieces, np.array(list(itertools.pairwise(bounds)), dtype=np.int64))
