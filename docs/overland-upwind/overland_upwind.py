import attrs

import overland


@attrs.frozen
class Upwind(overland.KinematicScheme):
    """The first-order upwind scheme: each cell passes its own discharge to the next."""

    name = "upwind"
    source = "The explicit upwind difference of ∂A/∂t + ∂Q/∂x = q"

    cells: int = overland.parameter(default=400, ge=2, le=20_000, doc="Cells on each surface.")

    @staticmethod
    def advance(cells, step):
        inflow = step.mean_inflow
        for i in range(len(cells.area)):
            outflow = cells.discharge[i]
            cells.area[i] += step.dt * (cells.supply[i] + (inflow - outflow) / step.dx)
            inflow = outflow
        return outflow


@overland.hookimpl
def overland_components():
    return [Upwind]
