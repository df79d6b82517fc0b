"""What a user should be told about a run."""

from collections.abc import Sequence

import numpy as np

from overland.base.errors import (
    DataWarning,
    KinematicWarning,
    NumericalWarning,
    OverlandWarning,
    PluginWarning,
    RangeWarning,
    listing,
)
from overland.base.physics import Array
from overland.core.hydraulics.kinematic_error import hydrograph_error, kinematic_numbers
from overland.core.hydraulics.reach import ENTRY, NO_FLOW, Reach
from overland.core.surface import Surface
from overland.model.model import Model
from overland.model.slips import slips_in
from overland.routing.balance import Balance
from overland.routing.range_warnings import beyond_ranges
from overland.routing.run_data import observations_within

_KINEMATIC_TOLERATED = 0.03
_BALANCE_TOLERATED = 1e-3
_OBSERVED_TOLERATED = 1.2  # times the water that came in, since a gauge may miss some rain
_LEAST_STORM = 1e-3  # m
_STILL_RISING = 1.01  # over the last twentieth of a run


def warnings_on(
    model: Model, reaches: Sequence[Reach], balance: Balance, duration: float
) -> list[OverlandWarning]:
    found = [
        (DataWarning, [*slips_in(model), *_on_records(model, duration)]),
        (DataWarning, _on_observed_volume(model, reaches, balance, duration)),
        (OverlandWarning, _on_second_storms(reaches)),
        (NumericalWarning, _on_balance(model, balance)),
        (RangeWarning, beyond_ranges(reaches)),
        (KinematicWarning, _on_kinematics(reaches) if model.solver.uses_rating else []),
        (
            PluginWarning,
            _on_ignored_soils(model, reaches) + _on_ignored_inflows(model, reaches, duration),
        ),
    ]
    routed = [reach for reach in reaches if not reach.surface.stores]
    own = [kind(sentence) for kind, sentences in found for sentence in sentences]
    return [*own, *model.solver.warnings(routed)]


def _on_records(model: Model, duration: float) -> list[str]:
    start, series = model.start, model.series().items()
    messages = (message for path, own in series for message in own.warnings(path, start, duration))
    return list(dict.fromkeys(messages))


def _on_observed_volume(
    model: Model, reaches: Sequence[Reach], balance: Balance, duration: float
) -> list[str]:
    readings = observations_within(model, sum(reach.plan_area for reach in reaches), duration)
    if readings is None:
        return []
    times, discharge = readings
    observed = float(np.diff(times) @ (discharge[1:] + discharge[:-1]) / 2)
    supplied = balance.initial_storage + balance.rain + balance.inflow + max(balance.exchange, 0.0)
    if not 0 < _OBSERVED_TOLERATED * supplied < observed:
        return []
    return [
        f"The observed volume, {observed:.3g} m³, is {observed / supplied:.3g} "
        "times the rain and inflow. Check observed.units, the rain, and the size of the surfaces."
    ]


def _on_second_storms(reaches: Sequence[Reach]) -> list[str]:
    again = [r for r in reaches if r.entries.item(ENTRY["later_rain"]) > _LEAST_STORM * r.plan_area]
    soils = [r for r in again if r.surface.infiltration and not r.surface.infiltration.recovers]
    stores = [r for r in again if r.evaporation is NO_FLOW and _stays_full(r.surface)]
    remedies = (
        (soils, "soil", "Give the soil its `recovery` or `drying_time`"),
        (stores, "canopy or depressions", "Add `evaporation`"),
    )
    return [
        f"A second storm falls on {listing((repr(reach.name) for reach in wet), 3)}, but nothing "
        f"has dried the {what} since the first, so there is too much runoff. {remedy}."
        for wet, what, remedy in remedies
        if wet
    ]


def _stays_full(surface: Surface) -> bool:
    return bool(surface.interception or (surface.depression_storage and not surface.infiltration))


def _on_balance(model: Model, balance: Balance) -> list[str]:
    if not (error := balance.error) > _BALANCE_TOLERATED:
        return []
    return [
        f"The water balance is off by {error:.1%}, since '{model.solver.name}' made or lost that "
        'much water. Set solver.type = "finite-volume", which conserves it.'
    ]


def _on_ignored_inflows(model: Model, reaches: Sequence[Reach], duration: float) -> list[str]:
    ignored = [
        reach.name
        for reach in reaches
        if reach.lateral_inflow is not NO_FLOW
        and reach.lateral_inflow.total(np.array(duration)) > 0 == reach.ledger["inflow"].item()
    ]
    if not ignored:
        return []
    return [
        f"The solver '{model.solver.name}' left out the lateral inflow or baseflow of "
        f'{listing(ignored)}. Use "finite-volume", or have its router read `lateral_inflow`.'
    ]


def _on_ignored_soils(model: Model, reaches: Sequence[Reach]) -> list[str]:
    ignored = [reach.name for reach in reaches if _soil_was_ignored(reach)]
    if not ignored:
        return []
    return [
        f"The solver '{model.solver.name}' let no water into the soil of {listing(ignored)}, so "
        'there is too much runoff. Use "finite-volume", or have its router call take_losses.'
    ]


def _soil_was_ignored(reach: Reach) -> bool:
    """Whether water ran off a soil that took none, though it can take some."""
    law, soil = reach.surface.infiltration, reach.soil
    if (
        not (law and soil)
        or reach.ledger["infiltration"].item()
        or not reach.ledger["outflow"].item()
    ):
        return False
    if soil.state["standing"].any():  # only `take_losses` sets this
        return False
    constants, state = (own.view(np.recarray)[0] for own in (soil.constants, soil.state))
    with np.errstate(all="ignore"):
        return bool(law.capacity(constants, state, 0.0, 1e-3, 1.0) > 0)


def _on_kinematics(reaches: Sequence[Reach]) -> list[str]:
    numbers = kinematic_numbers(reaches)
    if (error := hydrograph_error(reaches, numbers)) <= _KINEMATIC_TOLERATED:
        return []
    worst, size = numbers[0], f"about {error:.0%}" if error < 0.5 else "over 50%"
    where = listing((f"'{own.name}'" for own in numbers if own.error > worst.error / 4), most=3)
    return [
        f"The kinematic wave may be {size} out, since pressure or inertia matters on {where}, "
        f"where the kinematic number min(k, k F²) is only {worst.least:.2g}. "
        'Set solver.type = "auto".'
    ]


def on_early_end(model: Model, times: Array, discharge: Array) -> list[DataWarning]:
    """Of a whole run. One that is held to observations ends where they do, on purpose."""
    earlier = discharge[times.searchsorted(0.95 * times[-1], side="right") - 1]
    if model.observed or not _STILL_RISING * earlier < discharge[-1] == discharge.max():
        return []
    return [
        DataWarning(
            f"The flow at '{model.outlet}' is still rising when the run ends at {times[-1]:g} s, "
            "so the true peak comes later. Lengthen run.duration."
        )
    ]
