"""What a sweep gives."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from overland.studies.sweep.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


from overland.files.dataset import Dataset
from overland.files.saving import SaveableDataset
from overland.studies.sweep.netcdf import read_sweep, sweep_dataset
from overland.studies.sweep.plots import plot_sweep
from overland.studies.sweep.sweep_data import SweepData
from overland.studies.sweep.tables import columns, text


@attrs.frozen(eq=False, kw_only=True, repr=False)
class SweepResult(SweepData, SaveableDataset):
    """The outcome of a sweep, in SI. Saved as .toml, it gives the model of its best member."""

    SUFFIXES = (*SaveableDataset.SUFFIXES, ".toml")

    def __repr__(self) -> str:
        failed = f", {len(self.failures):,} failed" if self.failures else ""
        return f"<SweepResult: {len(self):,} members over {', '.join(self.coordinates)}{failed}>"

    def __str__(self) -> str:
        return self.summary()

    def table(self) -> dict[str, list[Any]]:
        """The columns of the CSV file: a row a member, best first if there are observations."""
        return columns(self)

    def summary(self, *, most: int = 20, units: str = "si") -> str:
        """The first rows of the table, as text for a person."""
        return text(self, most, units)

    def plot(self, *, units: str = "si") -> Figure:
        """The hydrographs and, against each axis, the score or else the peak."""
        return plot_sweep(self, units)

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
