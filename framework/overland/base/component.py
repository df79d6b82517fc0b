"""What all plugin classes share."""

from collections.abc import Mapping
from typing import Any, Self

from overland.base.errors import InputError
from overland.base.registry import Registrable, installed


class Component(Registrable):
    """A frozen attrs class that a model file picks by `type`."""

    __slots__ = ()

    @classmethod
    def coerce(cls, given: Any) -> Self:
        """An instance, from an instance, a name, or a table whose `type` is a name or class."""
        if isinstance(given, cls):
            return given
        table = {"type": given} if isinstance(given, str) else given
        if not isinstance(table, Mapping) or "type" not in table:
            names = ", ".join(installed().of(cls))
            raise InputError(f'must be a table with a type, {{ type = "..." }}, one of: {names}.')
        component: Any = table["type"]
        if not (isinstance(component, type) and issubclass(component, cls)):
            try:
                component = installed().find(cls, component)
            except InputError as error:
                raise error.under("type") from None
        made: Self = component.from_keys({key: table[key] for key in table if key != "type"})
        return made

    def to_keys(self) -> dict[str, Any]:
        return {"type": self.name, **super().to_keys()}
