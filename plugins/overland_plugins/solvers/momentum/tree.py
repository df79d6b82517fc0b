"""Lays out reaches that are joined end to end as the records that the kernels work on."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from overland import Array, FrictionTable, InputError, Reach, Steps, grounds_of
from overland.compiled import kernel
from overland_plugins.solvers.momentum.pieces import Pieces, fit_pieces
from overland_plugins.solvers.momentum.records import (
    CELL,
    EDGE,
    INNER,
    NORMAL,
    REACH,
    SETTINGS,
    WALL,
    Network,
    Records,
    faces_of,
    notes_of,
)

_AREA_TOLERANCE, _SEEPAGE_TOLERANCE = 1e-4, 5e-3
_PROBES = np.array([1e-3, 0.1, 1.0, 5.0])  # m
_FREE_FALL = np.zeros(1), np.zeros(1)


class Settings(NamedTuple):
    has_inertia: bool
    tolerance: float
    upstream_depth: float
    outlet: str | None
    """"normal" or "closed", if the model's outlet is."""


class Tree:
    """Each reach comes straight after the last of those that drain into it."""

    def __init__(self, reaches: Sequence[Reach], settings: Settings) -> None:
        self.reaches = reaches
        self.donors: list[list[str]] = [[] for _ in reaches]
        """For each reach, the names of those that drain along it."""
        self._firsts = np.cumsum([0, *(len(reach.x) for reach in reaches)]).tolist()
        self._tables: list[dict[float, FrictionTable]] = [{} for _ in reaches]
        self._pointed_at: list[tuple[Any, ...]] = [(None,) * 4 for _ in reaches]
        self._tailwater: tuple[Array, Array] | None = None

        cells, records = np.zeros(self._firsts[-1] + 1, CELL), np.zeros(len(reaches), REACH)
        self.heights = [reach.surface.height_at(np.append(reach.x, 0.0)) for reach in reaches]
        """Of the bed at the centres of each reach, and then at its top, above its foot."""
        pieces = np.concatenate([*self._lay_out(cells, records)])
        self._join(cells, settings.outlet)
        scratch = np.zeros((4, max(len(reach.x) for reach in reaches)))
        own = np.zeros(1, SETTINGS)
        own["inertia"], own["tolerance"], own["upstream_depth"] = settings[:3]
        self.network = Network(cells, records, grounds_of(reaches), own, pieces, scratch)

    def refresh(self) -> None:
        """Point the records at the forcing and the friction that the reaches have now."""
        for index, reach in enumerate(self.reaches):
            now: tuple[Any, ...] = reach.rain, reach.inflow, reach.lateral_inflow, reach.hydraulics
            before, record = self._pointed_at[index], self.network.reaches[index]
            for name, steps, old in zip(("rain", "inflow", "lateral"), now, before, strict=False):
                if steps is not old:
                    point_at(record, name, steps)
            if reach.hydraulics is not before[-1]:
                self._set_friction(index)
            self._pointed_at[index] = now
        if (tailwater := self.reaches[-1].tailwater or _FREE_FALL) is not self._tailwater:
            point_at(self.network.settings[0], "tailwater", tailwater)
            self._tailwater = tailwater

    def _set_friction(self, index: int) -> None:
        reach, tables, record = (
            self.reaches[index],
            self._tables[index],
            self.network.reaches[index],
        )
        if (rain := reach.hydraulics.rain) not in tables:
            if len(tables) >= reach.ratings_kept:
                tables.popitem()
            try:
                tables[rain] = FrictionTable.shared(reach.hydraulics, reach.edges[1:])
            except InputError as error:
                raise error.under(f"surfaces.{reach.name}") from error.__cause__
        table = tables[rain]
        self.network.cells["friction_row"][slice(*self._firsts[index : index + 2])] = table.row
        record["log_factor_at"] = table.log_factor.ctypes.data
        record["log_radius_at"] = table.log_radius.ctypes.data
        record["depths"] = len(table.log_depth)
        _, record["factor_depths"], record["flows"] = table.log_factor.shape
        for name, axis in (("depth", table.log_depth), ("flow", table.log_flow)):
            record[f"least_log_{name}"], record[f"per_log_{name}"] = (
                axis[0],
                1 / (axis[1] - axis[0]),
            )

    def _lay_out(self, cells: Records, records: Records) -> list[Array]:
        """Give the records what each reach knows alone. Return the pieces that they refer to."""
        tables: list[Array] = []
        used = 0
        for index, reach in enumerate(self.reaches):
            first, count, record = self._firsts[index], len(reach.x), records[index]
            own = cells[first : first + count]
            _lay_out_cells(own, first, reach.lengths, self.heights[index])
            for names, pieces in _pieces_of(reach):
                for name, some in zip(names, (slice(count), slice(count, None)), strict=False):
                    own[f"{name}_first"] = pieces.first[some] + used
                    own[f"{name}_last"] = pieces.last[some] + used
                tables.append(pieces.table)
                used += len(pieces.table)
            record["first"], record["count"] = first, count
            record["length"] = reach.surface.length
            assert reach.discharge is not None
            record["area_at"], record["kept_at"] = (
                reach.area.ctypes.data,
                faces_of(reach).ctypes.data,
            )
            record["discharge_at"] = reach.discharge.ctypes.data
            record["notes_at"] = notes_of(reach).ctypes.data
        return tables

    def _join(self, cells: Records, outlet: str | None) -> None:
        """Say what lies beyond the last face of each reach."""
        places = {reach.name: index for index, reach in enumerate(self.reaches)}
        feeders = np.bincount([places[str(reach.surface.to)] for reach in self.reaches[:-1]] or [0])
        for index, reach in enumerate(self.reaches[:-1]):
            receiver = places[str(reach.surface.to)]
            last, below = cells[self._firsts[index + 1] - 1], cells[self._firsts[receiver]]
            drop = self.heights[receiver][-1] - self.heights[receiver][0]
            last["below"] = self._firsts[receiver]
            if feeders[receiver] == 1 and _runs_on(reach, self.reaches[receiver]):
                span = last["length"] + below["length"]
                last["face"], below["is_head"] = INNER, False
                last["per_spacing"], last["share"] = 2 / span, last["length"] / span
                last["fall"] += drop
            else:
                last["fall_beyond"] = drop
        surface, cells[-1]["length"], cells[-1]["growth"] = self.reaches[-1].surface, 1.0, 1.0
        if outlet and surface.to is None and surface.along is None:
            cells[-2]["face"] = NORMAL if outlet == "normal" else WALL


