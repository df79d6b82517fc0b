"""Saves fitted models, to one file or to a file for each event."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from overland.base.errors import InputError
from overland.core.calibrator import Calibrator
from overland.files.atomic import require_writable
from overland.files.columns import Columns, Start
from overland.files.display import Display
from overland.files.figures import GivenAxes
from overland.files.report_page import Section
from overland.files.saving import Saveable
from overland.model.model import Model
from overland.model.report import inputs_section, methods_section, network_section
from overland.routing.result import Result
from overland.studies.calibration.plots import plot_fits

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAME = "{name}"
_COLUMN_UNITS = {"discharge": "m3_s", "load": "kg_s", "concentration": "kg_m3"}


class FittedEvents(Saveable):
    """Saved as .toml, it gives the fitted model, or one for each event if the path has `{name}`."""

    __slots__ = ()

    SUFFIXES = (".toml", *Saveable.SUFFIXES, ".html")
    _are_separate: ClassVar[bool]

    if TYPE_CHECKING:

        @property
        def results(self) -> dict[str, Result]: ...

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """The observed and the fitted hydrographs. `ax` has axes for each event to draw."""
        return plot_fits(self.results, units, ax, of_sediment=self._quantity() != "discharge")

    def _quantity(self) -> str:
        raise NotImplementedError

    def _hydrograph_columns(self) -> Columns:
        unit = _COLUMN_UNITS[self._quantity()]
        rows = []
        for name, result in self.results.items():
            observed, fitted = result.observed, result.at_observations
            if self._quantity() != "discharge" and result.sediment:
                observed, fitted = result.observed_sediment, result.sediment.at_observations
            rows += [(*row, name) for row in zip(*(observed or ()), fitted, strict=True)]
        headings = ("time_s", f"observed_{unit}", f"fitted_{unit}", "event")
        return {heading: [row[place] for row in rows] for place, heading in enumerate(headings)}

    def _start(self, columns: Columns) -> Start:
        starts = {name: result.model.start for name, result in self.results.items()}
        return [starts[name] for name in columns.get("event", ())]

    def _calibrators(self) -> list[Calibrator]:
        raise NotImplementedError

    def _title(self) -> str:
        return "Calibration"

    def _report(self, display: Display) -> list[Section]:
        models = [result.model for result in self.results.values()]
        which = "Fitted model" if len(models) == 1 else "Fitted model of the first event"
        return [
            *super()._report(display),
            network_section(models[0], {}),
            inputs_section(models[0], display)._replace(title=which),
            methods_section([*models, *self._calibrators()]),
        ]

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
