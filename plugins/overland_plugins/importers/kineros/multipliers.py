"""Reads KINEROS2's multiplier file."""

import math
from pathlib import Path
from typing import NamedTuple

from overland import Importer, InputError
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.syntax import Token, split_line, to_number
from overland_plugins.importers.kineros.tags import SEDIMENT

_ORDER = "Ks, roughness, CV, G, interception, cohesion and splash"
_GENERAL, _FURTHER = 7, 6


class Multipliers(NamedTuple):
    conductivity: float = 1.0
    roughness: float = 1.0
    cv: float = 1.0
    drive: float = 1.0
    interception: float = 1.0
    woolhiser: float = 1.0
    length: float = 1.0
    saturation: float = 1.0


def read_multipliers(file: Path | None, notes: Notes) -> tuple[Multipliers, Multipliers]:
    """Those of the planes, and those of the channels."""
    if file is None:
        return Multipliers(), Multipliers()
    tokens = _first_tokens(file)
    if not _GENERAL <= len(tokens) <= _GENERAL + _FURTHER:
        raise InputError(
            f"has {len(tokens)} multipliers. Give {_GENERAL}, one on a line, for {_ORDER}, and "
            f"then at most {_FURTHER} more.",
            file=file,
        )
    numbers = [to_number(token) for token in tokens]
    for position, name in ((5, "the cohesion multiplier"), (6, "the splash multiplier")):
        if numbers[position] != 1:
            notes.add(SEDIMENT, file, tokens[position].line, name)
    general = Multipliers(*numbers[:5])
    if len(numbers) == _GENERAL:
        return general, general
    further = [*numbers[_GENERAL:], *[1.0] * _FURTHER][:_FURTHER]
    conductivity, drive, roughness, woolhiser, length, saturation = further
    return general._replace(saturation=saturation), Multipliers(
        conductivity, roughness, general.cv, drive, 1.0, woolhiser, length, saturation
    )


def _first_tokens(file: Path) -> list[Token]:
    firsts = []
    for line, text in enumerate(Importer.read_text(file).split("\n"), start=1):
        tokens = [Token(word, line) for word in split_line(text)]
        if not tokens:
            continue
        is_alone = len(tokens) == 1 or not tokens[1].is_number
        if not (tokens[0].is_number and is_alone and 0 <= to_number(tokens[0]) < math.inf):
            raise InputError(
                f"`{text.strip()[:60]}` is not a multiplier. Begin each line with one number, "
                "0 or more, written with a decimal point.",
                file=file,
                line=line,
            )
        firsts.append(tokens[0])
    return firsts
