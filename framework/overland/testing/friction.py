"""What a FrictionLaw promises."""

import itertools
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from overland.base.physics import Array
from overland.core.friction import Flow, FrictionLaw
from overland.core.hydraulics.normal_flow import Hydraulics
from overland.core.surface import Surface
from overland.testing import storms
from overland.testing.declaration import require_declared
from overland.testing.verdict import checking, require

_DISCHARGES = np.geomspace(1e-7, 1e-2, 36)
_SLOPES = (0.002, 0.02, 0.2)


def check_friction_law(law: FrictionLaw) -> None:
    """Check that a law works on arrays, gives a depth throughout its range, and routes a storm."""
    with checking(law):
        require_declared(law, FrictionLaw)
        for name, (low, high) in law.valid_range.items():
            require(low <= high, f"the range of {name} is backward.")
        for make, rain, slope in itertools.product(
            (storms.plane, storms.channel), (0.0, storms.RAIN), _SLOPES
        ):
            surface = Surface.coerce(make(friction=law, slope=slope))
            _require_uniform_flow(law, Hydraulics(surface, viscosity=storms.VISCOSITY, rain=rain))
        surfaces = {
            "hill": storms.plane(friction=law, along="ditch"),
            "ditch": storms.channel(friction=law),
        }
        result = storms.route(storms.storm(surfaces))
        require(result.peak_discharge > 0, "no water runs off in a storm.")


def _require_uniform_flow(law: FrictionLaw, hydraulics: Hydraulics) -> None:
    guess = 0.4 * _DISCHARGES**0.6
    _require_elementwise(law, hydraulics.flow(1.0, _DISCHARGES, guess))
    depth = hydraulics.normal_depth(1.0, _DISCHARGES)
    flow = hydraulics.flow(1.0, _DISCHARGES, np.where(np.isnan(depth), guess, depth))
    factor = np.broadcast_to(law.friction_factor(flow), depth.shape)
    wrong = ~(np.isfinite(depth * factor) & (factor > 0)) & ~law.outside_range(flow)
    first = int(wrong.argmax())
    require(
        ~wrong,
        f"no depth balances the slope {flow.slope[first]:g} at Re {flow.reynolds[first]:.3g} under "
        f"a rain of {flow.rain[first]:.2g} m/s, where f is {factor[first]:.3g}. Within "
        "valid_range, f must be finite and above 0.",
    )
    regimes = np.asarray(law.regime(flow))
    require(
        regimes.shape == depth.shape and all(isinstance(name, str) for name in regimes.tolist()),
        "regime must give an array with a name for each flow.",
    )
    if parts := law.partition(flow):
        adds_up = np.isclose(sum(parts.values()), factor, rtol=1e-9, atol=0, equal_nan=True)
        require(adds_up, "the parts in partition do not add up to the friction factor.")
    if (width := law.flow_width(flow.discharge, flow.slope)) is not None:
        usable = np.isfinite(width) & (np.asarray(width) > 0)
        require(usable | law.outside_range(flow), "flow_width must be finite and above 0.")


def _require_elementwise(law: FrictionLaw, flow: Flow) -> None:
    """Overland asks about any flows together, in any order, and reuses their arrays."""

    def factor(pick: Callable[[Array], Array]) -> Any:
        given = {name: pick(values) for name, values in vars(flow).items()}
        asked = Flow(**{name: values.copy() for name, values in given.items()})
        found = np.asarray(law.friction_factor(asked))
        require(
            found.dtype.kind in "fiu" and found.shape in ((), asked.depth.shape),
            "friction_factor must return one number, or an array shaped like the flow's.",
        )
        for name in attrs.fields_dict(Flow):
            require(getattr(asked, name) == given[name], f"friction_factor changes flow.{name}.")
        return np.broadcast_to(found, asked.depth.shape)

    whole = factor(lambda values: values)
    picks: list[Callable[[Array], Array]] = [
        lambda values: values[::-1],
        lambda values: values[20:21],
        lambda values: values.reshape(4, -1),
    ]
    for pick in picks:
        require(
            np.isclose(factor(pick), pick(whole), rtol=1e-6, atol=0, equal_nan=True),
            "the f of one flow depends on the others in the array, or on earlier calls.",
        )
