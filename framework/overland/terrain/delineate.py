"""From a DEM to a basin and its model."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from overland import limits
from overland.base.declared import Declared
from overland.base.errors import DataWarning, InputError
from overland.base.parameters import Parameter, parameter
from overland.model.terrain import Terrain
from overland.terrain.basin import Basin
from overland.terrain.channels import ROUND_OFF, find_channels
from overland.terrain.class_maps import classify
from overland.terrain.conditioning import inspect_ground
from overland.terrain.dem import cut_embankments, read_dem
from overland.terrain.drainage import Catchment, catchment_above, find_drainage
from overland.terrain.layout import Layout
from overland.terrain.model_tables import assemble, example_channel
from overland.terrain.outlet import find_outlet, require_on_grid
from overland.terrain.rasters import local_file
from overland.terrain.settings import read_settings
from overland.terrain.surfaces import cut_surfaces

_SHARE = 0.05  # of the basin, as the threshold
_FEWEST_CELLS = 2  # in a threshold, so that some cells are not channel


@attrs.frozen
class _Options(Declared):
    outlet: tuple[float, float] | None = parameter(default=None, many=2)
    threshold: float | None = parameter(default=None, units="m^2", gt=0)
    snap: float | None = parameter(default=None, units="m", ge=0)
    map_units: str | None = parameter(default=None)
    height_units: str | None = parameter(default=None)


def delineate(
    dem: str | os.PathLike[str],
    outlet: Sequence[float] | None = None,
    *,
    threshold: float | str | None = None,
    settings: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    snap: float | str | None = None,
    cuts: str | os.PathLike[str] | None = None,
    crs: Any = None,
    map_units: str | None = None,
    height_units: str | None = None,
    flow_width: bool = True,
) -> Basin:
    """Find the basin above `outlet` in a GeoTIFF or ESRI ASCII grid, and make its model.

    `outlet` is x and y in the DEM's coordinates. It moves to the nearest stream within `snap`, and
    without it the largest basin is taken. Channels begin where the drainage area reaches
    `threshold`, such as "2 ha" or "5 %". `settings` is a settings file, or its tables. `cuts` is a
    GeoJSON file of lines along culverts. `crs`, `map_units` and `height_units` override the DEM's.
    With `flow_width=False`, water covers the whole width of each hillslope.
    """
    share = _SHARE
    if isinstance(threshold, str) and "%" in threshold:
        share, threshold = _read_share(threshold), None
    given = _Options(outlet, threshold, snap, map_units, height_units)  # type: ignore[arg-type]
    file, chosen, doubts = local_file(dem), read_settings(settings), list[str]()
    channel, warn = example_channel(chosen), doubts.append
    try:
        ground = read_dem(file, warn, crs=crs, map_units=map_units, height_units=height_units)
        if given.outlet is not None:
            require_on_grid(given.outlet, ground.grid)
        if cuts is not None:
            cut_embankments(ground, local_file(cuts))
        drainage = find_drainage(ground)
        mouth = find_outlet(drainage, given.outlet, given.threshold, given.snap, warn)
        catchment = catchment_above(drainage, mouth.cell)
        area = _threshold(catchment, given.threshold, share)
    except InputError as error:
        raise error.in_file(file) from error.__cause__
    conditioning = inspect_ground(ground, drainage.filled, catchment, warn)
    grid, height_unit = ground.grid, ground.height_unit
    elevation = ground.heights[catchment.window].astype(np.float32)
    del ground, drainage  # these cover the whole DEM, and would double the memory needed

    channels = find_channels(catchment, area)
    if 4 * len(channels.to) > limits.SURFACES:
        raise InputError(
            f"gives {len(channels.to):,} channels, which with their hillslopes would pass the "
            f"limit of {limits.SURFACES:,} surfaces. Give a larger area.",
            key="threshold",
        )
    try:
        classes = classify(chosen.maps, chosen.classes, catchment)
    except InputError as error:
        raise error.in_file(chosen.file) from error.__cause__
    surfaces = cut_surfaces(
        catchment, channels, classes, threshold=area, channel=channel, flow_width=flow_width
    )
    named = [file, chosen.file, cuts, *(own.file for own in chosen.maps.values())]
    sources = tuple(Path(source).absolute() for source in named if source is not None)
    layout = Layout(
        dem=grid,
        window=catchment.window,
        names=list(surfaces.keys),
        to=channels.to.tolist(),
        sources=[(source.name, source.stat().st_size) for source in sources],
        elevation=elevation,
        **surfaces.bands,
    )
    longest_path = float(catchment.tree.downstream_sum(catchment.length).max())
    assembly = assemble(chosen, surfaces.keys, Terrain.holding(layout.encoded()), longest_path)
    for doubt in doubts:
        warnings.warn(doubt, DataWarning, stacklevel=2)
    return Basin(
        model=assembly.model,
        area=catchment.area,
        areas=surfaces.areas,
        outlet=mouth.point,
        outlet_moved=mouth.moved,
        threshold=area,
        longest_path=longest_path,
        conditioning=conditioning,
        reclassed_area=surfaces.reclassed,
        defaults=tuple(assembly.defaults),
        warnings=tuple(doubts),
        height_unit=height_unit,
        sources=sources,
        layout=layout,
        tables=assembly.tables,
    )


def _read_share(given: str) -> float:
    try:
        return Parameter(units="1", gt=0, le=1).number(given)
    except InputError as error:
        raise error.under("threshold") from None


def _threshold(catchment: Catchment, given: float | None, share: float) -> float:
    least = _FEWEST_CELLS * catchment.cell_area
    if catchment.area < least:
        raise InputError("no ground drains to it. Move it onto a stream.", key="outlet")
    if given is None:
        return max(share * catchment.area, least)
    if not least * ROUND_OFF <= given <= catchment.area:
        raise InputError(
            f"is {given:,.0f} m², but must lie between the area of two cells, {least:,.0f} m², and "
            f'that of the basin, {catchment.area:,.0f} m². Give such an area, or a share as "5 %". '
            "If the basin is too small, check the outlet.",
            key="threshold",
        )
    return given
