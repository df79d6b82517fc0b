"""The summary of a run, as tables for a person and as plain values for a script."""

from collections.abc import Iterator
from typing import Any

from overland.files.display import (
    Display,
    area_quantity,
    depth_quantity,
    discharge_quantity,
    figures,
    time_quantity,
)
from overland.files.summary import Row, SummaryTable
from overland.model.summary import date_text, series_label
from overland.routing.run_data import RunData
from overland.routing.sediment.summary import sediment_tables, sediment_values
from overland.routing.surface_summary import SurfaceSummary
from overland.routing.tables import surface_values

_TERMS = {
    "initial_storage": "Water at the start",
    "rain": "Rain",
    "inflow": "Inflow",
    "interception": "Interception",
    "infiltration": "Infiltration",
    "evaporation": "Evaporation",
    "depression_storage": "Depression storage",
    "storage": "Surface storage",
    "outflow": "Outflow",
}


def run_tables(result: RunData, display: Display, most: int) -> list[SummaryTable]:
    read = [(series_label(path), text) for path, text in _series_read(result).items()]
    return [
        SummaryTable("At the outlet", list(_outlet(result, display))),
        SummaryTable("Water balance", list(_balance(result, display))),
        _surfaces(result, display, most),
        SummaryTable("Routing", list(_routing(result))),
        *(sediment_tables(result.sediment, result.areas, display, most) if result.sediment else ()),
        SummaryTable("Data", read[:most], omitted=len(read) - most),
    ]


def run_values(result: RunData) -> dict[str, Any]:
    """What `--json` prints, in SI."""
    return {
        "peak_m3_s": result.peak_discharge,
        "time_to_peak_s": result.time_to_peak,
        "area_m2": result.area,
        **{f"{term}_m3": getattr(result.balance, term) for term in _TERMS},
        "balance_error": result.balance.error,
        "numerical_error": result.numerical_error,
        "solver": result.solver,
        **({"solver_reason": result.solver_reason} if result.solver_reason else {}),
        **(sediment_values(result.sediment) if result.sediment else {}),
        **({"sediment_nse": result.sediment_nse} if result.model.observed_sediment else {}),
        **({"nse": result.nse, "kge": result.kge} if result.model.observed else {}),
        "surfaces": {name: surface_values(own) for name, own in result.surfaces.items()},
        "series": _series_read(result),
        "warnings": result.warnings,
    }


def _outlet(result: RunData, display: Display) -> Iterator[Row]:
    peak, start = result.peak_discharge, result.model.start
    yield "Area", display.text(result.area, area_quantity(result.area))
    rate = _over_area(result, display, peak, "rate")
    yield "Peak", display.text(peak, discharge_quantity(peak)), rate
    if peak > 0:
        time = display.text(result.time_to_peak, time_quantity(result.time[-1]))
        yield "Time to peak", time, f"after {date_text(start)}" if start else ""
    if result.nse is not None:
        yield from (("NSE", f"{result.nse:.3f}"), ("KGE", f"{result.kge:.3f}"))
    elif result.model.observed is not None:
        yield "NSE, KGE", "none: the run covers no observations that differ"
    if result.sediment_nse is not None:
        yield "NSE of sediment", f"{result.sediment_nse:.3f}"


def _balance(result: RunData, display: Display) -> Iterator[Row]:
    for term, label in _TERMS.items():
        if (volume := getattr(result.balance, term)) or term in ("rain", "outflow"):
            depth = _over_area(result, display, volume, "depth")
            yield label, display.text(volume, "volume"), depth
    yield "Balance error", f"{result.balance.error:.1e}"


def _surfaces(result: RunData, display: Display, most: int) -> SummaryTable:
    """In drainage order. Of too many, those with the highest peaks."""
    names = list(result.surfaces)
    highest = set(sorted(names, key=lambda name: -result.hydrographs[name].max())[:most])
    shown = {name: result.surfaces[name] for name in names if name in highest}
    if not shown:
        return SummaryTable("Surfaces", [])
    quantities = {
        "peak_discharge": (
            "Peak",
            discharge_quantity(max(s.peak_discharge for s in shown.values())),
        ),
        "time_to_peak": ("At", time_quantity(result.time[-1])),
        "greatest_depth": ("Depth", depth_quantity(max(s.greatest_depth for s in shown.values()))),
        "greatest_velocity": ("Velocity", "velocity"),
        "greatest_shear_stress": ("Shear", "stress"),
    }
    if any(own.peak_stage is not None for own in shown.values()):
        quantities["peak_stage"] = "Stage", "length"

    def cell(own: SurfaceSummary, field: str) -> str:
        value = getattr(own, field)
        count = 4 if field in ("peak_discharge", "peak_stage") else 3
        return "" if value is None else figures(display.value(value, quantities[field][1]), count)

    rows = [(name, *(cell(own, field) for field in quantities)) for name, own in shown.items()]
    headings = "Surface", *(display.heading(*pair) for pair in quantities.values())
    return SummaryTable("Greatest flow on each surface", rows, headings, len(names) - len(shown))


def _routing(result: RunData) -> Iterator[Row]:
    yield "Solver", result.solver, result.solver_reason
    if result.numerical_error is not None:
        error = result.numerical_error
        yield "Numerical error", f"{error:.2%}" if error >= 1e-4 else "under 0.01%"


def _over_area(result: RunData, display: Display, amount: float, quantity: str) -> str:
    return display.text(amount / result.area, quantity) if result.area else ""


def _series_read(result: RunData) -> dict[str, str]:
    """By path, the file and the columns that each series came from."""
    described = {p: getattr(own, "description", "") for p, own in result.model.series().items()}
    return {path: text for path, text in described.items() if text}
