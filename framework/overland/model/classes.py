"""The [classes] table: keys that many surfaces share, such as those of one soil.

A surface takes the keys of its classes in the order named, and then its own. In a Model each
surface is whole. A key that still equals its class's follows the class, in `replace` and in files.
"""

from collections.abc import Mapping
from typing import Any

from overland.base.errors import InputError, suggest
from overland.base.frozen_map import FrozenMap
from overland.base.parameters import Parameter, read_list
from overland.core.surface import Surface


class SurfaceKeys(FrozenMap[Any]):
    """Some of the keys of a surface, in SI."""

    def __init__(self, keys: Mapping[str, Any], kind: type[Surface]) -> None:
        super().__init__(keys)
        self._kind = kind

    def declarations(self) -> Mapping[str, Parameter]:
        return self._kind.declarations()


def read_class(given: Any) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError("must be a table of keys of a surface, such as friction.")
    for key in ("type", "classes"):
        if key in given:
            raise InputError("cannot be shared. Give it on each surface.", key=key)
    return given


def read_surface(given: Any) -> Any:
    """A table that names classes has to wait for them."""
    return given if isinstance(given, Mapping) and "classes" in given else Surface.coerce(given)


def resolve(
    classes: Mapping[str, Any], surfaces: Mapping[str, Any]
) -> tuple[FrozenMap[Mapping[str, Any]], FrozenMap[Surface]]:
    """The classes in SI, and the surfaces made whole."""
    fresh = {name for name, keys in classes.items() if not isinstance(keys, SurfaceKeys)}
    whole, members = {}, {}
    for name, surface in surfaces.items():
        if isinstance(surface, Surface) and fresh.intersection(surface.classes):
            surface = {**surface.to_keys(), "type": type(surface)}
        if not isinstance(surface, Surface):
            surface = _whole(name, surface, classes)
        whole[name] = surface
        members.update(dict.fromkeys(surface.classes, name))
    for name in members.keys() - classes.keys():
        raise _unknown_class(name, members[name], classes)
    read = dict(classes)
    for name in fresh:
        try:
            read[name] = _in_si(classes[name], whole.get(members.get(name, "")))
        except InputError as error:
            raise error.under(f"classes.{name}") from error.__cause__
    return FrozenMap(read), FrozenMap(whole)


def own_keys(surface: Surface, classes: Mapping[str, Mapping[str, Any]]) -> SurfaceKeys:
    """What a surface has to say for itself, beyond its classes."""
    shared = {key: value for name in surface.classes for key, value in classes[name].items()}
    own = {key: surface.value_of(key) for key in shared if surface.value_of(key) != shared[key]}
    keys = surface.to_keys()
    if any(value is None for value in own.values()):  # a file has no way to take a key back
        del keys["classes"]
    else:
        keys = {key: value for key, value in keys.items() if key not in shared} | own
    return SurfaceKeys(keys, type(surface))


def _whole(name: str, own: Mapping[str, Any], classes: Mapping[str, Any]) -> Surface:
    try:
        named = read_list(own["classes"], str)
    except InputError as error:
        raise error.under(f"surfaces.{name}.classes") from None
    givers = {}
    for label in named:
        if label not in classes:
            raise _unknown_class(label, name, classes)
        givers.update({key: label for key in classes[label] if key not in own})
    try:
        return Surface.coerce({**{key: classes[givers[key]][key] for key in givers}, **own})
    except InputError as error:
        giver = givers.get(error.key.partition(".")[0])
        raise error.under(f"classes.{giver}" if giver else f"surfaces.{name}") from error.__cause__


def _in_si(keys: Mapping[str, Any], member: Surface | None) -> Mapping[str, Any]:
    """As one of its surfaces reads them. A class that no surface has is kept as it was written."""
    if member is None:
        return FrozenMap(_frozen(keys))
    example = member.from_keys({**member.all_keys(), **keys})
    given = (key for key in keys if keys[key] is not None)
    return SurfaceKeys({key: example.value_of(key) for key in given}, type(member))


def _frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        return FrozenMap({key: _frozen(item) for key, item in value.items()})
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _unknown_class(label: str, surface: str, classes: Mapping[str, Any]) -> InputError:
    remedy = suggest(label, classes) if classes else f"Add a table [classes.{label}]."
    return InputError(f"no class is named '{label}'. {remedy}", key=f"surfaces.{surface}.classes")
