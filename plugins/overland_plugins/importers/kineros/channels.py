"""Turns the tags of a channel, with any overbank or table, or those of a pipe, into its shape."""

import itertools
from collections.abc import Sequence
from typing import Any

from overland_plugins.importers.kineros.document import Setting, Table, figure, quantity
from overland_plugins.importers.kineros.geometry import (
    friction,
    friction_along,
    read_roughness,
    read_slopes,
)
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units

CHANNEL_KEYS = "LE UP LA WI SL MA CH SS1 SS2 DE WO WC QB TY DZ N1 A1 WP1 TW1 N2 A2 WP2 TW2"
OVERBANK_KEYS = "LA WI SL MA CH THR SSL SS3"
PIPE_KEYS = "UP LA L D SL MA CH"
_LEAST_WIDTH, _LEAST_CROSS_SLOPE = 0.01, 1e-4  # what KINEROS2 makes of 0


def read_pipe(tags: Tags, units: Units, factors: Multipliers) -> Table:
    key, (roughness,) = read_roughness(tags, most=1)
    return {
        "type": Setting("pipe"),
        "length": tags.setting("L", "length", units.length),
        "diameter": tags.setting("D", "diameter", units.length),
        "slope": Setting(read_slopes(tags, most=1)[0], "SL"),
        "friction": friction(key, roughness, units, factors.roughness),
    }


def read_channel(tags: Tags, overbank: Tags | None, units: Units, factors: Multipliers) -> Table:
    length = tags.setting("LE", "length", units.length, factors.length)
    slopes = _both(read_slopes(tags, most=2))
    roughness = read_roughness(tags, most=2)
    channel = {
        "type": Setting("channel"),
        "length": length,
        **(_tabulated(tags, units) if "N1" in tags else _trapezoid(tags, units, factors)),
        "slope": Setting(
            slopes[0] if slopes[0] == slopes[1] else [[0, slopes[0]], [1, slopes[1]]], "SL"
        ),
        "friction": friction_along(tags, *roughness, length, units, factors.roughness),
    }
    if overbank is not None:
        channel |= _flood_plain(overbank, units)
        key, ends = _flood_plain_roughness(overbank, roughness[0], slopes)
        law = friction_along(overbank, key, ends, length, units, factors.roughness)
        comment = "adjusted for any slope of its own" if "SL" in overbank else law.comment
        channel["flood_plain_friction"] = Setting(law.value, comment=comment)
    if "QB" in tags:
        channel["baseflow"] = tags.setting("QB", "baseflow", units.discharge)
    return channel


def rain_width(tags: Tags, overbank: Tags | None, units: Units, *, infiltrates: bool) -> Table:
    """The mean width at the depth DE, or on an infiltrating bed the bottom, with any overbank."""
    depths = _head_and_foot(tags, "DE", "bank depth") if "DE" in tags else [0.0, 0.0]
    if infiltrates and any(depths):
        tags.note(
            "DE",
            "Rain falls on the bottom of an infiltrating channel, but not on its banks",
            remedy="To count them, set rain_width.",
        )
        depths = [0.0, 0.0]
    banks = zip(depths, _bank(tags, "SS1"), _bank(tags, "SS2"), strict=True)
    beyond = sum(max(depth, 0) * (1 / left + 1 / right) for depth, left, right in banks)
    beyond += sum(_widths(overbank)) if overbank else 0
    width = quantity(float(f"{(sum(_widths(tags)) + beyond) / 2:.8g}"), units.length)
    return {"rain_width": Setting(width, "DE")} if beyond else {}


def _trapezoid(tags: Tags, units: Units, factors: Multipliers) -> Table:
    rises = list(zip(_bank(tags, "SS1"), _bank(tags, "SS2"), strict=True))
    if rises[0] != rises[1]:
        tags.note("SS1", "Banks change evenly in run over rise, not in rise over run", tags.name)
    widths = [quantity(width, units.length) for width in _widths(tags)]
    shape = _at_ends("bottom_width", widths, "WI")
    shape |= _at_ends("side_slopes", [list(map(_run, pair)) for pair in rises], "SS1", "run / rise")
    if tags.says_yes("WO"):
        # KINEROS2 takes this in √ft in either system.
        coefficient = tags.number("WC", "Woolhiser coefficient", default=0.15) * factors.woolhiser
        if coefficient != 0:
            shape["woolhiser_coefficient"] = Setting(quantity(coefficient, "ft^0.5"), "WC")
    return shape


