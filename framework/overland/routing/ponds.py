"""Routes a network that has ponds, under any solver.

The network is cut at each pond. The solver routes the parts, each of which ends in a free outlet.
A pond takes their outflows, and its own becomes an inflow of the surface below.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from overland.base.physics import Array
from overland.core.hydraulics.reach import ENTRY, NO_FLOW, Reach
from overland.core.solver import Router, Samples
from overland.core.storage import Storage
from overland.model.network import receiver_of
from overland.routing import handover, level_pool
from overland.routing.ground import grounds_of
from overland.routing.level_pool import END, MEAN_OUTFLOW, SOAKED, VOLUME
from overland.series.steps import Steps

_ENTRIES_A_CALL = 4096
_FILM = 1e-9  # of the first row's volume; the bed is wholly dry only with no water at all
_SPILL = 1e-6, 1e3  # above the brim, this share of the volume passes this flood (m³/s)
_OUTFLOW_TOLERANCE = 0.004
_OUTFLOW, _INFLOW = ENTRY["outflow"], ENTRY["inflow"]


class WithPonds:
    """A Router made of ponds, and of a solver's routers for the parts between them."""

    def __init__(
        self, reaches: Sequence[Reach], router_for: Callable[[Sequence[Reach]], Router]
    ) -> None:
        self._reaches = reaches
        self._parts: list[tuple[list[int], Router]] = []
        for places in _cut_at_ponds(reaches):
            part = [reaches[place] for place in places]
            if part[-1] is not reaches[-1] and not part[-1].surface.stores:
                part[-1].handover = handover.new_list()
            self._parts.append(
                (places, _Pond(*part) if part[0].surface.stores else router_for(part))
            )

    def advance(self, start: float, end: float, samples: Samples) -> None:
        into: dict[str | None, list[Steps]] = {}
        along: dict[str | None, list[Steps]] = {}
        for places, router in self._parts:
            part = [self._reaches[place] for place in places]
            outlet, own = part[-1], _part_of(samples, places)
            fed = [reach for reach in part if reach.name in into or reach.name in along]
            given = [(reach.inflow, reach.lateral_inflow, reach.entries[_INFLOW]) for reach in fed]
            for reach in fed:
                reach.inflow = _sum([reach.inflow, *into.get(reach.name, ())], start, end)
                reach.lateral_inflow = _sum(
                    [reach.lateral_inflow, *along.get(reach.name, ())], start, end
                )
            if outlet.handover is not None:
                handover.begin(outlet.handover, end - start)
            before = outlet.entries[_OUTFLOW]
            try:
                router.advance(start, end, own)
            finally:
                # Only a surface's own inflow is new water to the balance.
                for reach, (inflow, lateral, booked) in zip(fed, given, strict=True):
                    reach.inflow, reach.lateral_inflow = inflow, lateral
                    reach.entries[_INFLOW] = booked
            for reach in [*fed, *(part if isinstance(router, _Pond) and not fed else ())]:
                own_inflow = _sum([reach.inflow, reach.lateral_inflow], start, end)
                reach.entries[_INFLOW] += own_inflow.rates @ np.diff(own_inflow.times, append=end)
            if len(samples.times):
                samples.discharge[places] = own.discharge

            outflow = router.outflow if isinstance(router, _Pond) else NO_FLOW
            if outlet.handover is not None:
                volume = outlet.entries[_OUTFLOW] - before
                outflow = handover.listed_outflow(outlet.handover, start, end, volume)
            into.setdefault(outlet.surface.to, []).append(outflow)
            along.setdefault(outlet.surface.along, []).append(outflow)


def _cut_at_ponds(reaches: Sequence[Reach]) -> list[list[int]]:
    """The places of each part's reaches. A pond is a part, and comes after those that feed it."""
    by_name = {reach.name: reach for reach in reaches}
    part_of: dict[str, list[int]] = {}
    parts: list[list[int]] = []
    for place, reach in reversed(list(enumerate(reaches))):
        below = receiver_of(reach.surface)
        if below is None or reach.surface.stores or by_name[below].surface.stores:
            parts.append(part_of.setdefault(reach.name, []))
        else:
            part_of[reach.name] = part_of[below]
        part_of[reach.name].append(place)
    return [places[::-1] for places in reversed(parts)]


