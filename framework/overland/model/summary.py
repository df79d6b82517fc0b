"""A model in words: the span of its run, its series and its surfaces."""

import datetime
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from overland.base.component import Component
from overland.base.declared import Declared
from overland.base.parameters import Parameter
from overland.core.solver import Solver
from overland.core.surface import Surface
from overland.files.display import (
    Display,
    area_quantity,
    depth_quantity,
    discharge_quantity,
    figures,
    time_quantity,
)
from overland.files.summary import Row, SummaryTable
from overland.model.settings import Run
from overland.series.series import Series

_MOST_LISTED = 6
_OWN_COLUMNS = ("type", "length", "slope", "friction", "infiltration", "to", "along")


class Described(Protocol):
    """What a summary reads of a Model, which imports this module."""

    @property
    def settings(self) -> Run: ...
    @property
    def solver(self) -> Solver: ...
    @property
    def profile_solver(self) -> Solver | None: ...
    @property
    def surfaces(self) -> Mapping[str, Surface]: ...
    @property
    def order(self) -> tuple[str, ...]: ...
    @property
    def file(self) -> Path | None: ...
    @property
    def start(self) -> datetime.datetime | None: ...
    def series(self) -> dict[str, Series]: ...


def model_repr(model: Described) -> str:
    count, duration = len(model.order), model.settings.duration
    parts = [f"{count:,} surfaces" if count > 1 else "1 surface", f"outlet {model.order[-1]!r}"]
    if duration is not None:
        parts.append(f"{Display().text(duration, time_quantity(duration))} by {model.solver.name}")
    return f"<Model{f' {model.file.name}' if model.file else ''}: {', '.join(parts)}>"


def model_tables(
    model: Described, display: Display, most: int, *, every_key: bool = False
) -> list[SummaryTable]:
    rows = list(_settings(model, display))
    series = list(model.series().items())
    rows += [(series_label(path), _series(own, display)) for path, own in series[:most]]
    headings = ["Surface", "Type", "Length", "Slope", "Friction", "Infiltration", "Drains"]
    surfaces = []
    for name in model.order[:most]:
        surface = model.surfaces[name]
        others = [_keys(surface, display, omit=_OWN_COLUMNS)] if every_key else []
        surfaces.append([name, *_surface(surface, display), *others])
    return [
        SummaryTable("Model", rows, omitted=len(series) - most),
        SummaryTable(
            "Surfaces", surfaces, headings + ["Other keys"] * every_key, len(model.order) - most
        ),
    ]


def series_label(path: str) -> str:
    """`surfaces.hill.inflow` as "Inflow of hill", and so on."""
    group, _, rest = path.partition(".")
    if group == "surfaces":
        name, _, key = rest.rpartition(".")
        return f"{key.replace('_', ' ').capitalize()} of {name}"
    return f"Gauge {rest}" if group == "gauges" else path.replace("_", " ").capitalize()


def date_text(moment: datetime.datetime) -> str:
    text = moment.isoformat(" ", "seconds" if moment.second else "minutes")
    return text.removeprefix("1970-01-01 ")  # the date of times of day that have none


def _settings(model: Described, display: Display) -> Iterator[Row]:
    if start := model.start:
        yield "Start", date_text(start)
    for key, value in model.settings.to_keys().items():
        if key != "start":
            text = _value(value, Run.declarations()[key], display)
            yield key.replace("_", " ").capitalize(), text
    if model.settings.duration is not None or model.profile_solver is None:
        yield "Solver", _value(model.solver, Parameter(), display)
    if model.profile_solver is not None:
        yield "Profile", _value(model.profile_solver, Parameter(), display)


def _surface(surface: Surface, display: Display) -> Row:
    keys = surface.to_keys()
    length = "" if keys.get("friction") is None else display.text(surface.length, "length")
    slope = "surveyed" if "bed" in keys else ""
    if (given := keys.get("slope")) is not None:
        slopes = 100 * np.array([np.ravel(own)[-1] for own in np.atleast_1d(given)])  # or pairs
        slope = " to ".join(dict.fromkeys(map(figures, (slopes.min(), slopes.max())))) + " %"
    laws = (_value(keys.get(key, ""), Parameter(), display) for key in ("friction", "infiltration"))
    drains = next((f"{key} {keys[key]}" for key in ("to", "along") if key in keys), "outlet")
    return surface.name or type(surface).__name__, length, slope, *laws, drains


def _series(series: Series, display: Display) -> str:
    record, keys = series.record, series.to_keys()
    if description := getattr(series, "description", ""):
        return description
    if "storm" in keys:
        return _value(keys["storm"], Parameter(), display)
    highest = _number(float(record.values.max()), record.units, display)
    return highest if len(record.times) == 1 else f"{len(record.times):,} values, up to {highest}"


def _keys(table: Declared, display: Display, omit: Collection[str] = ("type",)) -> str:
    declared = table.declarations()
    return ", ".join(
        f"{key} {_value(value, declared.get(key, Parameter()), display)}"
        for key, value in table.to_keys().items()
        if key not in omit
    )


def _value(value: Any, declaration: Parameter, display: Display) -> str:
    if isinstance(value, Series):
        return _series(value, display)
    if isinstance(value, Declared):
        name = (value.name or type(value).__name__) if isinstance(value, Component) else ""
        return f"{name} ({keys})".lstrip() if (keys := _keys(value, display)) else name
    if isinstance(value, Mapping):
        return ", ".join(f"{k} {_value(own, declaration, display)}" for k, own in value.items())
    if isinstance(value, tuple):
        if len(value) > _MOST_LISTED or (value and isinstance(value[0], tuple)):
            return f"[{len(value):,} rows]"
        return f"[{', '.join(_value(item, declaration, display) for item in value)}]"
    if isinstance(value, float):
        return _number(value, declaration.units or "1", display)
    return value.name if isinstance(value, Path) else str(value)


def _number(value: float, units: str, display: Display) -> str:
    size = abs(value)
    quantity = {
        "m": depth_quantity(size),
        "m^2": area_quantity(size),
        "m^3": "volume",
        "m/s": "rate" if size <= 0.01 else "velocity",
        "m^3/s": discharge_quantity(size),
        "s": time_quantity(size),
    }.get(units)
    if quantity:
        return display.text(value, quantity)
    is_bare = units == "1" or "(" in units  # Manning's n is quoted without its fractional power
    return figures(value) if is_bare else f"{figures(value)} {units}"
