"""The sediment of a run, as tables for a person and as plain values for a script."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from overland.files.columns import Columns
from overland.files.display import Display, figures
from overland.files.summary import Row, SummaryTable
from overland.routing.sediment.results import Sediment

UNCERTAINTY = "Uncalibrated soil loss is often wrong by a factor of five or more."


def sediment_tables(
    sediment: Sediment, areas: Mapping[str, float], display: Display, most: int
) -> list[SummaryTable]:
    balance = sediment.balance
    mass = "large mass" if balance.soil_loss + balance.inflow >= 1e4 else "mass"
    tables = [SummaryTable("Sediment", list(_totals(sediment, sum(areas.values()), display, mass)))]
    if len(sediment.surfaces) > 1:
        ranked = sorted(sediment.surfaces.items(), key=lambda item: -item[1].soil_loss)
        rows = [
            [name]
            + [
                figures(display.value(amount, mass))
                for amount in (own.soil_loss, own.deposition, own.sediment_yield)
            ]
            for name, own in ranked[:most]
        ]
        headings = [display.heading(name, mass) for name in ("Soil loss", "Deposition", "Yield")]
        tables.append(
            SummaryTable("Sediment by surface", rows, ["Surface", *headings], len(ranked) - most)
        )
    return tables


def _totals(sediment: Sediment, area: float, display: Display, mass: str) -> Iterator[Row]:
    balance = sediment.balance
    for label, amount, is_always_shown in (
        ("Soil loss", balance.soil_loss, True),
        ("Sediment in the inflow", balance.inflow, False),
        ("Deposition", balance.deposition, True),
        ("Still in the water", balance.storage, False),
        ("Sediment yield", balance.outflow, True),
    ):
        if amount or is_always_shown:
            over_area = display.text(amount / area, "soil loss") if area else ""
            yield label, display.text(amount, mass), over_area
    yield "Peak load", display.text(sediment.peak_load, "mass rate")
    yield "Sediment balance error", f"{balance.error:.1e}"
    yield "Note", UNCERTAINTY


def sediment_values(sediment: Sediment) -> dict[str, Any]:
    return {
        "sediment_yield_kg": sediment.sediment_yield,
        "soil_loss_kg": sediment.soil_loss,
        "deposition_kg": sediment.deposition,
        "peak_sediment_load_kg_s": sediment.peak_load,
        "sediment_balance_error": sediment.balance.error,
    }


def sedigraph_columns(sediment: Sediment) -> Columns:
    return {"sediment_load_kg_s": sediment.load, "concentration_kg_m3": sediment.concentration}


def erosion_columns(sediment: Sediment) -> Columns:
    """A row for each cell of the sediment."""
    surfaces = sediment.surfaces.values()
    counts = [len(own.net_erosion) for own in surfaces]
    return {
        "surface": np.repeat(np.array(list(sediment.surfaces), dtype=object), counts),
        "from_m": np.concatenate([own.edges[:-1] for own in surfaces]),
        "to_m": np.concatenate([own.edges[1:] for own in surfaces]),
        "area_m2": np.concatenate([own.cell_area for own in surfaces]),
        "net_erosion_kg_m2": np.concatenate([own.net_erosion for own in surfaces]),
    }


def class_columns(sediment: Sediment) -> Columns:
    """A row for each particle class."""
    return {
        "diameter_mm": [1000 * own.diameter for own in sediment.classes],
        "specific_gravity": [own.specific_gravity for own in sediment.classes],
        "sediment_yield_kg": sediment.yield_by_class,
    }
