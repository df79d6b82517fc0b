"""A mapping that cannot change, so that a Model can be hashed, shared and pickled."""

from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from typing import Any, TypeVar

from overland.base.errors import InputError

V = TypeVar("V")


class FrozenMap(Mapping[str, V]):
    def __init__(self, items: Mapping[str, V]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> V:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __contains__(self, key: object) -> bool:
        return key in self._items

    def keys(self) -> KeysView[str]:
        return self._items.keys()

    def items(self) -> ItemsView[str, V]:
        return self._items.items()

    def values(self) -> ValuesView[V]:
        return self._items.values()

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


def read_named(given: Any, read: Callable[[Any], V]) -> FrozenMap[V]:
    """Each entry of a table of names through `read`, naming a bad one."""
    if not isinstance(given, Mapping):
        raise InputError("must be a table of names, such as { name = ... }.")
    entries = {}
    for name, entry in given.items():
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise InputError(f"{name!r} cannot be a name. Use printable text.")
        try:
            entries[name] = read(entry)
        except InputError as error:
            raise error.under(name) from error.__cause__
    return FrozenMap(entries)


def by_dotted_path(table: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """Each value under its whole path. TOML makes nested tables of a path that is not in quotes."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from by_dotted_path(value, f"{above}{key}.")
        else:
            yield above + key, value
