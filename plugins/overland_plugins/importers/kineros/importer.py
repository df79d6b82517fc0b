"""The importers of KINEROS2 and RHEM input."""

import math
import os
from pathlib import Path
from typing import Any, ClassVar

import attrs

from overland import Conversion, Importer, InputError, Run, parameter
from overland_plugins.importers.kineros.document import Setting, Table, figure, quantity, table_text
from overland_plugins.importers.kineros.gauges import Gauging
from overland_plugins.importers.kineros.multipliers import read_multipliers
from overland_plugins.importers.kineros.network import Element, draining_to_outlet, read_elements
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.rain import Gauge, read_gauges
from overland_plugins.importers.kineros.surfaces import Assembler
from overland_plugins.importers.kineros.syntax import read_blocks
from overland_plugins.importers.kineros.watershed import Watershed, read_global

_CELLS = 20
_CELLS_FOR_DEPOSITS = 64  # where a slope flattens, sediment settles within a few metres


def _read_path(given: Any) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise InputError(f"must be a file name, not {given!r}.")
    return Path(given)


@attrs.frozen(kw_only=True)
class Kineros(Importer):
    """A KINEROS2 parameter file, with or without a rain file."""

    name = "kineros"
    source = "KINEROS2 of 25 October 2019 (USDA Agricultural Research Service)"
    suffixes = (".par",)
    _is_web: ClassVar[bool] = False

    rain: Path | None = parameter(
        default=None, convert=_read_path, doc="The rain file, as --rain FILE.pre."
    )
    duration: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        doc="How long to route, as --duration '360 min'. By default, at least twice the storm.",
    )
    multipliers: Path | None = parameter(
        default=None, convert=_read_path, doc="The multiplier file, as --multipliers FILE."
    )
    sediment: bool = parameter(
        default=True, doc="With sediment=false the sediment tags are skipped, for water alone."
    )

    def convert(self, file: Path, stem: str) -> Conversion:
        notes = Notes()
        first, *blocks = read_blocks(file, notes)
        watershed = read_global(first, notes)._replace(is_web=self._is_web)
        if not blocks:
            raise InputError("has no elements. Add a PLANE or a CHANNEL after GLOBAL.", file=file)
        elements = read_elements(blocks, notes)
        minutes = (self.duration or 0) / 60
        gauges = read_gauges(self.rain, watershed.units, minutes, stem, notes) if self.rain else []
        gauging = Gauging(watershed, gauges, elements)
        assembler = Assembler(watershed, gauging, read_multipliers(self.multipliers), stem)
        surfaces = assembler.texts_of(draining_to_outlet(elements), sediment=self.sediment)

        duration = self.duration or _default_duration(gauges, assembler.injects_until)
        is_viscous = assembler.erodes or any("LAM" in element.tags for element in elements)
        profiles = (e.tags.numbers("SL", "slopes") for e in elements if "SX" in e.tags)
        bends = any(len(set(slopes)) > 1 for slopes in profiles)
        cells = _CELLS_FOR_DEPOSITS if assembler.erodes and bends else _CELLS
        solver = {"cells": Setting(cells, comment="on each surface; KINEROS2 has 14 at most")}
        tables = [
            table_text("run", _run(duration, watershed, is_viscous=is_viscous), self._provenance()),
            table_text("solver", solver, "More cells give sharper fronts and a slower run."),
            *_rain_tables(gauges, watershed, interpolates=gauging.interpolates),
            *surfaces,
        ]
        return Conversion(
            model="\n".join(tables),
            files={gauge.file_name: gauge.csv for gauge in gauges} | assembler.files,
            notes=[*self._on_type(file, elements), *notes.sentences(), *self._on_duration(gauges)],
            sources=[*filter(None, (self.rain, self.multipliers)), *assembler.sources],
        )

    def _provenance(self) -> str:
        remark = "There is no rain yet. Add [rain] and a duration, or use `overland events`."
        if self.rain is not None:
            remark = f"The rain is that of {self.rain.name}."
        if self.multipliers is not None:
            remark += f" The multipliers of {self.multipliers.name} are already in the values."
        return remark

    def _on_type(self, file: Path, elements: list[Element]) -> list[str]:
        if self._is_web and not any("KE" in element.tags for element in elements):
            return [
                f"{file.name} has no KE, so RHEM's web tool did not write it, but its SAT was read "
                "as that tool means it. For a KINEROS2 file, leave out --type rhem-web."
            ]
        if not self._is_web and _looks_like_web(file, elements):
            return [
                f"{file.name} looks like a file of RHEM's web tool, where SAT means water content "
                "over porosity, so this import gives more runoff. To match that tool, use "
                "--type rhem-web."
            ]
        return []

    def _on_duration(self, gauges: list[Gauge]) -> list[str]:
        minutes = max((gauge.rains_until for gauge in gauges), default=0)
        if self.duration is None or minutes <= self.duration / 60:
            return []
        return [
            f"The run ends at {_time(self.duration)}, but it rains until {figure(minutes)} min. "
            'A bare number is in seconds, so give its units, such as --duration "90 min".'
        ]


@attrs.frozen(kw_only=True)
class RhemWeb(Kineros):
    """A parameter file of RHEM's web tool, in which SAT is water content over porosity."""

    name = "rhem-web"
    source = "The engine of the RHEM 2.3 web tool (USDA Agricultural Research Service)"
    _is_web = True


def _looks_like_web(file: Path, elements: list[Element]) -> bool:
    """Whether it is one RHEM plane, with the web tool's heading or the values that it fixes."""
    tags = elements[0].tags
    if len(elements) > 1 or not ("KE" in tags and "KSS" in tags):
        return False
    saturations = [tags.number(key, "saturation", default=0.0) for key in ("SA", "SM")]
    return saturations == [0.25, 1] or "Parameter file for scenario" in Importer.read_text(file)


def _default_duration(gauges: list[Gauge], injects_until: float) -> float | None:
    """In s: the whole record, and as long again as the water came, for it to drain."""
    ends = (max(gauge.ends, 2 * gauge.rains_until) for gauge in gauges)
    return 60.0 * math.ceil(max([2 * injects_until, *ends])) or None


def _run(duration: float | None, watershed: Watershed, *, is_viscous: bool) -> Table:
    run = {}
    if duration is not None:
        run["duration"] = Setting(_time(duration))
        run["output_interval"] = Setting(
            _time(Run(duration=duration).interval),
            comment="not a time step: it does not change the answer",
        )
    if watershed.temperature is not None:
        degrees = quantity(watershed.temperature, watershed.units.temperature)
        run["water_temperature"] = Setting(degrees, comment="for laminar flow and settling")
    elif is_viscous:
        run["water_temperature"] = Setting("0 °C", comment="KINEROS2's, when TEMP is not given")
    return run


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
