"""The [terrain] table."""

from pathlib import Path

import attrs

from overland.base.declared import Declared
from overland.base.parameters import parameter
from overland.files.relative_paths import read_path


@attrs.frozen(kw_only=True)
class Terrain(Declared):
    """Where the surfaces lie on the ground. Only maps need it."""

    file: Path | None = parameter(
        default=None, convert=read_path, doc="The GeoTIFF that `overland terrain` wrote."
    )
    content: bytes | None = attrs.field(init=False, default=None, eq=False, repr=False)
    """The same GeoTIFF, for a model that has not been saved yet."""

    @classmethod
    def holding(cls, content: bytes) -> "Terrain":
        terrain = cls()
        object.__setattr__(terrain, "content", content)
        return terrain

    @staticmethod
    def file_beside(model_file: Path) -> Path:
        return model_file.with_suffix(".cells.tif")
