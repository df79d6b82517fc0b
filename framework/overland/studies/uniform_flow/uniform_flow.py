"""Uniform flow under a friction law."""

import warnings
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from overland.base.errors import InputError, RangeWarning
from overland.base.physics import GRAVITY
from overland.core.friction import Flow, FrictionLaw, range_in_words
from overland.studies.uniform_flow.sheet import Sheet, Water, read_discharge


@attrs.frozen(kw_only=True, eq=False)
class UniformFlow:
    """Uniform flow in SI: numbers for one discharge, and arrays for several."""

    law: FrictionLaw
    slope: float
    discharge: Any
    depth: Any
    velocity: Any
    width: Any
    f: Any
    """Darcy-Weisbach factor, 8 g R S / V²."""
    n: Any
    """Manning's n, R^(2/3) √S / V."""
    reynolds: Any
    """V R / ν."""
    froude: Any
    regime: Any
    """The law's name for the regime."""
    outside_range: Any
    """Whether the flow lies outside the law's range."""
    partition: Mapping[str, Any]
    """The parts that add up to f, if the law tells them apart."""
    warnings: tuple[str, ...]


def uniform_flow(
    law: FrictionLaw | Mapping[str, Any] | str,
    *,
    slope: float | str,
    discharge: ArrayLike,
    width: float | str | None = None,
    rain: float | str = 0.0,
    viscosity: float | str | None = None,
    water_temperature: float | str | None = None,
) -> UniformFlow:
    """Uniform flow in a wide sheet, exactly as a law gives it.

    `law` is an instance, a name, or a table as in a model file. Quantities are numbers in SI or
    strings with units, and `discharge` may be an array. Without `width`, the sheet is as wide as
    the law's own flow path, or else 1 m. Flow outside the law's range gives a `RangeWarning`.
    """
    law = FrictionLaw.coerce(law)
    sheet = Sheet.from_keys({"friction": law, "slope": slope, "width": width})
    given = read_discharge(discharge)
    flow = sheet.normal_flow(given.ravel(), Water.read(rain, viscosity, water_temperature))
    if (lost := np.isnan(flow.depth)).any():
        raise InputError(
            f"'{law.name}' gives no depth for {flow.discharge[lost][0]:g} m³/s. Check its "
            f"parameters, and that the discharge is within its range{_limits(law)}."
        )

    def shaped(values: ArrayLike) -> Any:
        array = np.broadcast_to(values, given.size).reshape(given.shape)
        return array.copy() if array.ndim else array.item()

    outside = law.outside_range(flow)
    messages = (_warning(law, flow, outside),) if outside.any() else ()
    for message in messages:
        warnings.warn(message, RangeWarning, stacklevel=2)
    return UniformFlow(
        law=law,
        slope=float(sheet.slope_at(np.zeros(()))),
        discharge=shaped(flow.discharge),
        depth=shaped(flow.depth),
        velocity=shaped(flow.velocity),
        width=shaped(sheet.width_for(flow.discharge)),
        f=shaped(darcy_factor(flow)),
        n=shaped(flow.hydraulic_radius ** (2 / 3) * np.sqrt(flow.slope) / flow.velocity),
        reynolds=shaped(flow.reynolds),
        froude=shaped(flow.velocity / np.sqrt(GRAVITY * flow.depth)),
        regime=shaped(law.regime(flow)),
        outside_range=shaped(outside),
        partition={name: shaped(part) for name, part in law.partition(flow).items()},
        warnings=messages,
    )


def darcy_factor(flow: Flow) -> Any:
    """f = 8 g R S / V², which uniform flow has even where the law's own factor jumps."""
    return 8 * GRAVITY * flow.hydraulic_radius * flow.slope / flow.velocity**2


def _warning(law: FrictionLaw, flow: Flow, outside: Any) -> str:
    which = "The flow is" if outside.size == 1 else f"{outside.sum()} of {outside.size} flows are"
    breaches = []
    for name, (low, high) in law.valid_range.items():
        if (held := getattr(flow if hasattr(flow, name) else law, name, None)) is not None:
            values = np.broadcast_to(held, outside.shape)[outside]
            if values.min() < low or values.max() > high:
                worst = values.min() if values.min() < low else values.max()
                breaches.append(f"{name} is {worst:.5g}")
    found = f": {', '.join(breaches)}" if breaches else ""
    return f"{which} outside the range of '{law.name}'{_limits(law)}{found}."


def _limits(law: FrictionLaw) -> str:
    return f" ({range_in_words(law.valid_range)}, in SI)" if law.valid_range else ""
