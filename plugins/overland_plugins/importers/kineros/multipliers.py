"""Reads KINEROS2's multiplier file."""

import itertools
import math
from pathlib import Path
from typing import NamedTuple

from overland import Importer, InputError
from overland_plugins.importers.kineros.syntax import Token, split_line, to_number

_ORDER = "Ks, roughness, CV, G, interception, cohesion and splash"
_GENERAL = 7
_FURTHER = ("conductivity", "drive", "roughness", "woolhiser", "length", "saturation")


class Multipliers(NamedTuple):
    conductivity: float = 1.0
    roughness: float = 1.0
    cv: float = 1.0
    drive: float = 1.0
    interception: float = 1.0
    cohesion: float = 1.0
    splash: float = 1.0
    woolhiser: float = 1.0
    length: float = 1.0
    saturation: float = 1.0


def read_multipliers(file: Path | None) -> dict[str, Multipliers]:
    """The `general` ones, and those of the `channels`."""
    if file is None:
        return {"general": Multipliers(), "channels": Multipliers()}
    tokens = _first_tokens(file)
    if not _GENERAL <= len(tokens) <= _GENERAL + len(_FURTHER):
        raise InputError(
            f"has {len(tokens)} multipliers. Give {_GENERAL}, one on a line, for {_ORDER}, and "
            f"then at most {len(_FURTHER)} more.",
            file=file,
        )
    numbers = [to_number(token) for token in tokens]
    general = channels = Multipliers(*numbers[:_GENERAL])
    if len(numbers) > _GENERAL:
        further = dict(
            zip(_FURTHER, itertools.chain(numbers[_GENERAL:], itertools.repeat(1.0)), strict=False)
        )
        general, channels = (
            general._replace(saturation=further["saturation"]),
            general._replace(**further),
        )
    return {"general": general, "channels": channels}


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
