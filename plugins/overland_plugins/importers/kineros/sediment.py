"""Turns an element's sediment tags into an erosion law: KINEROS2's, RHEM's or WEPP's."""

from overland_plugins.importers.kineros.document import Setting, Table, quantity, scaled
from overland_plugins.importers.kineros.geometry import friction
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units, Watershed

SEDIMENT_KEYS = "FR SPL CO PA KSS KOM KCM RSP RCH RMA ADF BARE KI KR TC TADJ IC CHT KA"
_LEAST_CANOPY_HEIGHT = 1e-6  # m


def has_sediment(tags: Tags) -> bool:
    return any(key in tags for key in SEDIMENT_KEYS.split())


def read_erosion(
    tags: Tags, watershed: Watershed, factors: Multipliers, *, is_plane: bool
) -> Table:
    if is_plane and "KSS" in tags and ("KE" in tags or "CO" not in tags):
        law = _rhem(tags)
    elif is_plane and "KR" in tags:
        law = _wepp(tags, watershed.units)
    else:
        law = _kineros2(tags, watershed.units, factors, is_plane=is_plane)
    diameters = watershed.tags.numbers("DI", "diameters of the particle classes, as DIAMS")
    gravities = watershed.tags.numbers("DE", "density of each class, as DENSITY", len(diameters))
    return law | {
        "diameters": Setting([quantity(diameter, watershed.units.depth) for diameter in diameters]),
        "specific_gravities": Setting(gravities),
        "fractions": Setting(tags.numbers("FR", "share of each class", len(diameters)), "FR"),
    }


def _kineros2(tags: Tags, units: Units, factors: Multipliers, *, is_plane: bool) -> Table:
    pavement = tags.number("PA", "paved share of the bed", default=0.0)
    on_paving = 0.0 if pavement == 1 else None
    law = {"type": Setting("kineros2")}
    if is_plane:
        splash = tags.number("SPL", "splash coefficient", on_paving)
        law["splash_coefficient"] = scaled(splash, factors.splash, f"s/{units.length}", "SPL")
    law["cohesion"] = scaled(tags.number("CO", "cohesion", on_paving), factors.cohesion, "", "CO")
    return law | ({"pavement": Setting(pavement, "PA")} if pavement else {})


def _rhem(tags: Tags) -> Table:
    """Its constants are metric, whatever the file's units."""
    law = {
        "type": Setting("rhem"),
        "splash_erodibility": tags.setting("KSS", "splash erodibility"),
        "rill_erodibility": tags.setting("KOM", "rill erodibility"),
    }
    if "RSP" in tags:
        law["rill_spacing"] = tags.setting("RSP", "spacing of the rills", "m")
    if tags.number("ADF", "decay of erodibility after fire", default=0.0) != 0:
        law["decay"] = tags.setting("ADF", "decay")
        law["burned_erodibility"] = tags.setting("KCM", "erodibility just after fire")
        law["bare"] = tags.setting("BARE", "share of bare ground")
    for key in ("RCH", "RMA"):  # RHEM needs one only for the water that its rills store
        tags.tokens(key)
    return law


def _wepp(tags: Tags, units: Units) -> Table:
    law = {
        "type": Setting("wepp"),
        "interrill_erodibility": tags.setting("KI", "interrill erodibility"),
        "rill_erodibility": tags.setting("KR", "rill erodibility", "s/m", 1e-5),
        "critical_shear": tags.setting("TC", "critical shear, in Pa"),
        "rill_spacing": tags.setting("SPA", "spacing of the rills", units.length),
    }
    if "TADJ" in tags:
        law["soil_share"] = tags.setting("TADJ", "soil's share of the shear")
    if key := next((key for key in ("RMA", "RCH") if key in tags), None):
        roughness = tags.number(key, "roughness of the rills")
        law["rill_friction"] = friction(key[1:], roughness, units, 1)._replace(key=key)
    if tags.initial("KA") == "N":
        return law
    if tags.number("IC", "ground cover between the rills", default=0.0) != 0:
        law["ground_cover"] = tags.setting("IC", "ground cover")
    if tags.number("CA", "canopy cover", default=0.0) != 0:
        law["canopy_cover"] = tags.setting("CA", "canopy cover")
        height = tags.number("CHT", "height of the canopy, in m") or _LEAST_CANOPY_HEIGHT
        law["canopy_height"] = Setting(quantity(height, "m"), "CHT")
    return law
