"""Reads a model file."""

import os
import re
import tomllib
from pathlib import Path

from overland import limits
from overland.base.errors import InputError
from overland.files.relative_paths import relative_to
from overland.files.text import read_text
from overland.model.model import Model, Origin

FORMAT_KEY = "format"
FORMAT_VERSION = 1

# Text from a web page or a word processor has spaces that TOML forbids outside its strings.
_PASTED = re.compile(r"""("(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')|[\u00a0\u2000-\u200b\u202f\u3000]""")


def load(path: str | os.PathLike[str]) -> Model:
    """Read a TOML model file. The paths in it are relative to the file."""
    file = Path(path)
    text = read_text(file, limits.MODEL_FILE_BYTES)
    if not text.strip():
        raise InputError("is empty. `overland example` gives models to start from.", file=file)
    if not text.isascii():
        text = _PASTED.sub(lambda found: found[1] or ("" if found[0] == "\u200b" else " "), text)
    return parse(Origin(file, file.absolute().parent, text))


def parse(origin: Origin) -> Model:
    try:
        tables = tomllib.loads(origin.text)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(origin, str(error)) from None
    try:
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
    object.__setattr__(model, "origin", origin)
    return model


def _syntax_error(origin: Origin, complaint: str) -> InputError:
    place = re.search(r" \(at line (\d+), column \d+\)", complaint)
    if place is None:
        message = f"is not valid TOML ({complaint}). Look for an unclosed quote or bracket."
        return InputError(message, file=origin.path)
    line = origin.text.split("\n")[int(place[1]) - 1].strip()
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
        file=origin.path,
        line=int(place[1]),
    )
