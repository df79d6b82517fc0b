"""The [sweep] table.

Values are kept as they were given. What each means depends on the rest of the model, so they are
read when the sweep is planned.
"""

import functools
from collections.abc import Callable, Iterable, Mapping, Sized
from typing import Any, Self

import attrs
import numpy as np

from overland import limits
from overland.base.component import Component
from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.frozen_map import FrozenMap, by_dotted_path, read_named
from overland.base.parameters import parameter, read_list
from overland.base.quantities import as_typed
from overland.files.relative_paths import read_path

NONE = "none"
"""Leaves a component out, since TOML has no None."""

RANKINGS = ("nse", "kge", "sediment_yield")
_KINDS = ("values", "between", "cases")


def _frozen(given: Any, key: str = "") -> Any:
    """A value that cannot change, with the files in it made absolute."""
    if isinstance(given := as_typed(given), np.ndarray | np.generic):
        given = given.tolist()
    if given is None:
        return NONE
    if isinstance(given, type) and issubclass(given, Component):
        given = {"type": given}
    if isinstance(given, Mapping):
        if isinstance(component := given.get("type"), type) and issubclass(component, Component):
            return component.coerce(given)
        return FrozenMap({str(own): _frozen(item, str(own)) for own, item in given.items()})
    if isinstance(given, list | tuple):
        return tuple(map(_frozen, given))
    last = key.rpartition(".")[2]
    names_a_file = last == "file" or (last == "bed" and isinstance(given, str) and given != NONE)
    return read_path(given) if names_a_file else given


def _each(given: Any, read: Callable[[Any], Any]) -> tuple[Any, ...] | FrozenMap[Any]:
    """A list, or a table of labels."""
    if isinstance(given, Sized) and len(given) > limits.SWEEP_MEMBERS:
        raise InputError(f"has more values than the limit of {limits.SWEEP_MEMBERS:,}. Give fewer.")
    items = read_named(given, read) if isinstance(given, Mapping) else read_list(given, read)
    if not items:
        raise InputError("is empty. Give at least one.")
    return items


def _read_case(given: Any) -> Any:
    if not isinstance(given, Mapping):
        raise InputError('must be a table of path = value, such as { "run.duration" = "2 h" }.')
    return _frozen(given)


@attrs.frozen(kw_only=True)
class Axis(Declared):
    """One thing that a sweep varies."""

    alternatives = (_KINDS,)

    values: tuple[Any, ...] | Mapping[str, Any] | None = parameter(
        default=None,
        convert=lambda given: _each(given, _frozen),
        doc="Numbers or whole components: a list, or a table of label = value.",
    )
    between: tuple[Any, Any] | None = parameter(
        default=None, many=2, convert=_frozen, doc="A range, to step through or to sample."
    )
    cases: tuple[Any, ...] | Mapping[str, Any] | None = parameter(
        default=None,
        convert=lambda given: _each(given, _read_case),
        doc="By label, tables of path = value that change together, like a storm and its runoff.",
    )
    count: int | None = parameter(
        default=None,
        ge=2,
        le=limits.SWEEP_MEMBERS,
        doc="Even steps through the range, ends included. Without it, the range is sampled.",
    )
    scale: str = parameter(
        default="linear", choices=("linear", "log"), doc="How steps and samples are spread."
    )
    multiply: bool = parameter(
        default=False, doc="The numbers multiply the model's own, and so keep their pattern."
    )
    name: str | None = parameter(default=None, doc="Its name in tables, files and plots.")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if all(self.value_of(key) is None for key in _KINDS):
            raise InputError(f"is empty. Give one of: {', '.join(_KINDS)}.")
        if self.between is None and (self.count or self.scale != "linear"):
            key = "count" if self.count else "scale"
            raise InputError("only applies to `between`. Remove it.", key=key)
        if self.multiply and self.cases:
            raise InputError("does not apply to `cases`. Remove it.", key="multiply")

    @classmethod
    def coerce(cls, given: Any) -> Self:
        return super().coerce(given if isinstance(given, Mapping | Axis) else {"values": given})


def _read_axes(given: Any) -> FrozenMap[Any]:
    """Axes by path. TOML makes nested tables of a path that is not in quotes, so these nest too."""
    if not isinstance(given, Mapping):
        raise InputError('must be a table of path = [values], such as "rain.rate" = ["1 in/h"].')
    axes = dict(read_named(given, _read_axis))
    for path, axis in axes.items():
        if isinstance(axis, Axis) and axis.values and path.rpartition(".")[2] in ("file", "bed"):
            files = _each(axis.values, functools.partial(_frozen, key=path))
            axes[path] = attrs.evolve(axis, values=files)
    return FrozenMap(axes)


def _read_axis(given: Any) -> Any:
    if isinstance(given, Mapping) and not given.keys() & set(_KINDS):
        return _read_axes(given)
    if isinstance(given, str) or not isinstance(given, Iterable | Axis):
        raise InputError(
            f"{given!r} is not an axis. Give a list of values, {{ between = [low, high] }}, "
            "or { values = { label = value, ... } }."
        )
    return Axis.coerce(given)


def _in_short(axes: Mapping[str, Any]) -> dict[str, Any]:
    """The axes as people write them: a plain list wherever that says all."""
    short = {}
    for key, axis in axes.items():
        if not isinstance(axis, Axis):
            axis = _in_short(axis)
        elif isinstance(axis.values, tuple) and len(axis.to_keys()) == 1:
            axis = axis.values
        short[key] = axis
    return short


@attrs.frozen(kw_only=True)
class Sweep(Declared):
    """The variants to compare."""

    axes: Mapping[str, Any] = parameter(
        convert=_read_axes, doc="A table of path = [values]. Every combination is run."
    )
    samples: int | None = parameter(
        default=None,
        ge=1,
        le=limits.SWEEP_MEMBERS,
        doc="How many points to draw from the ranges or, if there is none, from the grid.",
    )
    seed: int = parameter(default=0, ge=0, lt=2**53, doc="The same seed draws the same sample.")
    rank_by: str = parameter(
        default="nse",
        choices=RANKINGS,
        doc="What ranks the members: the best score, or the least yield.",
    )

    def __attrs_post_init__(self) -> None:
        if not self.by_path():
            example = '"surfaces.*.friction.n" = [0.02, 0.05]'
            raise InputError(f"is empty. Give an axis, such as {example}.", key="axes")

    def to_keys(self) -> dict[str, Any]:
        return {**super().to_keys(), "axes": _in_short(self.axes)}

    def by_path(self) -> list[tuple[str, Axis]]:
        """Each axis, after its whole path or, for cases, its name."""
        return list(by_dotted_path(self.axes))
