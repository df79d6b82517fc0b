"""Turns the tags of a POND into its table, and stands a pond in for an ADDER at the outlet."""

import itertools

from overland_plugins.importers.kineros.document import Setting, Table, figure, quantity
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units

POND_KEYS = "UP LA ST K N V D SU ARE"

_COLUMNS = {"V": "volumes", "D": "discharges", "SU": "surface areas"}


def read_pond(tags: Tags, units: Units, *, catches_rain: bool) -> Table:
    tags.tokens("ARE")  # AGWA heads three columns with four words: SURFACE AREA
    of_columns = f"{units.length}^3", units.discharge, f"{units.length}^2"
    rows = [list(map(quantity, row, of_columns)) for row in _read_rows(tags)]
    pond = {"type": Setting("pond"), "volumes": Setting(rows, "V", "[volume, discharge, area]")}
    if tags.number("ST", "starting volume", default=0.0) != 0:
        pond["initial_volume"] = tags.setting("ST", "starting volume", of_columns[0])
    if tags.number("K", "seepage rate", default=0.0) != 0:
        pond["seepage"] = tags.setting("K", "seepage rate", units.rate)
    return pond if catches_rain else pond | {"catches_rain": Setting(False)}


def junction() -> Table:
    """A linear reservoir whose delay is a hundredth of a second."""
    return {
        "type": Setting("pond", comment="so small that it only adds up its inflows"),
        "volumes": Setting([[0, 0, 0], [1e3, 1e5, 1e3]]),
        "catches_rain": Setting(False),
    }


def _read_rows(tags: Tags) -> list[list[float]]:
    rows = tags.rows("N", _COLUMNS, least=2)
    line, (least_volume, first_discharge, _) = rows[0]
    if first_discharge != 0:
        message = "must be 0 in the first row. Begin with the level at which water starts to flow."
        raise tags.fault("D", message, line)
    for (_, before), (line, (volume, discharge, _)) in itertools.pairwise(rows):
        if volume <= before[0]:
            message = f"{figure(volume)} is not above the {figure(before[0])} before it."
            raise tags.fault("V", f"{message} List each volume once, from the bed up.", line)
        if discharge < before[1]:
            message = f"{figure(discharge)} is below the {figure(before[1])} before it."
            raise tags.fault("D", f"{message} A fuller pond cannot release less.", line)
    for line, (volume, _, area) in rows:
        if volume > 0 and area == 0:
            raise tags.fault("SU", "is 0 under water. Give the area of the water surface.", line)
    return [[0.0, 0.0, 0.0]] * (least_volume > 0) + [row for _, row in rows]
