"""What a steady computation gives."""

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
from overland.profiles import formats
from overland.profiles.plots import plot_comparison, plot_profile
from overland.profiles.profile_data import ComparisonData, ProfileData


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Profile(ProfileData, SaveableDataset):
    """A steady water surface, in SI. The arrays run over its stations, from the top down."""

    def plot(self, *, units: str = "si") -> Figure:
        """The bed and the water surface, with normal, critical and measured depths."""
        return plot_profile(self, units)

    def _input_files(self) -> list[Path]:
        return self.model.input_files()

    def _columns(self) -> dict[str, Array]:
        return formats.profile_columns(self)

    def _dataset(self) -> Dataset:
        return formats.profile_dataset(self)


@attrs.frozen(eq=False)
class ProfileComparison(ComparisonData[Profile], SaveableDataset):
    """What `compare_profiles` gives."""

    def plot(self, *, units: str = "si") -> Figure:
        """The depth by each method, with the critical and measured depths, and how they differ."""
        return plot_comparison(self, units)

    def _input_files(self) -> list[Path]:
        return self.reference.model.input_files()

    def _columns(self) -> dict[str, Array]:
        return formats.comparison_columns(self)

    def _dataset(self) -> Dataset:
        return formats.comparison_dataset(self)


def load_profile(path: str | os.PathLike[str]) -> Profile:
    """Open a netCDF file that `Profile.save` wrote. Its `model` can be computed again."""
    return Profile(**formats.read_profile(Path(path)))
