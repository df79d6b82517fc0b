"""Several resistances acting together."""

import math
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from overland import Array, Flow, FrictionLaw, InputError, limits, parameter


def _read_law(given: Any) -> FrictionLaw:
    """The depth is measured first, and without recursion, which a deep nest would exhaust."""
    level = [given]
    for _ in range(limits.NESTED_LAWS):
        nests = (
            law.get("laws") if isinstance(law, Mapping) else getattr(law, "laws", None)
            for law in level
        )
        level = [law for laws in nests if isinstance(laws, list | tuple) for law in laws]
        if not level:
            return FrictionLaw.coerce(given)
    raise InputError(
        f"sums are nested over {limits.NESTED_LAWS} deep, which is the limit. "
        "List all the laws in one sum."
    )


@attrs.frozen
class Sum(FrictionLaw):
    """Laws whose friction factors add, such as those of soil and residue.

    The regime is that of the law which resists most, and the width of a flow path is that of the
    first law which has one.
    """

    name = "sum"
    source = "Linear superposition, as in Gilley, Kottwitz and Wieman (1991)"

    laws: tuple[FrictionLaw, ...] = parameter(
        many=True, convert=_read_law, doc="A list of laws, each a table with a `type`."
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not self.laws:
            raise InputError('is empty. List laws, such as { type = "rhem" }.', key="laws")

    @property
    def valid_range(self) -> Mapping[str, tuple[float, float]]:
        """where all of its laws hold"""
        common: dict[str, tuple[float, float]] = {}
        for position, law in enumerate(self.laws):
            for name, (low, high) in law.valid_range.items():
                key = name if name in attrs.fields_dict(Flow) else f"laws.{position}.{name}"
                least, most = common.get(key, (-math.inf, math.inf))
                common[key] = max(low, least), min(high, most)
        return common

    def outside_range(self, flow: Flow) -> NDArray[np.bool_]:
        return np.asarray(np.any([law.outside_range(flow) for law in self.laws], axis=0))

    def friction_factor(self, flow: Flow) -> Array | float:
        return sum(law.friction_factor(flow) for law in self.laws)

    def partition(self, flow: Flow) -> dict[str, Array | float]:
        """The factor of each law, by its name, and its position if the name is repeated."""
        names = [law.name for law in self.laws]
        labels = [f"{n} {i}" if names.count(n) > 1 else n for i, n in enumerate(names)]
        return {
            label: law.friction_factor(flow) for label, law in zip(labels, self.laws, strict=True)
        }

    def regime(self, flow: Flow) -> NDArray[np.str_]:
        factors = [np.broadcast_to(f, np.shape(flow.depth)) for f in self.partition(flow).values()]
        strongest = np.argmax(factors, axis=0)
        leads = [strongest == position for position in range(len(self.laws))]
        return np.select(leads, [law.regime(flow) for law in self.laws], default="")

    def flow_width(self, discharge: Array, slope: Array) -> Array | float | None:
        widths = (law.flow_width(discharge, slope) for law in self.laws)
        return next((width for width in widths if width is not None), None)
