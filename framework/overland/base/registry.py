"""Finds components by name among the installed plugins."""

import functools
import importlib.metadata
import warnings
from collections.abc import Iterable
from typing import ClassVar, NamedTuple, TypeVar

import pluggy

from overland.base import hookspecs
from overland.base.declared import Declared
from overland.base.errors import InputError, PluginWarning, suggest
from overland.base.parameters import plain_spelling


class Registrable(Declared):
    """What the registry knows of a Component."""

    __slots__ = ()

    interface: ClassVar[str] = "component"
    """The role that it plays. Names are unique within one role."""

    name: ClassVar[str] = ""
    """What `type` says in a model file."""

    source: ClassVar[str] = ""
    """Where the method was published."""


C = TypeVar("C", bound=Registrable)


class Entry(NamedTuple):
    """A component class, and the distribution that it came from."""

    component: type[Registrable]
    package: str
    version: str


class Registry:
    """The components of some plugins. A faulty plugin is reported and left out."""

    def __init__(self, entry_points: Iterable[importlib.metadata.EntryPoint] = ()) -> None:
        self.entries: dict[tuple[str, str], Entry] = {}
        self.problems: list[str] = []
        self.hooks: list[tuple[str, pluggy.HookRelay]] = []
        """Those of each plugin that loaded, after the name of its package."""
        # Ours load first, so that installing a package never changes what a model file means.
        for entry_point in sorted(
            entry_points, key=lambda e: (_origin(e)[0] != "overland", e.value)
        ):
            package, version = _origin(entry_point)
            try:
                hooks = _hooks_of(entry_point.load())
                offered = [own for found in hooks.overland_components() for own in found]
            except (Exception, SystemExit) as error:
                self._report(
                    f"The plugin package '{package}' failed to load ({type(error).__name__}: "
                    f"{error}). Repair or uninstall it."
                )
                continue
            self.hooks.append((package, hooks))
            for component in offered:
                self.add(Entry(component, package, version))

    def add(self, entry: Entry) -> None:
        component = entry.component
        if not (
            isinstance(component, type)
            and issubclass(component, Registrable)
            and hasattr(component, "__attrs_attrs__")
            and component.name
        ):
            self._report(
                f"The plugin package '{entry.package}' offers {component!r}, which is left out. "
                "A component is an @attrs.frozen subclass of an Overland interface, with a `name`."
            )
            return
        holder = self.entries.setdefault((component.interface, component.name), entry)
        if holder.component is not component:
            self._report(
                f"The plugin package '{entry.package}' claims the {component.interface} name "
                f"'{component.name}', which '{holder.package}' has. The one from "
                f"'{holder.package}' is used. Rename the other."
            )

    def of(self, interface: type[C]) -> dict[str, type[C]]:
        """The components that implement an interface, by name."""
        return {
            name: entry.component
            for (_, name), entry in self.entries.items()
            if issubclass(entry.component, interface)
        }

    def entry(self, role: str, name: object) -> Entry | None:
        """By its name, which may be typed with capitals, or with spaces or _ for hyphens."""
        exact = self.entries.get((role, str(name)))
        return exact or self.entries.get((role, plain_spelling(str(name))))

    def find(self, interface: type[C], name: object) -> type[C]:
        entry = self.entry(interface.interface, name)
        if entry is not None and issubclass(entry.component, interface):
            return entry.component
        remedy = suggest(name, sorted(self.of(interface)))
        message = f"no {interface.interface} plugin is named {name!r}. {remedy}"
        raise InputError(" ".join([message, *self.problems]))

    def _report(self, problem: str) -> None:
        self.problems.append(problem)
        warnings.warn(problem, PluginWarning, stacklevel=2)


def _origin(entry_point: importlib.metadata.EntryPoint) -> tuple[str, str]:
    if entry_point.dist is None:
        return entry_point.module, ""
    metadata = entry_point.dist.metadata
    return metadata["Name"], metadata["Version"]


def _hooks_of(plugin: object) -> pluggy.HookRelay:
    # A manager for each plugin, so that one whose hook raises takes no other down with it.
    manager = pluggy.PluginManager("overland")
    manager.add_hookspecs(hookspecs)
    manager.register(plugin)
    manager.check_pending()
    if not manager.get_hookcallers(plugin):
        raise LookupError("it has no overland_components function marked @overland.hookimpl")
    return manager.hook


@functools.cache
def installed() -> Registry:
    """The registry of this environment, loaded at first use."""
    return Registry(importlib.metadata.entry_points(group="overland"))


def components(interface: type[C]) -> dict[str, type[C]]:
    """The installed components that implement an interface, by name."""
    return installed().of(interface)


def register(component: type[C]) -> type[C]:
    """Make a class from a script or notebook known by its name, without packaging it."""
    entry = Entry(component, component.__module__, "")
    registry = installed()
    holder = registry.entries.get((component.interface, component.name))
    if holder is not None and holder[1:] == entry[1:]:  # a notebook cell that was run again
        del registry.entries[component.interface, component.name]
    registry.add(entry)
    return component
