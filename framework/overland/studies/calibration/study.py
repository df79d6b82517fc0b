"""Turns models and a [calibration] table into a function of the unit cube."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.model.calibration import Calibration
from overland.model.model import Model
from overland.routing.run_data import RunData
from overland.studies.calibration.event import OFFSET, Event
from overland.studies.calibration.objectives import OBJECTIVES, Objective
from overland.studies.calibration.unknowns import Unknown, find_unknowns

_UNITS = {"discharge": "m³/s", "load": "kg/s", "concentration": "kg/m³"}


@attrs.frozen(eq=False)
class Study:
    """What is fitted to what. It can be sent to other processes."""

    settings: Calibration
    models: Mapping[str, Model]
    events: Mapping[str, Event]
    unknowns: tuple[Unknown, ...]

    @classmethod
    def of(cls, models: Mapping[str, Model], settings: Calibration, source: Model) -> Study:
        """Check all that can be checked before the search. `source` holds the settings."""
        try:
            if not settings.ranges:
                raise InputError(
                    "is missing. Add the table [calibration.parameters], with a line for each, "
                    'such as "surfaces.*.friction.n" = [0.01, 0.5].',
                    key="calibration.parameters",
                )
            events = {
                name: Event.of(m, settings) for name, m in _at_start(models, settings).items()
            }
            study = cls(settings, models, events, tuple(find_unknowns(models, settings.ranges)))
            study._require_enough_data()
        except InputError as error:
            raise error.in_file(source.file) from error.__cause__
        return study

    @property
    def objective(self) -> Objective:
        objective = OBJECTIVES[self.settings.objective]
        return attrs.evolve(objective, units=objective.units.replace("m³/s", _UNITS[self.quantity]))

    @property
    def quantity(self) -> str:
        """What is matched: the "discharge", or the "load" or "concentration" of sediment."""
        return next(iter(self.events.values())).quantity

    def efficiencies(self, result: RunData) -> tuple[float | None, float | None]:
        """The NSE and KGE of that quantity."""
        if self.quantity == "discharge":
            return result.nse, result.kge
        return result.sediment_nse, result.sediment_kge

    @property
    def observed(self) -> list[Array]:
        return [event.values for event in self.events.values()]

    @property
    def free(self) -> list[Unknown]:
        """The unknowns that have room to vary. They are the axes of the cube."""
        return [unknown for unknown in self.unknowns if not unknown.is_held]

    def values_at(self, point: Array) -> dict[str, float]:
        moved = {u.label: u.value_at(place) for u, place in zip(self.free, point, strict=True)}
        return {unknown.label: moved.get(unknown.label, unknown.low) for unknown in self.unknowns}

    def point_of(self, values: Mapping[str, float]) -> Array:
        return np.clip([unknown.place_of(values[unknown.label]) for unknown in self.free], 0.0, 1.0)

    def changes(self, name: str, values: Mapping[str, float]) -> dict[str, Any]:
        """What `Model.replace` needs to give one event's model these values."""
        changes: dict[str, Any] = {}
        for unknown in self.unknowns:
            changes |= unknown.changes(values[unknown.label], unknown.targets.get(name, {}))
        return changes

    def attempt(self, point: Array) -> list[Array] | str:
        """Each event's computed discharge, or why some model cannot be run at this point."""
        values = self.values_at(point)
        try:
            return [
                event.compute(self.changes(name, values)) for name, event in self.events.items()
            ]
        except InputError as error:
            place = ", ".join(f"{label} = {value:.4g}" for label, value in values.items())
            return f"at {place} (in SI), {error}"

    def _require_enough_data(self) -> None:
        for name, event in self.events.items():
            if event.quantity != self.quantity:
                raise InputError(
                    f"has a {event.quantity} where the first model has a {self.quantity}. A joint "
                    "fit needs the same kind of observation in all.",
                    file=self.models[name].file,
                )
            if not self.objective.divisor(event.values, self.observed) > 0:
                raise InputError(
                    f"does not vary within the run, so '{self.settings.objective}' has no meaning. "
                    'Use objective = "sum-of-squares".',
                    key="observed",
                    file=self.models[name].file,
                )
        if (count := sum(map(len, self.observed))) <= len(self.free):
            raise InputError(
                f"there must be more observations within the run ({count}) than parameters "
                f"({len(self.free)}). Fit fewer, or lengthen the run.",
                key="observed",
            )


def _at_start(models: Mapping[str, Model], settings: Calibration) -> Mapping[str, Model]:
    """With their clocks within the offset's bounds, since that decides what lies within a run."""
    if OFFSET not in settings.ranges or not all(model.observed for model in models.values()):
        return models
    clocks = find_unknowns(models, {OFFSET: settings.ranges[OFFSET]})
    return {
        name: models[name].replace(clock.changes(clock.start, targets))
        for clock in clocks
        for name, targets in clock.targets.items()
    }
