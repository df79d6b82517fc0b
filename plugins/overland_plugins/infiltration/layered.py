"""A soil of two layers."""

import math
from typing import Any

import attrs

from overland import InputError, parameter
from overland_plugins.infiltration.lower_layer import (
    Front,
    Layer,
    front_beneath,
    matching_saturation,
)
from overland_plugins.infiltration.parlange import Parlange, residual_of
from overland_plugins.infiltration.redistribution import drive_lost
from overland_plugins.infiltration.wetting_front import advancement, front_intake

_upper_capacity, _update_upper = Parlange.capacity, Parlange.update


def _lower(doc: str, **bounds: Any) -> Any:
    return parameter(default=None, doc=f"{doc} By default, the upper layer's.", **bounds)


@attrs.frozen(kw_only=True)
class Layered(Parlange):
    """A `parlange` soil of some thickness, over another soil or an impervious base.

    The upper layer acts alone until it is full. A new front then starts in the lower layer, at the
    rate that the upper one had reached. Under a crust, that layer stays unsaturated.
    """

    name = "layered"
    source = "The two-layer soil of KINEROS2, with the equation of Parlange and others (1982)"

    thickness: float = parameter(units="m", ge=1e-3, le=10, doc="Of the upper layer (THICK).")
    lower_conductivity: float = parameter(
        units="m/s", ge=0, le=0.01, doc="K of the lower layer. 0 is an impervious base."
    )
    lower_capillary_drive: float | None = _lower("Its G.", units="m", ge=0, le=10)
    lower_porosity: float | None = _lower("Its porosity.", units="1", gt=0, le=1)
    lower_pore_size_index: float | None = _lower("Its λ.", units="1", ge=0.01, le=1.5)
    lower_rock: float | None = _lower("Its rock by volume.", units="1", ge=0, le=1)
    lower_residual_saturation: float | None = parameter(
        default=None, units="1", ge=0, lt=1, doc="Its residual saturation; by default from its G."
    )
    lower_saturation: float | None = parameter(
        default=None,
        units="1",
        ge=0,
        le=1,
        doc="Its saturation at the start; by default, that at the suction of the upper layer.",
    )
    match_kineros2: bool = parameter(
        default=False,
        doc="Pass from one layer to the other as KINEROS2 does, which drops the suction of a "
        "lower layer that is under half as conductive.",
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self._lower_residual >= self.max_saturation:
            raise InputError(
                f"is {self._lower_residual:.3g}, but must be below max_saturation. Lower it.",
                key="lower_residual_saturation",
            )

    @property
    def recovers(self) -> bool:
        return self.recovery and self.lower_conductivity > 0

    def _below(self, key: str) -> float:
        own = self.value_of(f"lower_{key}")
        return float(self.value_of(key) if own is None else own)

    @property
    def _lower_residual(self) -> float:
        return residual_of(self._below("capillary_drive"), self.lower_residual_saturation)

    def constants(self) -> dict[str, float]:
        soil = super().constants()
        keys = ("conductivity", "capillary_drive", "pore_size_index")
        upper, lower = Layer(*map(self.value_of, keys)), Layer(*map(self._below, keys))
        front = front_beneath(upper, lower, self.thickness)
        fillable, saturation = self.max_saturation - self._lower_residual, self.lower_saturation
        if saturation is None:
            saturation = matching_saturation(upper, lower, self.saturation)
            if saturation == 1:  # KINEROS2 leaves a hundredth of the pores empty
                saturation = max(1 - 0.01 * self.max_saturation / fillable, 0.0)
        pore_space = self._below("porosity") * fillable
        deficit = pore_space * max(front.saturation - saturation, 0.0) * (1 - self._below("rock"))
        drive = max(front.drive - lower.drive * drive_lost(saturation, lower.pore_size_index), 0.0)
        fine_depth = self.thickness * (1 if self.match_kineros2 else soil["fine_earth"])
        soil |= {
            "drains": float(self.recovery),
            "fine_depth": fine_depth,
            "room": fine_depth * soil["pore_space"] * (1 - self.saturation),
            "lower_conductivity": front.conductivity,
            "lower_deficit": deficit,
            "lower_storage": drive * deficit,
            "head_start": 0.0,
            "first_storage": 0.0,
            "fading": 0.0,
            "fades_from": 0.0,
        }
        if not self.match_kineros2:
            return soil | _continuing(soil)
        soil["head_start"] = soil["room"]
        if self.conductivity > 2 * self.lower_conductivity:
            return soil | {"lower_storage": 0.0}
        if self.conductivity < front.conductivity:
            water = self._below("porosity") * self._lower_residual + pore_space * saturation
            return soil | self._crust_of_kineros2(soil, front, water)
        return soil

    def _crust_of_kineros2(
        self, soil: dict[str, float], front: Front, lower_water: float
    ) -> dict[str, float]:
        """B passes gradually to the lower layer's from a value that would match a rate f_c.

        The program finds f_c with G in place of B, and the crust's room from the water content of
        the layer below.
        """
        alpha, ratio = soil["alpha"], self.lower_conductivity / self.conductivity
        filled = self.thickness * soil["initial_deficit"]
        room = self.thickness * (self.porosity * self.max_saturation - lower_water)
        room *= soil["fine_earth"]
        if min(filled, room) <= 0:
            return {}
        rate = self.conductivity * (1 + 1 / advancement(filled, self.capillary_drive, alpha))
        if rate <= front.conductivity:
            return {}
        b = (1 + math.log(front.conductivity / self.conductivity)) / (1 + math.log(ratio))
        return {
            "first_storage": room / _filled_at(rate, front.conductivity, alpha),
            "fading": min(b / max(1 - b, 1e-9), 2 * ratio) / (16.7 * room),
            "fades_from": room,
        }

    def initial_state(self) -> dict[str, float]:
        return {**super().initial_state(), "in_upper": 0.0, "in_lower": 0.0}

    @staticmethod
    def capacity(soil: Any, state: Any, rain: float, depth: float, dt: float) -> float:
        room: float = soil.room - state.in_upper
        if room > 0:
            upper = _upper_capacity(soil, state, rain, depth, dt)
            entering = min(upper, rain * dt) if depth == 0 else upper
            if entering <= room:
                return upper
            dt *= 1 - room / entering
        return room + _lower_intake(soil, state.in_lower, rain, depth, dt)

    @staticmethod
    def update(soil: Any, state: Any, taken: float, dt: float) -> None:
        _update_upper(soil, state, taken, dt)
        held = state.in_upper + taken
        state.in_upper = min(held, soil.room)
        state.in_lower += held - state.in_upper
        spare = soil.lower_conductivity * dt - taken
        if soil.drains and state.standing == 0 and spare > 0 and state.in_upper > 0:
            # The layer drains no faster than a deep soil would, nor than the lower one allows.
            left = min(max(state.in_upper - spare, _held_above(soil, state)), state.in_upper)
            state.in_lower *= left / state.in_upper
            state.in_upper = left


def _filled_at(rate: float, conductivity: float, alpha: float) -> float:
    """I / B at which Parlange's capacity has fallen to `rate`."""
    return math.log1p(alpha * conductivity / (rate - conductivity)) / alpha


def _continuing(soil: dict[str, float]) -> dict[str, float]:
    """Where on the lower layer's curve the capacity is what the upper one's was when it filled."""
    rate, alpha = soil["conductivity"], soil["alpha"]
    if not soil["is_constant"]:
        storage = soil["initial_drive"] * soil["initial_deficit"]
        rate *= 1 + 1 / advancement(soil["room"], storage, alpha)
    if rate <= soil["lower_conductivity"]:
        return {"lower_storage": 0.0}
    filled = _filled_at(rate, soil["lower_conductivity"], alpha)
    return {"head_start": soil["lower_storage"] * filled}


def _lower_intake(soil: Any, in_lower: float, rain: float, depth: float, dt: float) -> float:
    conductivity: float = soil.lower_conductivity
    so_far, storage = soil.head_start + in_lower, soil.lower_storage
    if soil.first_storage > 0:
        weight = math.exp(-soil.fading * max(so_far - soil.fades_from, 0.0))
        storage += weight * (soil.first_storage - storage)
    if storage < 1e-15 or conductivity == 0 or (depth == 0 and rain <= conductivity):
        return conductivity * dt
    storage += depth * soil.lower_deficit
    return front_intake(soil, conductivity, storage, so_far, rain, depth, dt)


def _held_above(soil: Any, state: Any) -> float:
    """The water that a deep soil like the upper layer would now hold within its thickness."""
    if soil.is_constant:
        return 0.0
    block = state.block * soil.fine_depth / max(state.block_depth, soil.fine_depth)
    deep = state.deep * soil.fine_depth / max(state.deep_depth, soil.fine_depth)
    return float(state.front + block + deep)
