"""Reads an axis against a model: what its values mean, and how each changes the model."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from overland.base import units
from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.parameters import Parameter
from overland.base.physics import Array
from overland.model.model import Model
from overland.model.paths import Setting
from overland.model.sweep import NONE, Axis
from overland.series.series import Series
from overland.studies.sweep.labels import value_labels

Changes = dict[str, Any]

_FACTOR = Parameter(units="1")
_MOST_TRIED = 20


@attrs.frozen(kw_only=True)
class Choices:
    """An axis of labelled alternatives, such as laws, solvers or storms."""

    path: str
    labels: list[str]
    changes: list[Changes]


@attrs.frozen(kw_only=True, eq=False)
class Numbers:
    """An axis of numbers in SI: either some `values`, or a `span` to draw them from."""

    path: str
    multiply: bool
    units: str
    shown_units: str
    """Those that the user typed."""
    values: Array | None = None
    span: Span | None = None


class Span(NamedTuple):
    low: float
    high: float
    log: bool
    whole: bool

    def at(self, fractions: Array) -> Array:
        """The values at some fractions of the way from low to high."""
        if self.log:
            values = self.low ** (1 - fractions) * self.high**fractions
        else:
            values = self.low * (1 - fractions) + self.high * fractions
        values = np.clip(values, self.low, self.high)
        return np.round(values) if self.whole else values


def read_axes(model: Model, axes: Sequence[tuple[str, Axis]]) -> list[Choices | Numbers]:
    """A path that matches nothing is refused. A bad value is left to fail its own members."""
    read: dict[int, Choices | Numbers] = {}
    holders = [model]
    # Outer paths first, since an inner one may exist only in a component that they put in place.
    for place in sorted(range(len(axes)), key=lambda i: (not axes[i][1].cases, depth(axes[i][0]))):
        path, axis = axes[place]
        try:
            read[place] = found = _read(holders, path, axis)
        except InputError as error:
            raise InputError(error.message, key=f"sweep.axes.{path}") from error.__cause__
        if isinstance(found, Choices):
            holders += variants_of(model, found.changes)
    return [read[place] for place in range(len(axes))]


def variants_of(model: Model, changes: Iterable[Changes]) -> Iterator[Model]:
    """The model under each set of changes that is valid on its own."""
    for own in changes:
        with contextlib.suppress(Exception):
            yield model.replace(own)


def depth(path: str) -> int:
    return path.count(".")


def _read(holders: Sequence[Model], path: str, axis: Axis) -> Choices | Numbers:
    model = holders[0]
    if axis.cases is not None:
        labels, cases = _labelled(axis.cases)
        changes = [_prepared(model, dict(_by_path(model, case))) for case in cases]
        for own in changes:
            for inner, value in own.items():
                _require_path(model, inner, value, own)
        return Choices(path=path, labels=labels, changes=changes)

    given = axis.between or axis.values or ()
    values = list(given.values() if isinstance(given, Mapping) else given)
    holder, setting = _locate(holders, path, values)
    declaration = _FACTOR if axis.multiply else setting.declaration
    if axis.multiply and type(setting.value) is not float:
        raise InputError(f"{setting.path} holds no number to multiply. Remove `multiply`.")
    held = declaration.units or "1"
    numbers = functools.partial(
        Numbers,
        path=path,
        multiply=axis.multiply,
        units=held,
        shown_units=units.first_typed(values, held) or held,
    )
    if axis.between is not None:
        whole = not axis.multiply and _takes_whole_numbers(holder, path, values[1])
        span = _span(axis, declaration, whole)
        if axis.count is None:
            return numbers(span=span)
        return numbers(values=np.unique(span.at(np.linspace(0, 1, axis.count))))
    may_be_names = not declaration.units and any(isinstance(value, str) for value in values)
    try:
        if axis.multiply or not (isinstance(given, Mapping) or may_be_names):
            in_si = np.array([_number(value, declaration, bounded=False) for value in values])
            return numbers(values=in_si)
    except InputError:
        if axis.multiply:
            raise
    changes = [_prepared(model, {path: value}) for value in values]
    return Choices(path=path, labels=_labelled(given)[0], changes=changes)


def _labelled(given: Sequence[Any] | Mapping[str, Any]) -> tuple[list[str], list[Any]]:
    if isinstance(given, Mapping):
        return list(given), list(given.values())
    return value_labels(given), list(given)


def _locate(holders: Sequence[Model], path: str, values: Sequence[Any]) -> tuple[Model, Setting]:
    """The first model in which a path leads somewhere, if need be once a value is put there."""
    model = holders[0]
    if path.split(".")[0] == "sweep":
        raise InputError("a sweep cannot vary itself. Remove this axis.")
    for holder in holders:
        with contextlib.suppress(InputError):
            return holder, holder.find(path)[0]
    complaint = None
    for value in values[:_MOST_TRIED]:
        try:
            holder = model.replace({path: value})
            return holder, holder.find(path)[0]
        except InputError as error:
            complaint = complaint or error
    assert complaint is not None
    raise complaint


def _require_path(model: Model, path: str, value: Any, beside: Changes) -> None:
    try:
        _locate([model, *variants_of(model, [beside])], path, [value])
    except InputError as error:
        if not any(path.startswith(f"{outer}.") for outer in beside):
            raise InputError(f"{path}: {error.message}") from None


def _by_path(model: Model, case: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """A case's changes. `run.duration = ...` reads as a table, but must not replace all [run]."""
    for key, value in case.items():
        held = None
        if isinstance(value, Mapping) and "type" not in value:
            with contextlib.suppress(InputError):
                held = model.find(above + key)[0].value
        if isinstance(held, Declared | Mapping) and not isinstance(held, Series):
            yield from _by_path(model, value, f"{above}{key}.")
        else:
            yield above + key, value


