"""The one way in which results are saved: the suffix of the name picks the format."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from overland.files.atomic import require_writable
from overland.files.csv_file import write_csv
from overland.files.dataset import Dataset
from overland.files.figures import PICTURE_SUFFIXES, save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Saveable:
    """A result to plot and save. It overrides the method for each of its `SUFFIXES`."""

    __slots__ = ()

    SUFFIXES: ClassVar[tuple[str, ...]] = (".csv", *PICTURE_SUFFIXES)

    def save(self, path: str | os.PathLike[str], *, units: str = "si") -> None:
        """Write the format that the suffix names. `units` ("si" or "us") is for plots.

        A table is .csv, everything is .nc, a model is .toml, and a plot is .png, .svg or .pdf.
        """
        file = Path(path)
        require_writable(self._files_at(file), self._input_files(), self.SUFFIXES)
        match file.suffix.lower():
            case ".csv":
                write_csv(file, self._columns())
            case ".nc":
                self._dataset().write(file)
            case ".toml":
                self._save_model(file)
            case _:
                save_figure(self.plot(units=units), file)

    def plot(self, *, units: str = "si") -> Figure:
        raise NotImplementedError

    def _input_files(self) -> Iterable[Path]:
        """Those that must not be overwritten."""
        raise NotImplementedError

    def _files_at(self, path: Path) -> list[Path]:
        return [path]

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        raise NotImplementedError

    def _dataset(self) -> Dataset:
        raise NotImplementedError

    def _save_model(self, path: Path) -> None:
        raise NotImplementedError


class SaveableDataset(Saveable):
    """A result that also has a netCDF file."""

    __slots__ = ()

    SUFFIXES: ClassVar[tuple[str, ...]] = (".csv", ".nc", *PICTURE_SUFFIXES)

    def to_xarray(self) -> Any:
        """The contents of the netCDF file, as an xarray Dataset."""
        return self._dataset().to_xarray()
