"""What a run did on each surface."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from overland.base.physics import Array
from overland.core.hydraulics.cell_flow import CellFlow
from overland.core.hydraulics.normal_flow import Hydraulics
from overland.core.hydraulics.reach import ENTRY, Reach
from overland.core.storage import Storage


@attrs.frozen(eq=False, kw_only=True)
class SurfaceSummary:
    """In SI. The greatest values are over all its cells and the whole run."""

    peak_discharge: float
    time_to_peak: float
    outflow: float
    """m³, like `rain` and `infiltration`."""
    rain: float
    infiltration: float
    greatest_depth: float
    greatest_velocity: float
    greatest_shear_stress: float
    peak_stage: float | None
    """Of a pond, m above the datum of its table."""
    edges: Array = attrs.field(repr=False)
    """Of the cells, m from the top."""
    cell_depth: Array = attrs.field(repr=False)
    """The greatest in each cell, m."""
    cell_infiltration: Array = attrs.field(repr=False)
    """m³ in each cell."""


class _Remains(NamedTuple):
    """What a summary needs of a reach, without its large tables."""

    hydraulics: Hydraulics
    x: Array
    edges: Array
    extremes: Array
    soaked: Array
    entries: Array
    is_normal: bool


class SurfaceSummaries(Mapping[str, SurfaceSummary]):
    """Each is worked out when it is first asked for, since a calibration asks for none."""

    def __init__(self, reaches: Sequence[Reach]) -> None:
        self._known: dict[str, SurfaceSummary | _Remains] = {
            r.name: _Remains(
                r.hydraulics, r.x, r.edges, r.extremes, r.soaked, r.entries, r.discharge is None
            )
            for r in reaches
        }

    def __getitem__(self, name: str) -> SurfaceSummary:
        if isinstance(found := self._known[name], _Remains):
            found = self._known[name] = _summary(found)
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(self._known)

    def __len__(self) -> int:
        return len(self._known)


def _summary(reach: _Remains) -> SurfaceSummary:
    hydraulics, surface = reach.hydraulics, reach.hydraulics.surface
    ledger = dict(zip(ENTRY, reach.entries.tolist(), strict=True))
    x, (deepest, fast_area, fast_discharge) = reach.x, reach.extremes
    if reach.is_normal and ledger["peak"] > 0:  # the outlet lies beyond the middle of its cell
        end, peak = reach.edges[-1:], np.array([ledger["peak"]])
        area = np.nan_to_num(surface.section(end, hydraulics.normal_depth(end, peak), peak).area)
        area = np.minimum(area, 2 * deepest[-1]) if deepest[-1] else area
        x, fast_discharge = np.append(x, end), np.append(fast_discharge, peak * (area > 0))
        deepest, fast_area = np.append(deepest, area), np.append(fast_area, area)
    fastest = CellFlow(hydraulics, x, fast_area, fast_discharge, reach.is_normal)
    depth = CellFlow(hydraulics, x, deepest, fast_discharge, reach.is_normal).depth
    stage = None
    if isinstance(surface, Storage):
        stage = float(np.interp(deepest[0] * surface.length, *surface.levels[1::-1]))
    return SurfaceSummary(
        peak_discharge=ledger["peak"],
        time_to_peak=ledger["peak_time"],
        outflow=ledger["outflow"],
        rain=ledger["rain"],
        infiltration=ledger["infiltration"],
        greatest_depth=float(depth.max()),
        greatest_velocity=0.0 if surface.stores else float(fastest.velocity.max()),
        greatest_shear_stress=float(fastest.shear_stress.max()),
        peak_stage=stage,
        edges=reach.edges,
        cell_depth=depth[: len(reach.x)],
        cell_infiltration=reach.soaked * np.diff(reach.edges),
    )
