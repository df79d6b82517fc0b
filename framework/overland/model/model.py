"""The Model: all that a model file can say, immutable and in SI."""

from __future__ import annotations

import datetime
import functools
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import attrs
from numpy.typing import ArrayLike

from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.frozen_map import FrozenMap
from overland.base.parameters import parameter
from overland.core.solver import Solver
from overland.core.surface import SERIES_KEYS, Surface
from overland.core.survey import Survey
from overland.files.display import Display
from overland.files.relative_paths import relative_to
from overland.files.summary import Summarised, SummaryTable
from overland.model import paths
from overland.model.calibration import Calibration
from overland.model.classes import read_class, read_surface, resolve
from overland.model.coupling import Coupling
from overland.model.gauges import gauge_weights
from overland.model.network import drainage_order
from overland.model.settings import Run
from overland.model.summary import model_repr, model_tables
from overland.model.sweep import Sweep
from overland.model.terrain import Terrain
from overland.series.observed_sediment import ObservedSediment
from overland.series.record import run_start
from overland.series.series import Evaporation, Gauge, Observed, Rain, Series
from overland.series.steps import Steps

if TYPE_CHECKING:
    from overland.profiles.result import Profile
    from overland.routing.result import Result


class Origin(NamedTuple):
    """The file that a model came from, kept for messages and for its comments."""

    path: Path
    folder: Path
    text: str
    files: tuple[Path, ...] = ()
    """Those that the text names. They remain inputs when `replace` puts others in their place."""


