"""The [bmi] table."""

import attrs

from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.parameters import parameter


@attrs.frozen(kw_only=True)
class Coupling(Declared):
    """What the Basic Model Interface shows to a client. A run on its own ignores it."""

    time_step: float | None = parameter(
        default=None,
        units="s",
        gt=0,
        doc="How far one `update` goes; by default, the output interval.",
    )
    inputs: tuple[str, ...] = parameter(
        default=("rain",),
        many=True,
        choices=(
            "rain",
            "rain-by-cell",
            "infiltration-capacity",
            "inflow",
            "evaporation",
            "tailwater",
        ),
        doc="A list of what the client supplies.",
    )
    inflow_to: str | None = parameter(
        default=None, doc="The surface whose top receives the client's inflow."
    )
    grid: str | None = parameter(
        default=None,
        choices=("unstructured", "points", "vector"),
        doc="The type of the grid of cells; by default unstructured, or points in pymt.",
    )
    scalar_grid: str = parameter(
        default="scalar",
        choices=("scalar", "none"),
        doc='The grid of single values. With "none", their location is "none" too.',
    )
    dated_time: bool = parameter(
        default=False, doc="Give the time units as seconds since the start date, in place of s."
    )

    def __attrs_post_init__(self) -> None:
        if {"rain", "rain-by-cell"} <= set(self.inputs):
            raise InputError("lists both rain and rain-by-cell. Keep one.", key="inputs")
        if self.inflow_to is not None and "inflow" not in self.inputs:
            raise InputError('has no effect until bmi.inputs lists "inflow".', key="inflow_to")
