"""The built-in erosion laws, the rangeland site, and the import of sediment tags."""

import pytest

import overland
from overland.core.grains import Particle, settling_velocity
from support import MM_H
from validation.erosion_closed_forms import plane

PAR = """BEGIN GLOBAL
  CLEN = 1, UNITS = {units}, TEMP = {temperature}
  DIAMS = {diameters}
  DENSITY = 2.65, 1.8
END GLOBAL
BEGIN PLANE
  ID = 1, LEN = 50, WIDTH = 10, SL = 0.07, MANNING = 0.035
  FRACT = 0.4, 0.6
  {tags}
END PLANE
"""


def imported(folder, tags, units="METRIC", temperature=20, diameters="0.254, 0.0254"):
    text = PAR.format(tags=tags, units=units, temperature=temperature, diameters=diameters)
    (folder / "in.par").write_text(text)
    model = overland.import_model(folder / "in.par", folder / "out.toml").model
    return model.surfaces[model.outlet].erosion


@pytest.mark.parametrize(
    ("millimetres", "gravity", "celsius", "expected"),
    [(0.002, 2.6, 40, 5.30281e-06), (0.03, 1.8, 40, 0.000584706), (0.2, 2.65, 20, 0.0262612)],
)
def test_settling_velocities_are_those_of_kineros2(millimetres, gravity, celsius, expected):
    viscosity = 1.7756e-6 / (1 + 0.03368 * celsius + 0.000221 * celsius**2)
    particle = Particle(millimetres / 1000, gravity)
    assert settling_velocity(particle, viscosity) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("slope", "site", "conductivity", "erodibility"),
    [
        (
            0.15,
            {
                "texture": "loam",
                "bunch_grass": 0.25,
                "shrubs": 0.1,
                "basal": 0.05,
                "litter": 0.2,
                "rock": 0.1,
            },
            3.91185,
            6910.75,
        ),
        (
            0.08,
            {
                "texture": "sandy-loam",
                "sod_grass": 0.4,
                "forbs": 0.1,
                "basal": 0.2,
                "litter": 0.4,
                "cryptogams": 0.05,
            },
            8.44019,
            1354.43,
        ),
        (
            0.3,
            {"texture": "clay", "shrubs": 0.004, "bunch_grass": 0.006, "rock": 0.2},
            0.216,
            81713.2,
        ),
    ],
)
def test_rangeland_gives_the_parameters_of_rhems_equations(slope, site, conductivity, erodibility):
    site = {"type": "rangeland", **site}
    hill = overland.Surface.coerce(plane(None, friction=None, slope=slope, site=site))
    assert hill.infiltration.conductivity == pytest.approx(conductivity * MM_H, rel=1e-5)
    assert hill.erosion.splash_erodibility == pytest.approx(erodibility, rel=1e-5)


def test_a_change_of_cover_estimates_the_laws_anew_but_keeps_one_that_was_given():
    site = {"type": "rangeland", "texture": "loam"}
    bare = overland.Model(surfaces={"hill": plane(None, site=site)})
    before, after = (
        bare.surfaces["hill"],
        bare.replace({"surfaces.hill.site.litter": 0.4}).surfaces["hill"],
    )
    assert after.erosion.splash_erodibility / before.erosion.splash_erodibility == pytest.approx(
        10 ** (-2.547 * 0.4)
    )
    assert after.friction == before.friction


def test_english_sediment_tags_come_to_si(tmp_path):
    law = imported(tmp_path, "SPLASH = 30.48, COH = 0.5, PAVE = 0.25", "ENGLISH", 68, "0.01, 0.001")
    assert law.diameters == pytest.approx((0.254e-3, 0.0254e-3))
    assert (law.splash_coefficient, law.cohesion, law.pavement) == pytest.approx((100, 0.5, 0.25))
    assert law.fractions == (0.4, 0.6)


def test_the_tags_choose_the_law(tmp_path):
    wepp = imported(tmp_path, "KI = 3e6, KR = 600, TC = 2.5, TADJ = 0.6, SPA = 1, RMA = 0.03")
    assert (wepp.name, wepp.soil_share) == ("wepp", 0.6)
    assert wepp.erodibilities() == pytest.approx((3e6, 0.006, 2.5))
    soil = "KE = 4, G = 130, DIST = 0.38, POR = 0.43, ROCK = 0, SAT = 0.3"
    fire = "KSS = 9000, KOMEGA = 1e-5, KCM = 3e-4, ADF = 5.53, BARE = 0.7, RSP = 2, RCHEZY = 4"
    rhem = imported(tmp_path, f"{soil}\n  {fire}")
    assert (rhem.name, rhem.decay, rhem.bare, rhem.rill_spacing) == ("rhem", 5.53, 0.7, 2)
