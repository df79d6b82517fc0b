"""A sweep as a table: a row a member, best first."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from overland.files.columns import Columns
from overland.files.display import Display, discharge_quantity, time_quantity
from overland.files.summary import SummaryTable
from overland.studies.sweep.labels import identifier
from overland.studies.sweep.member import SEDIMENT_FIGURES
from overland.studies.sweep.sweep_data import SweepData

_FIGURES = {
    "peak_m3_s": "peak_discharge",
    "time_to_peak_s": "time_to_peak",
    "outflow_m3": "outflow",
    "balance_error": "balance_error",
}


def row_order(result: SweepData) -> list[int]:
    """Those with a score by rank, then those without, then those that failed."""
    ranked = result.ranking.tolist()
    placed = {*ranked, *result.failures}
    return [*ranked, *(m for m in range(len(result)) if m not in placed), *result.failures]


def columns(result: SweepData) -> dict[str, list[Any]]:
    order, ranked = row_order(result), len(result.ranking)
    table: dict[str, list[Any]] = {}
    if ranked:
        table["rank"] = [*range(1, ranked + 1), *[None] * (len(order) - ranked)]
    table["member"] = order
    table |= {heading: values[order].tolist() for heading, values in _axes(result).items()}
    scores = {"nse": "nse", "kge": "kge"} if result.is_scored else {}
    sediment = {f"{name}_kg": name for name in SEDIMENT_FIGURES if result.erodes}
    for heading, figure in (scores | _FIGURES | sediment).items():
        table[heading] = getattr(result, figure)[order].tolist()
    table["failure"] = [result.failures.get(member, "") for member in order]
    return table


def hydrograph_columns(result: SweepData) -> Columns:
    """A row for each member at each time that it reached."""
    members, times = np.nonzero(~np.isnan(result.discharge))
    return {
        "time_s": result.time[times],
        "member": members,
        **{heading: values[members] for heading, values in _axes(result).items()},
        "discharge_m3_s": result.discharge[members, times],
    }


def _axes(result: SweepData) -> dict[str, NDArray[Any]]:
    """Each member's place on each axis, under a heading with its units."""
    return {
        identifier(f"{name} {str(own.units).replace('^', '')}")
        if own.has_plain_units and own.units != "1"
        else name: own.values
        for name, own in result.coordinates.items()
    }


def summary_table(result: SweepData, display: Display, most: int) -> SummaryTable:
    ranked = len(result.ranking)
    flow = discharge_quantity(float(np.nanmax(result.peak_discharge)))
    clock = time_quantity(result.time[-1])
    scores = {"NSE": result.nse, "KGE": result.kge} if result.is_scored else {}
    masses = {"Sediment yield": result.sediment_yield} if result.erodes else {}
    first = "Rank" if ranked else "Member"
    rows = [[first, *result.coordinates, *scores, "Peak", "Time to peak", "Outflow", *masses]]
    for place, member in enumerate(row_order(result)[:most]):
        row = [str(member) if not ranked else str(place + 1) if place < ranked else ""]
        row += [coordinate.text(member) for coordinate in result.coordinates.values()]
        if member in result.failures:
            row.append("failed")
        else:
            row += ["" if math.isnan(s[member]) else f"{s[member]:.4f}" for s in scores.values()]
            peak = result.peak_discharge[member]
            row.append(display.text(peak, flow))
            row.append(display.text(result.time_to_peak[member], clock) if peak > 0 else "")
            row.append(display.text(result.outflow[member], "volume"))
            masses_known = (own[member] for own in masses.values() if own[member] >= 0)
            row += [display.text(mass, "mass") for mass in masses_known]
        rows.append(row)
    return SummaryTable("Members", rows[1:], rows[0], len(result) - most)
