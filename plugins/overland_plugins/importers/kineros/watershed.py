"""The GLOBAL block, and the two systems of units."""

from typing import NamedTuple

from overland import InputError
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.syntax import Block
from overland_plugins.importers.kineros.tags import Tags

_KEYS, _UNNEEDED = "U CHR PR GR SA T DI DE", "C NEL DIAG"


class Units(NamedTuple):
    length: str
    depth: str
    temperature: str
    land_key: str
    """The tag of a plane's area in hectares or acres."""
    land: float
    """That unit, in square lengths."""

    @property
    def depth_in_m(self) -> float:
        return 0.0254 if self.depth == "in" else 1e-3

    @property
    def rate(self) -> str:
        return f"{self.depth}/h"

    @property
    def discharge(self) -> str:
        return f"{self.length}^3/s"


_SYSTEMS = {"M": Units("m", "mm", "°C", "HA", 1e4), "E": Units("ft", "in", "°F", "AC", 43560.0)}


class Watershed(NamedTuple):
    """What holds for every element."""

    tags: Tags
    units: Units
    rain_on_channels: bool
    rain_on_ponds: bool
    gauges_in_turn: bool
    saturation: float | None
    temperature: float | None
    is_web: bool = False
    """Whether a saturation is water content over porosity, as in RHEM's web tool."""


def read_global(block: Block, notes: Notes) -> Watershed:
    if not " ".join(block.heading).startswith("GLOBAL"):
        raise InputError(
            "a parameter file begins with BEGIN GLOBAL, which gives its UNITS. Add that block, or "
            "check that this is not the rain file.",
            file=block.file,
            line=block.line,
        )
    tags = Tags(block, "GLOBAL", _KEYS, notes, _UNNEEDED)
    if tags.initial("U") not in _SYSTEMS:
        raise tags.fault("U", "must be given, as UNITS = METRIC or UNITS = ENGLISH.")
    units, saturation, temperature = _SYSTEMS[tags.initial("U")], read_saturation(tags, "SA"), None
    if "T" in tags:
        temperature = tags.number("T", "water temperature")
        freezing, boiling = (0, 100) if units.temperature == "°C" else (32, 212)
        if not freezing <= temperature <= boiling:
            message = f"Water cannot be at {temperature:g} {units.temperature}, so that is left out"
            tags.note("T", message, remedy=f"Give it in {units.temperature}.")
            temperature = None
    switches = tags.says_yes("CHR"), tags.says_yes("PR"), tags.says_yes("GR")
    for key in ("DI", "DE"):  # read only if something erodes
        tags.tokens(key)
    tags.unused()
    return Watershed(tags, units, *switches, saturation, temperature)


def read_saturation(tags: Tags, key: str) -> float | None:
    if key not in tags:
        return None
    saturation = tags.number(key, "initial saturation")
    if not 0 <= saturation <= 1:
        raise tags.fault(key, f"must be a fraction from 0 to 1, not {saturation:g}.")
    return saturation
