"""The keys, presets and combinations of the friction laws, and what they do beyond their data."""

import pickle

import attrs
import numpy as np
import pytest
from pytest import approx

import overland
from overland import FrictionLaw, InputError, uniform_flow
from overland_plugins.friction import (
    AlHamdanFriction,
    Chezy,
    DarcyWeisbach,
    GilleyResidue,
    LaminarTurbulent,
    Manning,
    Rhem,
    RodmanGrass,
    ShenLi,
    Sum,
    residue_cover,
    residue_rate,
)
from overland_plugins.friction import al_hamdan_simple as simple
from support import case
from validation.figures_friction import LAWS

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

CORN = {"type": "gilley-residue", "residue": "corn"}


@pytest.mark.parametrize("name", LAWS)
def test_a_law_is_read_back_from_a_saved_model_and_from_a_pickle(name, tmp_path):
    model = case("plane", {"surfaces.*.friction": {"type": name, **LAWS[name]}})
    model.save(tmp_path / "model.toml")
    assert overland.load(tmp_path / "model.toml") == model == pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize("name", LAWS)
def test_a_law_declares_its_source_and_range(name):
    law = overland.components(FrictionLaw)[name]
    assert law.source
    assert law.valid_range is not FrictionLaw.valid_range


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"type": "manning"}, "n: is missing.*bermuda-grass"),
        ({"type": "manning", "preset": "bermuda"}, "preset: .*Did you mean 'bermuda-grass'"),
        ({"type": "manning", "n": 0.3, "preset": "asphalt"}, "preset: cannot be given with n"),
        ({"type": "laminar-turbulent"}, "k: is missing"),
        (CORN, "cover: is missing"),
        ({**CORN, "cover": 45}, 'cover: .*Did you mean "45 %"'),
        ({**CORN, "cover": 0}, "cover: must be above 0"),
        ({**CORN, "rate": 4}, 'rate: .*Did you mean "4 t/ha"'),
        ({**CORN, "rate": 0.4, "cover": 0.5}, "rate: cannot be given with cover"),
        ({**CORN, "residue": "all", "rate": 0.4}, "rate: the pooled regression is by cover"),
        ({"type": "al-hamdan-velocity"}, "bare: is missing"),
        ({"type": "al-hamdan-friction", "rock": 0.1, "bare": 0.9}, "bare: cannot be given with"),
        ({"type": "al-hamdan-friction", "litter": 0.7, "rock": 0.6}, "litter: .* add up to 1.3"),
        ({"type": "rhem", "basal": 0.7, "rock": 0.6}, "basal: .* add up to 1.3"),
        ({"type": "sum", "laws": []}, "laws: is empty"),
        ({"type": "sum", "laws": ["rhem", {**CORN, "cover": 45}]}, "laws.1.cover: must be"),
    ],
)
def test_bad_keys_are_refused_with_a_remedy(table, message):
    with pytest.raises(InputError, match=message):
        FrictionLaw.coerce(table)


@pytest.mark.parametrize(
    ("table", "changes"),
    [
        ({**CORN, "cover": 0.5}, {"cover": 0.6, "residue": "wheat", "form": "manning"}),
        ({**CORN, "rate": 0.4}, {"rate": 0.5}),
        *(
            (
                {"type": name, "basal": 0.1, "litter": 0.1, "rock": 0.1},
                dict.fromkeys(("basal", "litter", "rock"), 0.2),
            )
            for name in ("al-hamdan-friction", "al-hamdan-velocity", "rhem")
        ),
        ({"type": "al-hamdan-friction", "bare": 0.5}, {"bare": 0.6}),
        ({"type": "al-hamdan-velocity", "bare": 0.5}, {"bare": 0.6}),
        ({"type": "shen-li"}, {"k0": 50}),
    ],
)
def test_each_key_changes_the_flow(table, changes):
    def depth(law):
        return uniform_flow(law, slope=0.1, discharge=6e-4).depth

    for key, value in changes.items():
        assert depth({**table, key: value}) != approx(depth(table), rel=1e-3), key


