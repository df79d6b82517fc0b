"""What an Importer promises."""

import os
import tempfile
from pathlib import Path

from overland.base.errors import InputError
from overland.core.importer import Conversion, Importer
from overland.model.reading import load
from overland.testing.declaration import require_declared
from overland.testing.verdict import ConformanceError, checking, require

_STEM = "imported"
_NOT_ITS_FORMAT = {
    "an empty file": b"",
    "prose": b"Dear all,\n\nit rained.\n",
    "bytes": b"\0\xff\x81" * 9,
}


def check_importer(importer: Importer, sample: str | os.PathLike[str]) -> None:
    """Check that an importer turns `sample` into a model that loads, and refuses other files."""
    file = Path(sample)
    with checking(importer), tempfile.TemporaryDirectory() as scratch:
        require_declared(importer, Importer)
        require(
            file.suffix.lower() in importer.suffixes and isinstance(importer.suffixes, tuple),
            f"suffixes must be a tuple in lower case that holds '{file.suffix.lower()}'.",
        )
        before = _stamps(file.parent)
        conversion = importer.convert(file, _STEM)
        require(_stamps(file.parent) == before, "convert writes beside its input.")
        require(isinstance(conversion, Conversion), "convert must return a Conversion.")
        require(not isinstance(conversion.notes, str), "notes must be a list of sentences.")
        require(importer.convert(file, _STEM) == conversion, "two conversions of one file differ.")
        for name, text in {**conversion.files, f"{_STEM}.toml": conversion.model}.items():
            require(
                name.startswith(_STEM) and Path(name).name == name,
                f"the data file '{name}' needs a plain name that begins with the stem.",
            )
            Path(scratch, name).write_text(text, encoding="utf-8")
        load(Path(scratch, f"{_STEM}.toml"))
        _require_refusals(importer, Path(scratch, file.name))


def _stamps(folder: Path) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in folder.iterdir() if file.is_file()}


def _require_refusals(importer: Importer, file: Path) -> None:
    for what, content in _NOT_ITS_FORMAT.items():
        file.write_bytes(content)
        try:
            importer.convert(file, _STEM)
        except InputError:
            continue
        except Exception as error:
            fault = f"given {what} it raises {type(error).__name__}, not overland.InputError."
            raise ConformanceError(fault) from error
        raise ConformanceError(f"it accepts {what}. Raise overland.InputError.")
