"""What a user should be told about a run: at most one warning of each kind."""

import math
from collections.abc import Sequence

import numpy as np

from overland.base.errors import (
    DataWarning,
    KinematicWarning,
    OverlandWarning,
    PluginWarning,
    RangeWarning,
    listing,
)
from overland.base.physics import GRAVITY
from overland.core.friction import range_in_words
from overland.core.hydraulics.rating_curve import MAX_CELERITY_RATIO
from overland.core.hydraulics.reach import Reach
from overland.core.storage import Storage
from overland.model.model import Model

_LEAST_KINEMATIC_NUMBER = 20


def warnings_on(model: Model, reaches: Sequence[Reach], duration: float) -> list[OverlandWarning]:
    found = [
        (DataWarning, _on_records(model, duration) + _on_observed_size(model, reaches)),
        (RangeWarning, _on_overtopping(reaches) + _on_capacities(reaches) + _on_ranges(reaches)),
        (KinematicWarning, _on_kinematics(reaches) if model.solver.uses_rating else []),
        (PluginWarning, _on_ignored_soils(model, reaches)),
    ]
    routed = [reach for reach in reaches if not reach.surface.stores]
    own = [kind(" ".join(sentences)) for kind, sentences in found if sentences]
    return [*own, *model.solver.warnings(routed)]


def _on_records(model: Model, duration: float) -> list[str]:
    start, series = model.start, model.series().items()
    messages = (message for path, own in series for message in own.warnings(path, start, duration))
    return list(dict.fromkeys(messages))


def _on_observed_size(model: Model, reaches: Sequence[Reach]) -> list[str]:
    if model.observed is None:
        return []
    area = sum(reach.plan_area for reach in reaches)
    supplied = sum(reach.surface.baseflow or 0 for reach in reaches)
    peaks = {
        path: own.record.values.max() * (area if own.record.units == "m/s" else 1)
        for path, own in model.series().items()
    }
    observed = peaks.pop("observed")
    supplied += sum(peak for path, peak in peaks.items() if not path.endswith("evaporation"))
    if not 0 < 20 * supplied < observed:
        return []
    return [
        f"The observed peak, {observed:.3g} m³/s, is {observed / supplied:.3g} times the rain and "
        "inflow at their greatest. Check observed.units, and the size of the surfaces."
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


def _on_overtopping(reaches: Sequence[Reach]) -> list[str]:
    full = [
        f"'{reach.name}'"
        for reach in reaches
        if reach.surface.stores and reach.extremes[0] @ reach.lengths > _brim(reach) * (1 + 1e-13)
    ]
    if not full:
        return []
    return [
        f"The pond {listing(full)} overtopped, and passed its inflow straight on while it was "
        "full. Enlarge it or its outlets, or carry its table higher and add the spillway."
    ]


def _brim(reach: Reach) -> float:
    assert isinstance(reach.surface, Storage)
    return float(reach.surface.levels.volume[-1])


def _overload(reach: Reach) -> str:
    """The greatest flow beside the capacity, if it was above that."""
    if math.isinf(reach.surface.full_depth):
        return ""
    capacity, peak = reach.hydraulics.capacity(reach.x), reach.ledger["peak"].item()
    anywhere = reach.ledger["most_departing"].item()
    if anywhere <= capacity.min() and peak <= capacity[-1]:
        return ""
    return f"'{reach.name}' ({max(anywhere, peak):.3g} against {capacity.min():.3g} m³/s)"


def _on_capacities(reaches: Sequence[Reach]) -> list[str]:
    by_remedy: dict[str, list[str]] = {}
    for reach in reaches:
        if overload := _overload(reach):
            by_remedy.setdefault(reach.surface.when_full, []).append(overload)
    return [
        f"The flow exceeds the capacity of {listing(overloads)}. {remedy}"
        for remedy, overloads in by_remedy.items()
    ]


def _on_ranges(reaches: Sequence[Reach]) -> list[str]:
    by_law: dict[str, list[Reach]] = {}
    for reach in reaches:
        if reach.ledger["carried"].item() > 0:
            by_law.setdefault(reach.surface.friction.name, []).append(reach)
    sentences = []
    for law, users in by_law.items():
        carried = sum(reach.ledger["carried"].item() for reach in users)
        if outside := [reach for reach in users if reach.ledger["carried_outside"].item()]:
            share = sum(reach.ledger["carried_outside"].item() for reach in outside) / carried
            tested = range_in_words(outside[0].surface.friction.valid_range)
            sentences.append(
                f"{_percent(share)} of the flow under '{law}' fell outside its range "
                f"({tested}, in SI), on {listing(reach.name for reach in outside)}."
            )
        departing = [reach for reach in users if reach.ledger["carried_departing"].item()]
        if departing := [reach for reach in departing if not _overload(reach)]:
            share = sum(reach.ledger["carried_departing"].item() for reach in departing) / carried
            least = min(_for_a_path(reach, "least_departing") for reach in departing)
            most = max(_for_a_path(reach, "most_departing") for reach in departing)
            each = " a path" if any(reach.surface.paths != 1 for reach in departing) else ""
            sentences.append(
                f"The rating departs from '{law}' for {_percent(share)} of its flow, between "
                f"{least:.3g} and {most:.3g} m³/s{each} "
                f"on {listing(reach.name for reach in departing)}: "
                "there the law's depth falls, or hardly rises, with discharge, so the celerity is "
                f"held to {MAX_CELERITY_RATIO:g} times the velocity and the flow runs deeper."
            )
    return sentences


def _percent(share: float) -> str:
    return "<1%" if share < 0.01 else f"{share:.0%}"


def _for_a_path(reach: Reach, entry: str) -> float:
    return float(reach.ledger[entry].item() / reach.surface.paths)


def kinematic_number(reach: Reach) -> float:
    """g S L / V² at the foot, at the peak (Woolhiser and Liggett 1967). S is the mean slope."""
    peak = reach.ledger["peak"].item() / reach.rating.scale[-1]
    if peak <= 0:
        return math.inf
    curve = reach.rating.curves[-1]
    velocity = peak / math.exp(np.interp(math.log(peak), curve.log_discharge, curve.log_area))
    slope = reach.surface.slope_at(reach.x)
    fall = (slope if isinstance(slope, float) else float(np.mean(slope))) * reach.surface.length
    return float(GRAVITY * fall / max(velocity**2, 1e-300))


def _on_kinematics(reaches: Sequence[Reach]) -> list[str]:
    numbers = (
        (kinematic_number(reach), reach.name) for reach in reaches if reach.discharge is None
    )
    poor = sorted(pair for pair in numbers if pair[0] < _LEAST_KINEMATIC_NUMBER)
    if not poor:
        return []
    where = listing(f"{name} ({math.floor(10 * number) / 10})" for number, name in poor)
    return [
        f"The kinematic approximation is poor on {where}: the kinematic number g S L / V² should "
        f"exceed {_LEAST_KINEMATIC_NUMBER}, and at 10 the error is about 10%."
    ]
