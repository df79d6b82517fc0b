"""Follows the paths of a [calibration] table into models, and scales each unknown to 0..1."""

import math
import statistics
from collections.abc import Mapping
from typing import Any

import attrs

from overland.base import units
from overland.base.errors import InputError, listing
from overland.base.parameters import Parameter
from overland.model.calibration import Range
from overland.model.model import Model
from overland.model.paths import Setting
from overland.studies.calibration.event import OFFSET

_FACTOR = Parameter(units="1", ge=0)
_LOG_FROM_RATIO = 10
# A log scale that starts from 0 is linear below about this share of the upper bound.
_LINEAR_SHARE = 1 / 30
_DIGITS = 7


@attrs.frozen(kw_only=True)
class Unknown:
    """One number to be fitted, in SI. Its place is 0 at the lower bound and 1 at the upper."""

    label: str
    path: str
    low: float
    high: float
    start: float
    log: bool
    multiplier: bool
    transfers: bool
    """Whether the value says anything about other events, as a clock's error does not."""
    units: str
    typed_units: str
    """Those in which the user wrote the bounds."""
    targets: Mapping[str, Mapping[str, Any]]
    """By event, the whole paths that it sets, with their values as they were."""

    @property
    def is_held(self) -> bool:
        return self.low == self.high

    @property
    def _shift(self) -> float:
        return 0.0 if self.low else min(self.high * _LINEAR_SHARE, self.start or math.inf)

    @property
    def _span(self) -> float:
        if self.log:
            return math.log((self.high + self._shift) / (self.low + self._shift))
        return self.high - self.low

    def value_at(self, place: float) -> float:
        if place <= 0 or place >= 1:
            return self.low if place <= 0 else self.high
        if self.log:
            return self._within(
                (self.low + self._shift) * math.exp(place * self._span) - self._shift
            )
        return self._within(self.low + float(place) * self._span)

    def place_of(self, value: float) -> float:
        if self.log:
            return math.log((value + self._shift) / (self.low + self._shift)) / self._span
        return (value - self.low) / self._span

    def slope_at(self, value: float) -> float:
        """The change in value for a unit change in place."""
        return (value + self._shift) * self._span if self.log else self._span

    def rounded(self, value: float) -> float:
        """Without the digits that mean nothing, in the units that a model file will show."""
        typed = self.typed_units or self.units
        number = float(f"{units.convert(value, self.units, typed):.{_DIGITS}g}")
        return self._within(units.convert(number, typed, self.units))

    def changes(self, value: float, targets: Mapping[str, Any]) -> dict[str, Any]:
        if self.multiplier:
            return {path: _multiplied(was, value) for path, was in targets.items()}
        return dict.fromkeys(targets, value)

    def changes_in(self, other: Model, value: float) -> dict[str, Any]:
        """For a model that took no part in the fit."""
        try:
            settings = _numeric(other.find(self.path), self.multiplier)
        except InputError as error:
            raise InputError(error.message, key=self.path, file=other.file) from None
        return self.changes(value, {setting.path: setting.value for setting in settings})

    def _within(self, value: float) -> float:
        return min(max(value, self.low), self.high)


def find_unknowns(models: Mapping[str, Model], ranges: Mapping[str, Range]) -> list[Unknown]:
    unknowns: list[Unknown] = []
    setters: dict[tuple[str, str], str] = {}
    for path, bounds in ranges.items():
        try:
            found = _matches(models, path, bounds.multiplier)
            for name, settings in found.items():
                for setting in settings:
                    if (other := setters.setdefault((name, setting.path), path)) != path:
                        raise InputError(f"sets {setting.path}, as {other} does. Keep one.")
            if bounds.per_event and len(models) > 1:
                unknowns += [_unknown(f"{path}@{n}", path, bounds, {n: found[n]}) for n in found]
            else:
                unknowns.append(_unknown(path, path, bounds, found))
        except InputError as error:
            raise InputError(error.message, key=f"calibration.parameters.{path}") from None
    return unknowns


