"""What a user may choose about a fit."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.frozen_map import read_named
from overland.base.parameters import parameter, read_list
from overland.studies.law_fitting.regression import METHODS
from overland.studies.law_fitting.sections import SECTIONS

FORMS = ("power", "log-linear", "constant")
RESPONSES = ("f", "n", "velocity", "depth", "width")


def plain_name(given: object) -> str:
    """A column's name however it was spelt: "Water level" is water_level."""
    return re.sub(r"[\s_-]+", "_", str(given).strip().lower())


def _names(given: Any) -> tuple[str, ...]:
    words = read_list([given] if isinstance(given, str) else given, str)
    return tuple(plain_name(name) for word in words for name in word.split(",") if name.strip())


def _by_name(read: Callable[[Any], Any]) -> Callable[[Any], dict[str, Any]]:
    return lambda given: {plain_name(key): item for key, item in read_named(given, read).items()}


@attrs.frozen(kw_only=True)
class Options(Declared):
    """The arguments of `overland.fit`, checked and in SI."""

    alternatives = (("water_temperature", "viscosity"),)

    section: str = parameter(choices=SECTIONS)
    width: float | None = parameter(default=None, units="m", gt=0, le=1e5)
    slope: float | None = parameter(default=None, units="1", gt=0, lt=1)
    water_temperature: float | None = parameter(default=None, units="degC", ge=0, le=100)
    viscosity: float | None = parameter(default=None, units="m^2/s", gt=0, le=1e-3)
    columns: Mapping[str, str] = parameter(convert=_by_name(plain_name))
    share_by: tuple[str, ...] = parameter(convert=_names)
    effective_bottom: bool = parameter()
    where: Mapping[str, Any] = parameter(convert=_by_name(lambda wanted: wanted))
    of: str = parameter(choices=RESPONSES)
    against: tuple[str, ...] = parameter(convert=_names)
    form: str = parameter(choices=FORMS)
    method: str = parameter(choices=METHODS)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.share_by and self.effective_bottom:
            raise InputError(
                "cannot be found for paths that share a discharge, because the shares need true "
                "depths. Keep one of the two.",
                key="effective_bottom",
            )
        if self.form == "constant" and self.against:
            raise InputError("a constant has no predictors. Leave them out.", key="against")