def _prepared(model: Model, changes: Changes) -> Changes:
    """The changes with their components built, so that each file is read once, and here."""
    changes = {path: _or_none(model, path, changes[path]) for path in sorted(changes, key=depth)}
    prepared = dict(changes)
    for changed in variants_of(model, [changes]):
        for path in changes:
            if path.endswith(".file") and "*" not in path:
                del prepared[path]
                path = path.removesuffix(".file")
            with contextlib.suppress(InputError):
                first, *others = (setting.value for setting in changed.find(path))
                if isinstance(first, Declared) and all(other == first for other in others):
                    prepared[path] = first
    return prepared


def _or_none(model: Model, path: str, value: Any) -> Any:
    if not (isinstance(value, str) and value == NONE):
        return value
    with contextlib.suppress(InputError):
        if NONE in (model.find(path)[0].declaration.choices or ()):
            return value
    return None


def _number(given: Any, declaration: Parameter, *, bounded: bool) -> float:
    """A value in SI, read as its own key reads it."""
    if declaration.choices or (declaration.convert and not declaration.units):
        raise InputError("is not a number, so it has no range. List its values.")
    try:
        value = (declaration.convert or declaration.number)(given)
    except InputError:
        if bounded:
            raise
        value = given
    return Parameter(units=declaration.units).number(value)


def _span(axis: Axis, declaration: Parameter, whole: bool) -> Span:
    assert axis.between is not None
    low, high = (_number(end, declaration, bounded=True) for end in axis.between)
    if not low < high:
        raise InputError("`between` must go from low to high. For one value, give a list of one.")
    if axis.scale == "log" and low <= 0:
        raise InputError("a log scale needs a range above 0. Raise its low end.")
    return Span(low, high, axis.scale == "log", whole)


def _takes_whole_numbers(model: Model, path: str, value: Any) -> bool:
    changed = next(variants_of(model, [{path: value}]), model)
    return isinstance(changed.find(path)[0].value, int)
