"""What a sweep gives."""

from __future__ import annotations

import datetime
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from overland.files.columns import Columns, Start
from overland.files.display import Display
from overland.files.figures import GivenAxes
from overland.files.summary import SummaryTable
from overland.studies.sweep.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


from overland.files.dataset import Dataset
from overland.files.saving import SaveableDataset
from overland.studies.sweep.netcdf import read_sweep, sweep_dataset
from overland.studies.sweep.plots import plot_sweep
from overland.studies.sweep.sweep_data import SweepData
from overland.studies.sweep.tables import columns, hydrograph_columns, summary_table


@attrs.frozen(eq=False, kw_only=True, repr=False)
class SweepResult(SweepData, SaveableDataset):
    """The outcome of a sweep, in SI. Its tables are "members" and "hydrographs".

    Saved as .toml, it gives the model of its best member.
    """

    SUFFIXES = (*SaveableDataset.SUFFIXES, ".toml", ".html")

    def __repr__(self) -> str:
        failed = f", {len(self.failures):,} failed" if self.failures else ""
        return f"<SweepResult: {len(self):,} members over {', '.join(self.coordinates)}{failed}>"

    def __str__(self) -> str:
        return str.__str__(self.summary())

    def table(self) -> dict[str, list[Any]]:
        """The columns of the CSV file: a row a member, best first if there are observations."""
        return columns(self)

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """The hydrographs and, against each axis, the score or else the peak.

        `ax` has axes for as many of those panels as are wanted, in that order.
        """
        return plot_sweep(self, units, ax)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return [summary_table(self, display, most)]

    def _warnings(self) -> list[str]:
        failures = [f"{self.label(member)}: {text}" for member, text in self.failures.items()]
        return [*failures, *dict.fromkeys(text for own in self.warnings.values() for text in own)]

    def _title(self) -> str:
        return "Sweep"

    def _tables(self) -> dict[str, Callable[[], Columns]]:
        return {"members": self.table, "hydrographs": lambda: hydrograph_columns(self)}

    def _start(self, columns: Columns) -> Start:
        starts = [datetime.datetime.fromisoformat(own) if own else None for own in self.starts]
        return [starts[member] for member in columns["member"]]

    def _input_files(self) -> list[Path]:
        return self.source.input_files() if isinstance(self.source, Plan) else []

    def _columns(self) -> dict[str, list[Any]]:
        return self.table()

    def _dataset(self) -> Dataset:
        return sweep_dataset(self)

    def _save_model(self, path: Path) -> None:
        self.model(self.best).save(path)


def load_sweep(path: str | os.PathLike[str]) -> SweepResult:
    """Open a netCDF file that `SweepResult.save` wrote. It needs none of the plugins."""
    return SweepResult(**read_sweep(Path(path)))
