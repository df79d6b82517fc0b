"""Finds and changes values by dotted paths, such as `surfaces.hill-*.friction.n`."""

import fnmatch
import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from overland import limits
from overland.base.component import Component
from overland.base.declared import Declared
from overland.base.errors import InputError, suggest
from overland.base.frozen_map import FrozenMap
from overland.base.parameters import Parameter
from overland.base.registry import installed
from overland.model.classes import SurfaceKeys, own_keys

Keys = tuple[str, ...]

_UNDECLARED = Parameter()
_TEXT_AND_NUMBERS = (str, float, int, type(None))


class Setting(NamedTuple):
    """One value in a model, with its path and its declaration."""

    path: str
    value: Any
    declaration: Parameter


def find(root: Declared, pattern: str) -> list[Setting]:
    places = _places(root, _parts_of(pattern))
    if not places:
        raise _no_match(root, pattern)
    return [Setting(".".join(keys), value, _declaration(root, keys)) for keys, value in places]


def replace(root: Declared, changes: Mapping[str, Any]) -> Any:
    """Apply all changes together, so that only their joint result has to be valid.

    Changes to classes come first, and reach each surface that has no value of its own.
    """
    of_classes = {
        path: value
        for path, value in changes.items()
        if path.partition(".")[0] == "classes" or path.endswith(".classes")
    }
    if not of_classes:
        return _replace(root, changes)
    root = root.from_keys(_replace(as_in_a_file(root, root.all_keys()), of_classes))
    others = {path: value for path, value in changes.items() if path not in of_classes}
    return _replace(root, others)


def as_in_a_file(model: Any, tables: Mapping[str, Any]) -> dict[str, Any]:
    """A model's tables, with each surface cut down to the keys that its classes do not give."""
    surfaces = {
        name: own_keys(surface, model.classes) if surface.classes else surface
        for name, surface in model.surfaces.items()
    }
    return {**tables, "surfaces": surfaces}


def _replace(root: Any, changes: Mapping[str, Any]) -> Any:
    edits = _Edits()
    for pattern, value in changes.items():
        parts = _parts_of(pattern)
        targets = [keys for keys, _ in _places(root, parts, may_add="*" not in pattern)]
        if not targets:  # the key may belong to a component that this same call puts in place
            targets = [
                (*keys, *parts[count:])
                for count in range(1, len(parts))
                for keys, _ in _places(root, parts[:count])
                if edits.swaps(keys) and "*" not in ".".join(parts[count:])
            ]
        if not targets:
            raise _no_match(root, pattern)
        for keys in targets:
            edits.put(keys, value)
    return edits.applied_to(root)


def _parts_of(pattern: str) -> list[str]:
    if pattern.count(".") >= limits.PARTS_OF_A_KEY:
        message = f"has over {limits.PARTS_OF_A_KEY} dotted parts, which is the limit. Shorten it."
        raise InputError(message, key=f"{pattern[:40]}...")
    return pattern.split(".")


class _Edits:
    """The changes at one place in the model: a whole new value, then changes inside it."""

    def __init__(self) -> None:
        self.whole: list[Any] = []
        self.inner: dict[str, _Edits] = {}

    def put(self, keys: Keys, value: Any) -> None:
        place = self
        for key in keys:
            place = place.inner.get(key) or place.inner.setdefault(key, _Edits())
        place.whole, place.inner = [value], {}

    def swaps(self, keys: Keys) -> bool:
        place: _Edits | None = self
        for key in keys:
            place = place and place.inner.get(key)
        return place is not None and (bool(place.whole) or "type" in place.inner)

    def applied_to(self, value: Any) -> Any:
        if self.whole:
            value = self.whole[0]
        if not self.inner:
            return value
        retyped = "type" in self.inner and isinstance(value, Component)
        if isinstance(value, Declared) and not retyped:
            return _table_with(value, self._new_values(functools.partial(_child, value)))
        children = self._shared_keys(value) if retyped else dict(_children(value))
        children |= self._new_values(children.get)
        if isinstance(value, FrozenMap):  # None takes a surface or a gauge away
            return {key: child for key, child in children.items() if child is not None}
        return list(children.values()) if isinstance(value, list | tuple) else children

    def _new_values(self, old_value: Callable[[str], Any]) -> dict[str, Any]:
        values = {}
        for key, edits in self.inner.items():
            try:
                values[key] = edits.applied_to(old_value(key))
            except InputError as error:
                raise error.under(key) from error.__cause__
        return values

    def _shared_keys(self, old: Component) -> dict[str, Any]:
        """The keys that a component passes on when only its type is changed."""
        entry = installed().entry(old.interface, self.inner["type"].applied_to(old.name))
        known = entry.component.declarations() if entry else {}
        return {key: value for key, value in old.to_keys().items() if key in known}


