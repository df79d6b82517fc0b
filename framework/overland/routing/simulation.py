"""The Simulation: the one object that steps a model through time."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from overland import limits
from overland.base.errors import InputError, OverlandWarning, suggest
from overland.base.physics import Array
from overland.base.quantities import floats
from overland.core.hydraulics.reach import ENTRY, Reach
from overland.core.solver import Samples, Solver
from overland.model.model import Model
from overland.routing.balance import Balance, balance_of
from overland.routing.cell_quantities import CELL_QUANTITIES
from overland.routing.cell_shares import cell_shares
from overland.routing.cells import Cells
from overland.routing.coupling import Coupled
from overland.routing.network import Network, grids_of
from overland.routing.overrides import Overrides
from overland.routing.state import State, contents_of, copy_water, identity_of, restore_water
from overland.routing.warnings import warnings_on

if TYPE_CHECKING:
    from overland.routing.sediment.transport import Transport

_NO_SAMPLES = Samples(np.empty(0), np.empty((0, 0)), None)
_END_OF_TIME = limits.DURATION_YEARS * 365.25 * 86400
_DISCHARGE = ENTRY["discharge"]


class Simulation(Coupled):
    """A model in motion. `Model.run`, the BMI and the calibrators all step one of these.

    Between steps, the `set_` methods let another model change it. Arrays run over `cells`, in SI.
    """

    _stopped_midway = False
    _identified: tuple[Mapping[str, float], dict[str, Any]] | None = None

    def __init__(self, model: Model) -> None:
        solver, reason = model.solver.choose(model.surfaces, functools.partial(_trial, model))
        if solver is not model.solver:
            model = model.replace({"solver": solver})
        self.model = self._as_given = model
        self.solver_reason = reason
        """Why `model.solver` is the one in use, if another chose it."""
        self.time = 0.0
        """s since the start."""
        self._overrides = Overrides(cell_shares=cell_shares(model))
        self._network = Network(model, self._overrides.cell_shares)

    def advance(self, until: float) -> None:
        """Step to exactly `until` seconds since the start."""
        until = float(until if isinstance(until, float) else floats(until, "s").item())
        if self._stopped_midway or not self.time <= until <= _END_OF_TIME:
            self._require_reachable(until)
        if until > self.time:  # a step of no length leaves the last one's outputs
            self._network.last_advance.begin(self.time)
        while self.time < until:
            self._route(self._network.open_window(self.time, until), _NO_SAMPLES)

    def sample(self, times: Array, *, areas: bool = False) -> Iterator[Samples]:
        """Step to the last of some rising times, and report at each without stopping there.

        The samples come in parts. While the caller has one, each reach has the rating for it.
        """
        done = int(times.searchsorted(self.time, side="right"))
        if done:
            yield _samples_now(self._network, times[:done], areas)
        self._require_reachable(until := float(times[-1]))
        while self.time < until:
            end = self._network.open_window(self.time, until)
            due = times[done : times.searchsorted(end, side="right")]
            samples = _samples_now(self._network, due, areas)
            self._route(end, samples)
            done += len(due)
            if len(due):
                yield samples

    @property
    def reaches(self) -> dict[str, Reach]:
        """By name, each after all that drain into it."""
        return self._network.by_name

    @property
    def discharge(self) -> float:
        """At the outlet now, m³/s."""
        return self._network.reaches[-1].entries.item(_DISCHARGE)

    @property
    def area(self) -> float:
        """The ground that catches rain, m²."""
        return sum(reach.plan_area for reach in self._network.reaches)

    @property
    def balance(self) -> Balance:
        return balance_of(self._network.reaches)

    @property
    def sediment(self) -> Transport | None:
        """The `load`, `concentration` and `balance` of sediment now, if the model erodes."""
        return self._network.sediment

    @property
    def cells(self) -> Cells:
        return self._network.cells

    @property
    def latest_outflow(self) -> float:
        """The volume that left the outlet during the latest `advance`, m³."""
        return self._network.last_advance.outflow

    @property
    def rain(self) -> float:
        """The mean rate that holds from now on, m/s."""
        rates = [float(reach.rain.at(self.time)) for reach in self._network.reaches]
        if min(rates) == max(rates) or self.area == 0:
            return rates[0]
        return float(
            np.average(rates, weights=[reach.plan_area for reach in self._network.reaches])
        )

    def by_cell(self, quantity: str) -> Array:
        """A new array of one quantity now, such as "depth".

        "infiltration" is the mean rate over the latest `advance`. "rain" and "capacity" are the
        rates that hold from now on, the second being 0 until it is set.
        """
        if quantity == "infiltration":
            return self._network.last_advance.infiltration_rate(self.time)
        if (
            quantity in ("rain", "capacity")
            and (given := getattr(self._overrides, quantity)) is not None
        ):
            return np.broadcast_to(given, len(self.cells)).copy()
        if quantity in ("net_erosion", "concentration"):
            own = self.sediment
            return self.cells.gather(lambda reach: own.in_cells(quantity, reach) if own else 0.0)
        if quantity not in CELL_QUANTITIES:
            remedy = suggest(quantity, [*CELL_QUANTITIES, "infiltration"])
            raise InputError(f"the cells have no quantity '{quantity}'. {remedy}")
        return self.cells.gather(lambda reach: CELL_QUANTITIES[quantity](reach, self.time))

    def advice(self) -> list[OverlandWarning]:
        """The warnings that `Model.run` would give for the run so far. None is issued."""
        return warnings_on(self.model, self._network.reaches, self.balance, self.time)

    def state(self) -> State:
        """A copy of all that has changed or been set since the start."""
        self._require_reachable(self.time)
        arrays = {
            **copy_water(self._network.reaches),
            "latest": self._network.last_advance.to_array(),
        }
        inputs = self.model.input_files()
        return State(
            self.time, self._identity(self._overrides), self._overrides.copy(), arrays, inputs
        )

    def restore(self, state: State) -> None:
        """Go on from a state of this model, exactly as the run that it came from would."""
        overrides, arrays = contents_of(state, self._identity)
        model, network = self._rebuilt(overrides)
        restore_water(network.reaches, arrays)
        network.last_advance.from_array(arrays["latest"])
        self._adopt(model, network, overrides)
        self.time, self._stopped_midway = state.time, False

    def __reduce__(self) -> tuple[Callable[..., Simulation], tuple[Any, ...]]:
        """The router shares arrays with the reaches, which a plain copy would part."""
        return _revived, (self._as_given, self.state())

    def _identity(self, overrides: Overrides) -> dict[str, Any]:
        """That of the model as it was given, on the cells of some overrides."""
        if self._identified is None or self._identified[0] != overrides.cell_shares:
            shares = overrides.cell_shares
            self._identified = shares, identity_of(self._as_given, grids_of(self._as_given, shares))
        return self._identified[1]

    def _require_reachable(self, until: float) -> None:
        if self._stopped_midway:
            raise InputError(
                f"the step from {self.time:g} s stopped midway, so the water is not accounted "
                "for. Restore a saved state, or start again."
            )
        if not self.time <= until <= _END_OF_TIME:
            raise InputError(
                f"cannot step to {until} s, because the run is at {self.time} s. Ask for a time "
                f"that is not in the past, and within {limits.DURATION_YEARS:,} years of the start."
            )

    def _route(self, end: float, samples: Samples) -> None:
        try:
            self._network.router.advance(self.time, end, samples)
        except BaseException:  # Ctrl-C too leaves some surfaces ahead of others
            self._stopped_midway = True
            raise
        self.time = end


def _trial(model: Model, solver: Solver) -> list[Reach] | None:
    if model.settings.duration is None:
        return None
    simulation = Simulation(model.replace({"solver": solver}))
    simulation.advance(model.settings.duration)
    return simulation._network.reaches


def _revived(model: Model, state: State) -> Simulation:
    simulation = Simulation(model)
    simulation.restore(state)
    return simulation


def _samples_now(network: Network, times: Array, areas: bool) -> Samples:
    """Samples that hold the present flow at each time, until a router writes over it."""
    reaches, rows = network.reaches, (len(times), 1)
    now = np.array([[reach.entries.item(_DISCHARGE)] for reach in reaches])
    area = [np.tile(reach.area, rows) for reach in reaches] if areas else None
    samples = Samples(times, now.repeat(len(times), 1), area)
    if network.sediment:
        samples.load = network.sediment.loads_now()[:, :, None].repeat(len(times), 2)
    if areas and any(reach.discharge is not None for reach in reaches):
        samples.cell_discharge = [np.tile(reach.flow().discharge, rows) for reach in reaches]
    return samples
