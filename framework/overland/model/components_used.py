"""Finds the components that a model uses, and the packages that gave them."""

from collections.abc import Iterator, Mapping
from typing import Any

from overland.base.component import Component
from overland.base.declared import Declared
from overland.base.registry import installed


def components_in(value: Any) -> Iterator[type[Component]]:
    """The class of each component in a model, a part of one, or a list of such."""
    if isinstance(value, Component):
        yield type(value)
    if isinstance(value, Declared):
        value = [value.value_of(key) for key in value.declarations()]
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from components_in(item)


def package_of(component: type[Component]) -> str:
    """The package and version that gave a component, or else its module."""
    entry = installed().entries.get((component.interface, component.name))
    return f"{entry.package} {entry.version}".strip() if entry else component.__module__
