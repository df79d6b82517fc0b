"""The laws that hold a regression."""

import pickle

import pytest

import overland
from overland_plugins.friction.fitted import LogLinear, PowerLaw
from overland_plugins.surfaces import Plane
from support import case


def uniform(law, discharge, slope=0.04):
    hydraulics = overland.Hydraulics(Plane(1, 1, slope=slope, friction=law), viscosity=1e-6)
    return hydraulics.flow(0, discharge, hydraulics.normal_depth(0, discharge))


@pytest.mark.parametrize(
    "law",
    [
        PowerLaw(gives="n", coefficient=0.05),
        PowerLaw(coefficient=8 * 9.80665 * 0.05**2, exponents={"hydraulic_radius": -1 / 3}),
        PowerLaw(gives="velocity", coefficient=20, exponents={"depth": 2 / 3, "slope": 0.5}),
        PowerLaw(gives="depth", coefficient=0.05**0.6, exponents={"discharge": 0.6, "slope": -0.3}),
        LogLinear(
            gives="n",
            intercept=-2,
            exponents={"k": 1},
            coefficients={"j": 0},
            site={"k": 5, "j": 1},
        ),
    ],
)
def test_each_way_of_writing_mannings_formula_gives_its_depth(law):
    assert uniform(law, 0.002).depth == pytest.approx((0.05 * 0.002 / 0.2) ** 0.6)


def test_a_published_regression_can_be_typed_in():
    """Equation 32 of Al-Hamdan and others (2011)."""
    terms = {"bare": -1.511, "discharge": -1624, "slope": 1.734}
    law = LogLinear(intercept=1.734, coefficients=terms, site={"bare": "50 %"})
    expected = 10 ** (1.734 - 0.7555 - 0.3248 + 0.3468)
    assert law.friction_factor(uniform(law, 2e-4, slope=0.2)) == pytest.approx(expected)


def test_the_range_covers_the_flow_and_the_site():
    keys = {"coefficient": 1, "exponents": {"cover": 1}}
    spans = {"reynolds": [500, 2000], "cover": [0.1, 0.5]}
    for cover, expected in ((0.5, [True, False, False, True]), (0.6, [True] * 4)):
        law = PowerLaw(**keys, site={"cover": cover}, range=spans)
        assert law.outside_range(uniform(law, [4e-4, 5e-4, 2e-3, 3e-3])).tolist() == expected


def test_a_law_is_changed_by_path_saved_and_pickled(tmp_path):
    law = PowerLaw(
        coefficient=9, exponents={"cover": 1}, site={"cover": 0.2}, range={"cover": [0, 1]}
    )
    model = case("plane", {"surfaces.*.friction": law})
    model = model.replace({"surfaces.*.friction.site.cover": "70 %"})
    assert model.surfaces[model.outlet].friction.site["cover"] == pytest.approx(0.7)
    model.save(tmp_path / "saved.toml")
    assert overland.load(tmp_path / "saved.toml") == model == pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"exponents": {"renolds": -1}}, "exponents.renolds: has no value.*reynolds"),
        ({"site": {"cover": 0.2}}, "site.cover: is in no term"),
        ({"exponents": {"slope": 1}, "site": {"slope": 0.2}}, "site.slope: comes from the flow"),
        ({"exponents": {"cover": 1}, "site": {"cover": 0}}, "site.cover: must be above 0"),
        ({"range": {"reynolds": [9, 1]}}, "range.reynolds: is backward"),
        ({"range": {"cover": [0, 1]}}, "range.cover: has no value"),
        ({"exponents": {"rain": 0.4}}, "when it stops"),
        ({"gives": "depth", "exponents": {"depth": 1}}, "cannot also be in a term"),
    ],
)
def test_a_law_that_makes_no_sense_is_refused(keys, message):
    with pytest.raises(overland.InputError, match=message):
        PowerLaw(coefficient=1, **keys)
