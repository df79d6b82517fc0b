"""The methods by which another model changes a Simulation between its steps."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from overland.base.errors import InputError
from overland.base.parameters import Parameter
from overland.base.physics import Array
from overland.base.quantities import floats
from overland.core.hydraulics.reach import Reach
from overland.model.model import Model
from overland.routing.depths import areas_for
from overland.routing.network import Network
from overland.routing.overrides import Overrides
from overland.series.series import DISCHARGE, RAIN_RATE
from overland.series.tailwater import DEPTH

_CAPACITY = Parameter(units="m/s", ge=0)
_EVAPORATION = Parameter(units="m/s", ge=0, le=1e-5)
_DEPTH = Parameter(units="m", ge=0)
_ROUGHNESS = Parameter(units="1", ge=1e-3, le=1e3)
# In SI. Another model's arithmetic can leave this much below zero where it means none.
_ROUND_OFF = 1e-10


class Coupled:
    """Each value holds until it is set again, and a value that is refused changes nothing."""

    model: Model
    time: float
    _as_given: Model
    _network: Network
    _overrides: Overrides

    @property
    def roughness(self) -> float:
        """The multiplier of `set_roughness`."""
        return self._overrides.roughness

    @property
    def mean_discharge(self) -> float:
        """At the outlet during the latest `advance`, m³/s. Hand this on, to conserve volume."""
        return self._network.last_advance.mean_discharge(self.time)

    @property
    def tailwater(self) -> float:
        """The depth that is held at the outlet now, m. It is 0 if none is."""
        held = self._network.reaches[-1].tailwater
        return 0.0 if held is None else float(np.interp(self.time, *held))

    def set_rain(self, rate: ArrayLike) -> None:
        """Replace all of the model's rain by one rate, or by one for each cell."""
        held = self._overrides.rain
        if type(rate) is float and held is not None and len(held) == 1:
            held[0] = 0.0 if -_ROUND_OFF <= rate <= 0 else RAIN_RATE.number(rate)
            return
        self._overrides.rain = _checked(rate, RAIN_RATE, len(self._network.cells))
        self._overrides.impose_rain(self._network)

    def set_inflow(self, surface: str, discharge: float) -> None:
        """Replace the `inflow` at the top of one surface."""
        self._network.cells.of(surface)
        self._overrides.inflows[surface] = _checked(discharge, DISCHARGE, 1).item()
        self._overrides.impose_inflows(self._network)

    def set_evaporation(self, rate: float) -> None:
        """Replace the potential evaporation of every surface by one rate."""
        self._overrides.evaporation = _checked(rate, _EVAPORATION, 1).item()
        self._overrides.impose_evaporation(self._network)

    def set_tailwater(self, depth: float) -> None:
        """Replace the solver's `downstream_depth`. Before the first step it also fills the pool."""
        if "downstream_depth" not in self.model.solver.declarations():
            raise InputError(
                f"'{self.model.solver.name}' cannot feel a tailwater. Use \"diffusion\" or "
                '"dynamic", or give "auto" a downstream_depth to begin with.',
                key="solver.type",
            )
        depth = _checked(depth, DEPTH, 1).item()
        if self._overrides.tailwater is None or self.time == 0:
            self._change_laws(attrs.evolve(self._overrides, tailwater=depth))
        else:
            self._overrides.tailwater = depth
            self._network.reaches[-1].tailwater = np.zeros(1), np.array([depth])

    def set_infiltration_capacity(self, rate: ArrayLike) -> None:
        """Replace every soil by one that can take water at this rate, or these by cell."""
        count = len(self._network.cells)
        capacity = np.broadcast_to(_checked(rate, _CAPACITY, count), count).copy()
        if self._overrides.capacity is None:
            self._change_laws(attrs.evolve(self._overrides, capacity=capacity))
        else:
            self._overrides.capacity = capacity
            self._overrides.impose_capacity(self._network)

    def set_depth(self, depth: ArrayLike) -> None:
        """Change the depth of the flowing water. The change counts as `balance.exchange`."""
        cells = self._network.cells
        depths = np.broadcast_to(_checked(depth, _DEPTH, len(cells)), len(cells))
        changes = [(reach, areas_for(reach, own)) for reach, own in cells.split(depths)]
        for reach, area in changes:
            reach.ledger["exchange"] += (area - reach.area) @ reach.lengths
            reach.area[:] = area

    def set_roughness(self, multiplier: float) -> None:
        """Multiply the equivalent Manning's n of every friction law, as the model gives it."""
        if (multiplier := _ROUGHNESS.number(multiplier)) != self.roughness:
            self._change_laws(attrs.evolve(self._overrides, roughness=multiplier))

    def set_parameters(self, changes: Mapping[str, Any]) -> None:
        """Change numbers of the model by path, as `Model.replace` does, and keep the water."""
        parameters = self._overrides.parameters | _numbers_by_path(self.model, changes)
        if parameters != self._overrides.parameters:
            self._change_laws(attrs.evolve(self._overrides, parameters=parameters))

    def _change_laws(self, overrides: Overrides) -> None:
        model, network = self._rebuilt(overrides)
        reaches = self._network.reaches
        for old, new in zip(reaches, network.reaches, strict=True):
            if len(old.x) != len(new.x):
                raise InputError(
                    "this would change its number of cells. Give the value in the model file.",
                    key=f"surfaces.{old.name}",
                )
        # An untouched run starts afresh, since `initial_runoff` depends on the laws.
        if self.time > 0 or any(reach.ledger["exchange"].item() for reach in reaches):
            for old, new in zip(reaches, network.reaches, strict=True):
                _carry_water(old, new)
            network.last_advance.from_array(self._network.last_advance.to_array())
        self._adopt(model, network, overrides)

    def _rebuilt(self, overrides: Overrides) -> tuple[Model, Network]:
        model = self._as_given.replace(overrides.parameters)
        return model, Network(overrides.with_laws(model), overrides.cell_shares)

    def _adopt(self, model: Model, network: Network, overrides: Overrides) -> None:
        self.model, self._network, self._overrides = model, network, overrides
        overrides.impose_rain(network)
        overrides.impose_capacity(network)
        overrides.impose_inflows(network)
        overrides.impose_evaporation(network)


