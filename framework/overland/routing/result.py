"""What a run gives."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from overland.base.physics import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

from overland.files.dataset import Dataset
from overland.files.saving import SaveableDataset
from overland.routing.netcdf import read_result, result_dataset
from overland.routing.plots import plot_hydrograph, plot_regimes
from overland.routing.run_data import RunData


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Result(RunData, SaveableDataset):
    """The outcome of a run, in SI."""

    def __repr__(self) -> str:
        return (
            f"<Result: peak {self.peak_discharge:.4g} m³/s at {self.time_to_peak:.0f} s, "
            f"outflow {self.balance.outflow:.4g} m³>"
        )

    def plot(self, *, units: str = "si") -> Figure:
        """The hydrograph, with the rain hanging from the top."""
        return plot_hydrograph(self, units)

    def plot_regimes(self, *, units: str = "si") -> Figure:
        """The map of flow regimes over x and t, from a run with `fields=True`."""
        return plot_regimes(self, units)

    def _input_files(self) -> list[Path]:
        return self.model.input_files()

    def _columns(self) -> dict[str, Array]:
        others = {f"from_{name}_m3_s": self.hydrographs[name] for name in self.model.order[:-1]}
        return {"time_s": self.time, "discharge_m3_s": self.discharge, **others}

    def _dataset(self) -> Dataset:
        return result_dataset(self)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a netCDF file that `Result.save` wrote. Its `model` can be run again."""
    return Result(**read_result(Path(path)))
