"""Runs an importer, checks that what it made can be loaded, and writes it."""

import contextlib
import os
import tempfile
import textwrap
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from overland.base.errors import DataWarning, InputError, listing
from overland.base.registry import components
from overland.core.importer import Conversion, Importer
from overland.files.atomic import require_writable, whole_file
from overland.model.model import Model
from overland.model.reading import FORMAT_KEY, FORMAT_VERSION, load


class Imported(NamedTuple):
    """What `import_model` wrote."""

    model: Model
    files: tuple[Path, ...]
    """The model file, and then its data files."""
    notes: tuple[str, ...]
    """What was left out or simplified."""


def import_model(
    file: str | os.PathLike[str], output: str | os.PathLike[str], /, **options: Any
) -> Imported:
    """Convert another program's input to the model file `output`, with its data files beside it.

    The suffix of `file` picks the importer, unless `type` names one. The other options are that
    importer's parameters. Each thing that is left out or simplified gives a DataWarning.
    """
    source, target = Path(file), Path(output)
    if "type" not in options:
        options["type"] = _importer_for(source)
    importer = Importer.coerce(options)
    require_writable([target], [source], [".toml"])
    conversion = importer.convert(source, target.stem)

    texts = {target.name: _model_text(conversion, source)}
    for name, text in conversion.files.items():
        if Path(name).name != name or name in texts:
            raise InputError(
                f"the importer '{importer.name}' calls a data file {name!r}. "
                "It must give each a plain name of its own."
            )
        texts[name] = text
    paths = tuple(target.with_name(name) for name in texts)
    require_writable(paths, [source, *conversion.sources])
    _require_loadable(texts, target.name, source)
    with contextlib.ExitStack() as drafts:
        for path in paths:
            drafts.enter_context(whole_file(path)).write_text(texts[path.name], encoding="utf-8")

    for note in conversion.notes:
        warnings.warn(note, DataWarning, stacklevel=2)
    return Imported(load(target), paths, tuple(conversion.notes))


def _importer_for(file: Path) -> str:
    importers = components(Importer)  # type: ignore[type-abstract]
    for name, importer in importers.items():
        if file.suffix.lower() in importer.suffixes:
            return name
    known = listing(f"{name} ({' '.join(kind.suffixes)})" for name, kind in importers.items())
    raise InputError(
        f"no importer knows this suffix. Name one with --type: {known or 'none is installed'}.",
        file=file,
    )


def _model_text(conversion: Conversion, source: Path) -> str:
    """The importer's text, under a heading that keeps its notes with the model."""
    lines = _comment(f"Imported from {source.name}.", "# ", "# ")
    if conversion.notes:
        lines += ["#", "# Left out or simplified:"]
    for note in conversion.notes:
        lines += _comment(note, "# - ", "#   ")
    return "\n".join([*lines, "", f"{FORMAT_KEY} = {FORMAT_VERSION}", "", conversion.model])


def _comment(text: str, first: str, later: str) -> list[str]:
    printable = "".join(character if character.isprintable() else " " for character in text)
    return textwrap.wrap(printable, 100, initial_indent=first, subsequent_indent=later)


def _require_loadable(texts: Mapping[str, str], model_name: str, source: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the files that are kept will give them
        for name, text in texts.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        try:
            load(Path(folder, model_name))
        except InputError as error:
            reason = str(error).replace(f"{folder}{os.sep}", "")
            raise InputError(f"makes a model that is refused. {reason}", file=source) from None