@attrs.frozen(kw_only=True, repr=False)
class Model(Declared, Summarised):
    """A hillslope or small watershed, and the storm that falls on it.

    Each argument is a table of the model file, given as an object or as a dict of its keys.
    """

    settings: Run = parameter(
        default=Run(), alias="run", convert=Run.coerce, doc="The span of the run."
    )
    rain: Rain | None = parameter(
        default=None, convert=Rain.coerce, doc="Rain on every surface that has none of its own."
    )
    gauges: Mapping[str, Gauge] = parameter(
        default=FrozenMap({}),
        named=True,
        convert=Gauge.coerce,
        doc="In place of `rain`: gauges by name, interpolated to each surface's `location`.",
    )
    evaporation: Evaporation | None = parameter(
        default=None,
        convert=Evaporation.coerce,
        doc="Evaporation from every surface that has none of its own.",
    )
    solver: Solver = parameter(
        default="finite-volume",
        convert=lambda given: Solver.coerce(_typed(given, "finite-volume")),
        doc="The routing solver.",
    )
    terrain: Terrain | None = parameter(
        default=None, convert=Terrain.coerce, doc="Where the surfaces lie, for maps."
    )
    classes: Mapping[str, Mapping[str, Any]] = parameter(
        default=FrozenMap({}),
        named=True,
        convert=read_class,
        doc="Keys that several surfaces share, each set as a table [classes.NAME].",
    )
    surfaces: Mapping[str, Surface] = parameter(
        named=True,
        convert=read_surface,
        doc="The planes and channels, each as a table [surfaces.NAME].",
    )
    profile_solver: Solver | None = parameter(
        default=None,
        alias="profile",
        convert=lambda given: Solver.coerce(_typed(given, "momentum")),
        doc="The method and controls of a steady profile.",
    )
    observed: Observed | None = parameter(
        default=None, convert=Observed.coerce, doc="A measured hydrograph at the outlet."
    )
    observed_sediment: ObservedSediment | None = parameter(
        default=None, convert=ObservedSediment.coerce, doc="Samples of sediment at the outlet."
    )
    calibration: Calibration | None = parameter(
        default=None, convert=Calibration.coerce, doc="What to fit, and how."
    )
    sweep: Sweep | None = parameter(
        default=None, convert=Sweep.coerce, doc="The variants to compare."
    )
    bmi: Coupling | None = parameter(
        default=None, convert=Coupling.coerce, doc="Settings of the Basic Model Interface."
    )
    order: tuple[str, ...] = attrs.field(init=False, eq=False, repr=False)
    """The names of the surfaces, each after all that drain into it."""
    origin: Origin | None = attrs.field(init=False, default=None, eq=False, repr=False)
    _is_routable: bool = attrs.field(init=False, default=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        classes, surfaces = resolve(self.classes, self.surfaces)
        object.__setattr__(self, "classes", classes)
        object.__setattr__(self, "surfaces", surfaces)
        object.__setattr__(self, "order", drainage_order(self.surfaces))
        if self.gauges and self.rain is not None:
            raise InputError("cannot be given with [rain]. Keep one.", key="gauges")
        if len(self.gauges) > 1:
            for name, surface in self.surfaces.items():
                if surface.rain is None and surface.location is None:
                    raise InputError(
                        "is missing. With several gauges, a surface needs location = [x, y], "
                        "or rain of its own.",
                        key=f"surfaces.{name}.location",
                    )
        if self.settings.duration is not None and self.profile_solver is None:
            self.require_routable()

    def __repr__(self) -> str:
        return model_repr(self)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return model_tables(self, display, most)

    @property
    def outlet(self) -> str:
        """The name of the surface that the water leaves by."""
        return self.order[-1]

    @property
    def erodes(self) -> bool:
        """Whether any surface has an erosion law, so that a run carries sediment."""
        return any(surface.erosion for surface in self.surfaces.values())

    @property
    def file(self) -> Path | None:
        """The file that the model was loaded from."""
        return self.origin.path if self.origin else None

    @functools.cached_property
    def start(self) -> datetime.datetime | None:
        """When the run begins: as given, or else with the earliest dated record."""
        series = self.series().items()
        supplies = [own.record for path, own in series if not path.startswith("observed")]
        observations = [own.record for path, own in series if path.startswith("observed")]
        return run_start(self.settings.start, supplies, observations)

    def series(self) -> dict[str, Series]:
        """Every time series in the model, by path."""
        found: dict[str, Series | None] = {"rain": self.rain, "observed": self.observed}
        found["observed_sediment"] = self.observed_sediment
        found["evaporation"] = self.evaporation
        of_solver = self.solver.all_keys().items()
        found |= {f"solver.{key}": own for key, own in of_solver if isinstance(own, Series)}
        found.update({f"gauges.{name}": gauge for name, gauge in self.gauges.items()})
        for name, surface in self.surfaces.items():
            if surface.rain or surface.inflow or surface.lateral_inflow or surface.evaporation:
                found |= {f"surfaces.{name}.{key}": getattr(surface, key) for key in SERIES_KEYS}
        return {path: series for path, series in found.items() if series is not None}

    def surveys(self) -> dict[str, Any]:
        """Every surveyed bed or section, and any measured depths, by path."""
        found = {
            f"surfaces.{name}.{key}": value
            for name, surface in self.surfaces.items()
            for key, value in surface.all_keys().items()
            if isinstance(value, Survey)
        }
        measured = getattr(self.profile_solver, "measured", None)
        return found | ({"profile.measured": measured} if measured else {})

    def input_files(self) -> list[Path]:
        """The files that the model was read from, which no output may overwrite."""
        files: list[Path | None] = [file for own in self.series().values() for file in own.files]
        files += [survey.file for survey in self.surveys().values()]
        files.append(self.terrain.file if self.terrain else None)
        if self.origin:
            files += [*self.origin.files, self.origin.folder / self.origin.path.name]
        return [file for file in dict.fromkeys(files) if file is not None]

    def rainfall(self) -> dict[str, Steps]:
        """The rain (m/s) on each surface, against the time since the start."""
        start = self.start
        gauges = [gauge.from_start(start) for gauge in self.gauges.values()]
        locations = [gauge.location for gauge in self.gauges.values()]
        common = self.rain.from_start(start) if self.rain else (gauges or [Steps.constant(0)])[0]

        def rain_on(surface: Surface) -> Steps:
            if surface.rain is not None:
                return surface.rain.from_start(start)
            if surface.location is None or len(gauges) < 2:
                return common
            weights = gauge_weights(surface.location, locations)
            used = weights.nonzero()[0]
            return Steps.blend([gauges[gauge] for gauge in used], weights[used].tolist())

        return {name: rain_on(surface) for name, surface in self.surfaces.items()}

    def require_routable(self) -> None:
        """Refuse a model with a surface that its solver cannot route."""
        if self._is_routable:
            return
        self._require_of_surfaces(self.solver.require_suitable)
        if self.surfaces[self.outlet].stores and "downstream_depth" in self.solver.to_keys():
            raise InputError(
                f"cannot act on the pond '{self.outlet}', whose outlets run freely. Remove it, or "
                "allow for it in the pond's rating.",
                key="solver.downstream_depth",
            )
        object.__setattr__(self, "_is_routable", True)

    def require_fall(self) -> None:
        """Refuse a model in which some surface is flat or adverse."""
        self._require_of_surfaces(lambda surface: surface.require_fall())

    def _require_of_surfaces(self, require: Callable[[Surface], None]) -> None:
        for name, surface in self.surfaces.items():
            try:
                if not surface.stores:
                    require(surface)
            except InputError as error:
                raise error.under(f"surfaces.{name}") from None

    def find(self, path: str) -> list[paths.Setting]:
        """The values that a path matches, each with its full path and its declaration."""
        return paths.find(self, path)

    def replace(self, changes: Mapping[str, Any]) -> Model:
        """A new model with values, or whole components, changed by path.

        In a path such as `surfaces.hill-*.friction.n`, `*` matches any name or part of one.
        """
        try:
            with relative_to(self.origin.folder if self.origin else Path()):
                model: Model = paths.replace(self, changes)
        except InputError as error:
            raise error.in_file(self.file) from error.__cause__
        object.__setattr__(model, "origin", self.origin)
        return model

    def run(
        self,
        *,
        fields: bool = False,
        times: ArrayLike | None = None,
        check: bool | Literal["auto"] = False,
    ) -> Result:
        """Route the storm.

        `fields` also keeps the flow over x and t. `times` (s, rising) replaces the output times.
        `check` repeats the run with finer cells and steps, to give `Result.numerical_error`. With
        "auto" it does so only if that should take under two seconds.
        """
        from overland.routing.run import run

        try:
            return run(self, fields=fields, times=times, check=check)
        except InputError as error:
            raise error.in_file(self.file) from error.__cause__

    def profile(self) -> Profile:
        """The steady water-surface profile."""
        from overland.profiles.compute import profile

        try:
            return profile(self)
        except InputError as error:
            raise error.in_file(self.file) from error.__cause__

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a model file. A model that was loaded keeps its comments and units."""
        from overland.model.writing import save

        save(self, Path(path))


def _typed(given: Any, default: str) -> Any:
    return {"type": default, **given} if isinstance(given, Mapping) else given
