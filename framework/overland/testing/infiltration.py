"""What an Infiltration law promises."""

import ctypes

import numpy as np

from overland.core.hydraulics.soil import Soil
from overland.core.infiltration import Infiltration
from overland.testing import storms
from overland.testing.declaration import require_declared
from overland.testing.verdict import checking, require, require_close

_RECORDS, _FLOAT = (ctypes.c_void_p, ctypes.c_void_p), ctypes.c_double
_POND = 0.002
_DAY = 86400.0


def check_infiltration(law: Infiltration) -> None:
    """Check that a law compiles, takes the same water whatever the step, and routes a storm."""
    with checking(law):
        require_declared(law, Infiltration)
        for rain, depth in ((0.0, _POND), (storms.RAIN, 0.0), (1e-7, 0.0), (storms.RAIN, _POND)):
            fine, coarse = (_Cell(law).two_storms(rain, depth, dt) for dt in (1.0, 5.0))
            require_close(coarse, fine, 0.05, "in steps of 5 s and not 1 s, the depth taken")
        result = storms.route(storms.storm({"hill": storms.plane(infiltration=law)}))
        require(result.balance.infiltration >= 0, "water comes out of the soil.")


class _Cell:
    """One cell of soil, driven through the compiled law as a solver would drive it."""

    def __init__(self, law: Infiltration) -> None:
        self.soil = soil = Soil(law, 1)
        self._records = soil.constants.ctypes.data, soil.state.ctypes.data
        self._capacity = ctypes.CFUNCTYPE(_FLOAT, *_RECORDS, _FLOAT, _FLOAT, _FLOAT)(soil.capacity)
        self._update = ctypes.CFUNCTYPE(None, *_RECORDS, _FLOAT, _FLOAT)(soil.update)

    def two_storms(self, rain: float, depth: float, dt: float) -> float:
        """The depth taken in two wet spells of ten minutes, a day apart."""
        for _ in range(2):
            for _ in range(round(600 / dt)):
                supply = rain * dt + depth
                taken = min(self._ask(rain, depth, dt), supply)
                self._take(taken, supply - taken, dt)
            self._take(0.0, 0.0, _DAY)
        return float(self.soil.state["infiltrated"][0])

    def _ask(self, rain: float, depth: float, dt: float) -> float:
        before = self._bytes()
        capacity: float = self._capacity(*self._records, rain, depth, dt)
        require(
            capacity >= 0,
            f"capacity is {capacity:.3g} with rain={rain:.3g}, depth={depth:g}, dt={dt:g} and "
            f"{self.soil.state['infiltrated'][0]:.3g} m infiltrated. It must be 0 or more.",
        )
        require(self._bytes() == before, "capacity changes the soil or its state. Use `update`.")
        return capacity

    def _take(self, taken: float, left: float, dt: float) -> None:
        state = self.soil.state
        state["infiltrated"] += taken
        state["standing"] = left
        if self.soil.update:
            constants, infiltrated = self._bytes()[0], state["infiltrated"].item()
            self._update(*self._records, taken, dt)
            require(self._bytes()[0] == constants, "update changes `soil`, which all cells share.")
            require(state["infiltrated"] == infiltrated, "update changes state.infiltrated.")
            require(~np.isnan(state.view(np.float64)), "update leaves NaN in the state.")

    def _bytes(self) -> tuple[bytes, bytes]:
        return self.soil.constants.tobytes(), self.soil.state.tobytes()
