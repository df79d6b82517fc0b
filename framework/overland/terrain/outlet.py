"""Picks the cell that a basin drains through."""

import contextlib
from typing import NamedTuple

import numpy as np

from overland.base.errors import InputError
from overland.files.display import Display, area_quantity
from overland.terrain.dem import Warn
from overland.terrain.drainage import Drainage
from overland.terrain.georeference import LONGITUDE_LATITUDE, Georeference, transformed

SNAP_CELLS, SNAP_METRES = 5, 100.0
_STREAM_SHARE, _ALWAYS_A_STREAM = 0.05, 100_000.0  # of the largest near by; m²
_BESIDE = 2.0  # cells
_OTHER_BASIN = 0.2  # of the area


class Outlet(NamedTuple):
    cell: int
    point: tuple[float, float]
    moved: float | None
    """How far (m) it lies from the point that was given, if one was."""


def require_on_grid(point: tuple[float, float], grid: Georeference) -> None:
    x, y = point
    if grid.holds(x, y, margin=1):
        return
    west, south, east, north = grid.bounds
    remedy = f"It reaches from {grid.text(west, south)} to {grid.text(east, north)}."
    if grid.holds(y, x):
        remedy = f"X and Y look swapped: give east before north, as {grid.text(y, x)}."
    elif grid.crs and grid.crs.is_projected:
        for longitude, latitude in (point, point[::-1]):
            with contextlib.suppress(InputError):
                own = transformed(longitude, latitude, LONGITUDE_LATITUDE, grid.crs).ravel()
                if grid.holds(*own):
                    remedy = f"It looks like degrees. On the DEM's map it is {grid.text(*own)}."
    raise InputError(f"{x:.12g} {y:.12g} is off the DEM. {remedy}", key="outlet")


def find_outlet(
    drainage: Drainage,
    point: tuple[float, float] | None,
    threshold: float | None,
    snap: float | None,
    warn: Warn,
) -> Outlet:
    """The stream cell nearest to a point; with no point, the foot of the largest basin."""
    grid = drainage.grid

    def point_of(cell: int) -> tuple[float, float]:
        return grid.rounded(*grid.centre_of(drainage.row[cell], drainage.column[cell]))

    if point is None:
        largest = int(drainage.count.argmax())
        return Outlet(largest, point_of(largest), None)

    spacing = grid.spacing()
    reach = max(SNAP_CELLS * max(spacing), SNAP_METRES) if snap is None else snap
    row, column = grid.place(*point)
    rows, columns = np.abs(drainage.row + (0.5 - row)), np.abs(drainage.column + (0.5 - column))
    distance = np.hypot(rows * spacing[0], columns * spacing[1])
    near = np.flatnonzero((distance <= reach) | ((rows <= 0.5) & (columns <= 0.5)))
    if not len(near):
        raise InputError(
            f"the DEM has no height within {reach:g} m of it. Move it onto the stream.",
            key="outlet",
        )
    areas = drainage.count[near] * spacing[0] * spacing[1]
    stream = min(_STREAM_SHARE * areas.max(), _ALWAYS_A_STREAM)
    if threshold is not None and threshold <= areas.max():
        stream = threshold
    streams = near[areas >= stream]
    nearest = streams[distance[streams] <= distance[streams].min() + 1e-3 * min(spacing)]
    cell = int(nearest[drainage.count[nearest].argmax()])

    beside = streams[distance[streams] <= distance[cell] + _BESIDE * max(spacing)]
    share = drainage.count[beside] / drainage.count[cell]
    rivals = beside[(np.abs(share - 1) > _OTHER_BASIN) & (share > _OTHER_BASIN)]
    if len(rivals):
        rival = int(rivals[drainage.count[rivals].argmax()])
        own, other = drainage.count[[cell, rival]] * spacing[0] * spacing[1]
        own, other = (Display().text(area, area_quantity(own)) for area in (own, other))
        warn(
            f"The outlet is near a junction: it drains {own}, but {grid.text(*point_of(rival))} "
            f"drains {other}. Check on the map that this is the basin that you mean."
        )
    return Outlet(cell, point_of(cell), float(distance[cell]))
