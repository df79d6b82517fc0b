"""The keys that say where a table stands in a file, and how its cells are written."""

from pathlib import Path
from typing import Any

import attrs

from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.parameters import parameter
from overland.files.relative_paths import read_path

_MARKS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "point": "."}


def read_label(given: Any) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int):
        raise InputError(f"must be a name in quotes, not {given!r}.")
    return str(given).strip()


def label(doc: str) -> Any:
    """Declare a hint that names something."""
    return parameter(default=None, convert=read_label, doc=doc)


def _read_separator(given: Any) -> str:
    mark = _MARKS.get(str(given).lower().removesuffix("s"), str(given))
    if len(mark) != 1 or mark.isalnum() or mark in '"\r\n\0':
        raise InputError(f'{given!r} is not known. Give one sign, such as ";", "tab" or "space".')
    return mark


def _read_decimal(given: Any) -> str:
    if (mark := _MARKS.get(str(given).lower(), str(given))) not in (".", ","):
        raise InputError(f'{given!r} is not known. Give "." or ",".')
    return mark


@attrs.frozen(kw_only=True)
class TableFile(Declared):
    """A file that holds a table. What these keys leave unsaid is detected."""

    file: Path | None = parameter(default=None, convert=read_path, doc="The file to read.")
    sheet: str | None = label("The sheet to read, where a workbook has several tables.")
    separator: str | None = parameter(
        default=None, convert=_read_separator, doc="The sign between cells, or `tab` or `space`."
    )
    decimal: str | None = parameter(
        default=None, convert=_read_decimal, doc="The decimal mark, `.` or `,`."
    )
    header_row: int | None = parameter(
        default=None, ge=0, doc="The line of the headings, from 1, or 0 if there are none."
    )
    first_row: int | None = parameter(default=None, ge=1, doc="The first line of data.")
    last_row: int | None = parameter(default=None, ge=1, doc="The last line of data.")
