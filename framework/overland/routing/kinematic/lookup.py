"""Reads the rating tables. An area here is for one metre of a cell's scale."""

from typing import Any

from numba import uint64

from overland.compiled import bits_of, from_bits, inline
from overland.core.hydraulics.rating import Rating
from overland.routing.kinematic.arrays import (
    AREA,
    CELERITY,
    DISCHARGE,
    SPARE,
    Tables,
    Work,
)

FINE, COARSE = Rating.FINE_BITS, Rating.COARSE_BITS
OUTSIDE_RANGE, DEPARTS = Rating.OUTSIDE_RANGE, Rating.DEPARTS
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
_MANTISSA, _ALL_BUT_SIGN = (1 << _MANTISSA_BITS) - 1, (1 << 63) - 1
_BITS_OF_ONE = _EXPONENT_BIAS << _MANTISSA_BITS


@inline
def locate(area: float, first_octave: int, bits: int) -> tuple[int, float]:
    """The table entry at or below an area, negative below the table, and the fraction beyond it."""
    pattern = bits_of(area)
    entry = (pattern >> (_MANTISSA_BITS - bits)) - ((first_octave + _EXPONENT_BIAS) << bits)
    remainder = (pattern << bits) & _MANTISSA
    return entry, from_bits(remainder | _BITS_OF_ONE) - 1


@inline
def area_of_entry(tables: Tables, entry: int) -> float:
    return from_bits(
        (entry + ((tables.first_octave + _EXPONENT_BIAS) << FINE)) << (_MANTISSA_BITS - FINE)
    )


@inline
def entries(tables: Tables) -> int:
    """In one row of the velocities."""
    return ((len(tables.celerity_bound) - 1) << (FINE - COARSE)) + 1


@inline
def velocity(tables: Tables, row_start: int, area: float) -> float:
    entry, fraction = locate(area, tables.first_octave, FINE)
    if entry < 0:
        return 0.0
    place = row_start + min(entry, entries(tables) - 2)
    lower, upper = tables.velocity[place], tables.velocity[place + 1]
    return float(lower + fraction * (upper - lower))


@inline
def rate_cells(tables: Tables, work: Work) -> float:
    """Fill in each cell's discharge and celerity, and return the largest area.

    The compiler cannot vectorise a loop that reads from scattered places, so that has its own.
    """
    areas, discharge, celerity = work.block[AREA], work.block[DISCHARGE], work.block[CELERITY]
    lower, upper, place = work.block[SPARE], work.block[SPARE + 1], work.place
    last_entry, largest = entries(tables) - 2, 0
    for cell in range(len(areas)):
        area = areas[cell] * work.per_scale[cell]
        entry, _ = locate(area, tables.first_octave, FINE)
        place[cell] = work.row_start[cell] + min(max(entry, 0), last_entry)
        # Floats sort as their bits, and NaN comes last.
        largest = max(largest, bits_of(area) & _ALL_BUT_SIGN)
    for cell in range(len(areas)):
        lower[cell] = tables.velocity[place[cell]]
        upper[cell] = tables.velocity[place[cell] + uint64(1)]
    for cell in range(len(areas)):
        area = areas[cell] * work.per_scale[cell]
        entry, fraction = locate(area, tables.first_octave, FINE)
        moving, rise = 1.0 if entry >= 0 else 0.0, upper[cell] - lower[cell]
        speed = lower[cell] + fraction * rise
        # c = V + A dV/dA, and A over the spacing of the entries is its mantissa times 2**FINE.
        mantissa = from_bits((bits_of(area) & _MANTISSA) | _BITS_OF_ONE)
        discharge[cell] = moving * speed * areas[cell]
        celerity[cell] = moving * (speed + rise * mantissa * (1 << FINE))
    return from_bits(largest)


@inline
def _coarse(table: Any, first_octave: int, area: float) -> float:
    entry, fraction = locate(area, first_octave, COARSE)
    if entry < 0:
        entry, fraction = 0, 0.0
    entry = min(entry, len(table) - 2)
    return float(table[entry] + fraction * (table[entry + 1] - table[entry]))


@inline
def celerity_bound(tables: Tables, area: float) -> float:
    if area < area_of_entry(tables, 0):
        return 0.0
    return _coarse(tables.celerity_bound, tables.first_octave, area)


@inline
def seepage_width(tables: Tables, cell: int, area: float) -> float:
    """In m."""
    widths = tables.seepage_width[tables.row[cell]]
    return float(tables.scale[cell] * _coarse(widths, tables.first_octave, area))


@inline
def depth_per_area(tables: Tables, cell: int, area: float) -> float:
    return _coarse(tables.depth_per_area[tables.row[cell]], tables.first_octave, area)


@inline
def area_carrying(tables: Tables, row_start: int, discharge: float) -> float:
    """The inverse of the rating, by bisection."""
    low, high = 0, entries(tables) - 1
    if discharge <= area_of_entry(tables, low) * tables.velocity[row_start]:
        return 0.0
    while high - low > 1:
        middle = (low + high) // 2
        if area_of_entry(tables, middle) * tables.velocity[row_start + middle] < discharge:
            low = middle
        else:
            high = middle
    small, large = area_of_entry(tables, low), area_of_entry(tables, high)
    least, most = (
        small * tables.velocity[row_start + low],
        large * tables.velocity[row_start + high],
    )
    return float(small + (large - small) * (discharge - least) / (most - least))


@inline
def tally_flags(tables: Tables, work: Work, ledger: Any, cells: int, weight: float) -> None:
    """Add up how much of the flow lies outside the range of its law, or departs from the law."""
    carried = outside = 0.0
    for cell in range(cells):
        discharge, flags = work.block[DISCHARGE, cell], tables.flags[work.place[cell]]
        carried += discharge
        outside += discharge if flags & OUTSIDE_RANGE else 0.0
        if flags & DEPARTS and discharge > 0:
            if ledger.carried_departing == 0 or discharge < ledger.least_departing:
                ledger.least_departing = discharge
            ledger.most_departing = max(ledger.most_departing, discharge)
            ledger.carried_departing += discharge * weight
    ledger.carried += carried * weight
    ledger.carried_outside += outside * weight
