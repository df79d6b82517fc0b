"""Runs one member, wherever it is sent, and keeps only what the sweep reports."""

import contextlib
from typing import NamedTuple

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.model.model import Model
from overland.model.settings import duration_of
from overland.studies.sweep.plan import Builder, Picks, Plan
from overland.studies.sweep.warnings import catch_warnings

FIGURES = ("nse", "kge", "peak_discharge", "time_to_peak", "outflow", "balance_error", "area")
SEDIMENT_FIGURES = ("sediment_yield", "soil_loss")


class Outcome(NamedTuple):
    numbers: bytes = b""
    """Doubles: FIGURES, the hydrograph and any SEDIMENT_FIGURES. Bytes travel faster."""
    start: str = ""
    warnings: tuple[str, ...] = ()
    failure: str = ""


def failed(reason: str) -> Outcome:
    return Outcome(failure=" ".join(reason.split()))


@attrs.frozen(eq=False)
class Runner:
    build: Builder
    time: Array

    def __call__(self, picks: Picks) -> Outcome:
        try:
            with catch_warnings() as caught:
                model = self.build(picks)
                numbers = self._numbers(model)
        except InputError as error:
            # The model's own file is the same for all, and is not where the fault lies.
            own_file = error.file == self.build.base.file
            return failed(str(InputError(error.message, key=error.key) if own_file else error))
        except (Exception, SystemExit) as error:
            return failed(f"{type(error).__name__}: {error}")
        start = model.start
        return Outcome(numbers.tobytes(), start.isoformat(" ") if start else "", tuple(caught))

    def _numbers(self, model: Model) -> Array:
        times, end = self.time, duration_of(model.settings)
        count = int(times.searchsorted(end, side="right"))
        result = model.run(times=times if end == times[-1] else np.append(times[:count], end))
        balance = result.balance
        numbers = np.full(len(FIGURES) + len(times), np.nan, dtype="<f8")
        numbers[: len(FIGURES)] = (
            *(result.nse, result.kge, result.peak_discharge, result.time_to_peak),
            *(balance.outflow, balance.error, result.area),
        )
        numbers[len(FIGURES) :][:count] = result.discharge[:count]
        if result.sediment is None:
            return numbers
        return np.append(numbers, [getattr(result.sediment, name) for name in SEDIMENT_FIGURES])


def compile_kernels(plan: Plan) -> None:
    """Take one step with each solver and soil, so that no worker has to compile it."""
    models: dict[frozenset[type | bool], Model] = {}
    with catch_warnings():
        for model in plan.alternatives():
            soils = (type(surface.infiltration) for surface in model.surfaces.values())
            models.setdefault(frozenset([type(model.solver), model.erodes, *soils]), model)
        for model in models.values():
            with contextlib.suppress(Exception, SystemExit):  # its members will report it
                model.run(times=[1e-3])
