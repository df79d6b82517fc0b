"""Checks an ESRI ASCII grid before GDAL sees it, since GDAL takes any stray word for 0."""

import re
from pathlib import Path

import numpy as np

from overland import limits
from overland.base.errors import InputError
from overland.files.text import read_text
from overland.terrain.georeference import require_few_cells

_KEYS = "ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|dx|dy|nodata_value"
_HEADER_LINE = re.compile(rf"(?i)\s*({_KEYS})[ \t]+(\S+)[ \t]*\n")
_NEEDED = ("ncols", "nrows", "xllcorner|xllcenter", "yllcorner|yllcenter", "cellsize|dx")
_MISSING = "-9999"


def clean_ascii_grid(file: Path, head: bytes) -> str:
    """The grid as plain ASCII with decimal points. `head` is the start of the file."""
    opening = head.replace(b"\0", b"").decode("latin-1")
    if re.match(r"\W{0,4}<", opening):
        raise InputError(
            "is XML, such as a VRT, which points to other files or to the web. Convert it to a "
            "GeoTIFF, as with gdal_translate.",
            file=file,
        )
    sizes = [re.search(rf"(?i){key}\s+(\d{{1,15}})", opening) for key in ("nrows", "ncols")]
    if not (sizes[0] and sizes[1]):
        raise InputError(
            "is neither a GeoTIFF nor an ESRI ASCII grid, which begins with ncols and nrows. "
            "Unpack it, or export it as one of these.",
            file=file,
        )
    rows, columns = int(sizes[0][1]), int(sizes[1][1])
    require_few_cells(rows, columns, file)

    text = read_text(file, limits.TABLE_FILE_BYTES).replace("\u2212", "-").replace("\xa0", " ")
    header, end = {}, 0
    while line := _HEADER_LINE.match(text, end):
        header[line[1].lower()], end = line[2].replace(",", "."), line.end()
    first_line = text.count("\n", 0, end) + 1
    for keys in _NEEDED:
        if not header.keys() & keys.split("|"):
            message = f"the header ends without {keys.partition('|')[0]}. Correct this line."
            raise InputError(message, file=file, line=first_line)
    for key, value in header.items():
        if not _is_number(value) or (key in ("cellsize", "dx", "dy") and not float(value) > 0):
            raise InputError(f"'{value}' cannot be the {key}. Correct the header.", file=file)

    lines, count = [], 0
    for number, row in enumerate(text[end:].split("\n"), first_line):
        words = (
            row.replace(",", ".").lower().replace("-nan", "nan").replace("nan", _MISSING).split()
        )
        try:
            np.array(words, dtype=float)
        except ValueError:
            word = next(word for word in row.split() if not _is_number(word.replace(",", ".")))
            raise InputError(
                f"'{word[:30]}' is not a number. Part the values by spaces, and write "
                f"{_MISSING} for a missing one.",
                file=file,
                line=number,
            ) from None
        count += len(words)
        lines.append(" ".join(words))
    if count != rows * columns:
        raise InputError(
            f"holds {count:,} values, but its header promises {rows:,} rows of {columns:,}. "
            "Export or download it again.",
            file=file,
        )
    return "\n".join(
        [*(f"{key} {value}" for key, value in header.items()), *filter(None, lines), ""]
    )


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True
