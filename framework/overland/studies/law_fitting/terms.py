"""The predictors of a fit, and the friction law that a fitted line amounts to."""

import decimal
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from overland.base.errors import InputError, suggest
from overland.base.physics import Array
from overland.core.friction import Flow
from overland.studies.law_fitting.measurements import UNITS, Measurements
from overland.studies.law_fitting.options import Options
from overland.studies.law_fitting.regression import Line

_FIGURES = 6
_RANGE_FIGURES = 3
# A law that gave f from one of these would say nothing about the depth.
_CIRCULAR = ("f", "n", "froude")


class Term(NamedTuple):
    """A predictor: a quantity in SI, or its logarithm."""

    name: str
    logged: bool
    values: Array

    @property
    def label(self) -> str:
        return f"log({self.name})" if self.logged else self.name

    @property
    def x(self) -> Array:
        return np.log10(self.values) if self.logged else self.values


def read_terms(flows: Measurements, options: Options) -> list[Term]:
    if options.form == "constant":
        return []
    wanted = options.against or (
        "reynolds" if options.of in ("f", "n") and options.form == "power" else "discharge",
    )
    terms = [_read_term(flows, word, options) for word in wanted]
    if len({term.label for term in terms}) < len(terms):
        raise InputError("names a predictor twice. Keep one.", key="against")
    return terms


def _read_term(flows: Measurements, word: str, options: Options) -> Term:
    inside = re.fullmatch(r"log(?:10)?_?\(_?(.*?)_?\)", word)
    logged = bool(inside) or options.form == "power"
    name = flows.columns.known_as(inside[1] if inside else word)
    if name in (options.of, *_CIRCULAR):
        raise InputError(
            f"{options.of} cannot be predicted from {name}, which follows from it. Use a quantity "
            "such as reynolds, discharge or slope.",
            key="against",
        )
    if name not in UNITS and not flows.columns.has(name):
        known = dict.fromkeys([*UNITS, *flows.columns.names])
        raise InputError(f"there is no '{name}'. {suggest(name, known)}", key="against")
    remedy = f"Fit the form log-linear, with {name} itself and log(NAME) for any power."
    if logged and name == "rain":
        raise InputError(f"a power of the rain fails when it stops. {remedy}", key="against")
    values = flows.quantity(name)
    flows.columns.refuse(np.isnan(values), f"the {name} is blank. Fill it in, or remove the row.")
    flows.columns.refuse(logged & (values <= 0), f"a power law needs a {name} above 0. {remedy}")
    return Term(name, logged, values)


def law_keys(flows: Measurements, terms: Sequence[Term], line: Line, of: str) -> dict[str, Any]:
    """The table for `friction` in a model file, with its numbers rounded as they are printed."""
    exponents = {t.name: rounded(line.gradients[t.label].value) for t in terms if t.logged}
    linear = {t.name: rounded(line.gradients[t.label].value) for t in terms if not t.logged}
    intercept = line.intercept.value
    if linear or abs(intercept) > 100:
        keys = {"type": "log-linear", "gives": of, "intercept": rounded(intercept)}
    else:
        keys = {"type": "power-law", "gives": of, "coefficient": rounded(10**intercept)}
    of_site = [term for term in terms if term.name not in attrs.fields_dict(Flow)]
    # Only f and n carry over to a slope that was not tested.
    ranged = [*(term.name for term in terms), "reynolds", *([] if of in ("f", "n") else ["slope"])]
    tables = {
        "coefficients": linear,
        "exponents": exponents,
        "site": {term.name: rounded(float(np.median(term.values))) for term in of_site},
        "range": {name: _span(flows.quantity(name)) for name in ranged},
    }
    return keys | {key: table for key, table in tables.items() if table}


def rounded(value: float, figures: int = _FIGURES, way: str = decimal.ROUND_HALF_EVEN) -> float:
    return float(decimal.Context(figures, way).create_decimal(f"{value:.12g}"))


def _span(values: Array) -> list[float]:
    return [
        rounded(values.min(), _RANGE_FIGURES, decimal.ROUND_FLOOR),
        rounded(values.max(), _RANGE_FIGURES, decimal.ROUND_CEILING),
    ]
