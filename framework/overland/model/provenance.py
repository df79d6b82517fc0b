"""Keeps a model, and the plugins that it used, inside the netCDF file of its result."""

import datetime
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import overland
from overland.files.dataset import Dataset
from overland.model.components_used import components_in, package_of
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
    used = set(components_in(list(models)))
    return "\n".join(sorted(f"{own.interface} {own.name}: {package_of(own)}" for own in used))
