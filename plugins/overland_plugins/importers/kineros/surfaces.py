"""Puts an element together as surfaces: shape, soil, erosion, rain, inflow, and where it drains."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path

from overland import InputError, Surface
from overland_plugins.importers.kineros import channels, inject, pond, urban
from overland_plugins.importers.kineros.document import Setting, Table, table_text, values_of
from overland_plugins.importers.kineros.gauges import Gauging
from overland_plugins.importers.kineros.geometry import read_plane
from overland_plugins.importers.kineros.multipliers import Multipliers
from overland_plugins.importers.kineros.network import Element
from overland_plugins.importers.kineros.sediment import SEDIMENT_KEYS, has_sediment, read_erosion
from overland_plugins.importers.kineros.soil import conductivity_of, read_soil
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Watershed

_INFLOW_KEYS = {"to": "inflow", "along": "lateral_inflow"}


class Assembler:
    """Writes the tables of the surfaces, and gathers the files of their inflows."""

    def __init__(
        self,
        watershed: Watershed,
        gauging: Gauging,
        multipliers: Mapping[str, Multipliers],
        stem: str,
    ) -> None:
        self._watershed, self._gauging = watershed, gauging
        self._multipliers, self._stem = multipliers, stem
        self._injected: dict[Element, dict[str, list[inject.Hydrograph]]] = {}
        self.files: dict[str, str] = {}
        self.sources: list[Path] = []
        self.injects_until = 0.0
        """The minute at which the last injected hydrograph ends."""
        self.erodes = False

    def texts_of(self, elements: Sequence[Element], *, sediment: bool) -> list[str]:
        """The elements must come in drainage order."""
        grounds = [own for own in elements if own.kind in ("plane", "channel")]
        eroding = set(grounds if sediment and any(has_sediment(e.tags) for e in grounds) else ())
        texts = []
        for element in elements:
            if element.kind == "inject":
                self._inject(element)
            if element.kind != "inject" or element.link is None:
                texts.append(self._text_of(element, erodes=element in eroding))
        return texts

    def _inject(self, element: Element) -> None:
        hydrograph = inject.read_hydrograph(element.tags)
        link, receiver = element.link or ("to", element)
        self._injected.setdefault(receiver, {}).setdefault(link, []).append(hydrograph)
        self.sources.append(hydrograph.file)
        self.injects_until = max(self.injects_until, float(hydrograph.minutes[-1]))

    def _text_of(self, element: Element, *, erodes: bool) -> str:
        tags, surfaces = element.tags, self._surfaces_of(element)
        for surface in surfaces.values():
            _require_valid(tags, surface)
        own = surfaces[element.name]
        if erodes:
            own |= self._erosion(element, own)
        elif element.kind in ("plane", "channel"):
            for key in SEDIMENT_KEYS.split():
                tags.tokens(key)
        for surface in surfaces.values():
            surface |= self._gauging.rain_of(element)
        for link, hydrographs in self._injected.get(element, {}).items():
            name = f"{self._stem}-{element.name}-{_INFLOW_KEYS[link].replace('_', '-')}.csv"
            self.files[name] = inject.csv_of(hydrographs, self._watershed.units)
            own[_INFLOW_KEYS[link]] = Setting({"file": name, "kind": "rate", "stamp": "start"})
        if element.link is not None:
            own[element.link[0]] = Setting(element.link[1].name)

        place = f"{tags.block.file.name}, line {tags.block.line}"
        remark = f"{tags.block.remark} ({place})" if tags.block.remark else place
        if idle := [tag for part in (tags, element.overbank) if part for tag in part.unused()]:
            remark += f"\nThese tags have no effect here, in KINEROS2 either: {', '.join(idle)}."
        return "\n".join(
            table_text(f"surfaces.{name}", surface, "" if index else remark)
            for index, (name, surface) in enumerate(surfaces.items())
        )

    def _surfaces_of(self, element: Element) -> dict[str, Table]:
        """By name. The one that is named after the element receives and delivers its water."""
        tags, units, factors = element.tags, self._watershed.units, self._factors(element)
        match element.kind:
            case "plane":
                surface = read_plane(tags, units, factors) | self._soil(element, tags)
            case "channel":
                surface = self._channel(element)
            case "pipe":
                surface = channels.read_pipe(tags, units, factors)
            case "pond":
                surface = pond.read_pond(tags, units, catches_rain=self._gauging.rains_on(element))
            case "urban":
                planes, street = urban.read_urban(tags, element.name, units, factors)
                for key in planes.keys() & urban.PERVIOUS:
                    planes[key] |= self._soil(element, tags)
                named = {urban.plane_name(element.name, key): own for key, own in planes.items()}
                return named | {element.name: street}
            case _:
                surface = pond.junction()
        return {element.name: surface}

    def _factors(self, element: Element) -> Multipliers:
        return self._multipliers["channels" if element.kind == "channel" else "general"]

    def _soil(self, element: Element, tags: Tags) -> Table:
        saturation = functools.partial(self._gauging.saturation_of, element)
        soil = read_soil(tags, self._watershed, self._factors(element), saturation)
        return {"infiltration": Setting(soil)} if soil else {}

    def _channel(self, element: Element) -> Table:
        tags, overbank, units = element.tags, element.overbank, self._watershed.units
        channel = channels.read_channel(tags, overbank, units, self._factors(element))
        of_bed = conductivity_of(tags)
        if of_bed and "QB" in tags:
            message = "Any QB, even 0, seals the bed, as in KINEROS2"
            tags.note("QB", message, tags.name, "Remove QB to let water soak in.")
            of_bed = 0
        soil = {} if "QB" in tags else self._soil(element, tags)
        if overbank is not None:
            soil = self._shared_soil(element, overbank, soil, of_bed)
        if self._gauging.rains_on(element):
            channel |= channels.rain_width(tags, overbank, units, infiltrates=bool(of_bed))
        return channel | soil

    def _shared_soil(self, element: Element, overbank: Tags, bed: Table, of_bed: float) -> Table:
        """The more conductive soil, scaled down on the other part by the ratio of the two KS."""
        plain, of_plain = self._soil(element, overbank), conductivity_of(overbank)
        if bed == plain:
            return bed
        if bed and plain:
            overbank.note(
                "KS",
                "Channel and overbank share the soil with the greater KS, scaled down on the other",
                element.tags.name,
                "Check seepage_factors.",
            )
        factors = [round(own / max(of_bed, of_plain), 6) for own in (of_bed, of_plain)]
        return (bed if of_bed >= of_plain else plain) | {"seepage_factors": Setting(factors)}

    def _erosion(self, element: Element, surface: Table) -> Table:
        """KINEROS2 reads no sediment tags for a run of water alone, so their faults are notes."""
        tags, is_plane = element.tags, element.kind == "plane"
        try:
            law = read_erosion(tags, self._watershed, self._factors(element), is_plane=is_plane)
            _require_valid(tags, surface | {"erosion": Setting(law)})
        except InputError as error:
            for key in SEDIMENT_KEYS.split():
                tags.tokens(key)
            reason = f"{error.key.removesuffix(f' of {tags.name}')} {error.message}"
            tags.note("FR", "Erosion is left out", tags.name, reason)
            return {}
        if element.overbank and (
            own := [k for k in SEDIMENT_KEYS.split() if k in element.overbank]
        ):
            for key in own:
                element.overbank.note(key, "An overbank erodes by its main channel's tags")
        self.erodes = True
        return {"erosion": Setting(law)}


def _require_valid(tags: Tags, surface: Table) -> None:
    """Let the components judge the values, and trace a refusal back to its tag and line."""
    try:
        Surface.coerce(values_of(surface))
    except InputError as error:
        setting = Setting(surface)
        for name in error.key.split("."):
            if setting.is_table:
                setting = setting.value.get(name, Setting(None))
        raise tags.fault(setting.key, f"as {error.key}, {error.message}") from None
