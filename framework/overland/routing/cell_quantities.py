"""What can be read from the cells of a reach at one time, in SI."""

from collections.abc import Callable

from numpy.typing import ArrayLike

from overland.core.hydraulics.reach import Reach
from overland.routing.depths import depths_of
from overland.routing.last_advance import infiltrated_in

Quantity = Callable[[Reach, float], ArrayLike]


def _of_flow(quantity: str) -> Quantity:
    return lambda reach, _: getattr(reach.flow(), quantity)


CELL_QUANTITIES: dict[str, Quantity] = {
    "depth": lambda reach, _: depths_of(reach),
    "discharge": _of_flow("discharge"),
    "unit_discharge": _of_flow("unit_discharge"),
    "velocity": _of_flow("velocity"),
    "shear_stress": _of_flow("shear_stress"),
    "infiltrated_depth": lambda reach, _: infiltrated_in(reach),
    "infiltrated_volume": lambda reach, _: reach.soaked * reach.lengths,
    "rain": lambda reach, time: reach.rain.at(time),
    "capacity": lambda reach, _: 0.0,
}
