"""The columns and the netCDF file of a profile or a comparison."""

from pathlib import Path
from typing import Any

import numpy as np

from overland.base.physics import Array
from overland.core.solver import Control
from overland.files.dataset import Dataset
from overland.model.model import Model
from overland.model.provenance import dataset_about, model_in
from overland.profiles.profile_data import ComparisonData, ProfileData

FORMAT_VERSION = 1

_CONTENT = "profile"
# Each attribute of Profile, with its CSV heading, long name and units.
_QUANTITIES = {
    "x": ("x_m", "distance from the top", "m"),
    "depth": ("depth_m", "depth of flow", "m"),
    "bed": ("bed_m", "elevation of the bed", "m"),
    "water_level": ("water_level_m", "elevation of the water surface", "m"),
    "discharge": ("discharge_m3_s", "discharge", "m3 s-1"),
    "velocity": ("velocity_m_s", "mean velocity", "m s-1"),
    "froude": ("froude", "Froude number", "1"),
    "friction_slope": ("friction_slope", "friction slope", "1"),
    "critical_depth": ("critical_depth_m", "critical depth", "m"),
    "normal_depth": ("normal_depth_m", "normal depth", "m"),
}
_CONTROL_LENGTHS = {
    "x": "distance from the top to the control",
    "depth": "depth at the control, or above the jump",
    "depth_after": "depth at the control, or below the jump",
}


def profile_columns(profile: ProfileData) -> dict[str, Array]:
    columns = {heading: _stored(profile, name) for name, (heading, *_) in _QUANTITIES.items()}
    return columns | ({"surface": profile.surface} if len(profile.model.surfaces) > 1 else {})


def comparison_columns(comparison: ComparisonData[Any]) -> dict[str, Array]:
    x = comparison.x
    columns = {"x_m": x, "depth_m": comparison.reference.depth_at(x)}
    for name, profile in comparison.profiles.items():
        columns[f"{name.replace('-', '_')}_depth_m"] = profile.depth_at(x)
    return columns


def profile_dataset(profile: ProfileData) -> Dataset:
    data = _about(profile.model, _CONTENT, profile.measured)
    data.attributes["overland_warnings"] = "\n".join(profile.warnings)
    for name, (_, long_name, units) in _QUANTITIES.items():
        data.add(name, "x", _stored(profile, name), long_name, units=units)
    names = list(dict.fromkeys(profile.surface))
    owners = np.array([names.index(name) for name in profile.surface], dtype=np.int32)
    data.add("surface_name", "surface", names, "name of the surface")
    data.add("station_surface", "x", owners, "index of the surface that the station is on")
    if profile.controls:
        data.add("control_kind", "control", [c.kind for c in profile.controls], "kind of control")
        for field, long_name in _CONTROL_LENGTHS.items():
            values = [getattr(control, field) for control in profile.controls]
            data.add(f"control_{field}", "control", values, long_name, units="m")
    return data


def comparison_dataset(comparison: ComparisonData[Any]) -> Dataset:
    reference, x = comparison.reference, comparison.x
    data = _about(reference.model, "comparison of profiles", reference.measured)
    failures = (f"{name}: {reason}" for name, reason in comparison.failures.items())
    data.attributes["overland_failures"] = "\n".join(failures)
    depths = [profile.depth_at(x) for profile in comparison.profiles.values()]
    data.add("x", "x", x, "distance from the top", units="m")
    data.add("method_name", "method", list(comparison.profiles), "name of the method")
    data.add("depth", "method x", depths, "depth of flow", units="m", coordinates="method_name")
    bed = np.interp(x, reference.x, reference.bed)
    data.add("bed", "x", bed, "elevation of the bed", units="m")
    return data


def read_profile(path: Path) -> dict[str, Any]:
    """The arguments of the Profile that was saved."""
    data = Dataset.read(path, content=_CONTENT, newest=FORMAT_VERSION)
    arrays = {name: data[name] for name in _QUANTITIES if name != "water_level"}
    arrays["normal_depth"] = np.where(np.isnan(data["normal_depth"]), np.inf, data["normal_depth"])
    controls: list[Any] = []
    if "control_kind" in data.variables:
        controls = [data[f"control_{field}"].tolist() for field in Control._fields]
    return dict(
        model=model_in(data, path),
        **arrays,
        surface=data["surface_name"].astype(object)[data["station_surface"]],
        controls=tuple(Control(*values) for values in zip(*controls, strict=True)),
        warnings=tuple(data.attributes["overland_warnings"].splitlines()),
    )


def _about(model: Model, content: str, measured: tuple[Array, Array] | None) -> Dataset:
    duration = model.settings.duration or 0.0
    data = dataset_about(model, content=content, version=FORMAT_VERSION, duration=duration)
    if measured is not None:
        meaning = "distance from the top to a measurement"
        data.add("measured_x", "measured_x", measured[0], meaning, units="m")
        data.add("measured_depth", "measured_x", measured[1], "measured depth", units="m")
    return data


def _stored(profile: ProfileData, name: str) -> Array:
    """Files show a normal depth that does not exist as missing."""
    values = getattr(profile, name)
    return np.where(np.isinf(values), np.nan, values)
