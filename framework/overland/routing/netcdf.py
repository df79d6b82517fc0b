"""The netCDF file of a run."""

from pathlib import Path
from typing import Any

import attrs
import numpy as np

from overland.base.physics import Array
from overland.files.dataset import Dataset
from overland.files.stored_times import seconds_in
from overland.model.provenance import dataset_about, model_in
from overland.routing.balance import Balance
from overland.routing.fields import fields_on
from overland.routing.run_data import Fields, RunData
from overland.routing.sediment.netcdf import add_sediment, read_sediment
from overland.routing.surface_summary import SurfaceSummary

FORMAT_VERSION = 2
"""Version 2 adds the summary of each surface, the solver, the numerical error and sediment."""

_CONTENT = "result"
_FIELDS = {
    "depth": ("depth of flow", "m"),
    "discharge": ("discharge", "m3 s-1"),
    "velocity": ("mean velocity", "m s-1"),
    "shear_stress": ("shear stress on the bed", "Pa"),
}
_DERIVED_FIELDS = {
    "water_level": ("elevation of the water surface", "m"),
    "froude": ("Froude number", "1"),
}
_SUMMARIES = {
    "peak_discharge": ("peak at the outlet of the surface", "m3 s-1"),
    "time_to_peak": ("time from the start to that peak", "s"),
    "outflow": ("volume of outflow", "m3"),
    "rain": ("volume of rain", "m3"),
    "infiltration": ("volume of infiltration", "m3"),
    "greatest_depth": ("greatest depth of flow", "m"),
    "greatest_velocity": ("greatest mean velocity", "m s-1"),
    "greatest_shear_stress": ("greatest shear stress on the bed", "Pa"),
}
_DERIVED_FIELDS = {
    "water_level": ("elevation of the water surface", "m"),
    "froude": ("Froude number", "1"),
}


def result_dataset(result: RunData) -> Dataset:
    model, end, names = result.model, float(result.time[-1]), list(result.hydrographs)
    data = dataset_about(model, content=_CONTENT, version=FORMAT_VERSION, duration=end)
    data.attributes["overland_warnings"] = "\n".join(result.warnings)
    data.attributes["overland_solver"] = result.solver
    data.attributes["overland_solver_reason"] = result.solver_reason
    if (error := result.numerical_error) is not None:
        data.add("numerical_error", "", error, "relative change with finer cells", units="1")
    data.add_time("time", result.time, "time", model.start)
    data.add(
        "discharge",
        "time",
        result.discharge,
        "discharge at the outlet",
        standard_name="outgoing_water_volume_transport_along_river_channel",
        units="m3 s-1",
    )
    data.add("peak_discharge", "", result.peak_discharge, "peak at the outlet", units="m3 s-1")
    data.add("time_to_peak", "", result.time_to_peak, "time from the start to the peak", units="s")
    for term, volume in attrs.asdict(result.balance).items():
        data.add(f"balance_{term}", "", volume, f"volume of {term.replace('_', ' ')}", units="m3")
    data.add("balance_error", "", result.balance.error, "relative water balance error", units="1")

    named = {"coordinates": "surface_name"}
    areas, flows = [result.areas[name] for name in names], list(result.hydrographs.values())
    data.add("surface_name", "surface", names, "name of the surface")
    data.add("surface_area", "surface", areas, "area that catches rain", units="m2", **named)
    data.add(
        "surface_discharge", "surface time", flows, "discharge at the foot", units="m3 s-1", **named
    )

    times, rates = result.rain
    data.add_time(
        "rain_time", times[times <= end], "time from which a rain rate holds", model.start
    )
    rain = rates[times <= end]
    data.add("rain", "rain_time", rain, "mean rain", standard_name="rainfall_rate", units="m s-1")
    if result.observed is not None and len(result.at_observations):
        data.add_time("observed_time", result.observed[0], "time of an observation", model.start)
        for name, flow in (("observed", result.observed[1]), ("computed", result.at_observations)):
            data.add(
                f"{name}_discharge", "observed_time", flow, f"{name} discharge", units="m3 s-1"
            )
    if result.surfaces:
        _add_summaries(data, [result.surfaces[name] for name in names])
    if result.sediment:
        add_sediment(data, result.sediment)
    if result.fields:
        _add_fields(data, [result.fields[name] for name in names])
    return data


def _add_summaries(data: Dataset, summaries: list[SurfaceSummary]) -> None:
    named = {"coordinates": "surface_name"}
    for name, (long_name, units) in _SUMMARIES.items():
        values = [getattr(own, name) for own in summaries]
        data.add(f"surface_{name}", "surface", values, long_name, units=units, **named)
    ponds = np.flatnonzero([own.peak_stage is not None for own in summaries]).astype(np.int32)
    if len(ponds):
        data.add("pond_surface", "pond", ponds, "index of the surface that is a pond")
        stages = [own.peak_stage for own in summaries if own.peak_stage is not None]
        data.add("pond_peak_stage", "pond", stages, "highest stage of the pond", units="m")
    _add_cells(data, [own.edges for own in summaries])
    for name, field, long_name, units in (
        ("cell_greatest_depth", "cell_depth", "greatest depth of flow", "m"),
        ("cell_infiltration", "cell_infiltration", "volume of infiltration", "m3"),
    ):
        values = np.concatenate([getattr(own, field) for own in summaries]).tolist()
        data.add(name, "cell", values, long_name, units=units, coordinates="cell_surface")