def test_a_preset_is_its_published_number():
    assert Manning(preset="Short grass prairie").n == 0.15
    assert LaminarTurbulent(preset="short-grass-prairie").k == 7000
    named, numbered = (
        case("plane", {"surfaces.*.friction": law}).run().discharge
        for law in (Manning(preset="bermuda-grass"), Manning(0.41))
    )
    assert np.array_equal(named, numbered)


def test_a_preset_and_a_number_replace_one_another():
    def law(model):
        return model.surfaces[model.outlet].friction

    named = case("plane", {"surfaces.*.friction.preset": "asphalt"})
    assert law(named).to_keys() == {"type": "manning", "preset": "asphalt"}
    assert attrs.evolve(law(named)) == law(named)
    assert law(named.replace({"surfaces.*.friction.preset": "bare-sand"})).n == 0.010
    assert law(named.replace({"surfaces.*.friction.n": 0.2})) == Manning(0.2)


def test_bare_soil_and_the_covers_replace_one_another():
    model = case("plane", {"surfaces.*.friction": AlHamdanFriction(basal=0.1, litter=0.3)})
    bare = model.replace({"surfaces.*.friction.bare": 0.6})
    assert bare.surfaces[bare.outlet].friction == AlHamdanFriction(bare=0.6)
    back = bare.replace({"surfaces.*.friction.basal": 0.1, "surfaces.*.friction.litter": 0.3})
    assert back == model


def test_rhem():
    flow = uniform_flow(Rhem(basal=0.1, litter=0.3, rock=0.2), slope=0.15, discharge=[1e-5, 1e-2])
    assert np.log10(flow.f) == approx(-0.109 + 0.4275 + 0.0884 + 0.1764 + 0.3102)


@pytest.mark.parametrize(("inches", "resistance"), [(0, 24), (1, 51.2), (4, 24 + 27.2 * 4**0.407)])
def test_shen_and_li(inches, resistance):
    flow = uniform_flow(
        ShenLi(), slope=0.01, discharge=[2e-4, 5e-3], rain=f"{inches} in/h", viscosity=1e-6
    )
    assert flow.f == approx([resistance / 200, 24 / 1000 + (resistance - 24) / 5000])
    assert flow.outside_range.tolist() == [False, True]
    assert flow.regime.tolist() == ["disturbed laminar" if inches else "laminar", "turbulent"]


def test_the_partition_gives_soil_its_bare_factor_and_the_covers_their_terms():
    at = {"slope": 0.375, "discharge": 4.6e-4}
    flow = uniform_flow(AlHamdanFriction(basal=0.1, litter=0.3, rock=0.1), **at)
    parts = flow.partition
    assert parts["soil"] == approx(1.6, abs=0.05)  # Table VII, with no cover
    assert sum(parts.values()) == approx(flow.f)
    shares = np.array([parts[cover] for cover in ("basal", "litter", "rock")]) / parts["rock"]
    assert shares == approx(np.array([0.1778, 0.4104, 0.1292]) / 0.1292)
    bare = uniform_flow(AlHamdanFriction(bare=1), **at)
    assert bare.partition == approx({"soil": bare.f, "cover": 0})


def test_the_factors_of_a_sum_add():
    law = Sum([DarcyWeisbach(2), LaminarTurbulent(600), DarcyWeisbach(1)])
    flow = uniform_flow(law, slope=0.05, discharge=1e-4, viscosity=1e-6)
    assert flow.f == approx(9)
    assert flow.partition == approx(
        {"darcy-weisbach 0": 2, "laminar-turbulent": 6, "darcy-weisbach 2": 1}
    )


def test_manning_coefficients_add_as_squares_in_a_sum():
    added = case("plane", {"surfaces.*.friction": Sum([Manning(0.03), Manning(0.01)])})
    added = added.replace({"surfaces.*.friction.laws.1.n": 0.04})
    single = case("plane", {"surfaces.*.friction.n": 0.05})
    assert added.run().discharge == approx(single.run().discharge, rel=1e-6)


