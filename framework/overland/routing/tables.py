"""The tables of a run, for CSV and pandas."""

import numpy as np

from overland.files.columns import Columns
from overland.routing.field_plots import require_fields
from overland.routing.run_data import RunData

_FIELD_HEADINGS = {
    "depth": "depth_m",
    "discharge": "discharge_m3_s",
    "velocity": "velocity_m_s",
    "shear_stress": "shear_stress_pa",
    "regime": "regime",
}


def hydrograph_columns(result: RunData) -> Columns:
    """A row for each output time."""
    others = {f"from_{name}_m3_s": result.hydrographs[name] for name in result.model.order[:-1]}
    return {"time_s": result.time, "discharge_m3_s": result.discharge, **others}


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
