"""Samples the water for the sediment, without changing a single step of it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array
from overland.compiled import kernel
from overland.core.hydraulics.reach import ENTRY, NO_FLOW, Reach
from overland.core.solver import Router, Samples
from overland.series.steps import Steps

_RAIN_IN_AN_INTERVAL = 2e-4  # m
_FEWEST_IN_A_STORM, _MOST_IN_A_STORM = 100, 2000  # intervals, for the rain of one window
_AFTER_A_CHANGE = 2.0  # s, in the first interval
_GROWTH = 1.025  # from each interval to the next
VALUES_IN_A_BLOCK = 8_000_000


class Block(NamedTuple):
    """The water of all reaches over part of a window."""

    samples: Samples
    rows: NDArray[np.int64]
    """Which of the samples are for the sediment. The first is the start of the block."""
    intercepted: list[float]
    """m³ that each canopy held then."""


def sample_times(reaches: Sequence[Reach], start: float, end: float) -> Array:
    """From start to end: each change of rain or inflow, and more, closest just after one."""
    rains = list({id(reach.rain): reach.rain for reach in reaches}.values())
    inflows = [own for r in reaches for own in (r.inflow, r.lateral_inflow) if own is not NO_FLOW]
    within = (_changes(steps, start, end) for steps in (*rains, *inflows))
    breaks = np.unique(np.concatenate(([start, end], *within)))
    heaviest, jump, first = np.zeros((3, len(breaks) - 1))
    for steps in rains:
        rates = steps.at(breaks[:-1])
        heaviest = np.maximum(heaviest, rates)
        jump = np.maximum(jump, np.abs(rates - np.append(0.0, rates[:-1])))
    total = float(heaviest @ (breaks[1:] - breaks[:-1]))
    depth = min(_RAIN_IN_AN_INTERVAL, total / _FEWEST_IN_A_STORM) or _RAIN_IN_AN_INTERVAL
    depth = max(depth, total / _MOST_IN_A_STORM)
    longest = np.maximum(depth / (heaviest + 1e-300), _AFTER_A_CHANGE / 2)
    first = np.maximum(depth / (2 * jump + 1e-300), _AFTER_A_CHANGE / 2)
    for steps in inflows:
        rates = steps.at(breaks[:-1])
        change = np.abs(rates - np.append(0.0, rates[:-1])) / (rates.max() or 1.0)
        first = np.minimum(first, _AFTER_A_CHANGE / (change + 1e-300))
    if any(reach.area.any() for reach in reaches):  # nothing tells how fast that is changing
        first[0] = min(first[0], _AFTER_A_CHANGE)
    times = np.empty(_lay_out(breaks, first, longest, np.empty(0)))
    _lay_out(breaks, first, longest, times)
    return times


def _changes(steps: Steps, start: float, end: float) -> Array:
    return steps.times[slice(*steps.times.searchsorted((start, end)))]


@kernel
def _lay_out(breaks: Array, first: Array, longest: Array, times: Array) -> int:
    """Fill in as many `times` as there is room for, and return how many there are."""
    count, interval = 0, first[0]
    for span in range(len(first)):
        time, end = breaks[span], breaks[span + 1]
        interval = min(interval, first[span])
        while time < end:
            if count < len(times):
                times[count] = time
            count += 1
            interval = min(interval, longest[span])
            step = interval if end - time > 1.5 * interval else end - time
            time = end if step == end - time else time + step
            interval += (_GROWTH - 1) * step
    if count < len(times):
        times[count] = breaks[-1]
    return count + 1


def blocks(
    router: Router, reaches: Sequence[Reach], times: Array, asked: Samples, reports_freely: bool
) -> Iterator[Block]:
    """Advance the router over `times`, filling the samples that were `asked` for on the way.

    Stopping a router changes its steps. So if the samples must come in parts, they come from a
    trial run, after which the water is put back and moved in one go.
    """
    most = max(VALUES_IN_A_BLOCK // (3 * sum(len(reach.x) for reach in reaches)), 8)
    if reports_freely and len(times) + len(asked.times) <= most:
        yield _in_one_go(router, reaches, times, asked)
        return
    states = (reach.state().items() for reach in reaches)
    live = [array for state in states for name, array in state if ".sediment." not in name]
    saved = [array.copy() for array in live]
    for first in range(0, len(times) - 1, most):
        part = times[first : first + most + 1]
        yield (
            _in_one_go(router, reaches, part)
            if reports_freely
            else _by_stops(router, reaches, part)
        )
    for array, was in zip(live, saved, strict=True):
        array[:] = was
    router.advance(times.item(0), times.item(-1), asked)


def _in_one_go(
    router: Router, reaches: Sequence[Reach], times: Array, asked: Samples | None = None
) -> Block:
    joint = times if asked is None or not len(asked.times) else np.union1d(times, asked.times)
    block = _begun(reaches, joint, joint.searchsorted(times))
    router.advance(times.item(0), times.item(-1), _rows_of(block.samples, slice(1, None)))
    if asked is not None and len(asked.times):
        rows = joint.searchsorted(asked.times)
        asked.discharge[:] = block.samples.discharge[:, rows]
        for name in _BY_CELL:
            for theirs, ours in zip(getattr(asked, name) or (), getattr(block.samples, name) or ()):  # noqa: B905
                if len(ours):
                    theirs[:] = ours[rows]
    return block


def _by_stops(router: Router, reaches: Sequence[Reach], times: Array) -> Block:
    """For a router that cannot report the soil's water, stop at each instant and look."""
    block = _begun(reaches, times, np.arange(len(times)))
    samples, none = block.samples, Samples(np.empty(0), np.empty((0, 0)), None)
    for row in range(1, len(times)):
        router.advance(times.item(row - 1), times.item(row), none)
        for index, reach in enumerate(reaches):
            samples.discharge[index, row] = reach.entries[ENTRY["discharge"]]
            for name, attribute in _BY_CELL.items():
                if len(kept := getattr(samples, name)[index]):
                    kept[row] = getattr(reach, attribute)
    return block


_BY_CELL = {"area": "area", "soaked": "soaked", "cell_discharge": "discharge"}


def _begun(reaches: Sequence[Reach], times: Array, rows: NDArray[np.int64]) -> Block:
    """Samples that hold the present flow at each time, until a router writes over it."""

    present = [[getattr(reach, name) for reach in reaches] for name in _BY_CELL.values()]
    # Memory in many pieces would be handed back to the system after each run, and be slow to get.
    cells = sum(len(own) for kind in present for own in kind if own is not None)
    memory = np.empty(len(times) * cells)

    def repeated(now: Array | None) -> Array:
        nonlocal memory
        if now is None:
            return np.empty((0, 0))
        size = len(times) * len(now)
        table, memory = memory[:size].reshape(len(times), -1), memory[size:]
        table[:] = now
        return table

    area, soaked, discharge = ([*map(repeated, kind)] for kind in present)
    outflow = np.array([[reach.entries.item(ENTRY["discharge"])] for reach in reaches])
    samples = Samples(times, outflow.repeat(len(times), 1), area)
    samples.soaked, samples.cell_discharge = soaked, discharge
    return Block(samples, rows, [reach.entries.item(ENTRY["interception"]) for reach in reaches])


def _rows_of(samples: Samples, rows: slice) -> Samples:
    def cut(name: str) -> list[Array] | None:
        return [own[rows] for own in getattr(samples, name) or ()] or None

    part = Samples(samples.times[rows], samples.discharge[:, rows], cut("area"))
    part.soaked, part.cell_discharge = cut("soaked"), cut("cell_discharge")
    return part
