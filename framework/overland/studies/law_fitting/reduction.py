"""Reduces the columns that were measured to the hydraulics of each flow."""

import numpy as np
from numpy.typing import NDArray

from overland.base.errors import InputError, listing
from overland.base.physics import Array, water_viscosity
from overland.studies.law_fitting.columns import Columns
from overland.studies.law_fitting.corrections import Bottom, find_bottom, share_by_conveyance
from overland.studies.law_fitting.measurements import Measurements
from overland.studies.law_fitting.options import Options
from overland.studies.law_fitting.sections import SECTIONS
from overland.studies.law_fitting.selection import rows_where

_SIZES = ("discharge", "unit_discharge", "velocity", "depth", "width", "slope", "viscosity")
# Nothing in a flume or on a plot comes near these, and the arithmetic is safe within them.
_LEAST, _MOST = 1e-15, 1e9
_WORST_MISMATCH = 3.0


class Reduction:
    """The steps from a table to its `flows`. What the user should hear gathers in `notes`."""

    def __init__(self, rows: Columns, options: Options) -> None:
        self.notes: list[str] = []
        self.bottoms: list[Bottom] = []
        self._rows, self._options, self._shape = rows, options, SECTIONS[options.section]
        self._require_columns()
        self._values = {name: self._read(name) for name in (*_SIZES, "level", "water_temperature")}
        self._settle_water()
        self._settle_discharge()
        if options.share_by:
            self._share()
        elif rows.known_as("total_discharge") == "discharge":
            self.notes.append(
                "Took the total discharge to flow through each row's one path. If several rows "
                "share it, give --share-by."
            )
        for name, wanted in options.where.items():
            if self._rows.has(name := rows.known_as(name)) and name not in ("f", "n", "flow"):
                self._keep(rows_where(self._rows, name, wanted))
        self._leave_out_blanks()
        if options.effective_bottom:
            self._lower_to_bottoms()
        self.flows = self._flows()

    def _require_columns(self) -> None:
        has, options = self._rows.has, self._options
        width = (
            has("width") or options.width or (options.section == "wide" and has("unit_discharge"))
        )
        if not has("discharge") and not has("unit_discharge"):
            problem = "has no discharge. Head a column like 'discharge (L/s)'"
        elif not has("slope") and options.slope is None:
            problem = "has no slope. Give --slope, or head a column 'slope (%)'"
        elif options.effective_bottom and not has("level") and not has("depth"):
            problem = "has no water level. Head a column like 'level (mm)'"
        elif has("level") and not (options.effective_bottom or has("depth") or has("velocity")):
            problem = "has water levels but no depths. Ask for --effective-bottom"
        elif not (has("depth") or has("velocity") or options.effective_bottom):
            problem = "has no depth or velocity. Head a column like 'depth (mm)'"
        elif not width and (self._needs_width or not (has("depth") and has("velocity"))):
            problem = "has no width. Give --width '0.5 m', or head a column 'width (cm)'"
        elif options.share_by and not has("depth"):
            problem = "has no depth, which sharing a discharge needs. Head a column 'depth (mm)'"
        else:
            return
        raise InputError(
            f"{problem}. To use one of {listing(self._rows.names, most=12)}, give "
            "--column QUANTITY=NAME."
        )

    @property
    def _needs_width(self) -> bool:
        options = self._options
        return bool(options.share_by) or options.effective_bottom or not self._rows.has("discharge")

    def _read(self, name: str) -> Array:
        """A column in SI. The option of that name stands in where it is blank or missing."""
        rows, default = self._rows, getattr(self._options, name, None)
        values = rows.numbers(name) if rows.has(name) else np.full(len(rows), np.nan)
        if name in _SIZES:
            rows.refuse(values <= 0, f"the {name} must be above 0. Correct it, or remove the row.")
            absurd = (values < _LEAST) | (values > _MOST)
            rows.refuse(absurd, f"no flow has such a {name}. Check it and its units.")
        if name == "slope" and rows.has(name):
            remedy = "Check it." if rows.units_of(name) else "If in percent, head it 'slope (%)'."
            rows.refuse(values >= 1, f"the slope is 100% or more. {remedy}")
        if default is None:
            return values
        if not np.isnan(values).any():
            raise InputError(f"is given, but so is a {name} in every row. Keep one.", key=name)
        return np.where(np.isnan(values), default, values)

    def _settle_water(self) -> None:
        celsius, viscosity = self._values.pop("water_temperature"), self._values["viscosity"]
        self._rows.refuse(
            (celsius < 0) | (celsius > 100),
            "the water is not between 0 and 100 °C. Check its units.",
        )
        by_temperature = np.vectorize(water_viscosity)(np.nan_to_num(celsius, nan=20.0))
        unknown = np.isnan(viscosity) & np.isnan(celsius)
        if unknown.any() and not unknown.all():
            self.notes.append(f"Took the water to be at 20 °C on {self._rows.naming(unknown)}.")
        self._values["viscosity"] = np.where(np.isnan(viscosity), by_temperature, viscosity)

    def _settle_discharge(self) -> None:
        values = self._values
        if self._options.section == "wide" and not self._rows.has("discharge"):
            values["width"] = np.nan_to_num(values["width"], nan=1.0)
        whole = values.pop("unit_discharge") * values["width"]
        values["discharge"] = np.where(np.isnan(values["discharge"]), whole, values["discharge"])

    def _share(self) -> None:
        """Share each run's discharge among its paths, and keep the paths that stand for it."""
        rows, values = self._rows, self._values
        labels = np.array([rows.text(rows.known_as(name)) for name in self._options.share_by]).T
        rows.refuse((labels == "").any(axis=1), "does not say which run it is from. Fill that in.")
        run = np.unique(labels, axis=0, return_inverse=True)[1].ravel()
        unsized = np.isnan(values["width"] * values["depth"])
        rows.refuse(unsized, "a path needs a width and a depth to take its share. Fill them in.")
        total = _greatest_in_run(values["discharge"], run)
        rows.refuse(
            values["discharge"] < total * (1 - 1e-9),
            "the discharge differs from another in this run. Give the run's total on each of its "
            "paths, or on only one.",
        )
        slope = values["slope"]
        values["slope"] = np.where(np.isnan(slope), _greatest_in_run(slope, run), slope)
        conveyance = self._shape.conveyance(values["width"], values["depth"])
        values["discharge"] = share_by_conveyance(total, conveyance, run)

        # Sharing gives every path of a run the same n, so without a velocity they count as one.
        radius = self._shape.hydraulic_radius(values["width"], values["depth"])
        order = np.lexsort((-radius, run))
        largest = np.zeros(len(run), dtype=bool)
        largest[order[np.unique(run[order], return_index=True)[1]]] = True
        untimed = np.isnan(_greatest_in_run(values["velocity"], run))
        self._keep(np.where(untimed, largest, ~np.isnan(values["velocity"])))

    def _leave_out_blanks(self) -> None:
        values = self._values
        if self._options.effective_bottom:
            values["depth"] = values["level" if self._rows.has("level") else "depth"]
            values["velocity"] = np.full(len(self._rows), np.nan)
        sizes = sum(np.isfinite(values[name]) for name in ("width", "depth", "velocity"))
        blank = np.isnan(values["discharge"] * values["slope"]) | (sizes < 2)
        needs = "a discharge, a slope, and two of width, depth and velocity"
        if blank.all():
            raise InputError(f"no row has {needs}. Fill them in.")
        if blank.any():
            self.notes.append(f"Left out {self._rows.naming(blank)}: a row needs {needs}.")
            self._keep(~blank)

    def _lower_to_bottoms(self) -> None:
        values = self._values
        depth = values["depth"].copy()
        for slope in np.unique(values["slope"]).tolist():
            own = values["slope"] == slope
            bottom = find_bottom(slope, (values["discharge"] / values["width"])[own], depth[own])
            depth[own] -= bottom.level
            self.bottoms.append(bottom)
        self._rows.refuse(
            depth <= 0,
            "the water is below the effective bottom, so this flow is not on the straight line "
            "of level against Q^0.6. Leave out the low flows, with --where discharge=LEAST..",
        )
        values["depth"] = depth

    def _flows(self) -> Measurements:
        """Depth is the least certain measurement, so it gives way (Al-Hamdan and others 2011)."""
        values, shape = self._values, self._shape
        discharge, gauged, timed = values["discharge"], values["depth"], values["velocity"]
        area = np.where(np.isnan(timed), shape.area(values["width"], gauged), discharge / timed)
        width = np.where(np.isnan(values["width"]), area / shape.fullness / gauged, values["width"])
        depth = area / shape.fullness / width
        mismatch = np.abs(np.log(gauged / depth)) > np.log(_WORST_MISMATCH)
        if mismatch.any():
            self.notes.append(
                f"Discharge and velocity × area differ over {_WORST_MISMATCH:g} times on "
                f"{self._rows.naming(mismatch)}. The depth is not used, but check the units."
            )
        concentrated = shape.is_concentrated(width, np.where(np.isnan(gauged), depth, gauged))
        return Measurements(
            columns=self._rows,
            discharge=discharge,
            slope=values["slope"],
            width=width,
            depth=depth,
            hydraulic_radius=shape.hydraulic_radius(width, depth),
            velocity=discharge / area,
            viscosity=values["viscosity"],
            concentrated=concentrated & (self._options.section != "wide"),
            bare_f=np.zeros(len(depth)),
        )

    def _keep(self, chosen: NDArray[np.bool_]) -> None:
        self._rows = self._rows.take(chosen)
        self._values = {name: values[chosen] for name, values in self._values.items()}


def _greatest_in_run(values: Array, run: NDArray[np.intp]) -> Array:
    """For each row, the greatest value in its run, or NaN if all are blank."""
    greatest = np.full(run.max() + 1, np.nan)
    np.fmax.at(greatest, run, values)
    return greatest[run]
