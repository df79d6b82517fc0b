"""Expands an URBAN element into the planes of its lots, and the gutter of its street."""

from overland_plugins.importers.kineros.document import Setting, Table, quantity, scaled
from overland_plugins.importers.kineros.geometry import friction, read_roughness, read_slopes
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units

URBAN_KEYS = "UP L W SL MA CH CS IN CA DCP DCI ICI CP ICP CI"
PERVIOUS = ("DCP", "CP", "ICP")
_STRIPS = (("DCP",), ("DCI",), ("ICI", "CP"), ("ICP", "CI"))  # each from the back of the lots
_SHARES_WITHIN = 0.01 + 1e-9


def read_urban(
    tags: Tags, street_name: str, units: Units, factors: Multipliers
) -> tuple[dict[str, Table], Table]:
    """The planes, by the keys of their shares, and the street."""
    length = tags.number("L", "length of the lots")
    frontage, half_street = tags.listed("W", ("frontage", "half the street's width"))
    tags.listed("SL", ("slope of the lots", "slope along the street"))
    lot_slope, street_slope = read_slopes(tags, most=2)
    key = read_roughness(tags, most=3)[0]
    impervious, pervious, paving = (
        friction(key, roughness, units, factors.roughness)
        for roughness in tags.listed(key, ("impervious ground", "pervious ground", "street"))
    )
    shares, canopies = _shares(tags), _canopies(tags, units, factors.interception)

    planes: dict[str, Table] = {}
    for strip in _STRIPS:
        parts = [part for part in strip if shares[part]]
        whole = sum(shares[part] for part in parts)
        for part, below in zip(parts, [*parts[1:], None], strict=False):
            planes[part] = {
                "type": Setting("plane"),
                "length": Setting(quantity(length * shares[part] / whole, units.length), "L"),
                "width": Setting(quantity(frontage * whole, units.length), "W"),
                "slope": Setting(lot_slope, "SL"),
                "friction": pervious if part in PERVIOUS else impervious,
                **canopies[part not in PERVIOUS],
                **(
                    {"to": Setting(plane_name(street_name, below))}
                    if below
                    else {"along": Setting(street_name)}
                ),
            }
    cross_slope = tags.number("CS", "cross slope of the street, as rise over run")
    if cross_slope <= 0:
        raise tags.fault("CS", f"must be above 0, not {cross_slope:g}. Give rise over run.")
    return planes, {
        "type": Setting("channel"),
        "length": Setting(quantity(frontage, units.length), "W"),
        "bottom_width": Setting(0),
        "side_slopes": Setting([0, float(f"{1 / cross_slope:.6g}")], "CS", "kerb and street"),
        "rain_width": Setting(quantity(half_street, units.length), "W"),
        "slope": Setting(street_slope, "SL"),
        "friction": paving,
    }


def plane_name(street_name: str, share_key: str) -> str:
    return f"{street_name}-{share_key.lower()}"


def _shares(tags: Tags) -> dict[str, float]:
    keys = [key for strip in _STRIPS for key in strip]
    shares = {key: tags.number(key, "share of the lots' area", default=0.0) for key in keys}
    for key, share in shares.items():
        if share < 0:
            raise tags.fault(key, f"must be a share from 0 to 1, not {share:g}. Correct it.")
    if abs((total := sum(shares.values())) - 1) > _SHARES_WITHIN:
        raise tags.fault("", f"{', '.join(keys)} add up to {total:g}. Make them add up to 1.")
    for (direct,), (upper, lower) in zip(_STRIPS[:2], _STRIPS[2:], strict=True):
        if shares[lower] and not shares[upper]:
            message = f"receives the runoff of {upper}, which is 0. Give {upper}, or use {direct}."
            raise tags.fault(lower, message)
        if shares[upper] and lower not in tags:
            raise tags.fault(upper, f"drains on to {lower}, which is missing. Give {lower}.")
    return shares


def _canopies(tags: Tags, units: Units, factor: float) -> list[Table]:
    """The interception of pervious ground, and that of impervious ground."""
    depths = [*(tags.numbers("IN", "interception depths", most=2) if "IN" in tags else ()), 0, 0]
    if depths[1] and not depths[0]:
        message = "Impervious ground intercepts rain, though in KINEROS2 it does not when the first"
        tags.note("IN", f"{message} IN is 0", tags.name, "To match it, set both to 0.")
    cover = Setting(tags.number("CA", "canopy cover", default=1.0), "CA")
    return [
        {"interception": scaled(depth, factor, units.depth, "IN"), "canopy_cover": cover}
        if depth
        else {}
        for depth in depths[:2]
    ]
