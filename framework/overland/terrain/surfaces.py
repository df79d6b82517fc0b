"""Cuts a catchment into named surfaces, with the keys that the ground gives them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from overland.base.physics import Array
from overland.core.surface import Surface
from overland.terrain.channels import Channels
from overland.terrain.class_maps import Ground
from overland.terrain.drainage import Catchment
from overland.terrain.hillslopes import Shape, shape_parts
from overland.terrain.partition import SIDES, Part, cut_into_pieces, partition


class Surfaces(NamedTuple):
    keys: dict[str, dict[str, Any]]
    """By name: the channels, and then the hillslopes."""
    areas: dict[str, float]
    bands: dict[str, Any]
    """The arrays of the Layout."""
    reclassed: float
    """The area (m²) that lies in a hillslope of another class, being too small for its own."""


def cut_surfaces(
    catchment: Catchment,
    channels: Channels,
    ground: Ground,
    *,
    threshold: float,
    channel: Surface,
    flow_width: bool,
) -> Surfaces:
    """`channel` is an example of the channels, to tell how wide their beds are."""
    links = len(channels.length)
    bed = float(np.mean(channel.width_at(np.array([channel.length / 2]))))
    pieces = cut_into_pieces(catchment, channels, bed)
    classes = ground.of_cell[pieces.cell]
    parts, part = partition(pieces, classes, threshold)
    shapes, top, foot = shape_parts(pieces, parts, part, min(catchment.grid.spacing()))
    reclassed = pieces.area[np.array([own.ground for own in parts])[part] != classes].sum()

    hills = len(catchment.row) - len(channels.cells)  # the other pieces are pairs of banks
    banks = pieces.cell[hills:]
    bank_links = channels.link[channels.cells.searchsorted(banks)]
    bed_areas = np.bincount(channels.link) * catchment.cell_area
    bed_areas -= np.bincount(bank_links, pieces.area[hills:], links)
    hill_areas: Any = np.bincount(part, pieces.area)
    order = sorted(range(len(parts)), key=lambda n: (*parts[n][:2], -round(hill_areas[n], 3)))
    number = links + np.argsort(order)
    names = [f"channel-{link + 1}" for link in range(links)] + _names([parts[n] for n in order])

    keys: list[dict[str, Any]] = []
    locations = _locations(catchment, channels.link, channels.cells)
    for link, to in enumerate(channels.to):
        length = _rounded(channels.length[link], 5)
        keys.append({"classes": [], "length": length, "slope": _rounded(channels.slope[link], 3)})
        if "rain_width" in channel.declarations():
            keys[-1]["rain_width"] = _rounded(max(bed_areas[link], 0) / length, 4)
        keys[-1] |= {"location": locations[link], **({"to": names[to]} if to >= 0 else {})}
    locations = _locations(catchment, part, pieces.cell)
    for n in order:
        own = parts[n]
        at_top = shapes[n].enters_at_top if own.below >= 0 else SIDES[own.side] == "head"
        keys.append(
            {
                "classes": list(ground.classes[own.ground]),
                **_tables(shapes[n], flow_width),
                "location": locations[n],
                "to" if at_top else "along": names[
                    own.link if own.below < 0 else number[own.below]
                ],
            }
        )
    _restore_area(keys, catchment.area, bed)

    cells = np.append(pieces.cell[:hills], channels.cells)
    bands = {
        "surface": catchment.on_grid(np.append(number[part[:hills]], channels.link), cells),
        "top": catchment.on_grid(np.append(top[:hills], channels.top), cells),
        "foot": catchment.on_grid(np.append(foot[:hills], channels.foot), cells),
        "left_bank": catchment.on_grid(number[part[hills::2]], banks[::2]),
        "right_bank": catchment.on_grid(number[part[hills + 1 :: 2]], banks[1::2]),
    }
    areas = dict(zip(names, np.append(bed_areas, hill_areas[order]).tolist(), strict=True))
    return Surfaces(dict(zip(names, keys, strict=True)), areas, bands, float(reclassed))


def _names(parts: Sequence[Part]) -> list[str]:
    """Such as hill-3-left, and hill-3-left-2 for the next on that side."""
    names, seen = [], Counter[str]()
    for part in parts:
        name = f"hill-{part.link + 1}-{SIDES[part.side]}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}-{seen[name]}")
    return names


def _locations(catchment: Catchment, group: Any, cells: Any) -> list[list[float]]:
    """The centroid of each group of cells, in the DEM's coordinates."""
    count, grid = np.bincount(group), catchment.grid
    row, column = (
        np.bincount(group, own[cells]) / count for own in (catchment.row, catchment.column)
    )
    return [list(grid.rounded(x, y)) for x, y in zip(*grid.centre_of(row, column), strict=True)]


def _tables(shape: Shape, flow_width: bool) -> dict[str, Any]:
    def table(values: Array, digits: int) -> list[float]:
        return [_rounded(value, digits) for value in values]

    keys = {"length": _rounded(shape.length, 5), "width": table(shape.width, 4)}
    if flow_width and (shape.flow_width < 0.99 * shape.width).any():
        keys["flow_width"] = table(shape.flow_width, 4)
    return {**keys, "slope": table(shape.slope, 3)}


def _restore_area(keys: Sequence[dict[str, Any]], area: float, bed: float) -> None:
    """Give the largest band what rounding took from the basin."""

    def area_of(own: dict[str, Any]) -> float:
        return float(own["length"] * np.mean(own.get("width", own.get("rain_width", bed))))

    largest = max((own for own in keys if "width" in own), key=area_of)
    widths, missing = largest["width"], area - sum(map(area_of, keys))
    band = int(np.argmax(widths))
    widths[band] = _rounded(widths[band] + missing * len(widths) / largest["length"], 10)


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
