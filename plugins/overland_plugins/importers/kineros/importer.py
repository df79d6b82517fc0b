"""The importer of KINEROS2 and RHEM input."""

import os
from pathlib import Path
from typing import Any

import attrs

from overland import Conversion, Importer, InputError, Run, parameter
from overland_plugins.importers.kineros.document import Setting, Table, figure, quantity, table_text
from overland_plugins.importers.kineros.multipliers import read_multipliers
from overland_plugins.importers.kineros.network import draining_to_outlet, read_elements
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.rain import Gauge, read_gauges
from overland_plugins.importers.kineros.surfaces import Assembler
from overland_plugins.importers.kineros.syntax import read_blocks
from overland_plugins.importers.kineros.watershed import Watershed, read_global

_CELLS = 20


def _read_path(given: Any) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise InputError(f"must be a file name, not {given!r}.")
    return Path(given)


@attrs.frozen(kw_only=True)
class Kineros(Importer):
    """The planes and channels of a KINEROS2 or RHEM parameter file, under one rain file."""

    name = "kineros"
    source = "KINEROS2 of 25 October 2019 (USDA Agricultural Research Service)"
    suffixes = (".par",)

    rain: Path = parameter(convert=_read_path, doc="The rain file, as --rain FILE.pre.")
    duration: float = parameter(
        units="s", gt=0, doc="How long to route, as --duration '360 min'. A .par does not say."
    )
    multipliers: Path | None = parameter(
        default=None, convert=_read_path, doc="The multiplier file, as --multipliers FILE."
    )

    def convert(self, file: Path, stem: str) -> Conversion:
        notes = Notes()
        first, *blocks = read_blocks(file, notes)
        watershed = read_global(first, notes)
        if not blocks:
            raise InputError("has no elements. Add a PLANE or a CHANNEL after GLOBAL.", file=file)
        elements = read_elements(blocks, notes)
        for_planes, for_channels = read_multipliers(self.multipliers, notes)
        gauges = read_gauges(self.rain, watershed.units, self.duration / 60, stem, notes)

        assembler = Assembler(watershed, gauges, elements)
        surfaces = [
            assembler.text_of(element, for_planes if element.kind == "plane" else for_channels)
            for element in draining_to_outlet(elements)
        ]
        is_laminar = any("LAM" in element.tags for element in elements)
        solver = {"cells": Setting(_CELLS, comment="on each surface; KINEROS2 has 14 at most")}
        tables = [
            table_text("run", self._run(watershed, is_laminar=is_laminar), self._provenance()),
            table_text("solver", solver, "More cells give sharper fronts and a slower run."),
            *_rain_tables(gauges, watershed, interpolates=assembler.interpolates),
            *surfaces,
        ]
        return Conversion(
            model="\n".join(tables),
            files={gauge.file_name: gauge.csv for gauge in gauges},
            notes=[*notes.sentences(), *self._cuts_rain_short(gauges)],
            sources=[path for path in (self.rain, self.multipliers) if path is not None],
        )

    def _provenance(self) -> str:
        if self.multipliers is None:
            return f"The rain is that of {self.rain.name}."
        return (
            f"The rain is that of {self.rain.name}. The multipliers of {self.multipliers.name} "
            "are already in the values."
        )

    def _run(self, watershed: Watershed, *, is_laminar: bool) -> Table:
        run = {
            "duration": Setting(_time(self.duration)),
            "output_interval": Setting(
                _time(Run(duration=self.duration).interval),
                comment="not a time step: it does not change the answer",
            ),
        }
        if watershed.temperature is not None:
            degrees = quantity(watershed.temperature, watershed.units.temperature)
            run["water_temperature"] = Setting(degrees, comment="only laminar flow feels it")
        elif is_laminar:
            run["water_temperature"] = Setting("0 °C", comment="KINEROS2's, when TEMP is not given")
        return run

    def _cuts_rain_short(self, gauges: list[Gauge]) -> list[str]:
        minutes = max(gauge.rains_until for gauge in gauges)
        if minutes <= self.duration / 60:
            return []
        return [
            f"The run ends at {_time(self.duration)}, but it rains until {figure(minutes)} min. "
            "A duration without units is in seconds."
        ]


def _time(seconds: float) -> str | float:
    return quantity(seconds / 60, "min") if seconds % 60 == 0 else quantity(seconds, "s")


def _rain_tables(gauges: list[Gauge], watershed: Watershed, *, interpolates: bool) -> list[str]:
    tables = [{name: Setting(value) for name, value in gauge.keys.items()} for gauge in gauges]
    if len(gauges) == 1:
        return [table_text("rain", tables[0])]
    if not interpolates:
        return []
    texts: list[str] = []
    remark = "A surface takes its rain from the gauges around its location."
    for gauge, table in zip(gauges, tables, strict=True):
        location = [quantity(x, watershed.units.length) for x in gauge.location or ()]
        table["location"] = Setting(location)
        texts.append(table_text(f"gauges.{gauge.name}", table, "" if texts else remark))
    return texts
