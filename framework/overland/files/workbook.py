"""Reads the sheets of an .xlsx workbook as tables."""

import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from overland import limits
from overland.base.errors import InputError, listing, suggest
from overland.files.cells import UNCALCULATED, is_value
from overland.files.cut_table import table_in_rows
from overland.files.headings import spelling
from overland.files.rows import SAMPLE_ROWS, Row, is_comment
from overland.files.table import Table
from overland.files.table_hints import TableFile
from overland.files.text import require_within

_FORMULA_RESULT = re.compile(rb"(?:</f>|<f\b[^<>]*/>)(?:<v>([^<]*))?")


def table_in_workbook(data: bytes, file: Path, hints: TableFile) -> Table:
    """The table of the sheet that is named, or of the only one that holds a table."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(part.file_size for part in archive.infolist())
        require_within(unpacked, limits.TABLE_FILE_BYTES, "bytes when unpacked", file)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # on styles that it drops
            results = _was_calculated(archive)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
            table = table_in_rows(_rows(_choose(book.worksheets, hints.sheet, file)), file, hints)
            return attrs.evolve(table, serial_epoch=f"{book.epoch:%Y-%m-%d}")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive fails in whichever library meets the damage
        raise InputError(
            f"cannot be read as an .xlsx workbook ({error}). Save it again, as .xlsx or CSV.",
            file=file,
        ) from None


def _was_calculated(archive: zipfile.ZipFile) -> bool:
    """A library that writes formulas gives them no result, or 0, and asks for a calculation."""
    sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    results = {result for sheet in sheets for result in _FORMULA_RESULT.findall(sheet)}
    if results == {b"0"}:
        return b'fullCalcOnLoad="1"' not in archive.read("xl/workbook.xml")
    return results != {b""}


def _choose(sheets: list[Any], name: str | None, file: Path) -> Any:
    if name is not None:
        for sheet in sheets:
            if spelling(sheet.title) == spelling(name):
                return sheet
        remedy = suggest(name, [sheet.title for sheet in sheets])
        raise InputError(f"there is no sheet '{name}'. {remedy}", key="sheet", file=file)
    if len(sheets) == 1:
        return sheets[0]
    filled = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _has_table(sheet)]
    if len(filled) > 1:
        titles = listing(f"'{sheet.title}'" for sheet in filled)
        raise InputError(
            f'the sheets {titles} all hold tables. Name one, as sheet = "{filled[0].title}", '
            "or save it alone.",
            key="sheet",
            file=file,
        )
    return (filled or sheets)[0]


def _has_table(sheet: Any) -> bool:
    top = itertools.islice(_rows(sheet), SAMPLE_ROWS)
    return sum(sum(map(is_value, row.cells)) > 1 for row in top) > 1


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs write them wrong
    for line, cells in enumerate(sheet.iter_rows(), 1):
        texts = [_text(cell) for cell in cells]
        if "".join(texts).strip() and (texts[0] == "#" or not is_comment(texts[0])):
            yield Row(line, texts)


def _text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "f":
        return UNCALCULATED
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 2), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:05.2f}"
    if isinstance(value, datetime.datetime):  # a spreadsheet's days are not exact in seconds
        value += datetime.timedelta(milliseconds=5)
        return f"{value:%Y-%m-%d %H:%M:%S}.{value.microsecond // 10_000:02}"
    if (
        isinstance(value, int | float)
        and "%" in cell.number_format.replace("\\%", "").split('"')[0]
    ):
        return f"{value * 100:.15g}%"
    if isinstance(value, float):
        return f"{value:.16e}" if f"{value!r}"[-4:-3] == "." else repr(value)  # never thousands
    return "" if value is None else str(value)
