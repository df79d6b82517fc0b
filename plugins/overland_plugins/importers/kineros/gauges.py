"""Finds which gauges give each element its rain and its initial saturation."""

from collections.abc import Sequence

from overland import gauge_weights
from overland_plugins.importers.kineros.document import Setting, Table, quantity
from overland_plugins.importers.kineros.network import Element
from overland_plugins.importers.kineros.rain import Gauge
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Watershed, read_saturation


class Gauging:
    def __init__(
        self, watershed: Watershed, gauges: Sequence[Gauge], elements: Sequence[Element]
    ) -> None:
        self._watershed, self._gauges = watershed, gauges
        self.interpolates = False
        """Whether any surface takes its rain from between the gauges."""
        self._own_gauge: dict[Element, Gauge] = {}
        turn = 0
        for element in elements if gauges else ():
            tags = element.tags
            if "RA" in tags:
                position = tags.whole_numbers("RA", "gauge's place in the rain file", most=1)[0]
            elif watershed.gauges_in_turn and self.rains_on(element):
                position = turn = turn + 1
            else:
                continue
            if not 0 <= position <= len(gauges):
                message = f"there is no gauge {position}: the rain file has {len(gauges)}."
                raise tags.fault("RA", message)
            if position:
                self._own_gauge[element] = gauges[position - 1]

    def rains_on(self, element: Element) -> bool:
        if element.kind == "channel":  # a table has no width that catches rain
            return self._watershed.rain_on_channels and "N1" not in element.tags
        if element.kind == "pond":
            return self._watershed.rain_on_ponds
        return element.kind in ("plane", "urban")

    def rain_of(self, element: Element) -> Table:
        tags, units = element.tags, self._watershed.units
        table: Table = {}
        needs_place = False
        if not self.rains_on(element):
            table["rain"] = Setting(f"0 {units.rate}", comment="none falls here in KINEROS2")
        elif len(self._gauges) > 1 and element in self._own_gauge:
            table["rain"] = Setting(self._own_gauge[element].keys)
        elif len(self._gauges) > 1:
            needs_place = self.interpolates = True
            self._gauge_locations()
            if not _is_placed(tags):
                message = "Elements without X and Y take the rain at (0, 0), as in KINEROS2"
                tags.note("X", message, tags.name, "Give each its X and Y.")
        if needs_place or _is_placed(tags):
            table["location"] = Setting([quantity(x, units.length) for x in _location(tags)])
        return table

    def saturation_of(self, element: Element, soil: Tags) -> Setting:
        """That of GLOBAL, or else that of the gauges, or else the soil's own."""
        if self._watershed.saturation is not None:
            saturation, origin = self._watershed.saturation, "GLOBAL"
        elif (from_gauges := self._saturation_of_gauges(element)) is not None:
            saturation, origin = round(from_gauges, 5), "the rain file"
        elif "SA" in soil:
            return Setting(read_saturation(soil, "SA"), "SA")
        else:
            raise soil.fault("SA", "is missing. Give SAT here, in GLOBAL, or in the rain file.")
        if "SA" in soil:
            message = f"The saturation in {origin} overrules an element's, as in KINEROS2"
            soil.note("SA", message, remedy=f"To use the element's, remove that in {origin}.")
        return Setting(saturation, "SA", f"from {origin}")

    def _gauge_locations(self) -> list[tuple[float, float]]:
        for gauge in self._gauges:
            if gauge.location is None:
                message = "is missing. Give each gauge X and Y, or each element its gauge, as RA."
                raise gauge.tags.fault("X", message)
        return [gauge.location for gauge in self._gauges if gauge.location is not None]

    def _saturation_of_gauges(self, element: Element) -> float | None:
        gauges = self._gauges
        if not gauges or (element.kind == "channel" and self._watershed.gauges_in_turn):
            return None
        if element in self._own_gauge or len(gauges) == 1:
            return self._own_gauge.get(element, gauges[0]).saturation
        if any(gauge.location is None for gauge in gauges):
            return None
        weights = gauge_weights(_location(element.tags), self._gauge_locations())
        saturation = 0.0
        for gauge, weight in zip(gauges, weights.tolist(), strict=True):
            if weight and gauge.saturation is None:
                return None
            saturation += weight * (gauge.saturation or 0.0)
        if element.kind == "channel" and not _is_placed(element.tags):
            message = (
                "Channels without X and Y take the gauges' saturation at (0, 0), as in KINEROS2"
            )
            element.tags.note("X", message, element.tags.name, "Give each its X and Y.")
        return saturation


def _is_placed(tags: Tags) -> bool:
    return "X" in tags or "Y" in tags


def _location(tags: Tags) -> tuple[float, float]:
    return tags.number("X", "easting", default=0.0), tags.number("Y", "northing", default=0.0)
