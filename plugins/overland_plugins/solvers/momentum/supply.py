"""What the cells gain from rain and inflows during a step, and what the ground takes."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland import Array, intercept, potential_losses, take_losses, until_runoff
from overland.compiled import count_up_to, floats_at, inline, step_at
from overland_plugins.solvers.momentum.lookup import depth_of, size_at
from overland_plugins.solvers.momentum.records import Network

WATER, WETTED_WIDTH, DEPTH_PER_AREA, RATE = range(4)
"""The rows of `Network.scratch`."""

START, END, VOLUME, FIRST, LAST = range(5)
"""The columns of a piece of outflow: its times, the m³ before it, and its two ends in m³/s."""

_MOST_RAIN_ON_SOIL = 5e-4  # m in a step
_TRACE = 1e-12  # m²


class Donors(NamedTuple):
    """The outflows of the surfaces that drain `along` the reaches, as straight pieces."""

    pieces: Array
    bounds: NDArray[np.int64]
    """The first piece of each donor, and then the number of pieces."""


NO_DONORS = Donors(np.empty((0, 5)), np.zeros(1, dtype=np.int64))


@inline
def _rate_at(times_at: int, rates_at: int, count: int, time: float) -> tuple[float, float]:
    return step_at(floats_at(times_at, count), floats_at(rates_at, count), time)


@inline
def _read_tailwater(settings: Any, time: float) -> float:
    times = floats_at(settings.tailwater_times_at, settings.tailwater_count)
    depths = floats_at(settings.tailwater_values_at, settings.tailwater_count)
    following = count_up_to(times, time)
    latest = max(following - 1, 0)
    rise = 0.0
    if 0 < following < len(times):
        rise = (depths[following] - depths[latest]) / (times[following] - times[latest])
    settings.tailwater, settings.tailwater_rise = (
        depths[latest] + rise * (time - times[latest]),
        rise,
    )
    return times[following] if following < len(times) else math.inf


@inline
def read_forcing(network: Network, time: float) -> float:
    """Give each reach its rain and inflows, and return the time until which they all hold."""
    until = _read_tailwater(network.settings[0], time)
    for index in range(len(network.reaches)):
        reach = network.reaches[index]
        reach.gross_rain, rain_ends = _rate_at(
            reach.rain_times_at, reach.rain_values_at, reach.rain_count, time
        )
        reach.inflow, inflow_ends = _rate_at(
            reach.inflow_times_at, reach.inflow_values_at, reach.inflow_count, time
        )
        reach.lateral_inflow, lateral_ends = _rate_at(
            reach.lateral_times_at, reach.lateral_values_at, reach.lateral_count, time
        )
        reach.intercepted, lasts = intercept(network.grounds[index], reach.gross_rain)
        until = min(until, rain_ends, inflow_ends, lateral_ends, time + lasts)
    return until


@inline
def soil_step(network: Network, dt: float) -> float:
    """A step that follows the changing capacity of each soil, and ends where runoff begins."""
    for index in range(len(network.reaches)):
        reach = network.reaches[index]
        rain = reach.gross_rain - reach.intercepted
        if reach.takes_water and rain > 0:
            dt = min(dt, _MOST_RAIN_ON_SOIL / rain)
            is_dry = True
            for area in floats_at(reach.area_at, reach.count):
                is_dry = is_dry and area == 0
            if is_dry:
                dt = until_runoff(network.grounds[index], rain, dt)
    return dt


@inline
def _volume_by(pieces: Array, time: float) -> float:
    piece = pieces[max(count_up_to(pieces[:, START], time) - 1, 0)]
    span = min(max(time, piece[START]), piece[END]) - piece[START]
    rise = (piece[LAST] - piece[FIRST]) * span / (piece[END] - piece[START])
    return float(piece[VOLUME] + span * (piece[FIRST] + rise / 2))


@inline
def from_the_side(reach: Any, donors: Donors, time: float, span: float) -> float:
    """The mean discharge (m³/s) that a reach receives along its length during a span."""
    volume = 0.0
    for donor in range(reach.first_donor, reach.stop_donor):
        own = donors.pieces[donors.bounds[donor] : donors.bounds[donor + 1]]
        volume += max(_volume_by(own, time + span) - _volume_by(own, time), 0.0)
    return float(volume / span + reach.lateral_inflow)


@inline
def set_gains(network: Network, donors: Donors, time: float, span: float) -> None:
    """Give each cell its mean gain during a span."""
    for index in range(len(network.reaches)):
        reach = network.reaches[index]
        rain = reach.gross_rain - reach.intercepted
        side = from_the_side(reach, donors, time, span) / reach.length
        rain_widths = floats_at(network.grounds[index].rain_widths, reach.count)
        for own in range(reach.count):
            network.cells[reach.first + own].gain = rain * rain_widths[own] + side


@inline
def set_losses(network: Network, span: float) -> None:
    """Give each cell the mean loss that its ground could take during a span."""
    for index in range(len(network.reaches)):
        reach = network.reaches[index]
        rain = reach.gross_rain - reach.intercepted
        if reach.takes_water:
            _expect_water(network, index, rain, span)
            rows, count = network.scratch, reach.count
            potential_losses(
                network.grounds[index],
                rows[WATER, :count],
                rows[WETTED_WIDTH, :count],
                rows[DEPTH_PER_AREA, :count],
                rain,
                span,
                rows[RATE, :count],
            )
            for own in range(count):
                network.cells[reach.first + own].loss = rows[RATE, own]


@inline
def _expect_water(network: Network, index: int, rain: float, span: float) -> None:
    """What each cell would hold after a span, before its losses, if the flows stayed the same."""
    cells, reach = network.cells, network.reaches[index]
    rain_widths = floats_at(network.grounds[index].rain_widths, reach.count)
    inflow = reach.inflow + cells[reach.first].old_fed
    for own in range(reach.count):
        cell = cells[reach.first + own]
        fallen = rain * rain_widths[own] * span
        standing = cell.old_area + (cell.gain + (inflow - cell.old_flow) / cell.length) * span
        is_reached = rain == 0 or cells[reach.first].old_fed + reach.inflow != 0
        network.scratch[WATER, own] = max(standing, fallen + (_TRACE if is_reached else 0.0))
        inflow = cell.old_flow
    _set_wetting(network, reach, span)


@inline
def _set_wetting(network: Network, reach: Any, span: float) -> None:
    """How the flow of the middle of a span meets the soil."""
    for own in range(reach.count):
        cell = network.cells[reach.first + own]
        area = max(cell.old_area + cell.area_trend * span / 2, cell.old_area / 2, _TRACE)
        depth = depth_of(network.pieces, cell, area)[0]
        wetted = size_at(network.pieces, cell.seepage_first, cell.seepage_last, depth)[0]
        network.scratch[WETTED_WIDTH, own] = max(wetted, 0.0)
        head = size_at(network.pieces, cell.head_first, cell.head_last, depth)[0]
        network.scratch[DEPTH_PER_AREA, own] = max(head, 0.0) / area


@inline
def let_ground_take(network: Network, index: int, dt: float) -> None:
    """Take the losses of a step from the areas of one reach, under the flow that was expected."""
    reach, rows = network.reaches[index], network.scratch
    _set_wetting(network, reach, dt)
    take_losses(
        network.grounds[index],
        floats_at(reach.area_at, reach.count),
        rows[WETTED_WIDTH, : reach.count],
        rows[DEPTH_PER_AREA, : reach.count],
        reach.gross_rain - reach.intercepted,
        dt,
    )
