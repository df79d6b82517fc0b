"""Rangeland as a field sheet describes it, by the equations of the RHEM 2.3 web tool."""

import math
from typing import Any, NamedTuple

import attrs

from overland import InputError, Site, parameter
from overland_plugins.erosion.rhem import RhemErosion
from overland_plugins.friction import Rhem, ground_cover
from overland_plugins.infiltration import Parlange

_MM_H = 1e-3 / 3600


class _Soil(NamedTuple):
    bare_conductivity: float
    """mm/h."""
    cover_exponent: float
    porosity: float
    capillary_drive: float
    """mm."""
    pore_size_index: float


_SOILS = {
    "sand": _Soil(24.0, 0.3483, 0.3902, 50.0, 0.69),
    "loamy-sand": _Soil(10.0, 0.8755, 0.4087, 70.0, 0.55),
    "sandy-loam": _Soil(5.0, 1.1632, 0.4306, 130.0, 0.38),
    "loam": _Soil(2.5, 1.5686, 0.4531, 110.0, 0.25),
    "silt-loam": _Soil(1.2, 2.0149, 0.4455, 200.0, 0.23),
    "silt": _Soil(1.2, 2.0149, 0.4258, 200.0, 0.23),
    "sandy-clay-loam": _Soil(0.8, 2.1691, 0.4377, 260.0, 0.32),
    "clay-loam": _Soil(0.5, 2.3026, 0.4589, 260.0, 0.24),
    "silty-clay-loam": _Soil(0.4, 2.1691, 0.4581, 350.0, 0.18),
    "sandy-clay": _Soil(0.3, 2.1203, 0.4146, 300.0, 0.22),
    "silty-clay": _Soil(0.25, 1.7918, 0.4704, 380.0, 0.15),
    "clay": _Soil(0.2, 1.3218, 0.4724, 400.0, 0.16),
}
# For each life form: its factor on the conductivity, and its term of log Kss.
_LIFE_FORMS = {
    "bunch_grass": (1.0, 4.154),
    "sod_grass": (0.8, 4.2169),
    "shrubs": (1.2, 4.2587),
    "forbs": (1.0, 4.1106),
}
_SPARSE_FOLIAGE = 0.02
_THRESHOLD_COVER = 0.475


def _cover(doc: str) -> Any:
    return parameter(default=0.0, units="1", ge=0, le=1, doc=doc)


@attrs.frozen(kw_only=True)
class Rangeland(Site):
    """A soil texture with foliar and ground covers, which give RHEM's friction, soil and erosion.

    The friction is `rhem`, the soil `parlange`, and the erosion law `rhem`.
    """

    name = "rangeland"
    source = "The Rangeland Hydrology and Erosion Model 2.3 (USDA-ARS), as its web tool computes it"

    texture: str = parameter(choices=_SOILS, doc="The USDA texture of the topsoil.")
    bunch_grass: float = _cover("Foliar cover of bunch grasses.")
    sod_grass: float = _cover("Foliar cover of sod grasses.")
    shrubs: float = _cover("Foliar cover of shrubs.")
    forbs: float = _cover("Foliar cover of forbs and annual grasses.")
    basal: float = _cover("Fraction of the ground under plant bases.")
    litter: float = _cover(ground_cover.LITTER)
    rock: float = _cover(ground_cover.ROCK)
    cryptogams: float = _cover("Fraction of the ground under biological crusts.")
    saturation: float = parameter(
        default=0.25, units="1", ge=0, le=1, doc="Water content over porosity, at the start."
    )
    sodium_adsorption_ratio: float = parameter(
        default=0.0, units="1", ge=0, le=50, doc="Of a saline soil, which splashes more."
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        for keys in (tuple(_LIFE_FORMS), ("basal", "litter", "rock", "cryptogams")):
            if (total := sum(map(self.value_of, keys))) > 1 + 1e-9:
                raise InputError(
                    f"{', '.join(keys[:-1])} and {keys[-1]} add up to {total:.4g}, which is more "
                    "than all the ground. Count each point once, under its uppermost cover.",
                    key=max(keys, key=self.value_of),
                )

    def laws(self, slope: float) -> dict[str, Any]:
        basal = min(self.basal + self.cryptogams, 1.0)
        return {
            "friction": Rhem(basal=basal, litter=self.litter, rock=self.rock),
            "infiltration": self._soil(),
            "erosion": RhemErosion(
                texture=self.texture, splash_erodibility=self._splash_erodibility(slope)
            ),
        }

    @property
    def _foliage(self) -> float:
        return float(sum(map(self.value_of, _LIFE_FORMS)))

    def _shares(self) -> list[tuple[float, float, float]]:
        """The share of the foliage of each life form that is present, with its two constants."""
        covers = ((self.value_of(form), constants) for form, constants in _LIFE_FORMS.items())
        return [(cover / self._foliage, *constants) for cover, constants in covers if cover]

    def _soil(self) -> Parlange:
        """Ke = a exp(b (basal + litter)), times a factor for the life forms."""
        soil = _SOILS[self.texture]
        plants = sum(share * factor for share, factor, _ in self._shares()) or 1.0
        covered = math.exp(soil.cover_exponent * (self.basal + self.litter))
        drive = soil.capillary_drive / 1000
        residual = 0.1 + 0.3 * drive / (1 + drive**4) ** 0.25
        return Parlange(
            conductivity=soil.bare_conductivity * covered * plants * _MM_H,
            capillary_drive=drive,
            porosity=soil.porosity,
            pore_size_index=soil.pore_size_index,
            saturation=max(self.saturation - residual, 0.0) / (1 - residual),
            max_saturation=1.0,
            cv=1.0,
        )

    def _splash_erodibility(self, slope: float) -> float:
        """log Kss = c + 2.5535 S − 0.7822 foliage − a term for ground cover, with c by life form.

        Where foliage or ground cover is sparse, it blends into the value for shrubs.
        """
        ground = self.basal + self.litter + self.rock + self.cryptogams
        sheltered = 2.547 * min(ground, _THRESHOLD_COVER)
        sheltered += 0.4811 * max(ground - _THRESHOLD_COVER, 0.0)

        def erodibility(constant: float, foliage: float) -> float:
            return math.pow(10, constant + 2.5535 * slope - 0.7822 * foliage - sheltered)

        foliage, shrubs = self._foliage, _LIFE_FORMS["shrubs"][1]
        mean = sum(share * erodibility(constant, foliage) for share, _, constant in self._shares())
        leafy, covered = min(foliage / _SPARSE_FOLIAGE, 1.0), min(ground / _THRESHOLD_COVER, 1.0)
        mean = leafy * mean + (1 - leafy) * erodibility(shrubs, 0.0)
        mean = covered * mean + (1 - covered) * erodibility(shrubs, foliage)
        return 2.6 * mean + 711 * self.sodium_adsorption_ratio
