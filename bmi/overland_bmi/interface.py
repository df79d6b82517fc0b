"""The Basic Model Interface, version 2.0, as a thin layer on `overland.Simulation`."""

from __future__ import annotations

import os
import sys
from pathlib import Path

import bmipy

from overland import Cells, InputError, OverlandWarning, Simulation, State
from overland_bmi import set_up
from overland_bmi.grids import Grids
from overland_bmi.pointers import Pointers
from overland_bmi.values import Values

_NO_END = sys.float_info.max
# Times closer than this fraction of themselves differ by round-off alone.
_SAME_TIME = 1e-12


class BmiOverland(Values, Grids, bmipy.Bmi):  # type: ignore[misc]
    """Any Overland model, for any BMI client. `initialize` takes the model file."""

    METADATA = str(Path(__file__).parent / "metadata")

    _usual_grid = "unstructured"

    def __init__(self) -> None:
        super().__init__()
        self._grid_types = ("scalar", self._usual_grid)
        self._time_units = "s"

    def get_component_name(self) -> str:
        return "Overland"

    def initialize(self, config_file: str | os.PathLike[str]) -> None:
        model = set_up.coupled_model(config_file)
        settings, time_units = set_up.settings_of(model), set_up.time_units(model)
        self._simulation = Simulation(model)
        self._step, self._end = self.get_time_step(), self.get_end_time()
        self._time_units = time_units
        self._grid_types = (settings.scalar_grid, settings.grid or self._usual_grid)
        self._publish(settings.inputs, erodes=self._simulation.model.erodes)

    def update(self) -> None:
        now, step = self._simulation.time, self._step
        # Counting steps, in place of adding them, keeps round-off from building up.
        steps = round(now / step)
        later = (steps + 1) * step if abs(steps * step - now) <= _SAME_TIME * now else now + step
        self.update_until(self._end if abs(later - self._end) <= _SAME_TIME * later else later)

    def update_until(self, time: float) -> None:
        simulation = self._simulation
        if time < simulation.time <= time * (1 + _SAME_TIME):
            time = simulation.time
        if not simulation.time and self._time_units != "s":
            set_up.require_read_as_seconds(time, self._step, simulation.model)
        if self._pointers:
            self._take_written()
        try:
            simulation.advance(time)
        except InputError as error:
            raise self._located(error, "update") from error.__cause__
        if self._pointers:
            self._pointers.refresh_all(simulation)

    def finalize(self) -> None:
        self.__dict__.pop("_simulation", None)
        self._pointers = Pointers()

    def get_start_time(self) -> float:
        return 0.0

    def get_current_time(self) -> float:
        return self._simulation.time

    def get_end_time(self) -> float:
        return self._simulation.model.settings.duration or _NO_END

    def get_time_step(self) -> float:
        model = self._simulation.model
        return set_up.settings_of(model).time_step or model.settings.interval

    def get_time_units(self) -> str:
        return self._time_units

    # Beyond the standard.

    def cells_of(self, surface: str) -> slice:
        """The part of any array on the grid of cells that belongs to one surface, top first."""
        return self._cells.of(surface)

    def get_state(self) -> State:
        """A copy of the whole state, with the inputs and parameters that have been set."""
        self._take_written()
        return self._simulation.state()

    def set_state(self, state: State | str | os.PathLike[str]) -> None:
        """Go on from a state of the same model, or from the file that one was saved in."""
        restored = state if isinstance(state, State) else State.load(state)
        try:
            self._simulation.restore(restored)
        except InputError as error:
            raise self._located(error, "set_state") from error.__cause__
        self._pointers.restart(self._simulation)

    def get_warnings(self) -> list[OverlandWarning]:
        """What `Model.run` would warn of by now. The interface itself never prints."""
        return self._simulation.advice()

    @property
    def _cells(self) -> Cells:
        return self._simulation.cells


class PymtOverland(BmiOverland):
    """What pymt loads. Its cells are points by default, as pymt needs faces on any other grid."""

    _usual_grid = "points"
