"""Declares a field once: its units, bounds and meaning.

Validation, file reading and the reference docs all come from that declaration.
"""

from __future__ import annotations

import functools
import math
import numbers
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs

from overland.base import units as unit_system
from overland.base.errors import InputError, suggest
from overland.base.frozen_map import read_named
from overland.base.quantities import as_typed

METADATA_KEY = "overland"
_BOUNDS = {
    "gt": (operator.gt, "above"),
    "ge": (operator.ge, "at least"),
    "lt": (operator.lt, "below"),
    "le": (operator.le, "at most"),
}
# What someone most likely meant by a bare number that is impossible in SI.
_HABITUAL_UNITS = {
    "1": "%",
    "m": "mm",
    "s": "min",
    "1/s": "/h",
    "m/s": "mm/h",
    "m^2/s": "mm^2/s",
    "rad": "deg",
    "kg/m^2": "t/ha",
    "s/m": "h/in",
}


class _Meant(float):
    """An unusual number that was given with its units, and so is no slip."""


@attrs.frozen(kw_only=True)
class Parameter:
    """What `parameter` declared about a field."""

    doc: str = ""
    default: Any = attrs.field(factory=lambda: attrs.NOTHING)
    units: str | None = None
    gt: float | None = None
    ge: float | None = None
    lt: float | None = None
    le: float | None = None
    choices: tuple[str, ...] | None = None
    many: bool | int = False
    one_for_all: bool = False
    named: bool = False
    convert: Callable[[Any], Any] | None = None
    usual: tuple[float, float] | None = None

    @property
    def required(self) -> bool:
        return self.default is attrs.NOTHING

    @property
    def bounds(self) -> str:
        """The bounds in words, such as "above 0 and at most 1"."""
        return " and ".join(
            f"{words} {_in_full(getattr(self, name))}"
            for name, (_, words) in _BOUNDS.items()
            if getattr(self, name) is not None
        )

    def allows(self, value: float) -> bool:
        return (
            math.isfinite(value)
            and (self.gt is None or value > self.gt)
            and (self.ge is None or value >= self.ge)
            and (self.lt is None or value < self.lt)
            and (self.le is None or value <= self.le)
        )

    def number(self, given: object) -> float:
        """A bare number or a string with units, as a float in SI that is within the bounds."""
        if type(given) is float and self.allows(given):
            return given
        given, units, typed = as_typed(given), self.units or "1", ""
        if isinstance(given, str):
            value, typed = unit_system.split_quantity(given, self._example)
            value = unit_system.convert(value, typed, units) if typed else value
        elif isinstance(given, numbers.Real) and not isinstance(given, bool):
            too_long = isinstance(given, int) and given.bit_length() > 1000
            value = math.inf if too_long else float(given)
        else:
            raise InputError(f"{given!r} is not a number. Give one, such as {self._example}.")
        if not math.isfinite(value):
            raise InputError(f"{given} is not a finite number. Give a real value.")
        if not self.allows(value):
            shown = "" if units == "1" else f" {units}"
            meaning = self._likely_meaning(value, bare=not typed)
            raise InputError(f"must be {self.bounds}{shown}, not {given}.{meaning}")
        return float(value)

    @property
    def _example(self) -> str:
        units = self.units or "1"
        if units == "1":
            return next((f"{own:g}" for own in (0.5, 2, 20) if self.allows(own)), "1")
        if units == "m" and self.allows(20):
            return '"20 m"'
        return f'"2 {_HABITUAL_UNITS.get(units, units)}"'

    def doubt(self, value: object) -> str:
        """Why a bare number may be a slip, with what was likely meant. Empty if it is usual."""
        if type(value) is not float or self._is_usual(value):
            return ""
        units = self.units or "1"
        reading = f"{100 * value:g}%" if units == "1" else f"{value:g} {units}"
        likely = f'"{value:g} {_HABITUAL_UNITS.get(units, units)}"'
        return (
            f"= {value:g} is read as {reading}, which is unusual. Give its units, such as {likely}."
        )

    def _is_usual(self, value: float) -> bool:
        return self.usual is None or self.usual[0] <= value <= self.usual[1]

    def _likely_meaning(self, value: float, *, bare: bool) -> str:
        if value < 0 and self.allows(-value):
            return " Did you mean it without the minus sign?"
        units = self.units or "1"
        habit = _HABITUAL_UNITS.get(units)
        if bare and habit and self.allows(unit_system.convert(value, habit, units)):
            return f' A bare number is taken as SI. Did you mean "{value:g} {habit}"?'
        return ""

    def _read_one(self, given: Any, annotation: object) -> Any:
        if self.convert is not None:
            return self.convert(given)
        if self.choices is not None:
            for choice in self.choices:
                if plain_spelling(choice) == plain_spelling(str(given)):
                    return choice
            raise InputError(f"{given!r} is not known. {suggest(given, self.choices)}")
        kind = _plain_type(annotation)
        if kind == "bool" and not isinstance(given, bool):
            raise InputError(f"must be true or false, not {given!r}.")
        if kind == "str" and not isinstance(given, str):
            raise InputError(f"must be text in quotes, not {given!r}.")
        if kind in ("bool", "str"):
            return given
        value = self.number(given)
        if kind == "int" and not value.is_integer():
            raise InputError(f"must be a whole number, not {given}.")
        return int(value) if kind == "int" else value

    def _read_entry(self, given: Any, annotation: object) -> Any:
        if not self.many:
            return self._read_one(given, annotation)
        size = None if self.many is True else self.many
        if self.one_for_all and isinstance(as_typed(given), str | numbers.Real):
            return (self._read_one(given, annotation),) * self.many
        return read_list(given, lambda item: self._read_one(item, annotation), size)

    def _read(self, given: Any, field: attrs.Attribute[Any]) -> Any:
        try:
            if self.named:
                return read_named(given, lambda entry: self._read_entry(entry, field.type))
            value = self._read_entry(given, field.type)
        except InputError as error:
            raise error.under(field.alias or field.name) from error.__cause__
        if type(value) is float and not self._is_usual(value):
            typed = as_typed(given)
            has_units = isinstance(typed, str) and not re.fullmatch(r"[-+.,\deE\s]*", typed)
            return _Meant(value) if has_units or isinstance(given, _Meant) else value
        return value


