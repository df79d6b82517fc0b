"""A labelled data set that can be written as CF netCDF, read back, or handed to xarray."""

from __future__ import annotations

import datetime
import errno
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from overland.base.errors import InputError
from overland.files.atomic import whole_file


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    values: NDArray[Any]
    attributes: dict[str, Any]


@attrs.define(eq=False)
class Dataset:
    attributes: dict[str, Any]
    variables: dict[str, Variable] = attrs.field(factory=dict)

    def add(
        self, name: str, dimensions: str, values: ArrayLike, long_name: str, **attributes: Any
    ) -> None:
        """Add a variable. `dimensions` are names parted by spaces. NaN is stored as missing."""
        attributes = {"long_name": long_name, **attributes}
        self.variables[name] = Variable(tuple(dimensions.split()), np.asarray(values), attributes)

    def add_time(
        self, name: str, seconds: ArrayLike, long_name: str, start: datetime.datetime | None
    ) -> None:
        """Add a time coordinate. CF needs a date, so a run that has none begins in 1970."""
        start = start or datetime.datetime(1970, 1, 1)
        if start.tzinfo is not None:
            start = start.astimezone(datetime.UTC).replace(tzinfo=None)
        self.add(
            name,
            name,
            seconds,
            long_name,
            standard_name="time",
            units=f"seconds since {start.isoformat(sep=' ')}",
            calendar="proleptic_gregorian",
            units_metadata="leap_seconds: none",
        )

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.variables[name].values

    def write(self, path: Path) -> None:
        with whole_file(path) as draft:
            try:
                self._write(draft)
            except (OSError, RuntimeError) as error:  # HDF5 hides the system's own reason
                raise OSError(errno.EIO, "the netCDF library failed in mid-write") from error

    def _write(self, path: Path) -> None:
        import netCDF4

        with netCDF4.Dataset(path, "w") as file:
            file.setncatts(self.attributes)
            for name, (dimensions, values, attributes) in self.variables.items():
                for dimension, size in zip(dimensions, values.shape, strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, size)
                is_text = values.dtype.kind in "UO"
                has_gaps = values.dtype.kind == "f" and bool(np.isnan(values).any())
                variable = file.createVariable(
                    name,
                    str if is_text else values.dtype,
                    dimensions,
                    compression="zlib" if values.size > 1000 and not is_text else None,
                    fill_value=np.nan if has_gaps else None,
                )
                variable.setncatts(attributes)
                variable[...] = values.astype(object) if is_text else values

    @classmethod
    def read(cls, path: Path, *, content: str, newest: int) -> Dataset:
        """Read a file that `write` made, if it holds `content` in a format up to `newest`."""
        import netCDF4

        try:
            with netCDF4.Dataset(path.absolute()) as file:
                file.set_auto_mask(False)
                dataset = cls(dict(file.__dict__))
                for name, stored in file.variables.items():
                    values = np.asarray(stored[...])
                    dataset.variables[name] = Variable(stored.dimensions, values, stored.__dict__)
        except (OSError, RuntimeError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(
                f"cannot be read as netCDF ({reason}). Check the path.", file=path
            ) from None
        if dataset.attributes.get("overland_content") != content:
            raise InputError(f"does not hold an Overland {content}. Check the path.", file=path)
        if (version := dataset.attributes["overland_format"]) > newest:
            message = (
                f"has format {version}, and this release reads up to {newest}. Upgrade Overland."
            )
            raise InputError(message, file=path)
        return dataset

    def to_xarray(self) -> Any:
        try:
            import xarray
        except ImportError:
            raise ImportError("This needs xarray. Install it: pip install xarray") from None
        variables = {name: tuple(variable) for name, variable in self.variables.items()}
        return xarray.decode_cf(xarray.Dataset(variables, attrs=self.attributes))
