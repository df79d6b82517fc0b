"""The netCDF file of a sweep."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from overland.base.declared import Declared
from overland.files.dataset import Dataset
from overland.model.provenance import dataset_about, plugins_used
from overland.studies.sweep.plan import Plan
from overland.studies.sweep.sweep_data import Coordinate, Storm, SweepData

FORMAT_VERSION = 1

_CONTENT = "sweep"
_FIGURES = {
    "peak_discharge": ("peak at the outlet", "m3 s-1"),
    "time_to_peak": ("time from the start to the peak", "s"),
    "outflow": ("volume of outflow", "m3"),
    "balance_error": ("relative water balance error", "1"),
    "area": ("area that catches rain", "m2"),
    "nse": ("Nash-Sutcliffe efficiency", "1"),
    "kge": ("Kling-Gupta efficiency", "1"),
    "sediment_yield": ("sediment that left by the outlet", "kg"),
    "soil_loss": ("net loss of the ground that lost soil", "kg"),
}


def sweep_dataset(result: SweepData) -> Dataset:
    if isinstance(result.source, Dataset):
        return result.source
    data = _about(result.source)
    data.attributes["overland_rank_by"] = result.rank_by
    data.attributes["overland_axes"] = " ".join(result.coordinates)
    _add_time(data, result, result.source)
    members = range(len(result))
    data.add("member", "member", np.array(members, dtype=np.int32), "number of the member")
    for name, coordinate in result.coordinates.items():
        _add_axis(data, name, coordinate)

    placed = {"coordinates": " ".join(result.coordinates)}
    data.add(
        "discharge",
        "member time",
        result.discharge,
        "discharge at the outlet",
        standard_name="outgoing_water_volume_transport_along_river_channel",
        units="m3 s-1",
        **placed,
    )
    ranking = result.ranking
    for name, (meaning, units) in _FIGURES.items():
        if not np.isnan(getattr(result, name)).all():
            data.add(name, "member", getattr(result, name), meaning, units=units, **placed)
    if len(ranking):
        rank = np.full(len(result), np.nan)
        rank[ranking] = np.arange(1, len(ranking) + 1)
        data.add("rank", "member", rank, f"rank by {result.rank_by}, from 1", units="1", **placed)
    for name, meaning, texts in (
        ("failure", "why the member failed", [result.failures.get(m, "") for m in members]),
        ("warnings", "its warnings", ["\n".join(result.warnings.get(m, ())) for m in members]),
        ("member_start", "date and time at which it begins", result.starts),
    ):
        data.add(name, "member", np.array(texts, dtype=object), meaning, **placed)
    _add_storms(data, result)
    return data


def _about(plan: Plan) -> Dataset:
    """The record of the base model, of the [sweep] table, and of every plugin that was used."""
    base, end = plan.build.base, float(plan.time[-1])
    data = dataset_about(base, content=_CONTENT, version=FORMAT_VERSION, duration=end)
    data.attributes["overland_plugins"] = plugins_used(plan.alternatives())
    data.attributes["overland_sweep"] = json.dumps(plan.sweep, default=_plain, ensure_ascii=False)
    return data


def _plain(value: Any) -> Any:
    if isinstance(value, Declared):
        return value.to_keys()
    if isinstance(value, Mapping):
        return dict(value)
    return value.name if isinstance(value, Path) else str(value)


def _add_time(data: Dataset, result: SweepData, plan: Plan) -> None:
    starts = set(result.starts[~np.isnan(result.area)])
    shared = starts.pop() if len(starts) == 1 else ""
    dated = plan.build.base.replace({"run.start": shared or "1970-01-01"})
    data.add_time("time", result.time, "time" if shared else "time since the start", dated.start)


def _add_axis(data: Dataset, name: str, coordinate: Coordinate) -> None:
    notes = {"overland_path": coordinate.path}
    meaning = f"factor on {coordinate.path}" if coordinate.multiplies else coordinate.path
    if coordinate.units is not None:
        notes["overland_units"] = coordinate.units
        notes["overland_shown_units"] = coordinate.shown_units
        notes["overland_action"] = "multiply" if coordinate.multiplies else "set"
        if coordinate.has_plain_units:
            notes["units"] = coordinate.units
        else:  # CF cannot write a fractional power, as in Manning's n
            meaning += f" in {coordinate.units}"
    data.add(name, "member", coordinate.values, meaning, **notes)


def _add_storms(data: Dataset, result: SweepData) -> None:
    """The observations of all storms lie along one dimension, each with the index of its storm."""
    storms, index = result.storms, np.zeros(len(result), dtype=np.int32)
    for place, storm in enumerate(storms):
        index[storm.members] = place
    data.add("member_storm", "member", index, "index of the member's storm")
    data.add("storm_label", "storm_index", [storm.label for storm in storms], "name of the storm")
    counts = [len(storm.time) for storm in storms]
    if not any(counts):
        return
    owners = np.repeat(np.arange(len(storms), dtype=np.int32), counts)
    data.add("observed_storm", "observation", owners, "index of the storm that was observed")
    times = np.concatenate([storm.time for storm in storms])
    data.add("observed_time", "observation", times, "time since the start", units="s")
    data.add(
        "observed_discharge",
        "observation",
        np.concatenate([storm.discharge for storm in storms]),
        "observed discharge",
        units="m3 s-1",
        coordinates="observed_time observed_storm",
    )


def read_sweep(path: Path) -> dict[str, Any]:
    """The arguments of the result that was saved."""
    data = Dataset.read(path, content=_CONTENT, newest=FORMAT_VERSION)
    for variable in data.variables.values():
        variable.attributes.pop("_FillValue", None)  # `write` sets it again
    missing = np.full(len(data["member"]), np.nan)
    return dict(
        coordinates={n: _read_axis(data, n) for n in data.attributes["overland_axes"].split()},
        time=data["time"],
        discharge=data["discharge"],
        **{name: data[name] if name in data.variables else missing for name in _FIGURES},
        rank_by=data.attributes["overland_rank_by"],
        failures={member: text for member, text in enumerate(data["failure"]) if text},
        warnings={m: tuple(text.split("\n")) for m, text in enumerate(data["warnings"]) if text},
        starts=data["member_start"],
        storms=tuple(_read_storm(data, place) for place in range(len(data["storm_label"]))),
        source=data,
    )


def _read_axis(data: Dataset, name: str) -> Coordinate:
    _, values, notes = data.variables[name]
    return Coordinate(
        notes["overland_path"],
        values,
        notes.get("overland_units"),
        notes.get("overland_shown_units", "1"),
        notes.get("overland_action") == "multiply",
    )


def _read_storm(data: Dataset, place: int) -> Storm:
    time = discharge = np.empty(0)
    if "observed_storm" in data.variables:
        own = data["observed_storm"] == place
        time, discharge = data["observed_time"][own], data["observed_discharge"][own]
    members = np.flatnonzero(data["member_storm"] == place)
    return Storm(str(data["storm_label"][place]), members, time, discharge)
