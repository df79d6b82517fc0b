"""The slope and the storm on which components are tried."""

from typing import Any

import numpy as np

from overland.model.model import Model
from overland.routing.result import Result
from overland.testing.verdict import require

LENGTH, WIDTH, SLOPE, MANNING_N = 20.0, 2.0, 0.05, 0.05
RAIN = 0.1 / 3600
RAIN_BEGINS, RAIN_ENDS, RUN_ENDS = 60.0, 1260.0, 2400.0
VISCOSITY = 1e-6
ROUND_OFF = 1e-9


def plane(**changes: Any) -> dict[str, Any]:
    friction = {"type": "manning", "n": MANNING_N}
    keys = {"type": "plane", "length": LENGTH, "width": WIDTH, "slope": SLOPE, "friction": friction}
    return keys | changes


def channel(**changes: Any) -> dict[str, Any]:
    keys = plane(type="channel", bottom_width=0.5, side_slopes=(1, 2))
    del keys["width"]
    return keys | changes


def storm(surfaces: dict[str, Any], **tables: Any) -> Model:
    """From dry to nearly dry, through 20 minutes of 100 mm/h."""
    steps = [(0, 0), (RAIN_BEGINS, RAIN), (RAIN_ENDS, 0)]
    run = {"duration": RUN_ENDS, "output_interval": 10, "viscosity": VISCOSITY}
    return Model.from_keys({"run": run, "rain": {"steps": steps}, "surfaces": surfaces} | tables)


def route(model: Model, balance_error: float = ROUND_OFF) -> Result:
    """Run a storm, and require of the result what holds for any."""
    result = model.run(fields=True)
    require(np.isfinite(result.discharge), "a storm gives a discharge that is not finite.")
    require(result.discharge >= 0, "a storm gives a negative discharge.")
    require(result.discharge[result.time <= RAIN_BEGINS] == 0, "water flows before any arrives.")
    for fields in result.fields.values():
        require(
            np.isfinite(fields.depth) & (fields.depth >= 0), "a depth is negative or not finite."
        )
    require(
        result.balance.error <= balance_error,
        f"a storm's water balance is out by {result.balance.error:.2g} of the supply. A solver "
        "must pass all that enters and leaves each reach to record_step.",
    )
    return result
