"""The one way in for tables."""

import os
from pathlib import Path

from overland import limits
from overland.base.errors import InputError
from overland.files.netcdf_tables import tables_in_netcdf
from overland.files.table import Table, table_in_text
from overland.files.text import decode, read_bytes
from overland.files.workbook import tables_in_workbook

_WORKBOOK, _NETCDF = b"PK\x03\x04", (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def read_table(path: str | os.PathLike[str], *, sheet: str | None = None) -> Table:
    """Read delimited text, an .xlsx workbook or netCDF. Headings give units, as `depth (mm)`."""
    file = Path(path)
    content = read_content(file, sheet)
    return table_in_text(content, file) if isinstance(content, str) else content[0]


def read_content(file: Path, sheet: str | None) -> str | list[Table]:
    """The text of a file, or else the tables of a workbook or of netCDF."""
    data = read_bytes(file, limits.TABLE_FILE_BYTES)
    if data.startswith(_WORKBOOK):
        return tables_in_workbook(data, file, sheet)
    if sheet is not None:
        raise InputError("only applies to a workbook. Remove it.", key="sheet", file=file)
    if data.startswith(_NETCDF):
        return tables_in_netcdf(file)
    return decode(data, file)
