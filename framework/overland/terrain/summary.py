"""The summary of a basin, for a person and for a script."""

from collections import defaultdict
from typing import Any

from overland.files.display import Display, area_quantity, figures
from overland.files.summary import SummaryTable
from overland.terrain.basin_data import BasinData
from overland.terrain.channels import LEAST_SLOPE
from overland.terrain.dem import unit_name
from overland.terrain.settings import CHANNELS, HILLSLOPES


def basin_tables(basin: BasinData, display: Display, most: int) -> list[SummaryTable]:
    def area(value: float) -> str:
        return display.text(value, area_quantity(value))

    def share(value: float) -> str:
        return (
            f"{figures(100 * value / basin.area, 2) if value < basin.area else 100}% of the basin"
        )

    grid, found, links = basin.layout.grid, basin.conditioning, len(basin.layout.to)
    between_rows, between_columns = (display.text(side, "length") for side in grid.spacing())
    moved = "the foot of the largest basin, since no outlet was given"
    if basin.outlet_moved is not None:
        moved = f"moved {display.text(round(basin.outlet_moved, 1), 'length')} to the stream"
    volume = display.text(found.filled_volume, "volume")
    rows = [
        ("DEM", f"{basin.sources[0].name}, with cells of {between_columns} by {between_rows}"),
        ("Units", f"map in {_map_units(basin)}, heights in {unit_name(basin.height_unit)}"),
        ("Outlet", f"{grid.text(*basin.outlet)}, {moved}"),
        ("Area", area(basin.area)),
        ("Longest flow path", display.text(basin.longest_path, "length")),
        ("Channels", f"{links:,}, which begin where {area(basin.threshold)} drains"),
        ("Hillslopes", f"{len(basin.areas) - links:,}"),
        ("Filled", f"{share(found.filled_area)}, {volume}" if found.filled_area else "nothing"),
    ]
    for label, value in (
        (f"Slope raised to {LEAST_SLOPE}", found.flat_area),
        ("Given to another class", basin.reclassed_area),
    ):
        rows += [(label, f"{share(value)}, {area(value)}")] if value else []
    classes = [(name, area(value)) for name, value in class_areas(basin).items()]
    fills = [
        (grid.text(x, y), display.text(depth, "length"), display.text(volume, "volume"))
        for x, y, depth, volume in found.deep_fills
    ]
    return [
        SummaryTable("Basin", rows),
        SummaryTable("Classes", classes[:most], ("Class", "Area"), len(classes) - most),
        SummaryTable("Fills", fills[:most], ("Deep fill at", "Depth", "Volume"), len(fills) - most),
        SummaryTable("Defaults", [(own,) for own in basin.defaults], ("Assumed by default",)),
    ]


def basin_values(basin: BasinData) -> dict[str, Any]:
    found, links = basin.conditioning, len(basin.layout.to)
    return {
        "area_m2": basin.area,
        "surfaces": len(basin.areas),
        "channels": links,
        "hillslopes": len(basin.areas) - links,
        "outlet": basin.outlet,
        "outlet_source": "largest basin" if basin.outlet_moved is None else "given",
        "outlet_moved_m": basin.outlet_moved,
        "threshold_m2": basin.threshold,
        "longest_path_m": basin.longest_path,
        "cell_size_m": basin.layout.grid.spacing()[::-1],
        "map_units": _map_units(basin),
        "height_units": unit_name(basin.height_unit),
        "filled_area_m2": found.filled_area,
        "filled_volume_m3": found.filled_volume,
        "flat_area_m2": found.flat_area,
        "steep_area_m2": found.steep_area,
        "patched_area_m2": found.patched_area,
        "deep_fills": [
            dict(zip(("x", "y", "depth_m", "volume_m3"), fill, strict=True))
            for fill in found.deep_fills
        ],
        "class_areas_m2": class_areas(basin),
        "reclassed_area_m2": basin.reclassed_area,
        "defaults": basin.defaults,
        "warnings": basin.warnings,
    }


def class_areas(basin: BasinData) -> dict[str, float]:
    areas: dict[str, float] = defaultdict(float)
    for name, surface in basin.model.surfaces.items():
        for label in set(surface.classes) - {HILLSLOPES, CHANNELS}:
            areas[label] += basin.areas[name]
    return {label: areas[label] for label in basin.model.classes if label in areas}


def _map_units(basin: BasinData) -> str:
    grid = basin.layout.dem
    return "degrees" if grid.in_degrees else unit_name(grid.unit)
