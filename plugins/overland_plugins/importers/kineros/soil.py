"""Turns an element's soil tags into an infiltration law."""

from collections.abc import Callable

from overland_plugins.importers.kineros.document import Setting, Table, figure, scaled
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units, Watershed

SOIL_KEYS = "KE KS G DI PO RO SA SM SR CV ALF THI"
_OPTIONAL = {
    "RO": ("rock", "rock fraction"),
    "SM": ("max_saturation", "greatest saturation"),
    "SR": ("residual_saturation", "residual saturation"),
}
_LEAST_THICKNESS = {"mm": 10, "in": 0.6}
_USUAL_INDEX = 0.2  # what KINEROS2 makes of a pore size index of 0


def conductivity_of(tags: Tags) -> float:
    return tags.number(_conductivity_key(tags), "conductivity", default=0.0)


def _conductivity_key(tags: Tags) -> str:
    return "KE" if "KE" in tags else "KS"


def read_soil(
    tags: Tags,
    watershed: Watershed,
    factors: Multipliers,
    initial_saturation: Callable[[Tags], Setting],
) -> Table | None:
    """None for an impervious element."""
    key, units = _conductivity_key(tags), watershed.units
    if conductivity_of(tags) == 0:
        if key not in tags and "G" in tags:
            message = "A soil without KS takes no water, as in KINEROS2"
            tags.note("G", message, tags.name, "Add KS if it is pervious.")
        return None
    conductivity = tags.setting(key, "conductivity", units.rate, factors.conductivity)
    if tags.number("G", "capillary drive", default=0.0) == 0:
        return _constant(tags, conductivity, "G is 0")

    saturation = initial_saturation(tags)
    if factors.saturation != 1:
        comment = f"{figure(saturation.value)} × {figure(factors.saturation)} {saturation.comment}"
        saturation = Setting(saturation.value * factors.saturation, "SA", comment.strip())
    if saturation.value >= tags.number("SM", "greatest saturation", default=0.95) > 0:
        return _constant(tags, conductivity, "SAT reaches SMAX")
    if watershed.is_web:
        saturation = _effective(saturation.value, tags, units.depth_in_m * factors.drive)

    soil = {
        "type": Setting("parlange"),
        "conductivity": conductivity,
        "capillary_drive": tags.setting("G", "capillary drive", units.depth, factors.drive),
        "porosity": tags.setting("PO", "porosity"),
        "saturation": saturation,
        "pore_size_index": Setting(tags.number("DI", "pore size index") or _USUAL_INDEX, "DI"),
    }
    for key, (name, meaning) in _OPTIONAL.items():
        if key in tags:
            soil[name] = tags.setting(key, meaning)
    if "CV" in tags:
        soil["cv"] = tags.setting("CV", "coefficient of variation", factor=factors.cv)
    if "ALF" in tags:
        soil["alpha"] = _alpha(tags, varies="cv" in soil and soil["cv"].value >= 0.1)
    return soil | _lower_layer(tags, units, factors) if _thickness(tags) else soil


def _thickness(tags: Tags) -> float:
    return tags.number("THI", "thickness of the upper layer", default=0.0)


def _constant(tags: Tags, conductivity: Setting, reason: str) -> Table:
    if _thickness(tags):
        message = f"Where {reason}, a soil takes a constant KS and has no second layer"
        tags.note("THI", f"{message}, as in KINEROS2", tags.name)
        for key in ("KE", "KS", "G"):
            tags.tokens(key, most=2)
    return {"type": Setting("constant", comment=f"as {reason}"), "rate": conductivity}


def _lower_layer(tags: Tags, units: Units, factors: Multipliers) -> Table:
    if (thickness := _thickness(tags)) < (least := _LEAST_THICKNESS[units.depth]):
        message = f"must be at least {least:g} {units.depth}, not {thickness:g}. Check its units."
        raise tags.fault("THI", message)

    def second(key: str) -> float | None:
        values = tags.numbers(key, "values of the two layers", most=2) if key in tags else []
        return values[1] if len(values) > 1 else None

    key = _conductivity_key(tags)
    conductivity, drive, rock = second(key) or 0.0, second("G") or 0.0, second("RO") or 0.0
    index, porosity, residual = second("DI"), second("PO"), second("SR")
    layer = {
        "type": Setting("layered"),
        "match_kineros2": Setting(True),
        "thickness": tags.setting("THI", "thickness", units.depth),
        "lower_conductivity": scaled(conductivity, factors.conductivity, units.rate, key),
    }
    if conductivity == 0:
        return layer
    layer["lower_capillary_drive"] = scaled(drive, factors.drive, units.depth, "G")
    if drive == 0:
        return layer
    if index is None or porosity is None:
        missing = "DI" if index is None else "PO"
        raise tags.fault(missing, "needs a second value, for the layer below THICK. Add it.")
    layer["lower_porosity"] = Setting(porosity, "PO")
    layer["lower_pore_size_index"] = Setting(index or _USUAL_INDEX, "DI")
    if "RO" in tags:
        layer["lower_rock"] = Setting(rock, "RO")
    if residual is not None:
        layer["lower_residual_saturation"] = Setting(residual, "SR")
    return layer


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
            message = "With both Green-Ampt and CV, KINEROS2 has far too much runoff, and Overland"
            tags.note("ALF", f"{message} less", remedy="To compare them, set ALF = 0.05.")
        return Setting(0, "ALF", "Green-Ampt")
    return Setting(1, "ALF", "Smith-Parlange") if 0.96 <= alpha <= 1 else Setting(alpha, "ALF")
