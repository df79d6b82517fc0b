"""The Storm interface."""

import abc
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from overland import limits
from overland.base.component import Component
from overland.files.relative_paths import read_path
from overland.files.text import read_text
from overland.series.steps import Steps


class Storm(Component, abc.ABC):
    """A design storm: a hyetograph that a few numbers describe."""

    __slots__ = ()

    interface: ClassVar[str] = "storm"

    @abc.abstractmethod
    def hyetograph(self) -> Steps:
        """The rain (m/s) against the time (s) from the start. The last rate is 0."""

    @staticmethod
    def from_mass_curve(times: ArrayLike, depths: ArrayLike) -> Steps:
        """The hyetograph in which `depths` (m) have fallen by `times` (s). Both begin with 0."""
        instants, first = np.unique(np.asarray(times, dtype=float), return_index=True)
        rates = np.diff(np.asarray(depths, dtype=float)[first]) / np.diff(instants)
        return Steps(instants, np.append(rates, 0.0))

    @staticmethod
    def read_path(given: Any) -> Path:
        """The `convert` of a parameter that names a file, which is sought beside the model."""
        return read_path(given)

    @staticmethod
    def read_text(file: Path) -> str:
        """The text of a file, decoded and with plain newlines, or else an InputError."""
        return read_text(file, limits.MODEL_FILE_BYTES)
