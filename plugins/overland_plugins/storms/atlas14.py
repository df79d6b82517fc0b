"""Reads the precipitation frequency estimates that NOAA's server exports as CSV."""

import re
from pathlib import Path

from overland import InputError, Storm

Pairs = tuple[tuple[float, float], ...]

_TITLE = re.compile(r"precipitation frequency estimates \((inches|millimeters)(/hour)?\)", re.I)
_HEADING = re.compile(r"\W*by duration for (ARI|AEP)", re.I)
_DURATION = re.compile(r"([1-9]\d*)-(min|hr|day):?")
_SECONDS = {"min": 60.0, "hr": 3600.0, "day": 86400.0}
_METRES = {"inches": 0.0254, "millimeters": 0.001}


def read_atlas14(file: Path, return_period: float) -> Pairs:
    """Pairs of duration (s) and depth (m), from the estimates and not their confidence bounds."""
    text = Storm.read_text(file)
    lines = text.split("\n")
    title = _TITLE.search(text)
    heading = next((row for row, line in enumerate(lines) if _HEADING.match(line)), None)
    if title is None or heading is None:
        raise InputError(
            "is not a NOAA Atlas 14 table, which begins 'Point precipitation frequency estimates "
            "(inches)' and has a row 'by duration for ARI'. Export it again as CSV, or type the "
            "pairs as `depths`.",
            file=file,
        )
    separator = next((mark for mark in "\t;," if mark in lines[heading]), None)
    # A table of annual maxima heads its columns with chances, such as '1/25.
    periods = [cell.rpartition("/")[2] for cell in _cells(lines[heading], separator)[1:]]
    if f"{return_period:g}" not in periods:
        raise InputError(
            f"{file.name} has no {return_period:g}-year storm. Choose from {', '.join(periods)}.",
            key="return_period",
        )
    column, pairs = 1 + periods.index(f"{return_period:g}"), []
    for number, line in enumerate(lines[heading + 1 :], heading + 2):
        cells = _cells(line, separator)
        if not cells:
            continue
        if not (label := _DURATION.fullmatch(cells[0])):
            if not cells[0][:1].isdigit():
                break
        elif len(cells) == len(periods) + 1 and re.fullmatch(r"\d*[.,]?\d+", cells[column]):
            duration = int(label[1]) * _SECONDS[label[2]]
            depth = float(cells[column].replace(",", ".")) * _METRES[title[1].lower()]
            pairs.append((duration, depth * duration / 3600 if title[2] else depth))
            continue
        message = f"needs a duration such as '5-min:' and {len(periods)} numbers. Correct it."
        raise InputError(message, file=file, line=number)
    if not pairs:
        raise InputError("has no rows of durations. Export it again.", file=file)
    return tuple(pairs)


def _cells(line: str, separator: str | None) -> list[str]:
    cells = [cell.strip().strip("\"' ") for cell in line.split(separator)]
    while cells and not cells[-1]:  # a spreadsheet pads short rows
        cells.pop()
    return cells
