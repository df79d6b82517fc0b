"""A basin, with its model, its map and its files."""

from __future__ import annotations

import os
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import attrs

from overland.files.atomic import require_writable, whole_file, write_text
from overland.files.display import Display
from overland.files.figures import PICTURE_SUFFIXES, GivenAxes, save_figure
from overland.files.summary import Summarised, SummaryTable, printable
from overland.model.terrain import Terrain
from overland.model.writing import tables_text
from overland.terrain.basin_data import BasinData
from overland.terrain.geojson import basin_geojson
from overland.terrain.plots import plot_basin
from overland.terrain.summary import basin_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GUIDE = (
    "A change to a class reaches all its surfaces. Lengths are in m, lists are for equal bands "
    "from the top of a hillslope down, and locations are in the DEM's coordinates."
)


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Basin(BasinData, Summarised):
    """What `delineate` gives. Its `model` is ready to run."""

    SUFFIXES: ClassVar = (".toml", ".geojson", *PICTURE_SUFFIXES)

    def __repr__(self) -> str:
        return f"<Basin: {Display().text(self.area, 'land')} in {len(self.areas):,} surfaces>"

    def plot(self, *, units: str = "si", ax: GivenAxes = None) -> Figure:
        """The hillslopes, channels and outlet over a hillshade, and the classes if it has any."""
        return plot_basin(self.layout, self.model, Display(units), ax)

    def save(self, path: str | os.PathLike[str], *, units: str = "si") -> None:
        """Write the model as .toml, the shapes as .geojson, or the map as .png, .svg or .pdf.

        Beside the model goes NAME.cells.tif, which maps of results need.
        """
        file, inputs = Path(path), [*self.sources, *self.model.input_files()]
        require_writable([file], inputs, self.SUFFIXES)
        match file.suffix.lower():
            case ".toml":
                cells = Terrain.file_beside(file.absolute())
                require_writable([cells], inputs)
                text = tables_text({**self.tables, "terrain": {"file": cells}}, cells.parent)
                with whole_file(cells) as draft:
                    draft.write_bytes(self.layout.encoded())
                    write_text(file, f"{self._comment()}\n{text}")
            case ".geojson":
                write_text(file, basin_geojson(self))
            case _:
                save_figure(self.plot(units=units), file)

    def _comment(self) -> str:
        lines = ["Made by `overland terrain`.", "", *self.summary().splitlines()]
        for paragraph in (*(f"Warning: {text}" for text in self.warnings), _GUIDE):
            lines += ["", *textwrap.wrap(paragraph, 96)]
        return "".join(f"# {printable(line)}".rstrip() + "\n" for line in lines)

    def _summary(self, display: Display, most: int) -> list[SummaryTable]:
        return basin_tables(self, display, most)

    def _warnings(self) -> tuple[str, ...]:
        return self.warnings
