"""Joins the surfaces and the settings into a model, with defaults for what is left out."""

import contextlib
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from overland.base.errors import InputError
from overland.core.surface import Surface
from overland.files.relative_paths import relative_to
from overland.model.model import Model
from overland.model.terrain import Terrain
from overland.model.writing import names_a_file
from overland.terrain.settings import CHANNELS, HILLSLOPES, Settings, as_in_settings

_ROUGHNESS = {HILLSLOPES: 0.06, CHANNELS: 0.035}
_STORM = {"steps": [["0 min", "50 mm/h"], ["30 min", "0 mm/h"]]}
_UNDESCRIBED = "undescribed"  # the class of hillslopes that lack the `site` which others have
_FLOOD_SPEED = 1.0  # m/s, to allow time for the recession


class Assembly(NamedTuple):
    model: Model
    tables: dict[str, Any]
    """The same for a file: as they were typed, unless they hold paths."""
    defaults: list[str]
    """What was assumed, in words."""


def example_channel(settings: Settings) -> Surface:
    """A channel 1 m long, which also tries the settings before the long work begins."""
    keys = {"type": settings.channel_type, "length": 1.0, "slope": 0.01}
    with _reading(settings):
        try:
            return Surface.coerce({**_channel_class(settings, []), **keys})
        except InputError as error:
            raise error.under(CHANNELS) from error.__cause__


def assemble(
    settings: Settings, keys: Mapping[str, Mapping[str, Any]], terrain: Terrain, longest_path: float
) -> Assembly:
    defaults: list[str] = []
    classes = {**settings.classes, CHANNELS: _channel_class(settings, defaults)}
    surfaces = {}
    for name, own in keys.items():
        kind, base = (
            ("hillslope", HILLSLOPES) if "width" in own else (settings.channel_type, CHANNELS)
        )
        surfaces[name] = {"type": kind, **own, "classes": [base, *own["classes"]]}

    def lacking(*wanted: str) -> list[dict[str, Any]]:
        hills = (own for own in surfaces.values() if own["classes"][0] == HILLSLOPES)
        return [h for h in hills if not any(classes[c].keys() & wanted for c in h["classes"])]

    if bare := lacking("friction", "site"):
        # Friction that all hillslopes share would override that of a site.
        name = _UNDESCRIBED if any("site" in own for own in classes.values()) else HILLSLOPES
        classes[name] = {**_friction(HILLSLOPES, defaults), **classes.get(name, {})}
        for own in bare if name == _UNDESCRIBED else ():
            own["classes"].append(name)
    if bare := lacking("infiltration", "site"):
        defaults.append(f"no infiltration on {len(bare):,} of {len(lacking()):,} hillslopes")

    tables = {"run": {}, **settings.tables}
    if not tables.keys() & {"rain", "gauges"} and not any(
        "rain" in own for own in classes.values()
    ):
        tables["rain"] = _STORM
        defaults.append("rain of 50 mm/h for 30 min")
    tables |= {"terrain": terrain, "classes": classes, "surfaces": surfaces}
    with _reading(settings):
        model = Model.from_keys(tables)
        if model.settings.duration is None:
            last_change = max(steps.times[-1] for steps in model.rainfall().values())
            minutes = 30 * math.ceil((last_change + 3600 + longest_path / _FLOOD_SPEED) / 1800)
            model = model.replace({"run.duration": 60.0 * minutes})
            is_typed = isinstance(tables["run"], Mapping)
            tables["run"] = (
                {**tables["run"], "duration": f"{minutes} min"} if is_typed else model.settings
            )
            defaults.append(f"a run of {minutes:,} min")
    tables["classes"] = _typed_or_read(classes, model.classes)
    read = {**model.all_keys(), "classes": None, "surfaces": None}
    return Assembly(model, _typed_or_read(tables, read), defaults)


def _typed_or_read(typed: Mapping[str, Any], read: Mapping[str, Any]) -> dict[str, Any]:
    return {key: read[key] if names_a_file(read[key]) else typed[key] for key in typed}


def _channel_class(settings: Settings, defaults: list[str]) -> dict[str, Any]:
    keys = dict(settings.classes[CHANNELS])
    if not keys.keys() & {"friction", "site"}:
        keys |= _friction(CHANNELS, defaults)
    if settings.channel_type == "channel" and "bottom_width" not in keys:
        keys["bottom_width"] = "1 m"
        defaults.append("channel beds 1 m wide")
    if settings.channel_type == "channel" and "side_slopes" not in keys:
        keys["side_slopes"] = [2, 2]
        defaults.append("channel banks of 2 horizontal to 1 vertical")
    return keys


def _friction(kind: str, defaults: list[str]) -> dict[str, Any]:
    defaults.append(f"Manning's n of {_ROUGHNESS[kind]} on {kind}")
    return {"friction": {"type": "manning", "n": _ROUGHNESS[kind]}}


@contextlib.contextmanager
def _reading(settings: Settings) -> Iterator[None]:
    try:
        with relative_to(settings.folder):
            yield
    except InputError as error:
        raise as_in_settings(error).in_file(settings.file) from error.__cause__
