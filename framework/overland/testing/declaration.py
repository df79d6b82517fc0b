"""What every component promises, whatever its interface."""

import copy
import pickle
import re
import sys

import attrs

from overland.base import units
from overland.base.component import Component
from overland.base.parameters import Parameter
from overland.testing.verdict import ConformanceError, require


def require_declared(component: Component, interface: type[Component]) -> None:
    kind = type(component)
    require(
        isinstance(component, interface),
        f"give an instance of a subclass of {interface.__name__}, not {component!r}.",
    )
    require("__attrs_attrs__" in vars(kind), "decorate the class with @attrs.frozen.")
    require(
        bool(re.fullmatch(r"[a-z0-9]+([-_][a-z0-9]+)*", vars(kind).get("name", ""))),
        'give the class its own name in lower case, such as name = "my-law".',
    )
    require(bool(kind.__doc__), "give the class a docstring, for `overland plugins`.")
    for key, declaration in kind.declarations().items():
        _require_described(key, declaration, component.value_of(key))
    _require_value(component)


def _require_described(key: str, declaration: Parameter, value: object) -> None:
    require(bool(declaration.doc), f"declare '{key}' with overland.parameter(doc=...).")
    require(
        declaration.units is not None or not isinstance(value, float),
        f"give '{key}' its units, or units=\"1\" if it has none.",
    )
    if declaration.units not in (None, "degC"):
        require(
            abs(units.parse_unit(declaration.units).factor - 1) < 1e-12,
            f"declare '{key}' in SI, not in {declaration.units}: that is what a bare number means.",
        )


def _require_value(component: Component) -> None:
    """Models are compared, cached, saved and sent to other processes."""
    kind = type(component)
    for field in attrs.fields(kind):  # type: ignore[arg-type]
        try:
            setattr(copy.copy(component), field.name, getattr(component, field.name))
        except attrs.exceptions.FrozenError:
            continue
        raise ConformanceError("it can be changed. Decorate the class with @attrs.frozen.")
    try:
        hash(component)
    except TypeError:
        raise ConformanceError("it cannot be hashed. Hold a tuple, not a list or array.") from None
    keys = {key: value for key, value in component.to_keys().items() if key != "type"}
    require(
        kind.from_keys(keys) == component,
        "made again from its own keys it differs, so a saved model would too. A `convert` "
        "function must leave its own result unchanged.",
    )
    if getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is kind:
        require(pickle.loads(pickle.dumps(component)) == component, "it changes when pickled.")
