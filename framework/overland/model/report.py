"""The parts of a report that tell of the model: its network, inputs, methods and versions."""

import datetime
import importlib.metadata
import platform
from collections.abc import Iterable, Mapping
from pathlib import Path

import overland
from overland.base.component import Component
from overland.files.display import Display
from overland.files.report_page import MOST_REPORTED_ROWS, Section, folded
from overland.files.summary import SummaryTable
from overland.model.components_used import components_in, package_of
from overland.model.diagram import network_diagram
from overland.model.model import Model
from overland.model.summary import model_tables
from overland.model.writing import model_text

_LONGEST_FILE = 500_000  # characters
_LIBRARIES = ("NumPy", "numba", "SciPy", "Matplotlib")


def report_title(kind: str, model: Model) -> str:
    return f"{kind}: {model.file.stem}" if model.file else kind


def network_section(model: Model, notes: Mapping[str, str]) -> Section:
    key = "A solid arrow drains into the top of a surface, and a dashed one spreads along it."
    is_mixed = any(surface.along is not None for surface in model.surfaces.values())
    return Section("Network", [network_diagram(model, notes), *[key] * is_mixed])


def inputs_section(model: Model, display: Display) -> Section:
    tables = model_tables(model, display, MOST_REPORTED_ROWS, every_key=True)
    if sum(len(own.record.times) for own in model.series().values() if not own.file) < 10_000:
        text = model_text(model, model.origin.folder if model.origin else Path.cwd())
        if len(text) <= _LONGEST_FILE:
            return Section("Inputs", [*tables, folded("The model file, as it was run", text)])
    return Section("Inputs", tables)


def methods_section(inputs: Iterable[object], also: Iterable[type[Component]] = ()) -> Section:
    """The source of each component in some models or their parts, and of others besides."""
    rows = {
        (own.interface.capitalize(), own.name or own.__name__, own.source, package_of(own))
        for own in {*components_in(list(inputs)), *also}
    }
    versions = [("Overland", overland.__version__), ("Python", platform.python_version())]
    versions += [(name, importlib.metadata.version(name)) for name in _LIBRARIES]
    versions.append(("Written", f"{datetime.datetime.now(datetime.UTC):%Y-%m-%d %H:%M} UTC"))
    return Section(
        "Methods and versions",
        [
            SummaryTable("Methods", sorted(rows), ("Role", "Method", "Source", "Package")),
            SummaryTable("Versions", versions),
        ],
    )
