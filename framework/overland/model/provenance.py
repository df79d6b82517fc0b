"""Keeps a model, and the plugins that it used, inside the netCDF file of its result."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

import overland
from overland.base.component import Component
from overland.base.parameters import Declared
from overland.base.registry import installed
from overland.files.dataset import Dataset
from overland.model.model import Model, Origin
from overland.model.reading import parse
from overland.model.writing import self_contained_text


def dataset_about(model: Model, *, content: str, version: int, duration: float) -> Dataset:
    """An empty data set that records what it holds, its format, the model and the plugins."""
    now = datetime.datetime.now(datetime.UTC)
    return Dataset(
        {
            "Conventions": "CF-1.11",
            "title": f"Overland {content}" + (f" of {model.file.name}" if model.file else ""),
            "source": f"Overland {overland.__version__}",
            "history": f"{now:%Y-%m-%dT%H:%M:%SZ} computed by Overland",
            "overland_content": content,
            "overland_format": np.int32(version),
            "overland_model": self_contained_text(model, duration),
            "overland_plugins": plugins_used([model]),
        }
    )


def model_in(data: Dataset, path: Path) -> Model:
    return parse(Origin(path, path.absolute().parent, data.attributes["overland_model"]))


def plugins_used(models: Iterable[Model]) -> str:
    """A line for each component in some models, with the package and version that gave it."""
    return "\n".join(sorted(map(_provenance, set(_components(list(models))))))


def _components(value: Any) -> Iterator[type[Component]]:
    if isinstance(value, Component):
        yield type(value)
    if isinstance(value, Declared):
        value = [value.value_of(key) for key in value.declarations()]
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _components(item)


def _provenance(component: type[Component]) -> str:
    entry = installed().entries.get((component.interface, component.name))
    origin = f"{entry.package} {entry.version}".strip() if entry else component.__module__
    return f"{component.interface} {component.name}: {origin}"
