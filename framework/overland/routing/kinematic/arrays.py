"""The named tuples that the kernels take. `Reach` and `Rating` describe the arrays in them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.physics import Array

ROWS = 8
"""The arrays of SchemeCells are the rows of one block, in their order."""
AREA, DISCHARGE, CELERITY, SUPPLY, LOSS, SPARE = range(6)

STEP = np.dtype(
    [("count", np.int64), *((name, np.float64) for name in ("dx", "dt", "inflow", "mean_inflow"))],
    align=True,
)


class SchemeCells(NamedTuple):
    """The cells of one surface as a step begins, from the top down, with any ghost cells last."""

    area: Array
    """Of the flowing water, m². It is the only array that a scheme changes for good."""
    discharge: Array
    """m³/s."""
    celerity: Array
    """dQ/dA, m/s."""
    supply: Array
    """Rain and lateral inflow during the step, m²/s."""
    loss: Array
    """The infiltration to expect, m²/s. It is for prediction only: Overland takes it afterwards."""
    spare: tuple[Array, Array, Array]
    """Scratch space."""


class Scheme(NamedTuple):
    """A compiled KinematicScheme. The first two are addresses."""

    advance: int
    outlet: int
    courant: float
    ghosts: int
    tolerance: float = 1.0
    """Multiplies the change that a step may make."""


class Cells(NamedTuple):
    area: Array
    memory: Array
    length: float
    first_length: float
    dx: float


class Tables(NamedTuple):
    velocity: Array
    celerity_bound: Array
    seepage_width: Array
    depth_per_area: Array
    flags: NDArray[np.uint8]
    scale: Array
    row: NDArray[np.int64]
    first_octave: int


class Donors(NamedTuple):
    """The outflows of other surfaces, as pieces in which discharge is a straight line in time."""

    pieces: Array
    """[piece, (start, end, first discharge, last discharge)]. There is no flow between pieces."""
    unused: NDArray[np.int64]
    """[donor, (its first piece that is not yet past, the piece after its last)]"""


class Forcing(NamedTuple):
    rain_times: Array
    rain_rates: Array
    inflow_times: Array
    inflow_rates: Array
    lateral_times: Array
    lateral_rates: Array
    above: Donors
    beside: Donors


class Report(NamedTuple):
    times: Array
    discharge: Array
    area: Array
    """[time, cell], or empty."""
    soaked: Array


class Work(NamedTuple):
    """Scratch space, which surfaces with the same number of cells share."""

    block: Array
    before: Array
    """The areas as the step began."""
    soaked_before: Array
    settled: Array
    """The areas when the soil was last asked."""
    on_account: Array
    """What has been taken from them for the soil since."""
    deepest: Array
    probe: Array
    per_scale: Array
    catch: Array
    wetted_width: Array
    depth_per_area: Array
    row_start: NDArray[np.int64]
    place: NDArray[np.uint64]
    step: NDArray[Any]
    outflow: Array
    """The pieces that the surface has sent on. When it is full, the kernel returns to Python."""

    @classmethod
    def for_cells(cls, count: int, most_steps: int, parameters: tuple[float, ...]) -> "Work":
        """A scheme finds its `parameters` just after the record of the step."""
        size = STEP.itemsize // 8
        step = np.array((0.0,) * size + parameters)[:size].view(STEP)
        by_cell: Any = np.zeros((10, count))
        return cls(  # type: ignore[call-arg]
            np.zeros((ROWS, count)),
            *by_cell,
            np.zeros(count, dtype=np.int64),
            np.zeros(count, dtype=np.uint64),
            step,
            np.empty((most_steps, 4)),
        )