def _flood_plain(tags: Tags, units: Units) -> Table:
    heights = _above_zero(tags, "THR", "depth at which water spills")
    cross_slopes = _head_and_foot(tags, "SSL", "cross slope, as rise over run")
    widths = [[0, quantity(width, units.length)] for width in _widths(tags)]
    return {
        "type": Setting("compound-channel"),
        **_at_ends("bank_height", [quantity(height, units.length) for height in heights]),
        **_at_ends("flood_plain_widths", widths),
        **_at_ends("cross_slope", [slope or _LEAST_CROSS_SLOPE for slope in cross_slopes]),
        **_at_ends("outer_side_slope", list(map(_run, _bank(tags, "SS3"))), comment="run / rise"),
    }


def _flood_plain_roughness(
    tags: Tags, main_key: str, main_slopes: Sequence[float]
) -> tuple[str, list[float]]:
    """That which carries the same flow on the main channel's slope as the given one on its own."""
    key, given = read_roughness(tags, most=2)
    if key != main_key:
        raise tags.fault(key, f"must be of the same kind as the main channel's. Give {main_key}.")
    slopes = read_slopes(tags, most=2) if "SL" in tags else main_slopes
    slopes = [*slopes, main_slopes[1]][:2]  # KINEROS2's default at the foot
    power = 0.5 if key == "MA" else -0.5
    ends = zip(_both(given), main_slopes, slopes, strict=True)
    return key, [float(f"{value * (main / own) ** power:.8g}") for value, main, own in ends]


def _tabulated(tags: Tags, units: Units) -> Table:
    step = tags.number("DZ", "step in level from one row to the next")
    if step <= 0:
        raise tags.fault("DZ", f"must be above 0, not {step:g}. Give the step between the rows.")
    tables = [_read_levels(tags, end) for end in "12" if f"N{end}" in tags]
    for rows in tables:
        while len(rows) < max(map(len, tables)):
            rows.append([2 * last - before for last, before in zip(*rows[:-3:-1], strict=True)])
    table = {"type": Setting("surveyed-channel")}
    for name, key, rows in zip(("table", "outlet_table"), ("A1", "A2"), tables, strict=False):
        levels = [[level * step, *row] for level, row in enumerate(rows)]
        table[name] = Setting(
            {"units": units.length, "rows": levels}, key, "[depth, area, wetted perimeter]"
        )
    return table


def _read_levels(tags: Tags, end: str) -> list[list[float]]:
    """Rows of area and wetted perimeter, from the bed up."""
    area_key, perimeter_key = f"A{end}", f"WP{end}"
    rows = tags.rows(f"N{end}", {area_key: "areas", perimeter_key: "wetted perimeters"}, least=2)
    tags.tokens(f"TW{end}")  # the top width follows from the areas
    for (_, above), (line, (area, perimeter)) in itertools.pairwise(rows):
        remedy = "List the rows from the highest level down."
        if area >= above[0]:
            message = f"{figure(area)} is not less than the {figure(above[0])} before it. {remedy}"
            raise tags.fault(area_key, message, line)
        if perimeter > above[1]:
            message = f"{figure(perimeter)} exceeds the {figure(above[1])} before it. {remedy}"
            raise tags.fault(perimeter_key, message, line)
    levels = [row for _, row in reversed(rows)]
    if levels[0][0] > 0:
        levels.insert(0, [0, 0])
    levels[0][1] = levels[0][1] or min(_LEAST_WIDTH, levels[1][1])
    return levels


def _at_ends(name: str, ends: Sequence[Any], key: str = "", comment: str = "") -> Table:
    """A key, with its `outlet_` twin if the value at the foot differs."""
    table = {name: Setting(ends[0], key, comment)}
    return table if ends[0] == ends[1] else table | {f"outlet_{name}": Setting(ends[1], key)}


def _both(values: list[float]) -> list[float]:
    return (2 * values)[:2]


def _head_and_foot(tags: Tags, key: str, meaning: str) -> list[float]:
    return _both(tags.numbers(key, meaning, most=2))


def _above_zero(tags: Tags, key: str, meaning: str) -> list[float]:
    ends = _head_and_foot(tags, key, meaning)
    if min(ends) <= 0:
        raise tags.fault(key, f"must be above 0, not {min(ends):g}. Give the {meaning}.")
    return ends


def _widths(tags: Tags) -> list[float]:
    return [width or _LEAST_WIDTH for width in _head_and_foot(tags, "WI", "bottom width")]


def _bank(tags: Tags, key: str) -> list[float]:
    return _above_zero(tags, key, "bank slope, as rise over run")


def _run(rise: float) -> float:
    return float(f"{1 / rise:.6g}")
