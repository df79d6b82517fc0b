"""What an ErosionLaw and a Site promise."""

import itertools

import attrs
import numpy as np

from overland.base.component import Component
from overland.core.erosion import TRACE, ErosionLaw, ErosiveFlow
from overland.core.grains import Grains, grains_of
from overland.core.site import Site
from overland.core.surface import Surface
from overland.testing import storms
from overland.testing.declaration import require_declared
from overland.testing.verdict import checking, require

_DISCHARGES = np.append(TRACE, np.geomspace(1e-9, 10, 21))
_SLOPES = np.array([0.0, 0.001, 0.02, 0.2, 1.0])


def check_erosion_law(law: ErosionLaw) -> None:
    """Check that a law's rates are finite and not negative in any flow."""
    with checking(law):
        require_declared(law, ErosionLaw)
        grains = grains_of(law.particles(), storms.VISCOSITY)
        for is_sheet, rain, share in itertools.product((True, False), (0, storms.RAIN), (0, 0.5)):
            _require_rates(law, _flow(is_sheet, rain, share * rain), grains)


def check_site(site: Site) -> None:
    """Check that a site gives laws for any slope, and that they run a storm."""
    with checking(site):
        require_declared(site, Site)
        for slope in _SLOPES.tolist():
            for key, law in site.laws(slope).items():
                require(
                    key in ("friction", "infiltration", "erosion")
                    and isinstance(law, Component)
                    and law.interface == key,
                    f"laws gives {law!r} as '{key}'. Give a friction, infiltration or erosion law.",
                )
        friction = {"friction": None} if "friction" in site.laws(storms.SLOPE) else {}
        storms.route(storms.storm({"hill": storms.plane(site=site, **friction)}))


def _flow(is_sheet: bool, rain: float, excess: float) -> ErosiveFlow:
    """From a dry bed to a flood down the rows, and from flat to steep across them."""
    discharge = _DISCHARGES[:, None].repeat(len(_SLOPES), axis=1)
    depth, width = 0.4 * discharge**0.6, np.full(len(_SLOPES), storms.WIDTH)
    return ErosiveFlow(
        discharge=discharge,
        area=depth * width,
        depth=depth,
        top_width=width,
        perimeter=width if is_sheet else width + 2 * depth,
        width=width,
        slope=_SLOPES.copy(),
        rain=np.full(depth.shape, float(rain)),
        excess=np.full(depth.shape, float(excess)),
        distance=np.linspace(0, storms.LENGTH, len(_SLOPES)),
        duration=np.full((len(depth), 1), 10.0),
        passed_before=np.zeros(len(_SLOPES)),
        viscosity=storms.VISCOSITY,
        paths=1.0,
        is_sheet=is_sheet,
        friction=Surface.coerce(storms.plane()).friction,
    )


def _require_rates(law: ErosionLaw, flow: ErosiveFlow, grains: Grains) -> None:
    arrays = attrs.asdict(flow, recurse=False).items()
    given = {k: v.copy() for k, v in arrays if isinstance(v, np.ndarray)}
    by_class = (len(grains.diameter), *flow.discharge.shape)
    for name in ("splash", "capacity", "detachment", "settling_width"):
        arguments = (flow,) if name == "settling_width" else (flow, grains)
        rate = np.asarray(getattr(law, name)(*arguments), dtype=float)
        try:
            rate = np.broadcast_to(rate, by_class if len(arguments) == 2 else by_class[1:])
        except ValueError:
            require(False, f"{name} has the shape {rate.shape}, which does not fit {by_class}.")
        wrong = ~(np.isfinite(rate) & (rate >= 0))
        *_, row, column = place = np.unravel_index(wrong.argmax(), wrong.shape)
        require(
            ~wrong,
            f"{name} is {rate[place]:.3g} at a discharge of {_DISCHARGES[row]:.3g} m³/s on a slope "
            f"of {_SLOPES[column]:g}. It must be finite and not negative.",
        )
        for key, was in given.items():
            require(getattr(flow, key) == was, f"{name} changes flow.{key}.")
