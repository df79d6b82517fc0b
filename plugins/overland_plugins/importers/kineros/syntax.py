"""Cuts a KINEROS2 parameter or rain file into blocks of tags and values."""

import re
from pathlib import Path
from typing import NamedTuple

import attrs

from overland import Importer, InputError
from overland_plugins.importers.kineros.notes import Notes

_COLUMNS = 200
# KINEROS2 parts tokens at a plus sign, but we keep the one in an exponent.
_TOKEN = re.compile(r"(?:(?<=[\d.][ED])\+(?=\d)|[\w\-./:\\])+|=")
_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?", re.ASCII)
_WORD_VALUES = {"Y", "YES", "N", "NO", "METRIC", "ENGLISH"}
_DASHES = str.maketrans("−–", "--")


class Token(NamedTuple):
    text: str
    line: int

    @property
    def is_number(self) -> bool:
        return _NUMBER.fullmatch(self.text) is not None


@attrs.define
class Entry:
    """A tag with its list or column. A row that is too short leaves an empty token."""

    tag: str
    line: int
    values: list[Token] = attrs.field(factory=list)


@attrs.define
class Block:
    """What stands between BEGIN and END."""

    file: Path
    line: int
    heading: list[str]
    """The words after BEGIN."""
    remark: str
    """The comment on that line."""
    entries: list[Entry] = attrs.field(factory=list)

    @property
    def title(self) -> str:
        return self.heading[0] if self.heading else "BEGIN"


def split_line(text: str) -> list[str]:
    """The tokens of a line, in capitals, with `=` as one."""
    return _TOKEN.findall(text.partition("!")[0].upper().translate(_DASHES))


def to_number(token: Token) -> float:
    return float(token.text.replace("D", "E"))


def read_blocks(file: Path, notes: Notes) -> list[Block]:
    blocks: list[Block] = []
    block, columns = None, dict[int, Entry]()
    for line, text in enumerate(Importer.read_text(file).split("\n"), start=1):
        words = split_line(text[:_COLUMNS])
        if words != split_line(text):
            message = f"Text past column {_COLUMNS} is ignored, as in KINEROS2"
            notes.add(message, file, line, remedy="Break the line.")
        if not words:
            continue
        if words[0] == "BEGIN":
            if block is not None:
                raise _unclosed(block)
            block, columns = Block(file, line, words[1:], text.partition("!")[2].strip()), {}
        elif block is None:
            if "=" in words or words[0] == "END":
                message = "Text outside BEGIN and END is ignored, as in KINEROS2"
                notes.add(message, file, line, remedy="Move it into a block.")
        elif words[0] == "END":
            blocks.append(block)
            block = None
        else:
            tokens = [Token(word, line) for word in words]
            if columns and _is_row(words):
                strays = _read_row(tokens, columns)
            else:
                columns, strays = _read_tags(tokens, block)
            for stray in strays:
                message = "Values with no tag are ignored, as in KINEROS2"
                notes.add(message, file, line, stray.text, "Keep a list on the line of its tag.")
    if block is not None:
        raise _unclosed(block)
    if not blocks:
        raise InputError(
            "has no block from BEGIN to END. Is it KINEROS2 input? A file of many storms is for "
            "`overland events`, after an import without --rain.",
            file=file,
        )
    return blocks


def _unclosed(block: Block) -> InputError:
    message = f"BEGIN {' '.join(block.heading)} has no END. Add one."
    return InputError(message, file=block.file, line=block.line)


def _is_row(words: list[str]) -> bool:
    return "=" not in words and (not words[0][0].isalpha() or words[0] in _WORD_VALUES)


def _read_row(tokens: list[Token], columns: dict[int, Entry]) -> list[Token]:
    for position, entry in columns.items():
        entry.values.append(
            tokens[position] if position < len(tokens) else Token("", tokens[0].line)
        )
    return [token for position, token in enumerate(tokens) if position not in columns]


def _read_tags(tokens: list[Token], block: Block) -> tuple[dict[int, Entry], list[Token]]:
    """Add a line's tags to the block. Return those that head columns, and any stray values."""
    columns: dict[int, Entry] = {}
    strays: list[Token] = []
    listing, position = None, -1
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.text == "=":
            continue
        position += 1
        is_word = token.text[0].isalpha()
        if following is not None and following.text == "=":
            listing = Entry(token.text, token.line)
            block.entries.append(listing)
        elif listing and (not is_word or not listing.values or not listing.values[0].is_number):
            listing.values.append(token)
        elif is_word:
            listing, columns[position] = None, Entry(token.text, token.line)
            block.entries.append(columns[position])
        else:
            strays.append(token)
    return columns, strays
