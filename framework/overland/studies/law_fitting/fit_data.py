"""The numbers that a fit gives. `result` adds the plot and files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.friction import FrictionLaw
from overland.studies.law_fitting.corrections import Bottom
from overland.studies.law_fitting.measurements import Measurements
from overland.studies.law_fitting.regression import Estimate, Line
from overland.studies.law_fitting.terms import Term, law_keys


@attrs.frozen(eq=False, kw_only=True, repr=False)
class FitData:
    """Measured flows, and the line fitted to the base-10 logarithm of one of their quantities."""

    measurements: Measurements
    of: str
    """The quantity that was fitted."""
    method: str
    bottoms: tuple[Bottom, ...]
    """The effective bottom at each slope, if it was asked for."""
    warnings: tuple[str, ...]
    _terms: tuple[Term, ...]
    _line: Line
    _inputs: tuple[Path, ...]

    def __repr__(self) -> str:
        return f"<Fit: {self.equation}, r² {self.r_squared:.3f}>"

    @property
    def terms(self) -> dict[str, Estimate]:
        """Each `value` and `standard_error`, by "intercept", "slope", "log(reynolds)" and so on."""
        return {"intercept": self._line.intercept, **self._line.gradients}

    @property
    def r_squared(self) -> float:
        """Of the logarithms."""
        return self._line.r_squared

    @property
    def standard_error(self) -> float | None:
        """The scatter of the logarithms about the line. None for a single measurement."""
        return self._line.scatter

    @property
    def fitted(self) -> Array:
        """What the line gives for each measurement, in SI."""
        return 10**self._line.fitted

    @property
    def equation(self) -> str:
        """In SI."""
        intercept, gradients = self._line.intercept.value, self._line.gradients
        if all(term.logged for term in self._terms) and abs(intercept) <= 100:
            powers = (f" {term.name}^{gradients[term.label].value:.4g}" for term in self._terms)
            return f"{self.of} = {10**intercept:.4g}{''.join(powers)}"
        sums = (f" {'-' if b < 0 else '+'} {abs(b):.4g} {x}" for x, (b, _) in gradients.items())
        return f"log({self.of}) = {intercept:.4g}{''.join(sums)}"

    @property
    def law_keys(self) -> dict[str, Any] | None:
        """The law as the table for `friction`. None for a width, which is no friction law."""
        if self.of == "width":
            return None
        return law_keys(self.measurements, self._terms, self._line, self.of)

    @property
    def law(self) -> FrictionLaw:
        """The fitted law, for any surface. Each quantity of the site is at its median."""
        if (keys := self.law_keys) is None:
            raise InputError("a width is no friction law. Fit f, n, velocity or depth.", key="of")
        return FrictionLaw.coerce(keys)

    @property
    def toml(self) -> str:
        """The line to put in a surface of a model file. Empty for a width."""
        return f"friction = {_inline(keys)}" if (keys := self.law_keys) else ""

    def table(self) -> dict[str, list[Any]]:
        """The columns of the CSV file, one row for each measurement. pandas takes it as it is."""
        return self.measurements.table() | {"fitted": self.fitted.tolist()}


def _inline(value: Any) -> str:
    import tomlkit

    if isinstance(value, Mapping):
        pairs = (f"{tomlkit.key(key).as_string()} = {_inline(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    return str(tomlkit.item(value).as_string())
