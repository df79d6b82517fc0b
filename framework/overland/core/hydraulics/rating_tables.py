"""Kernels that read a rating's curves and fill its tables."""

import math

from overland.base.physics import Array
from overland.compiled import kernel

_SAME_EXPONENT = 1e-8


@kernel
def first_power_law(log_area: Array, log_discharge: Array) -> tuple[int, float]:
    """The last point to which one power law Q ∝ A^m runs from the first, and its exponent m."""
    exponent = (log_discharge[1] - log_discharge[0]) / (log_area[1] - log_area[0])
    for last in range(1, len(log_area) - 1):
        rise = log_discharge[last + 1] - log_discharge[last]
        run = log_area[last + 1] - log_area[last]
        if not abs(rise - exponent * run) <= _SAME_EXPONENT * run:
            return last, exponent
    return len(log_area) - 1, exponent


@kernel
def fill_velocity(
    log_area: Array, log_discharge: Array, log_nodes: Array, octave: int, velocity: Array
) -> None:
    """Evaluate a curve at the nodes of a table, of which `octave` make a doubling of area."""
    first = node = 0
    while node < len(velocity):
        intervals, exponent = first_power_law(log_area[first:], log_discharge[first:])
        last, stop = first + intervals, node
        while stop < len(velocity) and (
            log_nodes[stop] < log_area[last] or last + 1 == len(log_area)
        ):
            stop += 1
        for entry in range(node, min(node + octave, stop)):
            beyond = log_nodes[entry] - log_area[first]
            velocity[entry] = math.exp(log_discharge[first] + exponent * beyond - log_nodes[entry])
        factor = 2 ** (exponent - 1)  # from each octave to the next
        for start in range(node + octave, stop, octave):
            later, earlier = velocity[start : min(start + octave, stop)], velocity[start - octave :]
            for entry in range(len(later)):
                later[entry] = earlier[entry] * factor
        first, node = last, stop


@kernel
def fill_celerity_bound(velocity: Array, octave: int, bound: Array) -> None:
    """The greatest celerity or velocity in any row, up to the end of each coarser interval."""
    stride = (velocity.shape[1] - 1) // (len(bound) - 1)
    fastest = 0.0
    for interval in range(len(bound) - 1):
        first = interval * stride
        spacings = octave + (first & (octave - 1))  # the area at `first`, over the spacing there
        for row in velocity:
            here, stretch = 0.0, row[first:]
            for entry in range(stride):
                rise = max(stretch[entry + 1] - stretch[entry], 0.0)
                here = max(here, stretch[entry] + rise * (spacings + entry + 2))
            fastest = max(fastest, here)
        bound[interval] = fastest
    bound[-1] = fastest