def _add_cells(data: Dataset, edges: list[Array]) -> None:
    """The cells of all surfaces lie along one dimension, each with the index of its surface."""
    owners = np.repeat(np.arange(len(edges), dtype=np.int32), [len(own) - 1 for own in edges])
    data.add("cell_surface", "cell", owners, "index of the surface that the cell is on")
    for name, side, part in (
        ("cell_top", "upper", slice(-1)),
        ("cell_foot", "lower", slice(1, None)),
    ):
        meaning = f"distance from the top of the surface to the cell's {side} edge"
        data.add(name, "cell", np.concatenate([own[part] for own in edges]), meaning, units="m")


def _add_fields(data: Dataset, fields: list[Fields]) -> None:
    _add_cells(data, [own.edges for own in fields])
    x = np.concatenate([own.x for own in fields])
    data.add("x", "cell", x, "distance from the top of the surface to the cell", units="m")
    placed = {"coordinates": "x cell_surface"}
    bed = np.concatenate([own.bed for own in fields])
    data.add("cell_bed", "cell", bed, "elevation of the bed", units="m", **placed)
    for name, (long_name, units) in (_FIELDS | _DERIVED_FIELDS).items():
        values = np.concatenate([getattr(own, name).T for own in fields])
        data.add(f"cell_{name}", "cell time", values, long_name, units=units, **placed)
    regimes = np.concatenate([own.regime.T for own in fields])
    names = sorted(set(regimes.flat))
    codes = np.zeros(regimes.shape, dtype=np.int8)
    for code, name in enumerate(names):
        codes[regimes == name] = code
    data.add("regime_name", "regime", names, "name of the flow regime")
    data.add(
        "cell_regime",
        "cell time",
        codes,
        "flow regime",
        flag_values=np.arange(len(names), dtype=np.int8),
        flag_meanings=" ".join(name.replace(" ", "_") for name in names),
        **placed,
    )


def read_result(path: Path) -> dict[str, Any]:
    """The arguments of the Result that was saved."""
    data = Dataset.read(path, content=_CONTENT, newest=FORMAT_VERSION)
    model, names = model_in(data, path), data["surface_name"].tolist()
    terms = [term for term in attrs.fields_dict(Balance) if f"balance_{term}" in data.variables]
    has_fields, has_observations = ("x" in data.variables), ("observed_time" in data.variables)
    is_checked = "numerical_error" in data.variables
    return {
        "model": model,
        "time": seconds_in(data, "time", model.start, path),
        "hydrographs": dict(zip(names, data["surface_discharge"], strict=True)),
        "areas": dict(zip(names, data["surface_area"].tolist(), strict=True)),
        "peak_discharge": float(data["peak_discharge"]),
        "time_to_peak": float(seconds_in(data, "time_to_peak", model.start, path)),
        "balance": Balance(**{term: float(data[f"balance_{term}"]) for term in terms}),
        "fields": fields_on(
            model, {name: _read_fields(data, i) for i, name in enumerate(names) if has_fields}
        ),
        "warnings": tuple(data.attributes["overland_warnings"].splitlines()),
        "at_observations": data["computed_discharge"] if has_observations else np.empty(0),
        "surfaces": _read_summaries(data, names) if "surface_outflow" in data.variables else {},
        "solver": data.attributes.get("overland_solver", model.solver.name),
        "solver_reason": data.attributes.get("overland_solver_reason", ""),
        "numerical_error": float(data["numerical_error"]) if is_checked else None,
        "sediment": read_sediment(data, names),
    }


def _read_summaries(data: Dataset, names: list[str]) -> dict[str, SurfaceSummary]:
    stages = {}
    if "pond_surface" in data.variables:
        stages = dict(zip(data["pond_surface"], data["pond_peak_stage"].tolist(), strict=True))
    summaries = {}
    for index, name in enumerate(names):
        cells, edges = _cells_of(data, index)
        summaries[name] = SurfaceSummary(
            **{field: float(data[f"surface_{field}"][index]) for field in _SUMMARIES},
            peak_stage=stages.get(index),
            edges=edges,
            cell_depth=data["cell_greatest_depth"][cells],
            cell_infiltration=data["cell_infiltration"][cells],
        )
    return summaries


def _cells_of(data: Dataset, surface: int) -> tuple[slice, Array]:
    """The places of a surface's cells, and their edges."""
    cells = slice(*data["cell_surface"].searchsorted([surface, surface + 1]))
    return cells, np.append(data["cell_top"][cells], data["cell_foot"][cells][-1])


def _read_fields(data: Dataset, surface: int) -> dict[str, Any]:
    cells, edges = _cells_of(data, surface)
    return dict(
        x=data["x"][cells],
        edges=edges,
        regime=data["regime_name"].astype(object)[data["cell_regime"][cells].T],
        **{name: data[f"cell_{name}"][cells].T for name in _FIELDS},
    )
