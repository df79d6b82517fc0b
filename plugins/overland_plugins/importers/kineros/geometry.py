"""Turns the tags of a plane into its shape and canopy, and reads any slope and roughness."""

import math
from collections.abc import Sequence

from overland import GRAVITY
from overland_plugins.importers.kineros.document import Setting, Table, figure, quantity, scaled
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units

PLANE_KEYS = "L W AR HA AC SL SX MA CH LAM UP IN CA RE SPA"
_FOOT = 0.3048


def read_plane(tags: Tags, units: Units, factors: Multipliers) -> Table:
    plane = {
        "type": Setting("plane"),
        "length": tags.setting("L", "length", units.length),
        "width": _plane_width(tags, units),
        "slope": _slope_profile(tags),
        "friction": _plane_friction(tags, units, factors.roughness),
    }
    if tags.number("IN", "interception depth", default=0.0) != 0:
        plane["interception"] = tags.setting("IN", "depth", units.depth, factors.interception)
        plane["canopy_cover"] = tags.setting("CA", "canopy cover, which interception needs")
    if tags.number("RE", "relief", default=0.0) != 0:
        plane["relief"] = tags.setting("RE", "depth of the furrows", units.depth)
        plane["relief_spacing"] = tags.setting("SPA", "spacing, which relief needs", units.length)
    tags.tokens("SPA")  # alone it does nothing, and every RHEM file has it
    return plane


def _plane_width(tags: Tags, units: Units) -> Setting:
    key = next((key for key in ("W", "AR", units.land_key) if key in tags), "W")
    if key == "W":
        return tags.setting("W", f"width (or AR or {units.land_key}, the area)", units.length)
    area = tags.number(key, "area") * (1 if key == "AR" else units.land)
    width = float(f"{area / (tags.number('L', 'length') or math.inf):.8g}")
    return Setting(quantity(width, units.length), key, "area over length")


def _slope_profile(tags: Tags) -> Setting:
    slopes = read_slopes(tags)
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


def read_slopes(tags: Tags, most: int | None = None) -> list[float]:
    slopes = tags.numbers("SL", "slope", most)
    for slope in slopes:
        if not 0 < slope <= 1:
            raise tags.fault(
                "SL", f"must be above 0 and at most 1, not {slope:g}. Give fall over run."
            )
    return slopes


def read_roughness(tags: Tags, most: int) -> tuple[str, list[float]]:
    """The key, which is MA or CH, and its values."""
    key = "CH" if "CH" in tags and "MA" not in tags else "MA"
    return key, tags.numbers(key, "roughness (or CH, for Chézy's)", most)


def friction(key: str, roughness: float, units: Units, factor: float) -> Setting:
    value, _, comment = scaled(roughness, factor, "" if key == "MA" else f"{units.length}^0.5/s")
    law = {"type": "manning", "n": value} if key == "MA" else {"type": "chezy", "c": value}
    return Setting(law, key, comment)


def friction_along(
    tags: Tags, key: str, ends: Sequence[float], length: Setting, units: Units, factor: float
) -> Setting:
    """For a roughness that is given at the head and at the foot."""
    head, foot = ends[0], ends[-1]
    if head == foot or min(ends) <= 0:
        return friction(key, min(ends), units, factor)
    if key == "CH":
        tags.note(key, "Chézy's C cannot change along a channel, so its mean is used", tags.name)
        return friction(key, (head + foot) / 2, units, factor)
    law = {"distance": [0, length.value], "n": [head * factor, foot * factor]}
    return Setting({"type": "manning-table", **law}, key)


def _plane_friction(tags: Tags, units: Units, factor: float) -> Setting:
    key, (roughness,) = read_roughness(tags, most=1)
    laminar, chezy = tags.number("LAM", "laminar resistance", default=0.0), roughness * factor
    if laminar and key == "MA":
        tags.note(
            "LAM",
            "A laminar range cannot be added to Manning's formula, so thin flow is too fast",
            remedy='For a laminar range, use the friction law "laminar-turbulent".',
        )
    if not laminar or key == "MA" or chezy <= 0:
        return friction(key, roughness, units, factor)
    # Where f = k / Re meets f = 8 g / C².
    transition = laminar * chezy**2 * (_FOOT if units.length == "ft" else 1) / (8 * GRAVITY)
    law = {"type": "laminar-turbulent", "k": laminar, "transition_reynolds": round(transition, 4)}
    return Setting(law, "LAM", f"turbulent with Chézy's C = {figure(chezy)}")
