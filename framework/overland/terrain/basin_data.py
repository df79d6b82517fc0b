"""What delineation finds."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from overland.model.model import Model
from overland.terrain.conditioning import Conditioning
from overland.terrain.layout import Layout


@attrs.frozen(eq=False, kw_only=True, repr=False)
class BasinData:
    """In SI, with points in the DEM's coordinates. Basin adds the maps and files."""

    model: Model
    area: float
    areas: Mapping[str, float]
    """m² of each surface."""
    outlet: tuple[float, float]
    outlet_moved: float | None
    """m from the point that was given. None if the largest basin was taken."""
    threshold: float
    """The drainage area at which channels begin."""
    longest_path: float
    conditioning: Conditioning
    reclassed_area: float
    """Patches of a class that were too small for a hillslope, and joined one of another class."""
    defaults: tuple[str, ...]
    """What was assumed for want of a setting."""
    warnings: tuple[str, ...]
    height_unit: float
    """Metres in a unit of the DEM's heights."""
    sources: tuple[Path, ...]
    """The DEM, and then the other files that were read."""
    layout: Layout
    tables: Mapping[str, Any]
    """Of the model file."""