def parameter(
    *,
    default: Any = attrs.NOTHING,
    units: str | None = None,
    gt: float | None = None,
    ge: float | None = None,
    lt: float | None = None,
    le: float | None = None,
    choices: Iterable[str] | None = None,
    many: bool | int = False,
    one_for_all: bool = False,
    named: bool = False,
    convert: Callable[[Any], Any] | None = None,
    usual: tuple[float, float] | None = None,
    alias: str | None = None,
    kw_only: bool = False,
    doc: str = "",
) -> Any:
    """Declare a field of a component.

    A number is held in `units`, which are SI, within the bounds `gt`, `ge`, `lt` and `le`.
    A field annotated `int`, `bool` or `str` is checked as such. `choices` lists the words
    allowed, `many` asks for a list (of that length, if a number), `named` for a table of
    names with such values, and `convert` replaces the reading of one value.
    With `one_for_all`, a single value stands for every item of a list.
    A bare number outside the span `usual` gets a warning, since its units may be missing.
    `alias` is the key, where that cannot be the attribute's name.
    """
    declared = Parameter(
        doc=doc,
        default=default,
        units=units,
        gt=gt,
        ge=ge,
        lt=lt,
        le=le,
        choices=None if choices is None else tuple(choices),
        many=many,
        one_for_all=one_for_all,
        named=named,
        convert=convert,
        usual=usual,
    )

    is_quantity = units is not None and convert is None and not many and not named

    def read(given: Any, field: attrs.Attribute[Any]) -> Any:
        # Calibration makes a model anew for each run, so values that were read before go quickly.
        if given is None and default is None:
            return None
        annotation: object = field.type
        if (
            is_quantity
            and type(given) is float
            and _plain_type(annotation) != "int"
            and declared.allows(given)
        ):
            return given
        return declared._read(given, field)

    return attrs.field(
        default=default,
        converter=attrs.Converter(read, takes_field=True),
        alias=alias,
        kw_only=kw_only or None,
        metadata={METADATA_KEY: declared},
    )


def read_list(given: Any, read: Callable[[Any], Any], size: int | None = None) -> tuple[Any, ...]:
    """Each item of a list through `read`, naming the position of a bad one."""
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"must be a list in square brackets, not {given!r}.")
    items = []
    for position, item in enumerate(given):
        try:
            items.append(read(item))
        except InputError as error:
            raise error.under(position) from None
    if size is not None and len(items) != size:
        raise InputError(f"must be a list of {size} values, not {len(items)}.")
    return tuple(items)


def read_pairs(given: Any, first: Parameter, second: Parameter) -> tuple[tuple[float, float], ...]:
    """A list of pairs of numbers, in which the first numbers rise."""

    def read_pair(pair: Any) -> tuple[float, float]:
        left, right = read_list(pair, lambda item: item, size=2)
        return first.number(left), second.number(right)

    pairs = read_list(given, read_pair)
    if not pairs:
        raise InputError("is empty. Give at least one pair.")
    for position in range(1, len(pairs)):
        if pairs[position][0] <= pairs[position - 1][0]:
            raise InputError(
                "does not come after the pair before it. Put the pairs in rising order.",
                key=str(position),
            )
    return pairs


def _in_full(bound: float) -> str:
    return f"{bound:,.0f}" if abs(bound) >= 1e4 else f"{bound:g}"


def plain_spelling(word: str) -> str:
    return word.strip().lower().replace(" ", "-").replace("_", "-")


@functools.cache
def _plain_type(annotation: object) -> str:
    text = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    return text.removeprefix("tuple[").split(",")[0].split(" |")[0]
