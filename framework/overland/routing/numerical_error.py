"""Estimates the numerical error of a run by repeating it with finer cells and steps."""

import contextlib
import time
from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

from overland.base.errors import InputError, NumericalWarning
from overland.base.physics import Array
from overland.routing.simulation import Simulation

TOLERATED = 0.01
_COST_OF_CHECK = 4  # times the run: twice the cells, and twice the steps
_AFFORDABLE = 2.0  # s
_NEGLIGIBLE = 1e-14  # of the water that came in: round-off


@contextlib.contextmanager
def deciding(check: bool | str) -> Iterator[SimpleNamespace]:
    """Around the routing. Afterwards `is_wanted` says whether to check, by its time if "auto"."""
    if check not in (True, False, "auto"):
        raise InputError(f'must be True, False or "auto", not {check!r}.', key="check")
    decision = SimpleNamespace(is_wanted=bool(check))
    if check != "auto":
        yield decision
        return
    from numba.core.event import install_timer

    compiling: list[float] = []
    began = time.perf_counter()
    with install_timer("numba:compiler_lock", compiling.append):
        yield decision
    routing = time.perf_counter() - began - sum(compiling)
    # Loading kernels costs time of its own, which the check would not spend again.
    decision.is_wanted = routing * _COST_OF_CHECK < _AFFORDABLE + sum(compiling) / 5


def numerical_error(run: Simulation, times: Array, discharge: Array) -> float | None:
    """The largest relative change in the outlet's volume, peak or hydrograph (L1).

    `discharge` is what `run` gave at `times`. The answer is None if its solver cannot be refined.
    """
    if (solver := run.model.solver.refined()) is None:
        return None
    finer = Simulation(run.model.replace({"solver": solver}))
    finer_discharge = np.concatenate([part.discharge[-1] for part in finer.sample(times)])
    balance, outlets = run.balance, [own.reaches[run.model.outlet].ledger for own in (run, finer)]
    volumes, peaks = ([own[entry].item() for own in outlets] for entry in ("outflow", "peak"))
    supplied = balance.rain + balance.inflow + balance.initial_storage
    if max(np.abs(volumes)) <= _NEGLIGIBLE * supplied:
        return 0.0
    return max(_change(*volumes), _change(*peaks), _change(discharge, finer_discharge))


def _change(coarse: Array | float, fine: Array | float) -> float:
    scale = max(np.abs(coarse).sum(), np.abs(fine).sum())
    return float(np.abs(coarse - fine).sum() / scale) if scale else 0.0


def warnings_on_error(run: Simulation, error: float | None) -> list[NumericalWarning]:
    if error is None or error <= TOLERATED:
        return []
    cells = max(len(reach.x) for reach in run.reaches.values())
    return [
        NumericalWarning(
            f"The result at '{run.model.outlet}' changes by {error:.1%} with finer cells and "
            f"steps, which is above {TOLERATED:.0%}. Set solver.cells = {4 * cells}, and check "
            "again."
        )
    ]
