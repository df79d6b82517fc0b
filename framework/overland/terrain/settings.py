"""The settings file: what a DEM cannot say about a watershed."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from overland.base.errors import InputError, suggest
from overland.base.frozen_map import read_named
from overland.files.relative_paths import relative_to
from overland.model.model import Model
from overland.model.reading import FORMAT_KEY, parse_toml, read_origin
from overland.terrain.class_maps import ClassMap

HILLSLOPES, CHANNELS = "hillslopes", "channels"
_FROM_THE_DEM = ("length", "width", "flow_width", "slope", "bed", "location", "to", "along")


@attrs.frozen(kw_only=True)
class Settings:
    file: Path | None
    classes: Mapping[str, Mapping[str, Any]]
    """As they were typed, with [hillslopes] and [channels] as two more."""
    channel_type: Any
    maps: Mapping[str, ClassMap]
    tables: Mapping[str, Any]
    """The others, which go into the model as they are."""

    @property
    def folder(self) -> Path:
        return self.file.absolute().parent if self.file else Path()


def read_settings(given: str | os.PathLike[str] | Mapping[str, Any] | None) -> Settings:
    if given is None or isinstance(given, Mapping):
        return _settings(dict(given or {}), None)
    origin = read_origin(Path(given))
    try:
        with relative_to(origin.folder):
            return _settings(parse_toml(origin.text), origin.path)
    except InputError as error:
        raise error.in_file(origin.path) from error.__cause__


def _settings(tables: dict[str, Any], file: Path | None) -> Settings:
    tables.pop(FORMAT_KEY, None)
    known = [HILLSLOPES, CHANNELS, "maps", *Model.declarations()]
    for key in tables:
        if key in ("surfaces", "terrain"):
            raise InputError("comes from the DEM. Give settings here, not a model.", key=key)
        if key not in known:
            raise InputError(f"unknown table. {suggest(key, known)}", key=key)
    classes = {kind: _table(tables.pop(kind, {}), kind) for kind in (HILLSLOPES, CHANNELS)}
    if classes[HILLSLOPES].pop("type", "hillslope") != "hillslope":
        raise InputError('is always "hillslope". Leave it out.', key="hillslopes.type")
    channel_type = classes[CHANNELS].pop("type", "channel")
    for name, keys in _table(tables.pop("classes", {}), "classes").items():
        if name in classes:
            raise InputError(f"is taken. Put these keys under [{name}].", key=f"classes.{name}")
        classes[name] = _table(keys, f"classes.{name}")
    for name, keys in classes.items():
        for key in keys.keys() & _FROM_THE_DEM:
            error = InputError("comes from the DEM. Change it in the model file afterwards.")
            raise as_in_settings(error.under(f"classes.{name}.{key}"))
    try:
        maps = read_named(tables.pop("maps", {}), ClassMap.coerce)
    except InputError as error:
        raise error.under("maps") from None
    return Settings(file=file, classes=classes, channel_type=channel_type, maps=maps, tables=tables)


def _table(given: Any, key: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"must be a table, under the heading [{key}].", key=key)
    return dict(given)


def as_in_settings(error: InputError) -> InputError:
    """A fault in the model, under the key that the user typed."""
    first, _, rest = error.key.partition(".")
    name, _, own = rest.partition(".")
    if first == "surfaces":
        name = CHANNELS if name.startswith("channel") else HILLSLOPES
    elif first != "classes" or name not in (HILLSLOPES, CHANNELS):
        return error
    return InputError(error.message, key=f"{name}.{own}".rstrip("."), file=error.file)