def point_at(record: Any, name: str, series: Steps | tuple[Array, Array]) -> None:
    times, values = series
    assert times.flags.c_contiguous and values.flags.c_contiguous
    record[f"{name}_times_at"], record[f"{name}_values_at"] = times.ctypes.data, values.ctypes.data
    record[f"{name}_count"] = len(times)


def _pieces_of(reach: Reach) -> Iterator[tuple[tuple[str, ...], Pieces]]:
    """The sizes that the cells need against depth, each after the fields that refer to it."""
    surface = reach.surface

    def area(x: Array, depth: Array) -> Array:
        return surface.section(x, depth, depth).area

    def seepage_width(x: Array, depth: Array) -> Array | float:
        return surface.seepage_width(x, depth, depth)

    stations = np.concatenate((reach.x, reach.edges[1:]))
    yield ("centre", "face"), fit_pieces(area, stations, _AREA_TOLERANCE, rising=True)
    if reach.soil is not None:
        for name, size in (("seepage", seepage_width), ("head", surface.seepage_head)):
            yield (name,), fit_pieces(size, reach.x, _SEEPAGE_TOLERANCE, rising=False)


@kernel
def _lay_out_cells(cells: Records, first: int, lengths: Array, heights: Array) -> None:
    """As for a reach that stands alone, with a brink at its foot."""
    count = len(cells)
    for own in range(count):
        cell, is_last = cells[own], own == count - 1
        span = lengths[own] + (0.0 if is_last else lengths[own + 1])
        cell.face, cell.below, cell.is_head = EDGE if is_last else INNER, first + own + 1, own == 0
        cell.length, cell.per_spacing, cell.share = lengths[own], 2 / span, lengths[own] / span
        cell.fall = heights[own] - (0.0 if is_last else heights[own + 1])


def _runs_on(feeder: Reach, receiver: Reach) -> bool:
    """Whether two reaches meet with the same section, so that momentum passes between them."""
    foot = feeder.surface.section(feeder.edges[-1:], _PROBES, _PROBES).area
    top = receiver.surface.section(receiver.edges[:1], _PROBES, _PROBES).area
    return bool(np.abs(foot / top - 1).max() < 1e-3) and not receiver.surface.inflow
