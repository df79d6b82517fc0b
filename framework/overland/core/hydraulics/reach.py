"""A surface cut into cells, with its water: what a routing solver works on."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.hydraulics.cell_flow import CellFlow
from overland.core.hydraulics.normal_flow import Hydraulics
from overland.core.hydraulics.rating import Rating, shared_rating
from overland.core.hydraulics.soil import Soil
from overland.core.surface import Surface
from overland.series.steps import Steps

LEDGER = np.dtype(
    [
        (name, np.float64)
        for name in (
            # Volumes since the start, m³. `interception` is what the canopy still holds.
            "initial",
            "rain",
            "inflow",
            "exchange",
            "interception",
            "infiltration",
            "evaporation",
            "outflow",
            # At the outlet, m³/s and s. Each mark is the discharge at its time.
            "discharge",
            "peak",
            "peak_time",
            "peak_mark",
            "later_time",
            "later_mark",
            # The time since it last rained (s), and the rain (m³) that has followed a dry spell.
            "dry_spell",
            "later_rain",
            # Discharge integrated over distance and time, m⁴: all, and that which Rating flags.
            "carried",
            "carried_outside",
            "carried_departing",
            # The span of discharge at which the rating departed from the law, m³/s.
            "least_departing",
            "most_departing",
        )
    ],
    align=True,
)
ENTRY = {name: place for place, name in enumerate(LEDGER.names or ())}
"""Where each entry stands in `Reach.entries`."""

NO_FLOW = Steps.constant(0.0)
_PROBES = np.array([[1e-5], [1e-3], [0.1], [10.0]])  # m


class Grid(NamedTuple):
    """Where a solver keeps the water of a surface, in m from the top."""

    x: Array
    """The point that stands for each cell."""
    edges: Array


class Reach:
    """One surface during a run. The arrays run over its cells, and are only changed in place."""

    MEMORY = 4
    """How many numbers of its own a solver may keep in `memory`."""

    ratings_kept = 64

    def __init__(
        self,
        name: str,
        surface: Surface,
        grid: Grid,
        rain: Steps,
        inflow: Steps,
        viscosity: float,
        *,
        rated: bool = True,
    ) -> None:
        self.name = name
        self.surface = surface
        self.x, self.edges = grid
        self.lengths: Array = self.edges[1:] - self.edges[:-1]
        self.widths: Array = np.empty(len(self.x))
        """Of the ground that catches rain, m."""
        self.widths[:] = surface.cell_widths(self.x, self.edges)
        self.plan_area = float(self.widths.dot(self.lengths))

        self.rain = rain
        """m/s, as a mean over the surface."""
        self.rain_widths: Array = self.widths.copy()
        """`widths`, weighted where the rain differs from cell to cell."""
        self.inflow = inflow
        """m³/s into the top, besides what other surfaces send."""
        self.lateral_inflow = NO_FLOW
        """m³/s in all, spread evenly along the length, besides what other surfaces send."""
        self.leakage = 0.0
        """m³/s that each metre loses to the ground whatever its soil, as baseflow that dwindles."""
        self.evaporation = NO_FLOW
        """The potential rate, m/s."""
        self.evaporating: Array = np.zeros(1)
        """Its present value, where the compiled losses read it."""
        self.tailwater: tuple[Array, Array] | None = None
        """Times and depths (m) at its outlet, joined by straight lines. A time may come twice."""
        self.handover: Array | None = None
        """Where `record_step` lists the outflow, if that goes into a pond."""

        self.area: Array = np.zeros(len(self.x))
        """Of the flowing water, m²."""
        self.held: Array = np.zeros(len(self.x))
        """Water in depressions, m³ for each metre of length."""
        self.loss: Array = np.zeros(len(self.x))
        """Infiltration and evaporation during the latest step, m³/s for each metre."""
        self.soaked: Array = np.zeros(len(self.x))
        """Infiltration since the start, m³ for each metre."""
        self.extremes: Array = np.zeros((3, len(self.x)))
        """The greatest area so far, and the area and discharge of the fastest flow."""
        self.memory: Array = np.zeros(self.MEMORY)
        self.ledger: NDArray[Any] = np.zeros(1, LEDGER)

        self._kept: dict[str, Array] = {}
        self.discharge = None if rated else self.keep("discharge", len(self.x))
        """m³/s, if the solver keeps it. Otherwise it follows from `area` and `rating`."""

        self.hydraulics = Hydraulics(surface, viscosity=viscosity)
        """The surface and its friction law, under the present rain."""
        self._ratings: dict[float, Rating] = {}
        try:
            self.soil = Soil(surface.infiltration, len(self.x)) if surface.infiltration else None
        except InputError as error:
            raise error.under(f"surfaces.{name}") from error.__cause__
        # A law might skip its rain term when there is none, but it has to look first.
        if rated:
            self.feels_rain = self.rating.depends_on_rain
        else:
            with np.errstate(all="ignore"):
                self.hydraulics.friction_slope(self.x, _PROBES**2, _PROBES)
            self.feels_rain = "rain" in self.hydraulics.reads

    def supply(self, start: float, end: float) -> float:
        """The rain on it and its own inflows between two times, m³."""
        span = np.array([start, end])
        inflow = self.inflow.total(span) + self.lateral_inflow.total(span)
        return float(np.ptp(self.rain.total(span) * self.plan_area + inflow))

    def keep(self, name: str, size: int) -> Array:
        """A solver's own array, of zeros at first, which is saved and restored with the water."""
        return self._kept.setdefault(name, np.zeros(size))

    def flow(self, area: Array | None = None, discharge: Array | None = None) -> CellFlow:
        """The flow in the cells now, or else that of some samples."""
        if area is None:
            area, discharge = self.area, self.discharge
        if discharge is None:
            return CellFlow(self.hydraulics, self.x, area, self.rating.discharge(area), True)
        return CellFlow(self.hydraulics, self.x, area, discharge, False)

    @functools.cached_property
    def entries(self) -> Array:
        """The ledger as plain floats, which Python reads faster than a record."""
        return self.ledger.view(np.float64)

    @functools.cached_property
    def has_upright_sides(self) -> bool:
        """Whether area is always depth times `rating.scale`, as on a sheet."""
        sections = ((depth, self.surface.section(self.x, depth, depth**2)) for depth in _PROBES)
        return all(
            np.allclose(s.area / depth, self.rating.scale, 1e-12, 0) for depth, s in sections
        )

    @functools.cached_property
    def rating(self) -> Rating:
        """Normal flow under the present rain, which exists only where the bed falls."""
        rain = self.hydraulics.rain
        if rain not in self._ratings:
            if len(self._ratings) >= self.ratings_kept:
                self._ratings.popitem()
            try:
                self._ratings[rain] = shared_rating(self.hydraulics, self.x)
            except InputError as error:
                raise error.under(f"surfaces.{self.name}") from error.__cause__
        return self._ratings[rain]

    def rate_under(self, rain: float) -> None:
        """Give the friction law another rain rate (m/s)."""
        if rain != self.hydraulics.rain:
            viscosity = self.hydraulics.viscosity
            self.hydraulics = Hydraulics(self.surface, viscosity=viscosity, rain=rain)
            vars(self).pop("rating", None)

    def start_steady(self, from_above: float, from_side: float, runoff: float) -> float:
        """Fill the cells as for steady flow, and return the discharge (m³/s) at the outlet.

        The first two arguments are discharges, and `runoff` is a depth rate on this surface.
        A bed that does not fall has no normal depth, so its router is left to find the areas.
        """
        gains = (runoff * self.widths + from_side / self.surface.length) * self.lengths
        at_edges = np.maximum(from_above + np.append(0, gains.cumsum()), 0)
        discharge = np.interp(self.x, self.edges, at_edges)
        area = self.rating.area(discharge) if self.surface.falls else 0.0
        self.start_with(area, discharge, float(at_edges[-1]))
        return float(at_edges[-1])

    def start_with(self, area: Array | float, discharge: Array | float, outflow: float) -> None:
        """Put water in the cells before the run, as initial storage."""
        self.area[:] = self.extremes[:2] = area
        self.extremes[2] = discharge
        if self.discharge is not None:
            self.discharge[:] = discharge
        self.ledger["initial"] = self.area @ self.lengths
        for entry in ("discharge", "peak", "peak_mark"):
            self.ledger[entry] = outflow

    def state(self) -> dict[str, Array]:
        """Everything that changes as water moves, as live arrays of floats.

        The fields of records come one by one, under names such as `ledger.rain`.
        """
        names = ("area", "held", "loss", "soaked", "memory")
        state = {name: getattr(self, name) for name in names}
        state |= {f"extremes.{row}": array for row, array in enumerate(self.extremes)}
        state |= {f"solver.{name}": array for name, array in self._kept.items()}
        records = {"ledger": self.ledger, **({"soil": self.soil.state} if self.soil else {})}
        for name, record in records.items():
            state.update({f"{name}.{field}": record[field] for field in record.dtype.names or ()})
        return state
