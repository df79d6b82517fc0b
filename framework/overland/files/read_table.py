"""The one way in for tables."""

import os
from pathlib import Path
from typing import Any

from overland import limits
from overland.base.errors import InputError
from overland.files.cut_table import table_in_text
from overland.files.netcdf_tables import ChooseStation, tables_in_netcdf
from overland.files.table import Table
from overland.files.table_hints import TableFile
from overland.files.text import decode, read_bytes
from overland.files.workbook import table_in_workbook

_WORKBOOK, _NETCDF = b"PK\x03\x04", (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def read_table(path: str | os.PathLike[str], *, sheet: str | None = None, **layout: Any) -> Table:
    """Read delimited text, an .xlsx workbook or netCDF. Headings give units, as `depth (mm)`.

    `layout` may state `separator`, `decimal`, `header_row`, `first_row` and `last_row`.
    """
    return table_in_file(Path(path), TableFile.from_keys({"sheet": sheet, **layout}))


def table_in_file(file: Path, hints: TableFile) -> Table:
    content = read_content(file, hints)
    return table_in_text(content, file, hints) if isinstance(content, str) else content[0]


def read_content(
    file: Path, hints: TableFile, choose: ChooseStation | None = None
) -> str | list[Table]:
    """The text of a file, or else the tables of a workbook or of netCDF."""
    data = read_bytes(file, limits.TABLE_FILE_BYTES)
    if data.startswith(_WORKBOOK):
        return [table_in_workbook(data, file, hints)]
    if hints.sheet is not None:
        raise InputError("only applies to a workbook. Remove it.", key="sheet", file=file)
    if data.startswith(_NETCDF):
        return tables_in_netcdf(file, choose)
    return decode(data, file)
