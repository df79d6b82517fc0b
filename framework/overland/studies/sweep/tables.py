"""A sweep as a table: a row a member, best first."""

import math
from typing import Any

import numpy as np

from overland.files.display import Display, discharge_quantity, time_quantity
from overland.studies.sweep.labels import identifier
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
    for name, coordinate in result.coordinates.items():
        if coordinate.has_plain_units and coordinate.units != "1":
            name = identifier(f"{name} {str(coordinate.units).replace('^', '')}")
        table[name] = coordinate.values[order].tolist()
    scores = {"nse": "nse", "kge": "kge"} if ranked else {}
    for heading, figure in (scores | _FIGURES).items():
        table[heading] = getattr(result, figure)[order].tolist()
    table["failure"] = [result.failures.get(member, "") for member in order]
    return table


def text(result: SweepData, most: int, units: str) -> str:
    display, ranked = Display(units), len(result.ranking)
    flow = discharge_quantity(float(np.nanmax(result.peak_discharge)))
    clock = time_quantity(result.time[-1])
    scores = {"NSE": result.nse, "KGE": result.kge} if ranked else {}
    first = "Rank" if ranked else "Member"
    rows = [[first, *result.coordinates, *scores, "Peak", "Time to peak", "Outflow"]]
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
        rows.append(row)
    widths = [max(len(row[i]) for row in rows if i < len(row)) for i in range(len(rows[0]))]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if len(result) > most:
        lines.append(f"and {len(result) - most:,} more")
    return "\n".join(lines)