def _table_with(table: Declared, given: Mapping[str, Any]) -> Declared:
    """A table with new values, less the keys that those exclude or leave without meaning."""
    changes = {**dict.fromkeys(table.estimated_keys()), **given}
    for group in table.alternatives:
        if any(given.get(key) is not None for key in group):
            changes |= {key: None for key in group if key not in given}
    dropped: set[str] = set()
    for key, dependents in table.dependents.items():
        if changes.get(key, table.value_of(key)) is None:
            dropped.update(dependents)
    if not (table.open_ended or dropped):
        return table.with_values(changes)
    keys = {**_children(table), **changes}
    if isinstance(table, Component):
        del keys["type"]
    dropped -= given.keys()
    return table.from_keys({key: own for key, own in keys.items() if key not in dropped})


def _child(table: Declared, key: str) -> Any:
    return table.value_of(key) if key in table.declarations() else _children(table).get(key)


def _children(value: Any) -> Mapping[str, Any]:
    if isinstance(value, _TEXT_AND_NUMBERS):
        return {}
    if isinstance(value, Declared):
        keys = value.to_keys() | value.all_keys() if value.open_ended else value.all_keys()
        if isinstance(value, Component):
            keys["type"] = value.name
        return keys
    if isinstance(value, list | tuple):
        return {str(position): item for position, item in enumerate(value)}
    return value if isinstance(value, Mapping) else {}


def _places(
    value: Any, parts: list[str], *, may_add: bool = False, keys: Keys = ()
) -> list[tuple[Keys, Any]]:
    """The keys and value of each match. `may_add` allows a new name, or a key of no table."""
    if not parts or (may_add and value is None):
        return [((*keys, *parts), value)]
    if isinstance(value, Declared) and (key := parts[0]) in value.declarations():
        return _places(value.value_of(key), parts[1:], may_add=may_add, keys=(*keys, key))
    children = _children(value)
    for count in range(len(parts), 0, -1):  # a name may itself hold dots
        if (key := ".".join(parts[:count])) in children:
            return _places(children[key], parts[count:], may_add=may_add, keys=(*keys, key))
    if "*" in parts[0]:
        name = parts[0].replace("[", "[[]").replace("?", "[?]")  # only `*` is special
        return [
            place
            for key in children
            if fnmatch.fnmatchcase(key, name)
            for place in _places(children[key], parts[1:], keys=(*keys, key))
        ]
    is_open = value.open_ended if isinstance(value, Declared) else isinstance(value, Mapping)
    if may_add and is_open and len(parts) == 1:
        return [((*keys, *parts), None)]
    return []


def _declaration(value: Any, keys: Keys) -> Parameter:
    declaration = _UNDECLARED
    for key in keys:
        if isinstance(value, Declared | SurfaceKeys):
            declaration = value.declarations().get(key, _UNDECLARED)
        value = _children(value)[key]
    return declaration


def _no_match(root: Declared, pattern: str) -> InputError:
    parts = _parts_of(pattern)
    for count in range(len(parts) - 1, -1, -1):
        if found := _places(root, parts[:count]):
            break
    known = dict.fromkeys(key for _, value in found for key in _children(value))
    return InputError(
        f"this path matches nothing: there is no '{parts[count]}' in "
        f"{'.'.join(parts[:count]) or 'a model'}. {suggest(parts[count], known)}",
        key=pattern,
    )
