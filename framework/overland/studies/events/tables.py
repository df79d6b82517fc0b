"""The tables of a record of storms: for files, for a person and for a script."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from overland.base.physics import Array
from overland.files.columns import Columns
from overland.files.display import Display, discharge_quantity, figures
from overland.files.summary import Row, SummaryTable
from overland.routing.sediment.summary import UNCERTAINTY
from overland.studies.events.events_data import EventsData, Scenario


class Quantity(NamedTuple):
    label: str
    heading: str
    factor: float
    """From SI to the units of the heading."""
    shown_as: str
    units: str
    """In SI, as netCDF spells them."""


QUANTITIES = {
    "rain": Quantity("Rain", "rain_mm", 1e3, "depth", "m"),
    "runoff": Quantity("Runoff", "runoff_mm", 1e3, "depth", "m"),
    "peak_discharge": Quantity("Peak discharge", "peak_m3_s", 1.0, "discharge", "m3 s-1"),
    "soil_loss": Quantity("Soil loss", "soil_loss_t_ha", 10.0, "soil loss", "kg m-2"),
    "sediment_yield": Quantity(
        "Sediment yield", "sediment_yield_t_ha", 10.0, "soil loss", "kg m-2"
    ),
}
_SERIES = {"yearly total": False, "largest storm": True}


def shown_as(events: EventsData, quantity: str) -> str:
    if quantity != "peak_discharge":
        return QUANTITIES[quantity].shown_as
    return discharge_quantity(max(own.peak_discharge.max() for own in events.scenarios.values()))


def storm_columns(events: EventsData) -> Columns:
    storms = events.storms
    shared = {
        "storm": np.arange(1, len(storms) + 1),
        "start": np.array(storms.date, dtype=object),
        "year": storms.year,
        "duration_h": storms.duration / 3600,
        "peak_intensity_mm_h": storms.peak_intensity * 3.6e6,
    }
    return _stacked(events, shared, [own.quantities for own in events.scenarios.values()])


def year_columns(events: EventsData) -> Columns:
    shared = {"year": events.storms.years, "coverage": events.storms.coverage}
    scenarios = events.scenarios.values()
    return _stacked(
        events, shared, [{q: own.by_year(q) for q in own.quantities} for own in scenarios]
    )


def return_period_columns(events: EventsData) -> Columns:
    periods = list(events.first.return_levels("rain"))
    shared = {
        "series": np.repeat(np.array(list(_SERIES), dtype=object), len(periods)),
        "return_period_years": np.tile(periods, len(_SERIES)),
    }

    def levels(own: Scenario, quantity: str) -> Array:
        found = (own.return_levels(quantity, largest=largest) for largest in _SERIES.values())
        return np.array([level for by_period in found for level in by_period.values()])

    scenarios = events.scenarios.values()
    return _stacked(
        events, shared, [{q: levels(own, q) for q in own.quantities} for own in scenarios]
    )


def _stacked(
    events: EventsData, shared: dict[str, Any], by_scenario: Sequence[dict[str, Array]]
) -> Columns:
    """The rows of each scenario in turn."""
    rows, names = len(by_scenario[0]["rain"]), np.array(list(events.scenarios), dtype=object)
    columns = {"scenario": names.repeat(rows)} if len(names) > 1 else {}
    columns |= {heading: np.tile(values, len(names)) for heading, values in shared.items()}
    for name, quantity in QUANTITIES.items():
        if any(name in own for own in by_scenario):
            parts = [own.get(name, np.full(rows, np.nan)) for own in by_scenario]
            columns[quantity.heading] = quantity.factor * np.concatenate(parts)
    return columns


def events_values(events: EventsData) -> dict[str, Any]:
    """What `--json` prints. The figures at the top are those of the first scenario."""
    scenarios = {name: _values(own) for name, own in events.scenarios.items()}
    return {
        "storms": len(events.storms),
        "years": events.first.record_years,
        **_values(events.first),
        **({"scenarios": scenarios} if len(scenarios) > 1 else {}),
        "warnings": events.warnings,
    }


def _values(scenario: Scenario) -> dict[str, Any]:
    known = {name: QUANTITIES[name] for name in scenario.quantities}

    def levels(largest: bool) -> dict[str, dict[int, float]]:
        return {
            own.heading: {
                period: own.factor * level
                for period, level in scenario.return_levels(name, largest=largest).items()
            }
            for name, own in known.items()
        }

    means = {own.heading: own.factor * scenario.annual_mean(name) for name, own in known.items()}
    return {
        "area_m2": scenario.area,
        "storms_with_runoff": np.count_nonzero(scenario.runoff),
        **{f"mean_annual_{heading}": mean for heading, mean in means.items()},
        "return_periods": {name.replace(" ", "_"): levels(own) for name, own in _SERIES.items()},
        "balance_error": scenario.balance_error,
    }


def events_tables(events: EventsData, display: Display) -> list[SummaryTable]:
    periods = [f"{period}-yr" for period in events.first.return_levels("rain")]
    tables = [SummaryTable("Record", list(_record(events)))]
    for title, largest in (("Yearly total", False), ("Largest storm of the year", True)):
        rows = list(_frequencies(events, display, largest))
        tables.append(SummaryTable(title, rows, [title, "Mean", *periods]))
    return tables


def _record(events: EventsData) -> Iterator[Row]:
    yield "Storms", f"{len(events.storms):,}"
    yield "Years", figures(events.first.record_years)
    for name, own in events.scenarios.items():
        yield _named(events, "Storms with runoff", name), f"{np.count_nonzero(own.runoff):,}"
    yield "Balance error", f"{max(own.balance_error for own in events.scenarios.values()):.1e}"
    if any(own.model.erodes for own in events.scenarios.values()):
        yield "Note", UNCERTAINTY


def _frequencies(events: EventsData, display: Display, largest: bool) -> Iterator[Row]:
    for quantity, about in QUANTITIES.items():
        unit, is_rain = shown_as(events, quantity), quantity == "rain"
        for name, own in list(events.scenarios.items())[: 1 if is_rain else None]:
            if quantity in own.quantities and (largest or quantity != "peak_discharge"):
                mean = own.annual_mean(quantity, largest=largest)
                levels = own.return_levels(quantity, largest=largest).values()
                label = display.heading(about.label, unit)
                shown = (figures(display.value(value, unit), 3) for value in (mean, *levels))
                yield label if is_rain else _named(events, label, name), *shown


def _named(events: EventsData, label: str, scenario: str) -> str:
    return f"{label}, {scenario}" if len(events.scenarios) > 1 else label
