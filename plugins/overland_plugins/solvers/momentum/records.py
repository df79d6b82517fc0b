"""The records that the kernels work on. All is in SI, and an `_at` field is an address."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland import Array, Reach

Records = NDArray[Any]

# What lies at the lower face of a cell.
INNER, EDGE, NORMAL, WALL = range(4)
"""The next cell; a brink, junction or tailwater; uniform flow; a closed end."""


def _record(integers: str, floats: str) -> np.dtype[Any]:
    fields = [(name, np.int64) for name in integers.split()]
    return np.dtype(fields + [(name, np.float64) for name in floats.split()], align=True)


CELL = _record(
    # `below` is the cell beyond its lower face. `is_head` says that no INNER face lies above it.
    "face below is_head friction_row may_dry "
    # The first and last piece of the section at its centre and its face, and of its seepage.
    "centre_first centre_last face_first face_last "
    "seepage_first seepage_last head_first head_last",
    # The face spans `spacing`, over which the bed drops by `fall`, and this cell has a `share` of
    # it. At an EDGE the bed drops `fall_beyond` more, to the centre of the junction.
    "length per_spacing share fall fall_beyond "
    # The unknowns, with the discharge through the face: now, as the step began, after its first
    # stage, and their rates of change. A cell's `weight` in a mean square error goes by
    # its length, and its `even_weight` does not.
    "area velocity flow old_area old_velocity old_flow first_flow "
    "area_trend velocity_trend weight even_weight old_soaked old_discharge "
    # A stage would leave `target` in the cell if its faces were shut. `gain` and `loss` are in
    # m²/s. The face starts with an area `mass`, which has `momentum`.
    "target gain loss mass momentum "
    # An iteration's depths. `deepening` is dh/dA, and `by_...` is how the depth at the face
    # follows those of three cells. The upwind side is above if `direction` is 1, and 0 is shut.
    "depth deepening direction face_depth face_area face_width by_above by_own by_below "
    # g S_f = drag u, which goes as u to the `speed_power` and depth to the `depth_power`.
    "drag speed_power depth_power "
    # The velocity at the centre, how it follows those of three faces, and the cell's mean flow.
    "centre_velocity by_second_above by_face_above by_own_face centre_flow "
    # The flow from the feeders of a head, and its change as a + b δA.
    "fed old_fed fed_change fed_by_area "
    # The changes of area, velocity and flow, each as a + b δA + c δu of the cell below.
    "area_0 area_1 area_2 velocity_0 velocity_1 velocity_2 flow_0 flow_1 flow_2 "
    "area_change velocity_change growth",
)

REACH = _record(
    # Its cells in the tree, its row of the samples, and its part of the donors.
    "first count row first_donor stop_donor takes_water "
    "area_at discharge_at kept_at notes_at "
    "area_samples_at discharge_samples_at soaked_samples_at "
    # Three Steps: rain, inflow and lateral inflow.
    "rain_times_at rain_values_at rain_count inflow_times_at inflow_values_at inflow_count "
    "lateral_times_at lateral_values_at lateral_count "
    # Its FrictionTable.
    "log_factor_at log_radius_at depths factor_depths flows",
    "least_log_depth per_log_depth least_log_flow per_log_flow length "
    # What it receives during the present step.
    "gross_rain intercepted inflow lateral_inflow scale",
)

SETTINGS = _record(
    "inertia tailwater_times_at tailwater_values_at tailwater_count",
    # The tailwater is that at the start of the present step, and rises at a steady rate.
    "tolerance upstream_depth tailwater tailwater_rise",
)

KEPT = ("velocity", "flow", "area_trend", "velocity_trend")
"""What a reach keeps of each cell between steps, besides its area."""

NOTES = 5
SCALE, VEDERNIKOV, STEP, LATEST_ERROR, UNCONVERGED = range(NOTES)
"""What a reach keeps of itself. The last three are of a whole tree, and kept by its last reach."""

DEPTH, VALUE, GRADIENT, CURVATURE = range(4)
"""The columns of a piece: value + gradient z + curvature z², with z the depth above its own."""


def notes_of(reach: Reach) -> Array:
    return reach.keep("notes", NOTES)


def faces_of(reach: Reach) -> Array:
    return reach.keep("faces", len(KEPT) * len(reach.x))


class Network(NamedTuple):
    """Reaches that are joined end to end, and so must be solved together."""

    cells: Records
    """In drainage order, with one more at the end that stands for the tailwater."""
    reaches: Records
    grounds: Records
    settings: Records
    pieces: Array
    scratch: Array
    """[row, cell of one reach]."""
