"""Passes water between surfaces that step at different times, without losing any."""

import math

from overland.base.physics import Array
from overland.compiled import inline
from overland.routing.kinematic.arrays import Donors


@inline
def write_piece(piece: Array, start: float, end: float, mean: float, change: float) -> None:
    """A straight line with the step's exact mean, and its change as far as it stays positive."""
    half = min(max(change / 2, -mean), mean)
    piece[0], piece[1], piece[2], piece[3] = start, end, mean - half, mean + half


@inline
def _discharge_in(piece: Array, time: float) -> float:
    return float(piece[2] + (piece[3] - piece[2]) * (time - piece[0]) / (piece[1] - piece[0]))


@inline
def move_on(donors: Donors, time: float) -> tuple[float, float]:
    """Drop the pieces that are past. Return the discharge now, and when water next flows."""
    discharge, arrival = 0.0, math.inf
    for donor in range(len(donors.unused)):
        first, stop = donors.unused[donor, 0], donors.unused[donor, 1]
        while first < stop and donors.pieces[first, 1] <= time:
            first += 1
        donors.unused[donor, 0] = first
        if first < stop:
            arrival = min(arrival, donors.pieces[first, 0])
            if donors.pieces[first, 0] <= time:
                discharge += _discharge_in(donors.pieces[first], time)
    return discharge, arrival


@inline
def level_until(donors: Donors, time: float, tolerance: float) -> float:
    """How long every donor is sure to keep its discharge, to a relative tolerance."""
    until = math.inf
    for donor in range(len(donors.unused)):
        if donors.unused[donor, 0] < donors.unused[donor, 1]:
            piece = donors.pieces[donors.unused[donor, 0]]
            start, end, first, last = piece[0], piece[1], piece[2], piece[3]  # quick to compile
            is_level = abs(last - first) <= tolerance * first
            until = min(until, start if start > time else end if is_level else time)
    return until


@inline
def delivery(donors: Donors, start: float, end: float) -> tuple[float, float]:
    """The volume that arrives between two times, and the discharge just before the second."""
    volume = discharge = 0.0
    for donor in range(len(donors.unused)):
        for index in range(donors.unused[donor, 0], donors.unused[donor, 1]):
            piece = donors.pieces[index]
            if piece[0] >= end:
                break
            early, late = max(start, piece[0]), min(end, piece[1])
            first, last = _discharge_in(piece, early), _discharge_in(piece, late)
            volume += (late - early) * (first + last) / 2
            if piece[1] >= end:
                discharge += last
    return volume, discharge