def _part_of(samples: Samples, places: list[int]) -> Samples:
    if not len(samples.times):
        return samples

    def chosen(arrays: Sequence[Array] | None) -> list[Array] | None:
        return [arrays[place] for place in places] if arrays else None

    part = Samples(samples.times, samples.discharge[places], chosen(samples.area))
    part.cell_discharge, part.soaked = chosen(samples.cell_discharge), chosen(samples.soaked)
    return part


def _changes(parts: Sequence[Steps], start: float, end: float) -> Array:
    """`start`, and each later time before `end` at which one of some rates changes."""
    within = (own[own.searchsorted(start, "right") : own.searchsorted(end)] for own, _ in parts)
    return np.unique(np.concatenate([[start], *within]))


def _sum(parts: Sequence[Steps], start: float, end: float) -> Steps:
    times = _changes(parts, start, end)
    return Steps(times, np.sum([part.at(times) for part in parts], axis=0))


class _Pond:
    """The Router of one pond."""

    def __init__(self, reach: Reach) -> None:
        pond = reach.surface
        assert isinstance(pond, Storage)
        _, volume, area, discharge = pond.levels
        rows = [0, *range(len(volume)), -1]
        self._pool = level_pool.Pool(volume[rows], area[rows], discharge[rows], pond.seepage)
        self._pool.volume[1], self._pool.area[0] = _FILM * volume[1], 0.0
        self._pool.volume[-1] *= 1 + _SPILL[0]
        self._pool.discharge[-1] += _SPILL[1]
        self._reach, self._ground = reach, grounds_of([reach])
        self.outflow = NO_FLOW

    def advance(self, start: float, end: float, samples: Samples) -> None:
        reach, length = self._reach, self._reach.surface.length
        assert reach.discharge is not None
        first_outflow = reach.ledger["discharge"].item()
        history = self._history(start, end)
        times, volumes = history[:, END], history[:, VOLUME]
        self.outflow = _in_few_steps(times, history[1:, MEAN_OUTFLOW])
        reach.area[:], reach.soaked[:] = history[-1, [VOLUME, SOAKED]] / length
        reach.discharge[:] = reach.ledger["discharge"]
        reach.extremes[0] = max(reach.extremes.item(0), volumes.max() / length)
        if not len(samples.times):
            return
        sampled = np.interp(samples.times, times, volumes)
        discharge = np.interp(sampled, self._pool.volume[:-1], self._pool.discharge[:-1])
        spills = sampled > self._pool.volume[-2]  # the volume then hardly tells the discharge
        passing = np.append(first_outflow, history[1:, MEAN_OUTFLOW])
        discharge[spills] = passing[times.searchsorted(samples.times[spills])]
        samples.discharge[0] = discharge
        soaked = np.interp(samples.times, times, history[:, SOAKED])
        for arrays, values in (
            (samples.area, sampled / length),
            (samples.cell_discharge, discharge),
            (samples.soaked, soaked / length),
        ):
            if arrays:
                arrays[0][:, 0] = values

    def _history(self, start: float, end: float) -> Array:
        """Route the pond. The first entry is its state at `start`."""
        reach = self._reach
        forcing = reach.rain, reach.inflow, reach.lateral_inflow
        times = _changes(forcing, start, end)
        supply = level_pool.Supply(np.append(times, end), *(own.at(times) for own in forcing))
        first: Any = start, reach.area @ reach.lengths, 0.0, reach.ledger["infiltration"].item()
        parts = [np.array([first])]
        while (latest := parts[-1][-1])[END] < end:
            history = np.empty((_ENTRIES_A_CALL, 4))
            written = level_pool.route_pool(
                self._ground[0], self._pool, supply, history, latest[END], latest[VOLUME]
            )
            parts.append(history[:written])
        return np.concatenate(parts)


def _in_few_steps(times: Array, rates: Array) -> Steps:
    """The same volume, with like rates joined, since each change ends a step of the solver."""
    spans = np.diff(times)
    times, rates, spans = times[:-1][spans > 0], rates[spans > 0], spans[spans > 0]
    bands = np.arcsinh(rates / (0.1 * rates.max() or 1.0)) // _OUTFLOW_TOLERANCE + (rates > 0)
    firsts = np.flatnonzero(np.diff(bands, prepend=-1))
    means = np.add.reduceat(rates * spans, firsts) / np.add.reduceat(spans, firsts)
    return Steps(times[firsts], means)
