"""Checks that surfaces form one tree, and puts them in drainage order."""

from collections.abc import Mapping

from overland import limits
from overland.base.errors import InputError, listing, suggest
from overland.core.surface import Surface


def receiver_of(surface: Surface) -> str | None:
    return surface.along if surface.to is None else surface.to


def drainage_order(surfaces: Mapping[str, Surface]) -> tuple[str, ...]:
    """Names with each after all that drain into it, whatever order they were given in.

    Each branch is finished before the next begins, so few outflows wait to be used at a time.
    """
    if not 0 < len(surfaces) <= limits.SURFACES:
        raise InputError(
            f"a model has from 1 to {limits.SURFACES:,} surfaces, not {len(surfaces):,}. "
            "Give each as a table [surfaces.NAME].",
            key="surfaces",
        )
    donors: dict[str | None, list[str]] = {}
    for name in sorted(surfaces):
        receiver = receiver_of(surfaces[name])
        if receiver is not None and receiver not in surfaces:
            raise InputError(
                f"no surface is named '{receiver}'. {suggest(receiver, surfaces)}",
                key=_link_key(name, surfaces[name]),
            )
        donors.setdefault(receiver, []).append(name)

    outlets = donors.get(None, [])
    if len(outlets) > 1:
        raise InputError(
            f"there are {len(outlets)} outlets: {listing(outlets)}. "
            "Give every surface but one a `to` or an `along`.",
            key="surfaces",
        )
    order, waiting = [], list(outlets)
    while waiting:
        order.append(waiting.pop())
        waiting.extend(donors.get(order[-1], ()))
    if len(order) < len(surfaces):
        raise _cycle_error(surfaces, min(surfaces.keys() - order))
    return tuple(reversed(order))


def _cycle_error(surfaces: Mapping[str, Surface], name: str) -> InputError:
    visited: dict[str, int] = {}
    while name not in visited:
        visited[name] = len(visited)
        name = str(receiver_of(surfaces[name]))
    loop = list(visited)[visited[name] :]
    path = " -> ".join([*loop[:10], *(["..."] if len(loop) > 10 else []), name])
    return InputError(
        f"water would run in a cycle: {path}. Send one of these elsewhere, or make it the outlet.",
        key=_link_key(name, surfaces[name]),
    )


def _link_key(name: str, surface: Surface) -> str:
    return f"surfaces.{name}.{'along' if surface.to is None else 'to'}"
