"""Turns an element's soil tags into an infiltration law."""

from collections.abc import Callable

from overland_plugins.importers.kineros.document import Setting, Table, figure, quantity
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Watershed

SOIL_KEYS = "KE KS G DI PO RO SA SM SR CV ALF THI"
_LAYERED_KEYS = ("KE", "KS", "G", "DI", "PO", "RO", "SR")
_OPTIONAL = {
    "RO": ("rock", "rock fraction"),
    "SM": ("max_saturation", "greatest saturation"),
    "SR": ("residual_saturation", "residual saturation"),
}


def multiplied(tags: Tags, key: str, meaning: str, factor: float = 1.0, units: str = "") -> Setting:
    number = tags.number(key, meaning)
    comment = f"{figure(number)} × {figure(factor)}" if factor != 1 else ""
    return Setting(quantity(number * factor, units), key, comment)


def read_soil(
    tags: Tags,
    watershed: Watershed,
    factors: Multipliers,
    initial_saturation: Callable[[], Setting],
) -> Table | None:
    """None for an impervious element."""
    key, units = "KE" if "KE" in tags else "KS", watershed.units
    if tags.number(key, "conductivity", default=0.0) == 0:
        if key not in tags and "G" in tags:
            tags.note("G", "A soil without KS takes no water, as in KINEROS2", tags.name)
        return None
    conductivity = multiplied(tags, key, "conductivity", factors.conductivity, units.rate)
    _leave_out_lower_layer(tags)
    if tags.number("G", "capillary drive", default=0.0) == 0:
        return {"type": Setting("constant", comment="as G is 0"), "rate": conductivity}

    saturation = initial_saturation()
    if factors.saturation != 1:
        comment = f"{figure(saturation.value)} × {figure(factors.saturation)} {saturation.comment}"
        saturation = Setting(saturation.value * factors.saturation, "SA", comment.strip())
    if saturation.value >= tags.number("SM", "greatest saturation", default=0.95) > 0:
        return {"type": Setting("constant", comment="as SAT reaches SMAX"), "rate": conductivity}

    if watershed.is_web:
        saturation = _effective(saturation.value, tags, units.depth_in_m * factors.drive)

    index = multiplied(tags, "DI", "pore size distribution index")
    soil = {
        "type": Setting("parlange"),
        "conductivity": conductivity,
        "capillary_drive": multiplied(tags, "G", "capillary drive", factors.drive, units.depth),
        "porosity": multiplied(tags, "PO", "porosity"),
        "saturation": saturation,
        "pore_size_index": index if index.value else Setting(0.2, "DI", "KINEROS2's value for 0"),
    }
    for key, (name, meaning) in _OPTIONAL.items():
        if key in tags:
            soil[name] = multiplied(tags, key, meaning)
    if "CV" in tags:
        soil["cv"] = multiplied(tags, "CV", "coefficient of variation", factors.cv)
    if "ALF" in tags:
        soil["alpha"] = _alpha(tags, varies="cv" in soil and soil["cv"].value >= 0.1)
    return soil


def _effective(saturation: float, tags: Tags, drive_to_m: float) -> Setting:
    """From water content over porosity, to the share of the way from residual to greatest."""
    drive = tags.number("G", "capillary drive") * drive_to_m
    residual = tags.number("SR", "residual saturation", 0.1 + 0.3 * drive / (1 + drive**4) ** 0.25)
    greatest = tags.number("SM", "greatest saturation", default=0.95)
    effective = (saturation - residual) / (greatest - residual) if saturation > residual else 0.0
    return Setting(round(effective, 6), "SA", f"from a water content of {saturation:g} × porosity")


def _alpha(tags: Tags, *, varies: bool) -> Setting:
    alpha = tags.number("ALF", "Parlange's alpha")
    if 0 <= alpha <= 0.04:
        if varies:
            message = (
                "KINEROS2 takes in too little with both Green-Ampt and CV, so expect less runoff"
            )
            tags.note("ALF", message)
        return Setting(0, "ALF", "Green-Ampt")
    return Setting(1, "ALF", "Smith-Parlange") if 0.96 <= alpha <= 1 else Setting(alpha, "ALF")


def _leave_out_lower_layer(tags: Tags) -> None:
    if tags.number("THI", "thickness of the upper layer", default=0.0) > 0:
        message = "The second soil layer is left out, so the upper one goes all the way down"
        tags.note("THI", message, what=tags.name)
        for key in _LAYERED_KEYS:
            tags.tokens(key, most=2)
