"""What a run gives."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from overland.files.columns import Columns, Start
from overland.files.dataset import Dataset
from overland.files.display import Display
from overland.files.figures import GivenAxes
from overland.files.report_page import Section
from overland.files.saving import SaveableDataset
from overland.files.summary import SummaryTable
from overland.model.report import report_title
from overland.routing import tables
from overland.routing.field_plots import plot_regimes, plot_water_surface
from overland.routing.netcdf import read_result, result_dataset
from overland.routing.plots import plot_hydrograph
from overland.routing.report import run_report
from overland.routing.run_data import RunData
from overland.routing.sediment.summary import class_columns, erosion_columns
from overland.routing.sediment_plots import plot_sediment, plot_water_and_sediment, require_sediment
from overland.routing.summary import run_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TABLES: dict[str, Callable[[RunData], Columns]] = {
    "hydrographs": tables.hydrograph_columns,
    "surfaces": tables.surface_columns,
    "fields": tables.field_columns,
    "erosion": lambda result: erosion_columns(require_sediment(result)),
    "classes": lambda result: class_columns(require_sediment(result)),
}


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Result(RunData, SaveableDataset):
    """The outcome of a run, in SI.

    Its tables are "hydrographs", "surfaces" and "fields", and for sediment "erosion" and "classes".
    """

    SUFFIXES = (*SaveableDataset.SUFFIXES, ".html")

    def __repr__(self) -> str:
        return (
            f"<Result: peak {self.peak_discharge:.4g} m³/s at {self.time_to_peak:.0f} s, "
            f"outflow {self.balance.outflow:.4g} m³>"
        )

    def plot(
        self,
        *,
        units: str = "si",
        ax: GivenAxes = None,
        label: str | None = None,
        surfaces: str | Iterable[str] = (),
    ) -> Figure:
        """The hydrograph at the outlet, and those of some `surfaces`, under the hanging rain.

        To compare runs, give each the same `ax` and a `label`. A figure of its own also shows
        any sediment.
        """
        if self.sediment and ax is None:
            return plot_water_and_sediment(self, units, label, _listed(surfaces))
        return plot_hydrograph(self, units, ax, label, _listed(surfaces))

    def plot_sediment(
        self,
        *,
        units: str = "si",
        ax: GivenAxes = None,
        label: str | None = None,
        surfaces: str | Iterable[str] = (),
    ) -> Figure:
        """Two panels: the sedigraph at the outlet, and the net erosion along some `surfaces`."""
        return plot_sediment(self, units, ax, label, _listed(surfaces))

    def plot_regimes(
        self, *, units: str = "si", ax: GivenAxes = None, surfaces: str | Iterable[str] = ()
    ) -> Figure:
        """The map of flow regimes over x and t, from a run with `fields=True`."""
        return plot_regimes(self, units, ax, _listed(surfaces))

    def plot_water_surface(
        self,
        times: Iterable[float | str] = (),
        *,
        top: str | None = None,
        units: str = "si",
        ax: GivenAxes = None,
    ) -> Figure:
        """The water surface over the bed at some `times`, from a run with `fields=True`.

        It runs from the surface `top` to the outlet: by default, along the longest way there.
        """
        return plot_water_surface(self, units, ax, times, top)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return run_tables(self, display, most)

    def _warnings(self) -> tuple[str, ...]:
        return self.warnings

    def _columns(self) -> Columns:
        return tables.hydrograph_columns(self)

    def _tables(self) -> dict[str, Callable[[], Columns]]:
        return {name: functools.partial(columns, self) for name, columns in TABLES.items()}

    def _start(self, columns: Columns) -> Start:
        return self.model.start

    def _input_files(self) -> list[Path]:
        return self.model.input_files()

    def _dataset(self) -> Dataset:
        return result_dataset(self)

    def _title(self) -> str:
        return report_title("Runoff", self.model)

    def _report(self, display: Display) -> list[Section]:
        return run_report(self, display)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a netCDF file that `Result.save` wrote. Its `model` can be run again."""
    return Result(**read_result(Path(path)))


def _listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
