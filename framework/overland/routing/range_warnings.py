"""Warnings of flows beyond what a pond, a section or a friction law was made for."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from overland.base.errors import listing
from overland.core.friction import Flow, bound_crossed
from overland.core.hydraulics.reach import ENTRY, Reach
from overland.core.storage import Storage

_TRIVIAL = 0.05  # of a law's flow
_RILL_WIDTH = 2.0  # m; anything wider is a sheet
_OF_THE_PEAK = np.geomspace(1e-3, 1, 30)


def beyond_ranges(reaches: Sequence[Reach]) -> list[str]:
    by_law: dict[str, list[Reach]] = {}
    for reach in reaches:
        if _total([reach], "carried") > 0:
            by_law.setdefault(reach.surface.friction.name, []).append(reach)
    on_laws = (sentence for law, users in by_law.items() for sentence in _on_law(law, users))
    return [*_on_overtopping(reaches), *_on_capacities(reaches), *on_laws, *_on_peaks(reaches)]


def _total(reaches: Sequence[Reach], entry: str) -> float:
    return float(sum(reach.entries.item(ENTRY[entry]) for reach in reaches))


def _names(reaches: Sequence[Reach]) -> str:
    return listing((f"'{reach.name}'" for reach in reaches), most=3)


def _on_law(law: str, users: list[Reach]) -> Iterator[str]:
    carried = _total(users, "carried")
    outside = [reach for reach in users if _total([reach], "carried_outside")]
    departing = [r for r in users if _total([r], "carried_departing") and not _overload(r)]
    if sheets := [reach for reach in users if _is_misused(reach)]:
        yield (
            f"{law} describes rills, but the flow on {_names(sheets)} is a sheet. Use type = "
            '"rilled", or a sheet-flow law such as rhem.'
        )
        return
    if (share := _total(outside, "carried_outside") / carried) > _TRIVIAL:
        worst = max(outside, key=lambda reach: _total([reach], "carried_outside"))
        yield (
            f"{share:.0%} of the flow under '{law}' fell outside its range ({_crossed(worst)}), on "
            f"{_names(outside)}. Compare the result with that of another law."
        )
    if (share := _total(departing, "carried_departing") / carried) > _TRIVIAL:
        least = min(_total([r], "least_departing") / r.surface.paths for r in departing)
        most = max(_total([r], "most_departing") / r.surface.paths for r in departing)
        yield (
            f"Under '{law}' depth hardly rises with discharge between {least:.3g} and {most:.3g} "
            f"m³/s, so {share:.0%} of the flow runs deeper than it says, on {_names(departing)}. "
            "Compare with another law."
        )


def _on_peaks(reaches: Sequence[Reach]) -> Iterator[str]:
    """A solver with no rating keeps no tally, so each cell is judged by its fastest flow."""
    by_law: dict[str, list[tuple[Reach, Flow]]] = {}
    for reach in reaches:
        if (
            reach.discharge is None
            or reach.surface.stores
            or not reach.surface.friction.valid_range
        ):
            continue
        _, area, discharge = reach.extremes
        if (moving := discharge > 0).any():
            depth = reach.flow(area, discharge).depth[moving]
            flow = reach.hydraulics.flow(reach.x[moving], discharge[moving], depth)
            carried = (discharge * reach.lengths)[moving]
            if (
                carried * reach.surface.friction.outside_range(flow)
            ).sum() > _TRIVIAL * carried.sum():
                by_law.setdefault(reach.surface.friction.name, []).append((reach, flow))
    for law, users in by_law.items():
        crossed = bound_crossed(users[0][0].surface.friction, users[0][1])
        yield (
            f"At its fastest, the flow under '{law}' fell outside its range ({crossed}), on "
            f"{_names([reach for reach, _ in users])}. Compare the result with that of another law."
        )


def _is_misused(reach: Reach) -> bool:
    if not reach.surface.friction.describes_rills:
        return False
    film = np.full(1, 1e-6)
    width = reach.surface.section(reach.x[-1:], film, film).top_width
    return bool(np.max(width) / reach.surface.paths > _RILL_WIDTH)


def _crossed(reach: Reach) -> str:
    """Judged by uniform flows up to the greatest that each cell had."""
    rating, cells = reach.rating, range(0, len(reach.x), -(-len(reach.x) // 8))
    discharge = _OF_THE_PEAK * max(reach.extremes[2].max(), _total([reach], "peak"))
    depths = []
    for cell in cells:
        curve = rating.curves[rating.row[cell]]
        at = np.log(discharge / rating.scale[cell])
        depths.append(np.interp(at, curve.log_discharge, curve.log_depth))
    with np.errstate(all="ignore"):
        flow = reach.hydraulics.flow(reach.x[cells, None], discharge, np.exp(depths))
        return bound_crossed(reach.surface.friction, flow)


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
    if reach.discharge is not None:  # backwater can fill it at any discharge
        full = reach.surface.section(reach.x, np.array(reach.surface.full_depth), reach.discharge)
        return f"'{reach.name}'" if (reach.extremes[0] > full.area).any() else ""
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
