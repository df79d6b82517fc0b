"""Writes columns as CSV."""

import csv
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from overland.files.atomic import whole_file


def write_csv(path: Path, columns: Mapping[str, Iterable[Any]]) -> None:
    with whole_file(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, columns))
        writer.writerows(map(_cell, row) for row in zip(*columns.values(), strict=True))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"  # or a spreadsheet would run it as a formula
    return "" if value is None else str(value)
