"""What a steady computation gives."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from overland.base.physics import Array
from overland.files.dataset import Dataset
from overland.files.display import Display
from overland.files.figures import GivenAxes
from overland.files.report_page import Section
from overland.files.saving import SaveableDataset
from overland.files.summary import SummaryTable
from overland.model.report import inputs_section, methods_section, network_section, report_title
from overland.profiles import formats
from overland.profiles.plots import plot_comparison, plot_profile
from overland.profiles.profile_data import ComparisonData, ProfileData, solver_of
from overland.profiles.summary import comparison_table, profile_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Profile(ProfileData, SaveableDataset):
    """A steady water surface, in SI. The arrays run over its stations, from the top down."""

    SUFFIXES = (*SaveableDataset.SUFFIXES, ".html")

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """The bed and the water surface, and below them the normal, critical and measured depths.

        One `ax` takes the depths alone, and a pair takes both panels.
        """
        return plot_profile(self, units, ax)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return [profile_table(self, display, most)]

    def _warnings(self) -> tuple[str, ...]:
        return self.warnings

    def _title(self) -> str:
        return report_title("Steady profile", self.model)

    def _report(self, display: Display) -> list[Section]:
        return [*super()._report(display), *_about([self], display)]

    def _input_files(self) -> list[Path]:
        return self.model.input_files()

    def _columns(self) -> dict[str, Array]:
        return formats.profile_columns(self)

    def _dataset(self) -> Dataset:
        return formats.profile_dataset(self)


@attrs.frozen(eq=False, repr=False)
class ProfileComparison(ComparisonData[Profile], SaveableDataset):
    """What `compare_profiles` gives."""

    SUFFIXES = Profile.SUFFIXES

    def __repr__(self) -> str:
        return f"<ProfileComparison: {', '.join(self.profiles)}>"

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """The depth by each method, with the critical and measured depths, and how they differ."""
        return plot_comparison(self, units, ax)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return [comparison_table(self, display)]

    def _warnings(self) -> list[str]:
        return list(dict.fromkeys(w for own in self.profiles.values() for w in own.warnings))

    def _title(self) -> str:
        return report_title("Steady profiles", self.reference.model)

    def _report(self, display: Display) -> list[Section]:
        return [*super()._report(display), *_about(list(self.profiles.values()), display)]

    def _input_files(self) -> list[Path]:
        return self.reference.model.input_files()

    def _columns(self) -> dict[str, Array]:
        return formats.comparison_columns(self)

    def _dataset(self) -> Dataset:
        return formats.comparison_dataset(self)


def load_profile(path: str | os.PathLike[str]) -> Profile:
    """Open a netCDF file that `Profile.save` wrote. Its `model` can be computed again."""
    return Profile(**formats.read_profile(Path(path)))


def _about(profiles: list[Profile], display: Display) -> list[Section]:
    model, methods = profiles[0].model, [type(solver_of(own.model)) for own in profiles]
    return [
        network_section(model, {}),
        inputs_section(model, display),
        methods_section([*model.surfaces.values(), model.rain], methods),
    ]
