"""Reads quantities as people type them.

A unit string is split by a small grammar and never evaluated. The names that hydrologists use
daily are listed here, because Pint takes longer to start than a run takes. Pint knows the rest.
"""

import contextlib
import functools
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from overland.base.errors import InputError


class Unit(NamedTuple):
    """A size in SI, and the powers of length, time, mass and angle."""

    factor: float
    powers: tuple[float, ...]


_PURE, _LENGTH, _TIME = (0, 0, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0)
_MASS, _ANGLE, _AREA = (0, 0, 1, 0), (0, 0, 0, 1), (2, 0, 0, 0)
_VOLUME, _FLOW = (3, 0, 0, 0), (3, -1, 0, 0)
_FOOT = 0.3048

COMMON_UNITS = {
    name: Unit(factor, powers)
    for names, factor, powers in [
        ("m meter meters metre metres", 1.0, _LENGTH),
        ("mm millimeter millimeters millimetre millimetres", 1e-3, _LENGTH),
        ("cm centimeter centimeters centimetre centimetres", 1e-2, _LENGTH),
        ("km", 1e3, _LENGTH),
        ("in inch inches", 0.0254, _LENGTH),
        ("ft foot feet", _FOOT, _LENGTH),
        ("s sec secs second seconds", 1.0, _TIME),
        ("min mins minute minutes", 60.0, _TIME),
        ("h hr hrs hour hours", 3600.0, _TIME),
        ("d day days", 86400.0, _TIME),
        ("yr year years", 365.25 * 86400, _TIME),
        ("kg", 1.0, _MASS),
        ("t tonne tonnes Mg", 1e3, _MASS),
        ("ha", 1e4, _AREA),
        ("ac acre acres", 43560 * _FOOT**2, _AREA),
        ("l liter liters litre litres", 1e-3, _VOLUME),
        ("ml", 1e-6, _VOLUME),
        ("ML Ml", 1e3, _VOLUME),
        ("mgd", 231 * 0.0254**3 * 1e6 / 86400, _FLOW),
        ("cfs", _FOOT**3, _FLOW),
        ("cms cumec cumecs", 1.0, _FLOW),
        ("lps", 1e-3, _FLOW),
        ("gpm", 231 * 0.0254**3 / 60, _FLOW),
        ("% percent pct", 1e-2, _PURE),
        ("‰", 1e-3, _PURE),
        ("rad radian radians", 1.0, _ANGLE),
        ("° deg degree degrees", math.pi / 180, _ANGLE),
    ]
    for name in names.split()
}

# Degrees Celsius = (reading − zero) × size. Temperatures stand alone, never in a product.
_TEMPERATURES = {
    **dict.fromkeys(["c", "°c", "degc", "celsius"], (0.0, 1.0)),
    **dict.fromkeys(["f", "°f", "degf", "fahrenheit"], (32.0, 5 / 9)),
    **dict.fromkeys(["k", "kelvin"], (273.15, 1.0)),
}

_LONGEST = 80
_QUANTITY = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_POWER = r"-?\d(?:\.\d+)?"
_TERM = re.compile(
    rf"(?P<name>[^\W\d]+|[%‰°])\.?"
    rf"(?:\^?(?P<power>{_POWER})|\^\((?P<top>{_POWER})(?:/(?P<bottom>[1-9]))?\))?"
    r"(?![\w^])[\s*·]*"
)


def split_quantity(text: str, example: str = '"2 in/h"') -> tuple[float, str]:
    """Part `"2 in/h"` into its number and its unit string."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if match is None or len(text) > _LONGEST:
        raise InputError(f'"{text[:_LONGEST]}" is not a number. Give one, such as {example}.')
    if _THOUSANDS.fullmatch(match[1]):
        raise InputError(
            f'the comma in "{text}" may mark thousands or decimals. Drop it, or write a point.'
        )
    return float(match[1].replace(",", ".")), match[2]


def convert(value: Any, source: str, target: str) -> Any:
    """A number or array in `source` units, expressed in `target` units."""
    if source == target:
        return value
    if (to_scale := _temperature(target)) is not None:
        if (from_scale := _temperature(source)) is None:
            raise InputError(f'"{source}" is not a unit of temperature. Use °C, °F or K.')
        return (value - from_scale[0]) * from_scale[1] / to_scale[1] + to_scale[0]
    if not compatible(source, target):
        wanted = "a pure number or %" if compatible(target, "1") else target
        raise InputError(f'"{source}" has the wrong dimensions. Use units like {wanted}.')
    return value * (parse_unit(source).factor / parse_unit(target).factor)


def first_typed(values: Iterable[Any], target: str) -> str:
    """The first units among some values that convert to `target`, or "". An angle is no slope's."""
    for value in values:
        with contextlib.suppress(InputError):
            if isinstance(value, str) and (typed := split_quantity(value)[1]):
                convert(1.0, typed, target)
                return typed
    return ""


