"""The base of every table of a model file: its keys, and how it is read, copied and written."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self

import attrs

from overland.base.errors import InputError, suggest
from overland.base.parameters import METADATA_KEY, Parameter


class _Layout(NamedTuple):
    """The keys of a class: the attribute that holds each, and its declaration."""

    attributes: dict[str, str]
    declarations: dict[str, Parameter]
    required: frozenset[str]
    with_usual: list[tuple[str, Parameter]]
    plain_fields: dict[str, Any]
    """By key; empty if making the class takes more than reading its keys."""
    hidden: dict[str, Any]
    """The defaults of attributes that are no keys."""


def _lay_out(cls: type) -> _Layout:
    own: Sequence[attrs.Attribute[Any]] = attrs.fields(cls) if attrs.has(cls) else ()
    fields = {field.alias or field.name: field for field in own if field.init}
    declarations = {
        key: field.metadata.get(METADATA_KEY) or Parameter(default=field.default)
        for key, field in fields.items()
    }
    required = frozenset(key for key, declared in declarations.items() if declared.required)
    attributes = {key: field.name for key, field in fields.items()}
    with_usual = [(key, declared) for key, declared in declarations.items() if declared.usual]
    hidden = {f.name: f.default for f in own if not f.init and f.default is not attrs.NOTHING}
    is_plain = not any(f.validator or (not f.init and hasattr(f.default, "factory")) for f in own)
    plain = {
        key: field for key, field in fields.items() if is_plain and METADATA_KEY in field.metadata
    }
    return _Layout(attributes, declarations, required, with_usual, plain, hidden)


_layout: Callable[[type], _Layout] = functools.cache(_lay_out)


class Declared:
    """A frozen attrs class that stands for one table of a model file."""

    __slots__ = ()

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys that exclude one another. Setting one by `replace` clears the others."""

    dependents: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """For a key, the keys that mean nothing without it. `replace` clears them along with it."""

    open_ended: ClassVar[bool] = False
    """Whether `from_keys` takes keys besides the declared ones, and checks them itself."""

    def __attrs_post_init__(self) -> None:
        for group in self.alternatives:
            given = [key for key in group if getattr(self, key) is not None]
            if len(given) > 1:
                raise InputError(f"cannot be given with {given[0]}. Keep one.", key=given[1])

    @classmethod
    def declarations(cls) -> Mapping[str, Parameter]:
        """The keys of this table, each with its declaration."""
        return _layout(cls).declarations

    def value_of(self, key: str) -> Any:
        return getattr(self, _layout(type(self)).attributes[key])

    def all_keys(self) -> dict[str, Any]:
        """Every key with its value, defaults included."""
        return {key: getattr(self, name) for key, name in _layout(type(self)).attributes.items()}

    def slips(self) -> dict[str, str]:
        """By key, the rest of a warning about a value that is allowed, but probably not meant."""
        slips, layout = {}, _layout(type(self))
        for key, declared in layout.with_usual:
            if doubt := declared.doubt(getattr(self, layout.attributes[key])):
                slips[key] = doubt
        return slips

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some keys changed. Only those are read again, before the whole is checked."""
        layout = _layout(type(self))
        if self.open_ended or not changes.keys() <= layout.plain_fields.keys():
            return self.from_keys({**self.all_keys(), **changes})
        copy = object.__new__(type(self))
        for name in layout.attributes.values():
            object.__setattr__(copy, name, getattr(self, name))
        for name, default in layout.hidden.items():
            object.__setattr__(copy, name, default)
        for key, given in changes.items():
            field = layout.plain_fields[key]
            object.__setattr__(copy, field.name, field.converter.converter(given, field))
        copy.__attrs_post_init__()
        return copy

    def estimated_keys(self) -> tuple[str, ...]:
        """The keys that it worked out from others. They are not saved, and follow a `replace`."""
        return ()

    @classmethod
    def coerce(cls, given: Any) -> Self:
        """An instance, from an instance or from a table of keys."""
        if isinstance(given, cls):
            return given
        if not isinstance(given, Mapping):
            keys = ", ".join(list(cls.declarations())[:6])
            raise InputError(f"must be a table with keys such as {keys}, not {given!r}.")
        return cls.from_keys(given)

    @classmethod
    def from_keys(cls, table: Mapping[str, Any]) -> Self:
        _, declared, required, *_ = _layout(cls)
        if required <= table.keys() <= declared.keys():
            return cls(**table)
        for key in table:
            if key not in declared:
                raise InputError(f"unknown key. {suggest(key, declared)}", key=str(key))
        key = next(key for key in declared if key in required and key not in table)
        raise InputError(f"is missing. Add it: {declared[key].doc}", key=key)

    def to_keys(self) -> dict[str, Any]:
        """The keys that say all that differs from the defaults. `coerce` reads them back."""
        declared, estimated = self.declarations(), self.estimated_keys()
        return {
            key: value
            for key, value in self.all_keys().items()
            if value is not None and value != declared[key].default and key not in estimated
        }
