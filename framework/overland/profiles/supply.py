"""The steady discharge on each surface of a model, from its rain, inflow and losses."""

import itertools
import math
from collections import defaultdict
from types import SimpleNamespace

import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.infiltration import Infiltration
from overland.core.surface import Surface
from overland.model.model import Model
from overland.model.network import receiver_of
from overland.series.steps import Steps

_FRACTIONS = np.linspace(0, 1, 513)


class Supply:
    """The water that reaches one surface. `top` and `side` are m³/s; `rain` and `loss` are m/s."""

    def __init__(self, surface: Surface, top: float, side: float, rain: float, loss: float) -> None:
        self.rain = rain
        self._surface = surface
        self._excess = rain - loss
        self._per_metre = side / surface.length
        self._x = _FRACTIONS * surface.length
        self._totals = top + np.append(0, self._gain(self._x[:-1], self._x[1:]).cumsum())
        deficit = min(float(self._totals.min()), 0.0)
        self.outflow = float(self._totals[-1]) - deficit
        """m³/s at the foot. The soil takes no more than there is."""
        self.dry_from = float(self._x[(self._totals < 0).argmax() - 1]) if deficit else None
        """About where the soil has taken all the water, if it does."""

    def discharge(self, x: Array) -> Array:
        """m³/s at x, on a surface that does not run dry."""
        node = self._x[1:].searchsorted(x, side="right")
        return np.asarray(self._totals[node] + self._gain(self._x[node], x))

    def _gain(self, upper: Array, lower: Array) -> Array:
        width = self._surface.width_at((upper + lower) / 2)
        return (self._excess * width + self._per_metre) * (lower - upper)


def supplies(model: Model) -> dict[str, Supply]:
    """By surface. Canopies and depressions are full in a steady state, so they take nothing."""
    tops: dict[str | None, float] = defaultdict(float)
    sides: dict[str | None, float] = defaultdict(float)
    baseflows: dict[str | None, float] = defaultdict(float)
    rainfall, start, found = model.rainfall(), model.start, {}
    for name in model.order:
        surface, key = model.surfaces[name], f"surfaces.{name}"
        common = "gauges" if model.gauges else "rain"
        rain = _one_rate(rainfall[name], common if surface.rain is None else f"{key}.rain")
        if surface.stores:
            message = "a steady profile cannot pass through a pond. Profile the reaches above it"
            raise InputError(f"{message}, with its level as their downstream_depth.", key=key)
        top, side = (
            0.0 if series is None else _one_rate(series.from_start(start), f"{key}.{own}")
            for own, series in (
                ("inflow", surface.inflow),
                ("lateral_inflow", surface.lateral_inflow),
            )
        )
        if surface.baseflow is not None:
            side = surface.baseflow - top - baseflows[name]
            baseflows[receiver_of(surface)] += surface.baseflow
        tops[name] += top
        sides[name] += side
        loss = _loss_rate(surface, rain, f"{key}.infiltration")
        found[name] = Supply(surface, tops[name], sides[name], rain, loss)
        tops[surface.to] += found[name].outflow
        sides[surface.along] += found[name].outflow
    return found


def _one_rate(steps: Steps, key: str) -> float:
    if len(steps.rates) > 1:
        raise InputError(
            f"changes at {steps.times[1]:g} s, but a steady profile needs a rate that holds. "
            "Give one `rate` in place of the steps or the file.",
            key=key,
        )
    return float(steps.rates[0])


def _loss_rate(surface: Surface, rain: float, key: str) -> float:
    if surface.infiltration is None:
        return 0.0
    rate = _constant_capacity(surface.infiltration, rain)
    if rate is None:
        raise InputError(
            f"'{surface.infiltration.name}' takes water at a rate that changes, so the flow is "
            'never steady. Give the final rate, as { type = "constant", rate = ... }.',
            key=key,
        )
    x = np.array([0.0, 0.5, 1.0]) * surface.length
    wetted = surface.seepage_width(x, np.array([1e-3, 0.1, 1.0]), np.full(3, 1e-4))
    if rate > 0 and not np.allclose(wetted, surface.width_at(x), rtol=1e-9, atol=0):
        raise InputError(
            "a steady profile allows for losses only under a sheet, since elsewhere they vary "
            "with the depth. Remove it, and lessen the rain or the inflow by the loss.",
            key=key,
        )
    return rate


def _constant_capacity(law: Infiltration, rain: float) -> float | None:
    """The capacity (m/s) of a soil, if neither wetting, ponding nor time changes it."""
    if law.initial_state():
        return None
    soil = SimpleNamespace(**law.constants())
    rates = [
        law.capacity(soil, SimpleNamespace(infiltrated=taken), rain, depth, dt) / dt
        for taken, depth, dt in itertools.product((1e-4, 1.0), (1e-3, 1.0), (1.0, 1000.0))
    ]
    return rates[0] if math.isclose(min(rates), max(rates), rel_tol=1e-9) else None
