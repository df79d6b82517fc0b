"""Puts an element together as a surface: its shape, its soil, its rain and where it drains."""

from collections.abc import Sequence

from overland import InputError, Surface, gauge_weights
from overland_plugins.importers.kineros.document import (
    Setting,
    Table,
    quantity,
    table_text,
    values_of,
)
from overland_plugins.importers.kineros.geometry import read_channel, read_plane
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.network import Element
from overland_plugins.importers.kineros.rain import Gauge
from overland_plugins.importers.kineros.soil import read_soil
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Watershed, read_saturation


class Assembler:
    """Writes the tables of the surfaces, and finds out on the way which gauges they need."""

    def __init__(
        self, watershed: Watershed, gauges: Sequence[Gauge], elements: Sequence[Element]
    ) -> None:
        self.watershed, self.gauges = watershed, gauges
        self.interpolates = False
        """Whether any surface takes its rain from between the gauges."""
        self._own_gauge: dict[int, Gauge] = {}
        turn = 0
        for element in elements if gauges else ():
            tags = element.tags
            if "RA" in tags:
                position = tags.whole_numbers("RA", "gauge's place in the rain file", most=1)[0]
            elif watershed.gauges_in_turn and self._gets_rain(element):
                position = turn = turn + 1
            else:
                continue
            if not 0 <= position <= len(gauges):
                message = f"there is no gauge {position}: the rain file has {len(gauges)}."
                raise tags.fault("RA", message)
            if position:
                self._own_gauge[element.number] = gauges[position - 1]

    def text_of(self, element: Element, factors: Multipliers) -> str:
        tags, units = element.tags, self.watershed.units
        surface = (read_plane if element.kind == "plane" else read_channel)(tags, units, factors)
        soil = None
        if "QB" in tags:
            tags.note("QB", "Even a baseflow of 0 seals the bed, as in KINEROS2", tags.name)
        else:
            soil = read_soil(tags, self.watershed, factors, lambda: self._saturation(element))
        _require_valid(tags, surface, soil)
        surface.update(self._rain(element))
        if element.link is not None:
            surface[element.link[0]] = Setting(element.link[1].name)
        tags.note_the_rest()

        place = f"{tags.block.file.name}, line {tags.block.line}"
        remark = f"{tags.block.remark} ({place})" if tags.block.remark else place
        text = table_text(f"surfaces.{element.name}", surface, remark)
        return (
            f"{text}\n{table_text(f'surfaces.{element.name}.infiltration', soil)}" if soil else text
        )

    def _gets_rain(self, element: Element) -> bool:
        return element.kind == "plane" or self.watershed.rain_on_channels

    def _rain(self, element: Element) -> Table:
        tags, units = element.tags, self.watershed.units
        table: Table = {}
        needs_place = False
        if not self._gets_rain(element):
            table["rain"] = Setting(f"0 {units.rate}", comment="none falls on channels")
        elif len(self.gauges) > 1 and element.number in self._own_gauge:
            table["rain"] = Setting(self._own_gauge[element.number].keys)
        elif len(self.gauges) > 1:
            needs_place = self.interpolates = True
            self._gauge_locations()
            if not _is_placed(tags):
                message = "Elements without X and Y take the rain at (0, 0), as in KINEROS2"
                tags.note("X", message, tags.name)
        if needs_place or _is_placed(tags):
            table["location"] = Setting([quantity(x, units.length) for x in _location(tags)])
        has_banks = element.kind == "channel" and self._gets_rain(element) and "DE" in tags
        if has_banks and any(tags.numbers("DE", "bank depth", most=2)):
            tags.note("DE", "Rain falls on the bottom of a channel, but not on its banks")
        return table

    def _gauge_locations(self) -> list[tuple[float, float]]:
        for gauge in self.gauges:
            if gauge.location is None:
                message = "is missing. Give each gauge X and Y, or each element its gauge, as RA."
                raise gauge.tags.fault("X", message)
        return [gauge.location for gauge in self.gauges if gauge.location is not None]

    def _saturation(self, element: Element) -> Setting:
        """That of GLOBAL, or else that of the gauges, or else the element's own."""
        tags = element.tags
        if self.watershed.saturation is not None:
            saturation, origin = self.watershed.saturation, "GLOBAL"
        elif (from_gauges := self._saturation_of_gauges(element)) is not None:
            saturation, origin = round(from_gauges, 5), "the rain file"
        elif "SA" in tags:
            return Setting(read_saturation(tags, "SA"), "SA")
        else:
            raise tags.fault("SA", "is missing. Give SAT here, in GLOBAL, or in the rain file.")
        if "SA" in tags:
            tags.note("SA", f"The saturation in {origin} overrules an element's, as in KINEROS2")
        return Setting(saturation, "SA", f"from {origin}")

    def _saturation_of_gauges(self, element: Element) -> float | None:
        if not self.gauges or (element.kind == "channel" and self.watershed.gauges_in_turn):
            return None
        if element.number in self._own_gauge or len(self.gauges) == 1:
            return self._own_gauge.get(element.number, self.gauges[0]).saturation
        if any(gauge.location is None for gauge in self.gauges):
            return None
        weights = gauge_weights(_location(element.tags), self._gauge_locations())
        saturation = 0.0
        for gauge, weight in zip(self.gauges, weights.tolist(), strict=True):
            if weight and gauge.saturation is None:
                return None
            saturation += weight * (gauge.saturation or 0.0)
        if element.kind == "channel" and not _is_placed(element.tags):
            message = (
                "Channels without X and Y take the gauges' saturation at (0, 0), as in the "
                "KINEROS2 of 2019 but not that of 2017"
            )
            element.tags.note("X", message, element.tags.name)
        return saturation


def _is_placed(tags: Tags) -> bool:
    return "X" in tags or "Y" in tags


def _location(tags: Tags) -> tuple[float, float]:
    return tags.number("X", "easting", default=0.0), tags.number("Y", "northing", default=0.0)


def _require_valid(tags: Tags, surface: Table, soil: Table | None) -> None:
    """Let the components judge the values, and trace a refusal back to its tag and line."""
    try:
        Surface.coerce({**values_of(surface), "infiltration": soil and values_of(soil)})
    except InputError as error:
        path = error.key.split(".")
        setting = soil.get(path[-1]) if soil and path[0] == "infiltration" else surface.get(path[0])
        raise tags.fault(
            setting.key if setting else "", f"as {error.key}, {error.message}"
        ) from None