def _checked(given: ArrayLike, allowed: Parameter, size: int) -> Array:
    """A copy as floats: one value, or `size` of them, all within their bounds."""
    values = floats(given, allowed.units or "1").ravel()
    if len(values) not in (1, size):
        wanted = "one" if size == 1 else f"one, or one for each of the {size} cells"
        raise InputError(f"has {len(values)} values. Give {wanted}.")
    values[(values <= 0) & (values >= -_ROUND_OFF)] = 0.0
    for cell in (values.argmin(), values.argmax()):  # both find a NaN first
        try:
            allowed.number(values.item(cell))
        except InputError as error:
            where = f"in cell {cell}: " if len(values) > 1 else ""
            raise InputError(where + error.message) from None
    return values


def _numbers_by_path(model: Model, changes: Mapping[str, Any]) -> dict[str, float]:
    """Changes as SI numbers under full paths, which can be saved and applied again."""
    changed, numbers = model.replace(changes), {}
    for pattern in changes:
        for path, value, _ in changed.find(pattern):
            if not isinstance(value, float):
                raise InputError(
                    "cannot change during a run. Only a parameter that is one real number can.",
                    key=path,
                )
            numbers[path] = value
    return numbers


def _carry_water(old: Reach, new: Reach) -> None:
    """Move all that has happened so far into a reach that was built under other laws."""
    if not (np.array_equal(old.edges, new.edges) and np.array_equal(old.widths, new.widths)):
        raise InputError(
            "its size cannot change once there is water to account for. Set it before that.",
            key=f"surfaces.{old.name}",
        )
    before, after = old.state(), new.state()
    for name in before.keys() & after.keys():
        after[name][:] = before[name]
    spilt = np.maximum(new.held - new.surface.depression_storage * new.widths, 0)
    new.held -= spilt
    new.area += spilt
    new.rate_under(old.hydraulics.rain)
