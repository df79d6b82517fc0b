"""The tables of a run, for CSV and pandas."""

import numpy as np

from overland.base.errors import InputError
from overland.files.columns import Columns
from overland.routing.field_plots import require_fields
from overland.routing.run_data import RunData
from overland.routing.sediment.summary import sedigraph_columns
from overland.routing.surface_summary import SurfaceSummary

_FIELD_HEADINGS = {
    "depth": "depth_m",
    "discharge": "discharge_m3_s",
    "velocity": "velocity_m_s",
    "shear_stress": "shear_stress_pa",
    "regime": "regime",
    "water_level": "water_level_m",
    "froude": "froude",
}
_SURFACE_HEADINGS = {
    "peak_discharge": "peak_m3_s",
    "time_to_peak": "time_to_peak_s",
    "rain": "rain_m3",
    "infiltration": "infiltration_m3",
    "outflow": "outflow_m3",
    "greatest_depth": "greatest_depth_m",
    "greatest_velocity": "greatest_velocity_m_s",
    "greatest_shear_stress": "greatest_shear_stress_pa",
    "peak_stage": "peak_stage_m",
}


def hydrograph_columns(result: RunData) -> Columns:
    """A row for each output time."""
    others = {f"from_{name}_m3_s": result.hydrographs[name] for name in result.model.order[:-1]}
    sediment = sedigraph_columns(result.sediment) if result.sediment else {}
    return {"time_s": result.time, "discharge_m3_s": result.discharge, **sediment, **others}


def surface_values(summary: SurfaceSummary) -> dict[str, float | None]:
    return {heading: getattr(summary, name) for name, heading in _SURFACE_HEADINGS.items()}


def surface_columns(result: RunData) -> Columns:
    """A row for each surface, in drainage order."""
    if not result.surfaces:
        raise InputError("was not saved with this result. Run its `model` again.", key="surfaces")
    rows = [surface_values(own) for own in result.surfaces.values()]
    return {
        "surface": list(result.surfaces),
        "area_m2": [result.areas[name] for name in result.surfaces],
        **{heading: np.array([row[heading] for row in rows], dtype=float) for heading in rows[0]},
    }


def field_columns(result: RunData) -> Columns:
    """A row for each cell at each output time."""
    require_fields(result, "the table of fields")
    fields, times = result.fields.values(), len(result.time)
    x = np.concatenate([own.x for own in fields])
    names = np.repeat(np.array(list(result.fields), dtype=object), [len(own.x) for own in fields])
    return {
        "time_s": np.repeat(result.time, len(x)),
        "surface": np.tile(names, times),
        "x_m": np.tile(x, times),
        **{
            heading: np.hstack([getattr(own, name) for own in fields]).ravel()
            for name, heading in _FIELD_HEADINGS.items()
        },
    }
