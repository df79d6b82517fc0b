"""What a record of storms gives."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import numpy as np

from overland.files.columns import Columns
from overland.files.dataset import Dataset
from overland.files.display import Display
from overland.files.figures import GivenAxes
from overland.files.report_page import Section
from overland.files.saving import SaveableDataset
from overland.files.summary import SummaryTable
from overland.model.provenance import dataset_about, plugins_used
from overland.model.report import methods_section, report_title
from overland.model.writing import self_contained_text
from overland.studies.events import tables
from overland.studies.events.events_data import EventsData
from overland.studies.events.plots import plot_events

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1
TABLES = {
    "storms": tables.storm_columns,
    "years": tables.year_columns,
    "return-periods": tables.return_period_columns,
}


@attrs.frozen(eq=False, kw_only=True, repr=False)
class EventsResult(EventsData, SaveableDataset):
    """Every storm of a record, in SI. Its tables are "storms", "years" and "return-periods"."""

    SUFFIXES = (*SaveableDataset.SUFFIXES, ".html")

    def __repr__(self) -> str:
        return f"<EventsResult: {len(self.storms):,} storms in {self.first.record_years:.4g} years>"

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """Four panels: runoff, and then sediment yield or peak, by year and by return period."""
        return plot_events(self, units, ax)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return tables.events_tables(self, display)

    def _warnings(self) -> tuple[str, ...]:
        return self.warnings

    def _columns(self) -> Columns:
        return tables.storm_columns(self)

    def _tables(self) -> dict[str, Callable[[], Columns]]:
        return {name: functools.partial(columns, self) for name, columns in TABLES.items()}

    def _input_files(self) -> Iterable[Path]:
        return self.files

    def _title(self) -> str:
        return report_title("Years of storms", self.first.model)

    def _report(self, display: Display) -> list[Section]:
        models = [own.model for own in self.scenarios.values()]
        return [*super()._report(display), methods_section(models)]

    def _dataset(self) -> Dataset:
        storms, scenarios = self.storms, self.scenarios.values()
        models = [own.model for own in scenarios]
        data = dataset_about(models[0], content="events", version=FORMAT_VERSION, duration=0.0)
        data.attributes["overland_plugins"] = plugins_used(models)
        data.attributes["overland_warnings"] = "\n".join(self.warnings)
        texts = [self_contained_text(model, 0.0) for model in models]
        data.add("scenario_name", "scenario", list(self.scenarios), "name of the scenario")
        data.add("scenario_model", "scenario", texts, "text of its model file")
        data.add("area", "scenario", [own.area for own in scenarios], "area of ground", units="m2")
        data.add("record_years", "", self.first.record_years, "years of record", units="1")
        data.add("year", "year", storms.years.astype(np.int32), "year", units="1")
        data.add("coverage", "year", storms.coverage, "share of the year on record", units="1")
        data.add("storm_start", "storm", storms.date, "when the storm begins")
        data.add("storm_year", "storm", storms.year.astype(np.int32), "its year", units="1")
        data.add("storm_duration", "storm", storms.duration, "duration of its rain", units="s")
        for name, about in tables.QUANTITIES.items():
            if any(name in own.quantities for own in scenarios):
                values = [
                    own.quantities.get(name, np.full(len(storms), np.nan)) for own in scenarios
                ]
                data.add(name, "scenario storm", values, about.label.lower(), units=about.units)
        return data
