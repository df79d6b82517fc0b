"""The Importer interface."""

import abc
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import ClassVar

import attrs

from overland import limits
from overland.base.component import Component
from overland.files.text import read_text


@attrs.frozen(kw_only=True)
class Conversion:
    """Another program's model, as the text of Overland's files."""

    model: str
    """The model file: TOML, with whatever comments help its reader."""
    files: Mapping[str, str] = attrs.field(factory=dict)
    """The text of each data file that the model names, by its plain name beside the model."""
    notes: Sequence[str] = ()
    """A sentence for each thing that was left out or simplified."""
    sources: Sequence[Path] = ()
    """Any further files that were read, so that no output takes their place."""


class Importer(Component, abc.ABC):
    """Converts another program's input. Its parameters are the options of `overland import`."""

    __slots__ = ()

    interface: ClassVar[str] = "importer"

    suffixes: ClassVar[tuple[str, ...]] = ()
    """The endings, in lower case and with the dot, of the files that it is picked for."""

    @abc.abstractmethod
    def convert(self, file: Path, stem: str) -> Conversion:
        """Convert `file`, writing nothing. Raise InputError for what cannot be modelled.

        `stem` is the name of the model file without its suffix. Begin the names of data files
        with it, so that two models can share a folder.
        """

    @staticmethod
    def read_text(file: Path) -> str:
        """The text of a file, decoded and with plain newlines, or else an InputError."""
        return read_text(file, limits.MODEL_FILE_BYTES)
