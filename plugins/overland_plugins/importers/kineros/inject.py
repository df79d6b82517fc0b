"""Reads the hydrographs of INJECT elements, and turns those that enter together into a CSV file."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from overland import Array, Importer, InputError
from overland_plugins.importers.kineros.document import figure
from overland_plugins.importers.kineros.syntax import Token, split_line, to_number
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.watershed import Units

INJECT_KEYS = "FI OFF ARE"
_TREAD = 0.005  # of the peak: the most by which one step of an inflow differs from the next


class Hydrograph(NamedTuple):
    """Discharge is linear between the minutes, and 0 outside them."""

    file: Path
    minutes: Array
    discharge: Array


def read_hydrograph(tags: Tags) -> Hydrograph:
    file, delay = _find_file(tags), tags.number("OFF", "delay in minutes", default=0.0)
    tags.tokens("ARE")  # only for the printout
    rows: list[tuple[float, float]] = []
    for line, text in enumerate(Importer.read_text(file).split("\n"), start=1):
        if not (tokens := [Token(word, line) for word in split_line(text)]):
            continue
        if fault := _fault_of(tokens, rows):
            raise InputError(f"`{text.strip()[:60]}` {fault}", file=file, line=line)
        rows.append((to_number(tokens[0]), to_number(tokens[1])))
        if any(token.is_number and to_number(token) for token in tokens[2:]):
            tags.note("FI", "Injected water enters clear, without its sediment", file.name)
    if len(rows) < 2:
        raise InputError("needs two or more lines of time (min) and discharge.", file=file)
    if delay < 0:
        raise tags.fault("OFF", f"must be 0 or more, not {delay:g}. Give the delay in minutes.")
    minutes, discharge = np.array(rows).T
    return Hydrograph(file, minutes + delay, discharge)


def _fault_of(tokens: Sequence[Token], before: Sequence[tuple[float, float]]) -> str:
    numbers = [to_number(token) for token in tokens[:2] if token.is_number]
    if len(numbers) < 2 or not all(map(math.isfinite, numbers)):
        return "is not a time (min) and a discharge. Give only numbers, with no heading."
    if min(numbers) < 0:
        return "has a negative number. Correct it."
    if before and numbers[0] <= before[-1][0]:
        return f"does not come after {before[-1][0]:g} min. Times must rise."
    if not before and numbers[0] != 0:
        return "does not begin at time 0. Put a line for time 0 first, or delay it with OFF."
    return ""


def _find_file(tags: Tags) -> Path:
    """Beside the parameter file, whatever its case: by its whole path, or else by its name."""
    if not (tokens := tags.tokens("FI", most=1)):
        raise tags.fault("FI", "is missing. Add FILE = ..., the file of times and discharges.")
    parts = tokens[0].text.replace("\\", "/").split("/")
    for path in (parts, parts[-1:]):
        found = Path(tags.block.file.anchor or "/") if not path[0] else tags.block.file.parent
        for part in filter(None, path):
            beside = sorted(found.iterdir()) if found.is_dir() else ()
            found = next((own for own in beside if own.name.upper() == part), found / part)
        if found.is_file():
            return found
    raise tags.fault("FI", f"there is no file {parts[-1]}. Put it beside {tags.block.file.name}.")


def csv_of(hydrographs: Sequence[Hydrograph], units: Units) -> str:
    """Their sum, in steps so short that it keeps its shape. Each step holds its exact volume."""
    edges = [np.zeros(1)]
    for _, minutes, discharge in hydrographs:
        counts = np.ceil(np.abs(np.diff(discharge)) / (_TREAD * discharge.max() or 1))
        places = np.append(0, np.maximum(counts, 1).cumsum())
        edges.append(np.interp(np.arange(places[-1] + 1), places, minutes))
    starts = np.unique(np.concatenate(edges).round(6))
    middles = (starts[1:] + starts[:-1]) / 2
    rates = sum(np.interp(middles, own.minutes, own.discharge, 0, 0) for own in hydrographs)
    rows = zip(starts.tolist(), np.append(rates, 0).tolist(), strict=True)
    lines = [f"{figure(start)},{rate:.8g}\n" for start, rate in rows]
    return f"time (min),discharge ({units.discharge})\n{''.join(lines)}"
