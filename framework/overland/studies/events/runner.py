"""Runs storm after storm on one network, which is built once and then only dried."""

import threading
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from overland.base.errors import InputError
from overland.core.hydraulics.reach import ENTRY
from overland.core.solver import Samples
from overland.model.model import Model
from overland.routing.balance import balance_of
from overland.routing.cell_shares import cell_shares
from overland.routing.network import Network
from overland.series.steps import Steps

LONGEST_RECESSION = 30 * 86400.0
_LEFT_TO_COME = 1e-3  # of the outflow so far
_NEGLIGIBLE = 1e-7  # of the rain
_NO_SAMPLES = Samples(np.empty(0), np.empty((0, 0)), None)


class Task(NamedTuple):
    scenario: str
    date: str
    rain: Steps


class Outcome(NamedTuple):
    """Of one storm, in m³, m³/s and kg."""

    outflow: float
    peak_discharge: float
    sediment_yield: float
    soil_loss: float
    balance_error: float
    """Of the water or the sediment, whichever is greater."""
    has_drained: bool


class Watershed:
    """A network that begins each storm as the model describes it."""

    def __init__(self, model: Model) -> None:
        self.network = Network(model, cell_shares(model))
        self.reaches = self.network.reaches
        self._fresh = [(live, live.copy()) for r in self.reaches for live in r.state().values()]
        self.time = 0.0

    def run(self, rain: Steps) -> Outcome:
        for live, fresh in self._fresh:
            live[:] = fresh
        for reach in self.reaches:
            reach.rain = rain
        network, rain_ends = self.network, rain.times.item(-1)
        self.time, recession = 0.0, min(max(rain_ends, 1800.0), 86400.0)
        while True:
            while self.time < rain_ends + recession:
                end = network.open_window(self.time, rain_ends + recession)
                network.router.advance(self.time, end, _NO_SAMPLES)
                self.time = end
            has_drained = self._has_drained(recession)
            if has_drained or recession >= LONGEST_RECESSION:
                return self._outcome(has_drained)
            recession = min(3 * recession, LONGEST_RECESSION)

    def _has_drained(self, recession: float) -> bool:
        """The greatest discharge anywhere, kept up for as long again, would add next to nothing."""
        wet = [reach for reach in self.reaches if reach.area.any()]
        if not wet:
            return True
        to_come = recession * max(np.abs(reach.flow().discharge).max() for reach in wet)
        balance = balance_of(self.reaches)
        return bool(to_come <= max(_LEFT_TO_COME * balance.outflow, _NEGLIGIBLE * balance.rain))

    def _outcome(self, has_drained: bool) -> Outcome:
        water, peak = balance_of(self.reaches), self.reaches[-1].entries.item(ENTRY["peak"])
        if self.network.sediment is None:
            return Outcome(water.outflow, peak, 0.0, 0.0, water.error, has_drained)
        soil = self.network.sediment.balance
        error = max(water.error, soil.error)
        return Outcome(water.outflow, peak, soil.outflow, soil.soil_loss, error, has_drained)


class Runner:
    """Runs a Task wherever it is sent. Each thread builds its own watersheds."""

    def __init__(self, models: Mapping[str, Model]) -> None:
        self._models, self._local = models, threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return Runner, (self._models,)

    def watershed(self, scenario: str) -> Watershed:
        built: dict[str, Watershed] = vars(self._local)
        if scenario not in built:
            built[scenario] = Watershed(self._models[scenario])
        return built[scenario]

    def __call__(self, task: Task) -> Outcome:
        try:
            return self.watershed(task.scenario).run(task.rain)
        except InputError as error:
            message = f"in the storm of {task.date}: {error.message}"
            raise InputError(
                message, key=error.key, file=self._models[task.scenario].file
            ) from None
