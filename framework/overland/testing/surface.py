"""What a Surface promises."""

import math

import numpy as np

from overland.base.physics import Array
from overland.core.surface import Surface
from overland.testing import storms
from overland.testing.declaration import require_declared
from overland.testing.verdict import checking, require, require_close

_NUDGE = 1e-6


def check_surface(surface: Surface) -> None:
    """Check that a surface's geometry agrees with itself, and that it routes a storm."""
    with checking(surface):
        require_declared(surface, Surface)
        require(0 < surface.length < math.inf, "length must be finite and above 0.")
        require(0 < surface.paths < math.inf, "paths must be finite and above 0.")
        x = (np.arange(400) + 0.5) / 400 * surface.length
        width = np.broadcast_to(surface.width_at(x), x.shape)
        require(np.isfinite(width) & (width >= 0), "width_at must be finite and not negative.")
        for discharge in (1e-5, 1e-3):
            places, depth = np.meshgrid(x[::57], np.geomspace(1e-5, 1, 21))
            _require_section(surface, places, depth, np.full(depth.shape, discharge))

        inflow = {"steps": [(0, 0), (storms.RAIN_BEGINS, 1e-4)]}
        alone = surface.all_keys() | {"to": None, "along": None, "rain": None, "inflow": inflow}
        result = storms.route(storms.storm({"surface": surface.from_keys(alone)}))
        rain = storms.RAIN * (storms.RAIN_ENDS - storms.RAIN_BEGINS) * width.mean() * surface.length
        require_close(result.balance.rain, rain, 0.01, "the volume of rain")


def _require_section(surface: Surface, x: Array, depth: Array, discharge: Array) -> None:
    def section(depth: Array) -> list[Array]:
        return [np.broadcast_to(part, x.shape) for part in surface.section(x, depth, discharge)]

    area, perimeter, top_width = section(depth)
    for name, values in (("area", area), ("perimeter", perimeter), ("top_width", top_width)):
        require(np.isfinite(values) & (values > 0), f"a section's {name} must be above 0.")
    require(section(0 * depth)[0] == 0, "a section's area must be 0 at a depth of 0.")
    require(perimeter >= top_width * (1 - _NUDGE), "the perimeter is less than the top width.")
    # From one side or the other, since a section may have a corner at just this depth.
    slopes = [
        (section(depth * (1 + step))[0] - area) / (depth * step) for step in (_NUDGE, -_NUDGE)
    ]
    require(
        np.isclose(slopes, top_width, rtol=1e-3, atol=0).any(axis=0),
        "top_width is not the rate at which the area grows with depth.",
    )
    seepage = np.broadcast_to(surface.seepage_width(x, depth, discharge), x.shape)
    require(np.isfinite(seepage) & (seepage > 0), "seepage_width must be finite and above 0.")
