"""What a fit gives."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from overland.files.display import Display
from overland.files.figures import GivenAxes
from overland.files.saving import Saveable
from overland.files.summary import SummaryTable
from overland.studies.law_fitting.fit_data import FitData
from overland.studies.law_fitting.plots import plot_fit
from overland.studies.law_fitting.summary import fit_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Fit(FitData, Saveable):
    """Measured flows, and the line fitted to the base-10 logarithm of one of their quantities."""

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """The measurements with the line, against each predictor and against what it gives."""
        return plot_fit(self, self._terms, units, ax)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return fit_tables(self, display)

    def _warnings(self) -> tuple[str, ...]:
        return self.warnings

    def _input_files(self) -> tuple[Path, ...]:
        return self._inputs

    def _columns(self) -> dict[str, list[Any]]:
        return self.table()
