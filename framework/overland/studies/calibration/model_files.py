"""Saves fitted models, to one file or to a file for each event."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from overland.base.errors import InputError
from overland.files.atomic import require_writable
from overland.files.saving import Saveable
from overland.model.model import Model
from overland.routing.result import Result
from overland.studies.calibration.plots import plot_fits

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAME = "{name}"


class FittedEvents(Saveable):
    """Saved as .toml, it gives the fitted model, or one for each event if the path has `{name}`."""

    __slots__ = ()

    SUFFIXES = (".toml", *Saveable.SUFFIXES)
    _are_separate: ClassVar[bool]

    if TYPE_CHECKING:

        @property
        def results(self) -> dict[str, Result]: ...

    def plot(self, *, units: str = "si") -> Figure:
        """The observed and the fitted hydrographs."""
        return plot_fits(self.results, units)

    def _input_files(self) -> list[Path]:
        return [file for result in self.results.values() for file in result.model.input_files()]

    def _files_at(self, path: Path) -> list[Path]:
        return written_files(path, self.results, separate=self._are_separate)

    def _save_model(self, path: Path) -> None:
        for name, file in model_files(path, self.results, separate=self._are_separate).items():
            self.results[name].model.save(file)


def model_files(path: Path, names: Iterable[str], *, separate: bool) -> dict[str, Path]:
    """Where each event's fitted model goes. A plain name takes the first of a joint fit."""
    first, *others = names
    if _NAME in str(path):
        return {name: Path(str(path).replace(_NAME, name)) for name in (first, *others)}
    if separate and others:
        raise InputError(
            f"each fit needs a file of its own. Write {_NAME} where its name should go, "
            f"as in {path.stem}-{_NAME}.toml.",
            file=path,
        )
    return {first: path}


def written_files(path: Path, names: Iterable[str], *, separate: bool) -> list[Path]:
    if path.suffix.lower() == ".toml":
        return list(model_files(path, names, separate=separate).values())
    if _NAME in str(path):
        raise InputError(f"holds all the events. Leave out {_NAME}, which is for .toml.", file=path)
    return [path]


def require_savable(
    path: Path, models: Mapping[str, Model], *, separate: bool, others: Iterable[Model] = ()
) -> None:
    inputs = [file for model in (*models.values(), *others) for file in model.input_files()]
    require_writable(written_files(path, models, separate=separate), inputs, FittedEvents.SUFFIXES)