def test_a_sum_takes_range_regime_and_width_from_its_laws():
    thin_corn = Sum([Chezy(20), GilleyResidue("corn", cover=0.05)])
    with pytest.warns(overland.RangeWarning, match="laws.1.cover 0.26 to 0.79"):
        uniform_flow(thin_corn, slope=0.02, discharge=1e-3)
    assert Sum([ShenLi(), GilleyResidue("corn", cover=0.5)]).valid_range["reynolds"] == (500, 1000)
    grassed = Sum([Chezy(20), RodmanGrass()])
    assert uniform_flow(grassed, slope=0.02, discharge=2e-4).regime == "constant-velocity"
    rill = Sum([Chezy(20), AlHamdanFriction(rock=0)])
    assert uniform_flow(rill, slope=0.375, discharge=4.6e-4).width == approx(0.150, abs=5e-4)


def test_grass_is_as_deep_at_any_width_for_one_unit_discharge():
    unit_discharge = np.array([2e-4, 7e-4, 4e-3])
    narrow, wide = (
        uniform_flow(RodmanGrass(), slope=0.02, discharge=unit_discharge * width, width=width)
        for width in (0.1, 300)
    )
    assert narrow.depth == approx(wide.depth)
    assert wide.regime.tolist() == ["constant-velocity", "mixed", "turbulent"]


def test_grass_depth_does_not_jump_with_slope():
    for slope in np.arange(0.01, 0.041, 0.005):
        gentler, steeper = (
            uniform_flow(RodmanGrass(), slope=slope + step, discharge=[2e-4, 7e-4, 4e-3]).depth
            for step in (-1e-7, 1e-7)
        )
        assert gentler == approx(steeper, rel=1e-4)


def test_grass_beyond_the_flume():
    def flow(slope, discharge):
        return uniform_flow(RodmanGrass(), slope=slope, discharge=discharge)

    assert flow(0.16, 1e-3).velocity == approx(2 * flow(0.04, 1e-3).velocity)
    assert flow(0.0025, 1e-3).velocity == approx(flow(0.01, 1e-3).velocity / 2)
    effective = flow(0.03, [0.01, 0.32]).depth - 0.0576 * 0.3048
    assert effective[1] / effective[0] == approx(8)
    assert flow(0.16, 1e-3).outside_range
    assert flow(0.03, 0.01).outside_range


BARE = [0.1, 0.25, 0.6, 1.0]


@pytest.mark.parametrize(
    ("function", "arguments", "logarithm"),
    [
        (simple.velocity_from_discharge, [1e-4], -1.005),
        (
            simple.velocity_from_discharge_and_slope,
            [1e-4, 0.1, BARE],
            [-1.248, -1.03, -1.037, -1.236],
        ),
        (
            simple.velocity_from_discharge_and_rock,
            [1e-4, 0.1, BARE],
            [-1.248, -1.13, -0.931, -1.2096],
        ),
        (simple.velocity_on_burned_ground, [1e-4], -0.764),
        (simple.friction_from_cover, [0.1, 0.5], 1.4874),
        (simple.friction_from_cover_and_discharge, [0.1, 0.5, 1e-4], 1.5851),
        (simple.width_from_discharge_and_slope, [1e-4, 0.1], -0.769),
        (simple.width_from_discharge, [1e-4], -0.962),
    ],
)
def test_the_simpler_regressions_by_hand(function, arguments, logarithm):
    assert np.log10(function(*arguments)) == approx(logarithm)


def test_rock_cover_from_slope_is_never_negative():
    assert simple.rock_from_slope([0.1, 0.7]) == approx([0.176, 0])
    assert simple.rock_from_slope(0.1, BARE) == approx([0.276, 0.192, 0.111, 0.112])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (simple.width_from_discharge, [[1e-4, 0]], "discharge: must be above 0"),
        (simple.rock_from_slope, [0.1, 60], "bare: must be a fraction"),
        (residue_rate, ["corn", 1], "cover: must be at least 0 and below 1"),
        (residue_cover, ["all", 0.4], "residue: 'all' is not known"),
    ],
)
def test_the_functions_refuse_impossible_values(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
