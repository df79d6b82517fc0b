"""Reads a model file."""

import os
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from overland import limits
from overland.base.errors import InputError
from overland.files.relative_paths import relative_to
from overland.files.text import read_text
from overland.model.model import Model, Origin

FORMAT_KEY = "format"
FORMAT_VERSION = 1

# Text from a web page or a word processor has spaces that TOML forbids outside its strings.
_PASTED = re.compile(r"""("(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')|[\u00a0\u2000-\u200b\u202f\u3000]""")

_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?)"""
_NEXT_PART = rf"[ \t]*+\.[ \t]*+{_KEY_PART}"
# A comment, a string of several lines, or a dotted key, whose group is a part beyond the limit.
_TOKEN = re.compile(
    r'''#.*+|"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"*+|'''
    r"""'''(?:[^']|'(?!''))*+'*+|"""
    rf"{_KEY_PART}(?:{_NEXT_PART}){{0,{limits.PARTS_OF_A_KEY - 1}}}+({_NEXT_PART})?"
)
_TOO_DEEP = (
    "has tables or lists nested too deeply to read. Flatten them. "
    f"Friction laws may be nested at most {limits.NESTED_LAWS} deep."
)


def load(path: str | os.PathLike[str]) -> Model:
    """Read a TOML model file. The paths in it are relative to the file."""
    return parse(read_origin(Path(path)))


def read_origin(file: Path) -> Origin:
    text = read_text(file, limits.MODEL_FILE_BYTES)
    if not text.strip():
        raise InputError("is empty. `overland example` gives models to start from.", file=file)
    if not text.isascii():
        text = _PASTED.sub(lambda found: found[1] or ("" if found[0] == "\u200b" else " "), text)
    return Origin(file, file.absolute().parent, text)


def parse(origin: Origin) -> Model:
    try:
        tables = parse_toml(origin.text)
        version = tables.pop(FORMAT_KEY, FORMAT_VERSION)
        if version != FORMAT_VERSION:
            raise InputError(
                f"this release reads format {FORMAT_VERSION}, not {version!r}. Upgrade Overland.",
                key=FORMAT_KEY,
            )
        with relative_to(origin.folder):
            model = Model.from_keys(tables)
    except InputError as error:
        raise error.in_file(origin.path) from error.__cause__
    except RecursionError:
        raise InputError(_TOO_DEEP, file=origin.path) from None
    named = (origin.folder / text for text in sorted(set(_texts_in(tables))) if "." in text)
    files = tuple(filter(os.path.isfile, named))
    object.__setattr__(model, "origin", origin._replace(files=files))
    return model


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of some TOML. A mistake in it is an InputError with its line and a remedy."""
    for token in _TOKEN.finditer(text):
        if token[1]:  # tomllib's memory grows with the square of a key's parts
            raise InputError(
                f"the key {token[0][:40]}... has over {limits.PARTS_OF_A_KEY} dotted parts, "
                "which is the limit. Shorten it.",
                line=text.count("\n", 0, token.start()) + 1,
            )
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise _syntax_error(text, str(error)) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def _texts_in(tables: dict[str, Any]) -> Iterator[str]:
    waiting: list[Any] = [tables]
    while waiting:
        if isinstance(value := waiting.pop(), str):
            yield value
        elif isinstance(value, dict | list):
            waiting += value.values() if isinstance(value, dict) else value


def _syntax_error(text: str, complaint: str) -> InputError:
    place = re.search(r" \(at line (\d+), column \d+\)", complaint)
    if place is None:
        message = f"is not valid TOML ({complaint}). Look for an unclosed quote or bracket."
        return InputError(message)
    line = text.split("\n")[int(place[1]) - 1].strip()
    if line.startswith("```"):
        remedy = "Delete the lines of backticks, which only fence the text in a web page."
    elif re.search("[“”‘’„]", line):
        remedy = 'Replace the curly quotes by straight ones (").'
    elif "\\" in line:
        remedy = "Write a path with forward slashes, or in single quotes."
    elif re.search(r"=\s*\d+,\d", line):
        remedy = "Write a bare number with a decimal point, not a comma."
    elif re.search(r"=\s*-?\.\d", line):
        remedy = "Write a 0 before the decimal point."
    elif re.search(r"=\s*\d+[-/.]\d+[-/.]\d", line):
        remedy = "Write a date like 1980-08-04 12:35:00, with the seconds, or put it in quotes."
    elif re.fullmatch(r"[^=]*=\s*(?:#.*)?", line):
        remedy = "Give the key a value, or delete the line."
    elif re.search("overwrite|twice|Duplicate", complaint):
        remedy = "This key or table is given twice. Keep one."
    else:
        remedy = 'Text and values with units go in quotes, such as length = "100 m".'
    return InputError(
        f"`{line[:100]}` is not valid TOML ({complaint[: place.start()]}). {remedy}",
        line=int(place[1]),
    )
