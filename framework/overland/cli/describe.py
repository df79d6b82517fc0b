"""Describes components from their declarations, for `overland plugins` and for the docs."""

import inspect
from collections.abc import Mapping
from typing import NamedTuple

import attrs

from overland.base.declared import Declared
from overland.base.parameters import Parameter
from overland.base.registry import Entry
from overland.core.friction import range_in_words


class Description(NamedTuple):
    interface: str
    name: str
    package: str
    summary: str
    doc: str
    source: str
    range: str
    keys: list[dict[str, str]]


def describe(entry: Entry) -> Description:
    component = entry.component
    doc = inspect.cleandoc(component.__doc__ or "")
    return Description(
        interface=component.interface,
        name=component.name,
        package=f"{entry.package} {entry.version}".strip(),
        summary=doc.partition("\n")[0],
        doc=doc,
        source=component.source,
        range=_range_text(inspect.getattr_static(component, "valid_range", {})),
        keys=describe_keys(component),
    )


def describe_keys(table: type[Declared]) -> list[dict[str, str]]:
    """A row for each key, with a class's own keys before those that it inherits."""
    inherited = {field.alias for field in attrs.fields(table) if field.inherited}  # type: ignore[arg-type]
    declared = sorted(table.declarations().items(), key=lambda item: item[0] in inherited)
    return [
        {
            "key": key,
            "units": "" if declaration.units in (None, "1") else str(declaration.units),
            "default": _default_text(declaration),
            "meaning": " ".join(filter(None, [declaration.doc, _allowed_text(declaration)])),
        }
        for key, declaration in declared
    ]


def _default_text(declaration: Parameter) -> str:
    default = declaration.default
    if declaration.required:
        return "required"
    if isinstance(default, bool):
        return str(default).lower()
    if isinstance(default, tuple):
        items = (f'"{item}"' if isinstance(item, str) else f"{item:g}" for item in default)
        return f"[{', '.join(items)}]"
    if isinstance(default, int | float):
        return f"{default:g}"
    return default if isinstance(default, str) else ""


def _allowed_text(declaration: Parameter) -> str:
    if declaration.choices:
        return f"{'Any' if declaration.many else 'One'} of: {', '.join(declaration.choices)}."
    if not declaration.bounds:
        return ""
    each = "each " if declaration.many or declaration.named else ""
    return f"{(each + declaration.bounds).capitalize()}."


def _range_text(valid_range: object) -> str:
    if isinstance(valid_range, Mapping):
        return range_in_words(valid_range)
    return " ".join((valid_range.__doc__ or "depends on the parameters").split())