def _matches(models: Mapping[str, Model], path: str, multiplier: bool) -> dict[str, list[Setting]]:
    """In a joint fit, a path need not match in every model."""
    matched, complaints = {}, []
    for name, model in models.items():
        try:
            matched[name] = model.find(path)
        except InputError as error:
            complaints.append(error)
    if not matched:
        raise complaints[0]
    return {name: _numeric(settings, multiplier) for name, settings in matched.items()}


def _numeric(settings: list[Setting], multiplier: bool) -> list[Setting]:
    for path, value, declaration in settings:
        if (
            path.split(".")[0] in ("observed", "observed_sediment", "calibration", "sweep")
            and path != OFFSET
        ):
            raise InputError(f"{path} is no part of the watershed or the storm. Remove it.")
        if value is None and multiplier:
            raise InputError(f"{path} has no value to multiply. Give it one in the model.")
        if isinstance(value, tuple) and all(isinstance(item, float) for item in value):
            if not multiplier:
                raise InputError(f"{path} is a list. Fit an item, as {path}.0, or a multiplier.")
        elif isinstance(value, int | str):
            raise InputError(f"{path} does not vary smoothly. Compare its values by a sweep.")
        elif not (isinstance(value, float) or (value is None and _is_number(declaration))):
            keys = f": {listing(value.declarations())}" if hasattr(value, "declarations") else ""
            raise InputError(f"{path} is not a number. Name a number inside it{keys}.")
    return settings


def _is_number(declaration: Parameter) -> bool:
    return bool(declaration.units or declaration.bounds) and not declaration.many


def _unknown(label: str, path: str, bounds: Range, found: Mapping[str, list[Setting]]) -> Unknown:
    settings = [setting for own in found.values() for setting in own]
    if len({setting.declaration.units for setting in settings}) > 1 and not bounds.multiplier:
        raise InputError("matches values with different units. Give each a path of its own.")
    low = _bound("lower", bounds.low, settings, bounds.multiplier)
    high = _bound("upper", bounds.high, settings, bounds.multiplier)
    if low > high:
        raise InputError(f"{bounds.low} is above {bounds.high}. Write them as [low, high].")
    if bounds.scale == "log" and low < 0:
        raise InputError('a log scale cannot go below 0. Use scale = "linear".')
    log = bounds.scale == "log" if bounds.scale else 0 <= _LOG_FROM_RATIO * low <= high

    values = [1.0] if bounds.multiplier else [s.value for s in settings if s.value is not None]
    middle = math.sqrt(low * high) if log and low else (low + high) / 2
    si = "1" if bounds.multiplier else settings[0].declaration.units or "1"
    return Unknown(
        label=label,
        path=path,
        low=low,
        high=high,
        start=min(max(statistics.median(values or [middle]), low), high),
        log=log,
        multiplier=bounds.multiplier,
        transfers=path != OFFSET and not bounds.per_event,
        units=si,
        typed_units=units.first_typed((bounds.high, bounds.low), si),
        targets={name: {s.path: s.value for s in own} for name, own in found.items()},
    )


def _bound(side: str, given: float | str, settings: list[Setting], multiplier: bool) -> float:
    try:
        if multiplier:
            factor = _FACTOR.number(given)
            for path, value, declaration in settings:
                for item in value if isinstance(value, tuple) else [value]:
                    if not declaration.allows(item * factor):
                        raise InputError(
                            f"would make {path} {item * factor:g}, but it must be "
                            f"{declaration.bounds}. Narrow the bounds."
                        )
            return factor
        declarations = {id(setting.declaration): setting.declaration for setting in settings}
        values = [  # a field with its own reader may know more units, as a slope knows degrees
            own.convert(given) if own.convert and own.units else own.number(given)
            for own in declarations.values()
        ]
        return float(values[0])
    except InputError as error:
        raise InputError(f"the {side} bound {error.message}") from None


def _multiplied(value: Any, factor: float) -> Any:
    return tuple(item * factor for item in value) if isinstance(value, tuple) else value * factor
