"""How much the ground was changed so that water could run on it, and what is in doubt."""

from typing import Any, NamedTuple

import numpy as np

from overland.files.display import Display, area_quantity
from overland.terrain.channels import GREATEST_SLOPE, LEAST_SLOPE
from overland.terrain.dem import Dem, Warn
from overland.terrain.drainage import Catchment

DEEP_FILL = 1.01  # m; heights in whole metres make many pits of just 1 m
_MUCH_FLAT = 0.2  # of the basin
_AT_THE_OUTLET = 3  # cells


class Fill(NamedTuple):
    """A depression that was filled level: its deepest point, its depth (m) and its volume (m³)."""

    x: float
    y: float
    depth: float
    volume: float


class Conditioning(NamedTuple):
    """Areas (m²) and a volume (m³) within the basin."""

    filled_area: float
    filled_volume: float
    flat_area: float
    """Where the slope was raised to the least allowed."""
    steep_area: float
    patched_area: float
    deep_fills: tuple[Fill, ...]
    """The largest first."""


def inspect_ground(dem: Dem, filled: Any, catchment: Catchment, warn: Warn) -> Conditioning:
    """`filled` has the heights after filling, over the whole DEM."""
    window, cells = catchment.window, (catchment.row, catchment.column)
    depth = filled[window][cells] - dem.heights[window][cells]
    found = Conditioning(
        filled_area=np.count_nonzero(depth) * catchment.cell_area,
        filled_volume=float(depth.sum()) * catchment.cell_area,
        flat_area=np.count_nonzero(catchment.slope < 0.999 * LEAST_SLOPE) * catchment.cell_area,
        steep_area=np.count_nonzero(catchment.slope > 1.001 * GREATEST_SLOPE) * catchment.cell_area,
        patched_area=np.count_nonzero(dem.patched[window][cells]) * catchment.cell_area,
        deep_fills=_deep_fills(catchment, depth),
    )
    if edge := _cells_on_the_edge(dem.heights[window], catchment):
        warn(
            f"The basin reaches the edge of the DEM at {edge:,} of its cells, so area may be "
            "missing. Use a larger DEM, unless this one was cut along the divide."
        )
    if found.patched_area:
        warn(
            f"The DEM has no heights for {_area(found.patched_area)} inside the basin. They were "
            "interpolated from the ground around. Check the channels there on the map."
        )
    if found.deep_fills:
        fill, count = found.deep_fills[0], len(found.deep_fills)
        warn(
            f"Depressions over 1 m deep were filled ({count:,} in all). The largest, at "
            f"{dem.grid.text(fill.x, fill.y)}, held {Display().text(fill.volume, 'volume')}. If a "
            "culvert drains it, give a line for it with --cuts. If it is a pond, model one."
        )
    if found.flat_area > _MUCH_FLAT * catchment.area:
        warn(
            f"{found.flat_area / catchment.area:.0%} of the basin is flatter than {LEAST_SLOPE}, "
            "and was given that slope, so its flow paths and timing are doubtful. Check the units "
            "of the heights, or use a finer DEM."
        )
    if found.steep_area:
        warn(
            f"{_area(found.steep_area)} of the basin is steeper than 45°, and was given that "
            "slope. If there are no such cliffs, check the units of the heights and of the map."
        )
    return found


def _area(area: float) -> str:
    return Display().text(area, area_quantity(area))


def _cells_on_the_edge(heights: Any, catchment: Catchment) -> int:
    from scipy import ndimage

    row, column = catchment.row, catchment.column
    on_edge = ndimage.maximum_filter(np.isnan(heights), 3, mode="constant", cval=1)[row, column]
    away = np.maximum(abs(row[on_edge] - row[-1]), abs(column[on_edge] - column[-1]))
    return int(np.count_nonzero(away > _AT_THE_OUTLET))


def _deep_fills(catchment: Catchment, depth: Any) -> tuple[Fill, ...]:
    from scipy import ndimage

    if depth.max() <= DEEP_FILL:
        return ()
    wet = np.flatnonzero(depth)
    wet = wet[np.argsort(-depth[wet], kind="stable")]
    row, column, grid = catchment.row[wet], catchment.column[wet], catchment.grid
    pool = ndimage.label(catchment.on_grid(1, wet) == 1, np.ones((3, 3)))[0][row, column]
    volumes = np.bincount(pool, depth[wet]) * catchment.cell_area
    deepest = np.unique(pool, return_index=True)[1]
    fills = (
        Fill(
            *grid.rounded(*grid.centre_of(row[n], column[n])),
            depth.item(wet[n]),
            volumes.item(pool[n]),
        )
        for n in deepest[depth[wet[deepest]] > DEEP_FILL]
    )
    return tuple(sorted(fills, key=lambda fill: -fill.volume))
