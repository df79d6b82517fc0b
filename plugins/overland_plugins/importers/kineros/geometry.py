"""Turns the tags of a plane or a channel into its shape, friction and canopy."""

import math
from typing import TypeVar

from overland import GRAVITY
from overland_plugins.importers.kineros.document import Setting, Table, figure, quantity
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.soil import multiplied
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units

T = TypeVar("T")

PLANE_KEYS = "L W AR HA AC SL SX MA CH LAM UP IN CA RE SPA"
CHANNEL_KEYS = "LE UP LA WI SL MA CH SS1 SS2 DE WO WC QB TY N1"
_FOOT = 0.3048
_LEAST_WIDTH = 0.01


def read_plane(tags: Tags, units: Units, factors: Multipliers) -> Table:
    plane = {
        "type": Setting("plane"),
        "length": multiplied(tags, "L", "length", units=units.length),
        "width": _plane_width(tags, units),
        "slope": _slope_profile(tags),
        "friction": _friction(tags, units, factors.roughness, most=1),
    }
    if tags.number("IN", "interception depth", default=0.0) != 0:
        plane["interception"] = multiplied(tags, "IN", "depth", factors.interception, units.depth)
        plane["canopy_cover"] = multiplied(tags, "CA", "canopy cover, which interception needs")
    if tags.number("RE", "relief", default=0.0) != 0:
        tags.note("RE", "Micro-relief is left out, so the water runs as an even sheet", tags.name)
    tags.tokens("SPA")  # alone it does nothing, and every RHEM file has it
    return plane


def _plane_width(tags: Tags, units: Units) -> Setting:
    key = next((key for key in ("W", "AR", units.land_key) if key in tags), "W")
    if key == "W":
        return multiplied(
            tags, "W", f"width (or AR or {units.land_key}, the area)", 1, units.length
        )
    area = tags.number(key, "area") * (1 if key == "AR" else units.land)
    width = float(f"{area / (tags.number('L', 'length') or math.inf):.8g}")
    return Setting(quantity(width, units.length), key, "area over length")


def _slope_profile(tags: Tags) -> Setting:
    slopes = _slopes(tags)
    if len(slopes) == 1:
        return Setting(slopes[0], "SL")
    fractions = tags.numbers("SX", "place of each slope, as a fraction of the length", len(slopes))
    if len(fractions) < len(slopes):
        raise tags.fault("SX", f"needs one value for each of the {len(slopes)} slopes.")
    if len(set(slopes)) == 1:
        return Setting(slopes[0], "SL")
    if fractions[0] != 0:
        tags.note("SX", "The first slope is put at the top of the plane, as in KINEROS2")
    pairs = [list(pair) for pair in zip([0.0, *fractions[1:]], slopes, strict=True)]
    return Setting(pairs, "SX", "[fraction of the length, slope]")


def _slopes(tags: Tags, most: int | None = None) -> list[float]:
    slopes = tags.numbers("SL", "slope", most)
    for slope in slopes:
        if not 0 < slope <= 1:
            raise tags.fault(
                "SL", f"must be above 0 and at most 1, not {slope:g}. Give fall over run."
            )
    return slopes


def _friction(tags: Tags, units: Units, factor: float, most: int) -> Setting:
    key = "CH" if "CH" in tags and "MA" not in tags else "MA"
    values = tags.numbers(key, "roughness (or CH, for Chézy's)", most)
    if min(values) != max(values):
        tags.note(key, "A roughness that changes along a channel becomes its mean", tags.name)
    given = sum(values) / len(values) if min(values) > 0 else min(values)
    value, comment = given * factor, f"{figure(given)} × {figure(factor)}" if factor != 1 else ""
    laminar = tags.number("LAM", "laminar resistance", default=0.0)
    if key == "MA":
        if laminar:
            tags.note("LAM", "A laminar range under Manning's formula is left out")
        return Setting({"type": "manning", "n": value}, key, comment)
    if not laminar or value <= 0:
        return Setting(
            {"type": "chezy", "c": quantity(value, f"{units.length}^0.5/s")}, key, comment
        )
    # Where f = k / Re meets f = 8 g / C².
    transition = laminar * value**2 * (_FOOT if units.length == "ft" else 1) / (8 * GRAVITY)
    law = {"type": "laminar-turbulent", "k": laminar, "transition_reynolds": round(transition, 4)}
    return Setting(law, "LAM", f"turbulent with Chézy's C = {figure(value)}")


def read_channel(tags: Tags, units: Units, factors: Multipliers) -> Table:
    channel = {
        "type": Setting("channel"),
        "length": multiplied(tags, "LE", "length", factors.length, units.length),
    }
    widths = _head_and_foot(tags, "WI", "bottom width")
    for name, width in zip(("bottom_width", "outlet_bottom_width"), _unlike(widths), strict=False):
        comment = "" if width else "KINEROS2's value for 0"
        channel[name] = Setting(quantity(width or _LEAST_WIDTH, units.length), "WI", comment)
    banks = _unlike(list(zip(_bank(tags, "SS1"), _bank(tags, "SS2"), strict=True)))
    for name, rises in zip(("side_slopes", "outlet_side_slopes"), banks, strict=False):
        runs = [float(f"{1 / rise:.6g}") for rise in rises]
        channel[name] = Setting(runs, "SS1", " and ".join(f"1 / {figure(rise)}" for rise in rises))
    if len(banks) > 1:
        tags.note("SS1", "Banks change evenly in run over rise, not in rise over run", tags.name)
    head, foot = (2 * _slopes(tags, most=2))[:2]
    channel["slope"] = Setting(head if head == foot else [[0, head], [1, foot]], "SL")
    channel["friction"] = _friction(tags, units, factors.roughness, most=2)
    if tags.says_yes("WO"):
        # KINEROS2 takes this in √ft in either system.
        coefficient = tags.number("WC", "Woolhiser coefficient", default=0.15) * factors.woolhiser
        if coefficient != 0:
            channel["woolhiser_coefficient"] = Setting(quantity(coefficient, "ft^0.5"), "WC")
    return channel


def _head_and_foot(tags: Tags, key: str, meaning: str) -> list[float]:
    return (2 * tags.numbers(key, meaning, most=2))[:2]


def _bank(tags: Tags, key: str) -> list[float]:
    rises = _head_and_foot(tags, key, "bank slope, as rise over run")
    if min(rises) <= 0:
        raise tags.fault(key, f"must be above 0, not {min(rises):g}. Give rise over run.")
    return rises


def _unlike(ends: list[T]) -> list[T]:
    return ends[:1] if ends[0] == ends[1] else ends
