"""The one way in which results are saved: the suffix of the name picks the format."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from overland.base.errors import InputError, suggest
from overland.files.atomic import require_writable, write_text
from overland.files.columns import Columns, Start, data_frame, in_us_units, is_dated, with_dates
from overland.files.csv_file import write_csv
from overland.files.dataset import Dataset
from overland.files.display import Display
from overland.files.figures import PICTURE_SUFFIXES, save_figure
from overland.files.report_page import MOST_REPORTED_ROWS, Section, report_page, warnings_section
from overland.files.summary import Summarised

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Saveable(Summarised):
    """A result to tabulate, plot and save. It overrides the methods for its `SUFFIXES`."""

    __slots__ = ()

    SUFFIXES: ClassVar[tuple[str, ...]] = (".csv", *PICTURE_SUFFIXES)

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        units: str = "si",
        table: str | None = None,
        csv_units: str = "si",
        csv_dates: bool = False,
    ) -> None:
        """Write the format that the suffix names.

        A table is .csv, everything is .nc, a model is .toml, a report is .html, and a plot is
        .png, .svg or .pdf. `units` ("si" or "us") is for plots and reports. A CSV file holds
        `table`, as in `to_pandas`, in `csv_units`, with dates in place of seconds if `csv_dates`.
        """
        file = Path(path)
        require_writable(self._files_at(file), self._input_files(), self.SUFFIXES)
        match file.suffix.lower():
            case ".csv":
                columns = self._table(table, csv_units)
                if csv_dates:
                    columns = with_dates(columns, require_dated(self._start(columns)))
                write_csv(file, columns)
            case ".nc":
                self._dataset().write(file)
            case ".toml":
                self._save_model(file)
            case ".html":
                write_text(file, report_page(self._title(), self._report(Display(units))))
            case _:
                save_figure(self.plot(units=units), file)

    def to_pandas(self, table: str | None = None, *, units: str = "si") -> Any:
        """The columns of the CSV file, or of another `table` by name, as a pandas DataFrame.

        A table over time is indexed by it: by dates if the run has them, and else by time spans.
        """
        columns = self._table(table, units)
        return data_frame(columns, self._start(columns))

    def plot(self, *, units: str = "si") -> Figure:
        raise NotImplementedError

    def _table(self, name: str | None, units: str) -> Columns:
        tables = self._tables()
        if name is not None and name not in tables:
            raise InputError(f"there is no table '{name}'. {suggest(name, tables)}", key="table")
        columns = self._columns() if name is None else tables[name]()
        return columns if Display(units).system == "si" else self._in_us_units(columns)

    def _columns(self) -> Columns:
        """The main table."""
        raise NotImplementedError

    def _tables(self) -> Mapping[str, Callable[[], Columns]]:
        """Every table by name, for a result that has more than one."""
        return {}

    def _in_us_units(self, columns: Columns) -> Columns:
        return in_us_units(columns)

    def _start(self, columns: Columns) -> Start:
        """The date from which the times in some of its columns count."""
        return None

    def _input_files(self) -> Iterable[Path]:
        """Those that must not be overwritten."""
        raise NotImplementedError

    def _files_at(self, path: Path) -> list[Path]:
        return [path]

    def _dataset(self) -> Dataset:
        raise NotImplementedError

    def _save_model(self, path: Path) -> None:
        raise NotImplementedError

    def _title(self) -> str:
        return "Overland report"

    def _report(self, display: Display) -> list[Section]:
        tables = self.summary(units=display.system, most=MOST_REPORTED_ROWS).tables
        return [
            Section("Results", [self.plot(units=display.system), *tables]),
            warnings_section(self._warnings()),
        ]


class SaveableDataset(Saveable):
    """A result that also has a netCDF file."""

    __slots__ = ()

    SUFFIXES: ClassVar[tuple[str, ...]] = (".csv", ".nc", *PICTURE_SUFFIXES)

    def to_xarray(self) -> Any:
        """The contents of the netCDF file, as an xarray Dataset."""
        return self._dataset().to_xarray()


def require_dated(start: Start) -> Start:
    if not is_dated(start):
        raise InputError(
            "is missing, so the table can have no dates. Add it, such as start = 2024-07-01 "
            "14:00:00, or give rain that has dates.",
            key="run.start",
        )
    return start