def compatible(first: str, second: str) -> bool:
    """Whether two unit strings measure the same kind of thing."""
    return parse_unit(first).powers == parse_unit(second).powers


def same(first: str, second: str) -> bool:
    """Whether two unit strings are spellings of one unit."""
    one, other = parse_unit(first), parse_unit(second)
    return one.powers == other.powers and math.isclose(one.factor, other.factor)


@functools.lru_cache(maxsize=1024)
def is_common(text: str) -> bool:
    """Whether text is a unit string of everyday names. Pint is not asked: it knows too many."""
    try:
        _parse(text, _common)
    except InputError:
        return False
    return bool(_tidy(text))


@functools.lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Read names with powers, such as `m³/s`, `in./h`, `m s-1` or `s/m^(1/3)`."""
    return _parse(text, lambda name: _common(name) or _ask_pint(name))


def _parse(text: str, look_up: Callable[[str], Unit | None]) -> Unit:
    unreadable = InputError(
        f'cannot read the units "{text[:_LONGEST]}". Write them like mm/h or m^3/s.'
    )
    if len(text) > _LONGEST:
        raise unreadable
    rest = _tidy(text)
    factor, powers, sign = 1.0, [0.0] * 4, 1
    while rest:
        if rest[0] == "/":
            rest, sign = rest[1:].lstrip(), -1
        term = _TERM.match(rest)
        if term is None or (unit := look_up(term["name"])) is None:
            raise unreadable
        power = sign * float(term["power"] or term["top"] or 1) / float(term["bottom"] or 1)
        try:
            factor *= unit.factor**power
        except OverflowError:
            factor = math.inf
        powers = [total + power * own for total, own in zip(powers, unit.powers, strict=True)]
        rest = rest[term.end() :]
    if not 1e-100 < factor < 1e100:
        raise InputError(f'the units "{text}" are beyond any use. Write them like mm/h or m^3/s.')
    return Unit(factor, tuple(round(power, 2) for power in powers))


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).strip()
    text = text.replace("−", "-").replace("**", "^").replace("⁄", "/").replace("⋅", "·")
    text = re.sub(r'^(?:"|′′|”)', "in", re.sub(r"^['′’](?!′)", "ft", text))
    text = re.sub(r"(?i)^(mm|cm|in|m3|ft3)(s|h|hr|min|d)(?=\^?-1$)", r"\1 \2", text)
    text = re.sub(r"(?<=\w)\.(?=[a-zA-Z])", " ", text)  # UDUNITS multiplies by a point
    text = re.sub(r"(?i)\s+per\s+", "/", text)
    text = re.sub(r"(?i)\b(?:cubic|cu\.?)\s+([a-z]+)", r"\1^3", text)
    text = re.sub(r"(?i)\b(?:square|sq\.?)\s+([a-z]+)", r"\1^2", text)
    text = re.sub(r"/\s*\(([^()/]*)\)$", r"/\1", text)
    return re.sub(r"^(?:1\s*(?=/|$)|-$)", "", text)


def _temperature(text: str) -> tuple[float, float] | None:
    return _TEMPERATURES.get(_tidy(text).lower().replace(" ", ""))


def _common(name: str) -> Unit | None:
    return COMMON_UNITS.get(name) or COMMON_UNITS.get(name.lower())


def _ask_pint(name: str) -> Unit:
    import pint

    unknown = InputError(f'"{name}" is not a known unit. Use names like m, ft, mm, in, s, min, h.')
    registry = pint.get_application_registry()  # type: ignore[no-untyped-call]
    try:
        quantity = registry.Quantity(1.0, registry.get_name(name)).to_base_units()
    except (pint.PintError, ValueError, ArithmeticError) as error:
        raise unknown from error
    bases = dict(quantity.unit_items())
    powers = tuple(bases.pop(base, 0) for base in ("meter", "second", "kilogram", "radian"))
    if bases or not any(powers) or quantity.magnitude <= 0:
        raise unknown
    return Unit(float(quantity.magnitude), powers)
