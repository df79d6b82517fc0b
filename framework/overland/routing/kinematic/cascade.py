"""Routes a network: each surface for the whole span, and then the one that it drains into."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from overland import limits
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.hydraulics.rating import Rating
from overland.core.hydraulics.reach import Reach
from overland.core.solver import Samples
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
from overland.routing.kinematic.time_loop import route

# The kernel comes back to Python after so many steps, which is when Ctrl-C is heard.
_STEPS_A_CALL = 512
_NOTHING, _NO_TABLE, _NO_FLAGS = np.empty(0), np.empty((0, 0)), np.empty(0, dtype=np.uint8)
_NO_DONORS = Donors(np.empty((0, 4)), np.empty((0, 2), dtype=np.int64))
_NO_REPORT = Report(_NOTHING, _NOTHING, _NO_TABLE, _NO_TABLE)


class Cascade:
    """A Router for any Scheme."""

    def __init__(
        self, reaches: Sequence[Reach], scheme: Scheme, parameters: tuple[float, ...]
    ) -> None:
        counts = {len(reach.x) for reach in reaches}
        work = {
            count: Work.for_cells(count + scheme.ghosts, _STEPS_A_CALL, parameters)
            for count in counts
        }
        self._routers = [
            _ReachRouter(reach, ground, scheme, work[len(reach.x)])
            for reach, ground in zip(reaches, grounds_of(reaches), strict=True)
        ]

    def advance(self, start: float, end: float, samples: Samples) -> None:
        into: dict[str | None, list[Array]] = {}
        along: dict[str | None, list[Array]] = {}
        for index, router in enumerate(self._routers):
            reach, report = router.reach, _NO_REPORT
            if len(samples.times):
                area = samples.area[index] if samples.area else _NO_TABLE
                soaked = samples.soaked[index] if samples.soaked else _NO_TABLE
                report = Report(samples.times, samples.discharge[index], area, soaked)
            above, beside = _donors(into.pop(reach.name, ())), _donors(along.pop(reach.name, ()))
            outflow = router.route(
                start,
                end,
                Forcing(*reach.rain, *reach.inflow, *reach.lateral_inflow, above, beside),
                report,
            )
            if outflow and reach.surface.to is not None:
                into.setdefault(reach.surface.to, []).append(np.concatenate(outflow))
            elif outflow:
                along.setdefault(reach.surface.along, []).append(np.concatenate(outflow))


class _ReachRouter:
    """One reach, with its arrays packed for the kernel."""

    def __init__(self, reach: Reach, ground: Any, scheme: Scheme, work: Work) -> None:
        self.reach, self.ground, self.scheme, self.work = reach, ground, scheme, work
        surface = reach.surface
        self.is_outlet = surface.to is None and surface.along is None
        self.cells = Cells(
            reach.area,
            reach.memory,
            length=float(surface.length),
            first_length=float(reach.lengths[0]),
            dx=float(reach.x[1] - reach.x[0]),
            first_is_boundary=bool(reach.x[0] == 0),
        )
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

    def route(self, time: float, end: float, forcing: Forcing, report: Report) -> list[Array]:
        if self.reach.rating is not self.rating:
            self._pack(self.reach.rating)
        outflow, steps_left = [], limits.STEPS_ON_A_SURFACE_A_DAY
        while time < end:
            began = time
            time, pieces, within_tables = route(
                self.scheme,
                self.cells,
                self.tables,
                self.ground,
                forcing,
                report,
                self.work,
                time,
                end,
            )
            steps_left -= _STEPS_A_CALL
            if not within_tables:
                raise self._fault(
                    f"at {time:g} s the flow is deeper than any real one, or not a number. Check "
                    "the units of its width, rain and inflow, and its friction and infiltration."
                )
            if (end - time) * _STEPS_A_CALL > (time - began) * steps_left:
                raise self._fault(
                    f"would need over {limits.STEPS_ON_A_SURFACE_A_DAY:,} steps in a day, which is "
                    "the limit. Check its length and friction, or lower solver.cells."
                )
            if pieces and not self.is_outlet:
                outflow.append(self.work.outflow[:pieces].copy())
        return outflow

    def _fault(self, message: str) -> InputError:
        return InputError(message, key=f"surfaces.{self.reach.name}")


def _donors(outflows: Sequence[Array]) -> Donors:
    if not outflows:
        return _NO_DONORS
    bounds = np.cumsum([0, *map(len, outflows)], dtype=np.int64)
    return Donors(np.concatenate(outflows), np.column_stack((bounds[:-1], bounds[1:])))
