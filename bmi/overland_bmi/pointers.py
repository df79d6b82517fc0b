"""The arrays that `get_value_ptr` has handed out. Only these are kept up to date."""

from __future__ import annotations

import numpy as np

from overland import Array, Simulation
from overland_bmi.grids import CELLS
from overland_bmi.variables import INPUTS, OUTPUTS, Variable


class Pointers(dict[Variable, Array]):
    def __init__(self) -> None:
        super().__init__()
        self._shown: dict[Variable, bytes] = {}
        """What each array that a client may write to held when we last filled it."""
        self.unset = set(INPUTS.values())
        """The inputs that may still follow the model file."""

    def add(self, variable: Variable, values: Array) -> None:
        self[variable] = values
        self._watch(variable)

    def refresh(self, variable: Variable, simulation: Simulation) -> None:
        self[variable][:] = variable.read(simulation)
        self._watch(variable)

    def refresh_all(self, simulation: Simulation) -> None:
        for variable in self:
            self.refresh(variable, simulation)

    def restart(self, simulation: Simulation) -> None:
        """After a state is restored, which may undo the setting of an input."""
        self.unset = set(INPUTS.values())
        for variable, array in self.items():
            if variable.grid == CELLS and len(array) != len(simulation.cells):
                array[:] = np.nan  # the state has cells of its own, so the old pointer is void
                self[variable] = np.empty(len(simulation.cells))
        self.refresh_all(simulation)

    def written(self) -> list[Variable]:
        """Those that the client has changed. Depth is first, since a parameter could alter it."""
        changed = [v for v, shown in self._shown.items() if self[v].tobytes() != shown]
        if len(changed) > 1:
            changed.sort(key=lambda variable: variable not in OUTPUTS)
        return changed

    def _watch(self, variable: Variable) -> None:
        if variable.write is not None:
            array = self[variable]
            if variable in self.unset:
                array[array == 0] = -0.0  # equal to 0, but a client's own 0 shows as a change
            self._shown[variable] = array.tobytes()
