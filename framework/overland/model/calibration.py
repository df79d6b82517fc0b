"""The [calibration] table."""

import numbers
import re
from collections.abc import Mapping
from typing import Any, Self

import attrs

from overland.base.declared import Declared
from overland.base.errors import InputError, suggest
from overland.base.frozen_map import FrozenMap, by_dotted_path, read_named
from overland.base.parameters import parameter, read_list
from overland.base.quantities import as_typed
from overland.base.registry import installed
from overland.core.calibrator import Calibrator

DEFAULT_CALIBRATOR = "least-squares"

# Each objective, with its other spellings less their spaces and hyphens.
_OBJECTIVES = {
    "sum-of-squares": "sumofsquares sumsquares sse ssq ssr rss ss leastsquares sumofsquarederrors",
    "normalised-sum-of-squares": "normalisedsumofsquares normalisedsumsquares normalisedsse nsse "
    "nss nssq normalised",
    "rmse": "rmse rmsd rms rootmeansquare rootmeansquareerror rootmeansquarederror",
    "nse": "nse nashsutcliffe nashsutcliffeefficiency",
    "kge": "kge klinggupta klingguptaefficiency",
}


def _read_objective(given: Any) -> str:
    word = re.sub("[^a-z]", "", str(given).lower()).replace("normalized", "normalised")
    for name, spellings in _OBJECTIVES.items():
        if word in spellings.split():
            return name
    raise InputError(f"{given!r} is not known. {suggest(given, _OBJECTIVES)}")


def _read_bound(given: Any) -> float | str:
    """As written, since its units are known only when the path has been followed."""
    if isinstance(given := as_typed(given), str):
        return given
    if isinstance(given, numbers.Real) and not isinstance(given, bool):
        return int(given) if isinstance(given, numbers.Integral) else float(given)
    raise InputError(f'{given!r} is not a number. Give one, such as 0.5 or "2 mm/h".')


@attrs.frozen(kw_only=True)
class Range(Declared):
    """The bounds of one parameter, and how to vary it. `[low, high]` is short for this table."""

    low: float | str = parameter(convert=_read_bound, doc="The lower bound.")
    high: float | str = parameter(convert=_read_bound, doc="The upper bound.")
    scale: str | None = parameter(
        default=None,
        choices=("linear", "log"),
        doc="By default log, if the bounds are not negative and span a factor of ten.",
    )
    multiplier: bool = parameter(
        default=False, doc="Fit a factor on the model's own values, which keeps their pattern."
    )
    per_event: bool = parameter(
        default=False, doc="In a joint fit, give each storm or plot a value of its own."
    )


def _read_entry(given: Any) -> Any:
    """Bounds, or a table of more entries, which is how TOML reads a path without quotes."""
    if isinstance(given, Range):
        return given
    if isinstance(given, Mapping):
        if given and all(isinstance(v, Mapping | list | tuple | Range) for v in given.values()):
            return read_named(given, _read_entry)
        if given.keys() & Range.declarations():
            return Range.from_keys(given)
        return read_named(given, _read_entry) if given else Range.from_keys(given)
    if isinstance(given, str | numbers.Number):
        raise InputError(f"must be the bounds, as [low, high], not {given!r}.")
    return read_list(given, _read_bound, size=2)


def _read_parameters(given: Any) -> FrozenMap[Any]:
    if not isinstance(given, Mapping):
        raise InputError('must be a table, such as { "surfaces.*.friction.n" = [0.01, 0.5] }.')
    return read_named(given, _read_entry)


@attrs.frozen(kw_only=True)
class Calibration(Declared):
    """What to fit, and how. The calibrator's own keys, such as `starts`, stand beside these."""

    open_ended = True

    calibrator: Calibrator = parameter(
        default=DEFAULT_CALIBRATOR, alias="type", convert=Calibrator.coerce, doc="The calibrator."
    )
    objective: str = parameter(
        default="sum-of-squares",
        choices=_OBJECTIVES,
        convert=_read_objective,
        doc="The measure of fit.",
    )
    parameters: Mapping[str, Any] = parameter(
        default=FrozenMap({}), convert=_read_parameters, doc="A table of path = [low, high]."
    )
    fit_to: str | None = parameter(
        default=None,
        choices=("discharge", "sediment"),
        doc="What is matched: by default the discharge, unless only sediment is observed or only "
        "erosion is fitted.",
    )
    step: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        doc="Compare at this uniform step, and not at the times of the observations.",
    )
    max_gap: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        doc="With `step`: never interpolate between observations that lie further apart. "
        "By default three times their usual spacing.",
    )
    seed: int = parameter(default=0, ge=0, le=2**32, doc="Of the calibrator's random numbers.")

    def __attrs_post_init__(self) -> None:
        paths = [path for path, _ in by_dotted_path(self.parameters)]
        for path in paths:
            if paths.count(path) > 1:
                raise InputError("is given twice. Keep one.", key=f"parameters.{path}")
        if self.max_gap is not None and self.step is None:
            raise InputError("only applies with `step`. Remove it, or give a step.", key="max_gap")

    @property
    def ranges(self) -> dict[str, Range]:
        """The parameters by their whole paths."""
        return {
            path: entry if isinstance(entry, Range) else Range(low=entry[0], high=entry[1])
            for path, entry in by_dotted_path(self.parameters)
        }

    def updated(self, changes: Mapping[str, Any]) -> Self:
        """With some keys changed. A new `type` comes with its own defaults."""
        return self.from_keys({**super().to_keys(), "type": self.calibrator, **changes})

    @classmethod
    def from_keys(cls, table: Mapping[str, Any]) -> Self:
        own = {key: table[key] for key in table if key in cls.declarations()}
        options = {key: table[key] for key in table if key not in own}
        chosen = own.get("type", DEFAULT_CALIBRATOR)
        if isinstance(chosen, Calibrator):
            chosen = {**chosen.to_keys(), "type": type(chosen)}
        elif not isinstance(chosen, Mapping):
            chosen = {"type": chosen}
        try:
            calibrator = Calibrator.coerce({**chosen, **options})
        except InputError as error:
            if error.key not in options or not error.message.startswith("unknown key"):
                raise
            kind: Any = chosen["type"]
            kind = installed().find(Calibrator, kind) if isinstance(kind, str) else kind
            remedy = suggest(error.key, [*cls.declarations(), *kind.declarations()])
            raise InputError(f"unknown key. {remedy}", key=error.key) from None
        return cls(**{**own, "type": calibrator})

    def to_keys(self) -> dict[str, Any]:
        return {**super().to_keys(), **self.calibrator.to_keys()}
