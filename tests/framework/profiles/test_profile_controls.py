"""Controls, jumps, networks and losses in a steady profile."""

import attrs
import numpy as np
import pytest
from scipy.optimize import brentq

import overland
from steady_models import G, ditch, manning, sheet, steady
from support import MM_H, case

pytestmark = pytest.mark.filterwarnings("error::overland.OverlandWarning")

CHEZY = {"type": "chezy", "c": 50}
CRITICAL = (1 / G) ** (1 / 3)  # of 1 m²/s


def kinds(profile):
    return [control.kind for control in profile.controls]


def bresse(depth, slope):
    """x against depth, less a constant, for 1 m²/s on a wide bed with Chézy's C = 50."""
    normal = (1 / (50**2 * slope)) ** (1 / 3)
    u = depth / normal
    varied = np.log((u**2 + u + 1) / (u - 1) ** 2) / 6 - np.arctan(3**0.5 / (2 * u + 1)) / 3**0.5
    return normal / slope * (u - (1 - (CRITICAL / normal) ** 3) * varied)


@pytest.mark.parametrize(
    ("slope", "keys", "end", "depth", "kind"),
    [
        (0.001, {"downstream_depth": 1.5}, -1, 1.5, "downstream depth"),
        (0.001, {}, -1, CRITICAL, "free overfall"),
        (0.006, {}, 0, CRITICAL, "critical depth"),
        (0.006, {"upstream_depth": 0.15}, 0, 0.15, "upstream depth"),
    ],
    ids=["M1", "M2", "S2", "S3"],
)
def test_the_classic_curves_follow_bresse(slope, keys, end, depth, kind):
    profile = steady(sheet(length=30, slope=slope, inflow=1, friction=CHEZY), **keys).profile()
    expected = profile.x[end] + bresse(profile.depth, slope) - bresse(depth, slope)
    assert profile.x == pytest.approx(expected, abs=0.03)
    assert kinds(profile) == [kind]


def test_a_jump_stands_where_belanger_and_bresse_put_it():
    plane = sheet(slope=0.001, inflow=1, friction=CHEZY)
    profile = steady(plane, upstream_depth=0.15, downstream_depth="normal").profile()
    normal = (1 / 2.5) ** (1 / 3)
    conjugate = normal / 2 * (np.sqrt(1 + 8 * (CRITICAL / normal) ** 3) - 1)
    place = bresse(conjugate, 0.001) - bresse(0.15, 0.001)
    assert [jump[1:] for jump in profile.jumps] == [pytest.approx((place, conjugate, normal), 1e-3)]
    assert (np.diff(profile.x) > 0).all()


def test_a_jump_in_a_trapezoid_keeps_the_specific_force():
    profile = steady(ditch(slope=0.03, inflow=1), downstream_depth=1.5).profile()
    assert kinds(profile) == ["critical depth", "jump", "downstream depth"]
    before, after = (1 / (G * (y + y**2)) + y**2 / 2 + y**3 / 3 for y in profile.jumps[0][2:])
    assert before == pytest.approx(after, rel=1e-4)


def test_an_adverse_bed_holds_a_level_pond():
    profile = steady(sheet(slope=-0.01), 50 * MM_H).profile()
    assert np.ptp(profile.water_level[profile.x < 50]) < 1e-5
    assert np.isinf(profile.normal_depth).all()


@pytest.mark.parametrize("rain", [1e-6 * MM_H, 50 * MM_H])
@pytest.mark.parametrize("n", [0.011, 0.4])
def test_a_thin_sheet_does_not_swing_about_its_normal_depth(rain, n):
    profile = steady(sheet(slope=0.3, friction=manning(n)), rain, step=25).profile()
    x = np.linspace(5, 95, 200)
    assert profile.depth_at(x) == pytest.approx((n * rain * x / 0.3**0.5) ** 0.6, rel=2e-3)


def test_no_step_is_longer_than_asked():
    profile = steady(ditch(slope=0.001, inflow=1), step="10 cm", downstream_depth=1).profile()
    assert np.diff(profile.x).max() == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("slope", "keys", "reason"),
    [
        (0.001, {"downstream_depth": 0.1}, "below critical depth"),
        (0.03, {"downstream_depth": 0.45}, "sweeps the jump out"),
        (0.001, {"upstream_depth": 2}, "subcritical"),
        (0.001, {"upstream_depth": 0.38}, "drowns it"),
    ],
)
def test_a_depth_that_controls_nothing_is_reported(slope, keys, reason):
    with pytest.warns(overland.DataWarning, match=reason):
        profile = steady(ditch(slope=slope, inflow=1), **keys).profile()
    without = steady(ditch(slope=slope, inflow=1)).profile()
    assert profile.mean_depth == pytest.approx(without.mean_depth)


def test_a_chain_of_surfaces_is_one_bed():
    chain = {
        "mild": ditch(slope=0.001, inflow=1, to="chute"),
        "chute": ditch(slope=0.05, to="tail"),
        "tail": ditch(slope=0.001),
    }
    bed = [(0, 5.2), (100, 5.1), (200, 0.1), (300, 0)]
    parts, whole = steady(chain).profile(), steady(ditch(length=300, bed=bed, inflow=1)).profile()
    assert kinds(parts) == ["critical depth", "jump", "free overfall"]
    for own, other in zip(parts.controls, whole.controls, strict=True):
        assert own[1:] == pytest.approx(other[1:], rel=1e-3)
    assert parts.mean_depth == pytest.approx(whole.mean_depth, rel=1e-3)
    assert parts.bed == pytest.approx(np.interp(parts.x, *np.transpose(bed)), abs=1e-6)


def test_a_narrowing_chokes_the_flow_and_backs_it_up():
    chain = {"wide": sheet(width=4, slope=0.001, inflow=1, to="neck"), "neck": sheet(slope=0.1)}
    profile = steady(chain).profile()
    expected = brentq(lambda y: y + 0.25**2 / (2 * G * y**2) - 1.5 * CRITICAL, CRITICAL, 2)
    assert profile.depth[profile.surface == "wide"][-1] == pytest.approx(expected, rel=1e-5)


def test_the_profile_follows_the_main_stem_and_gathers_all_the_water():
    network = {
        "brook": ditch(slope=0.001, inflow=0.1, to="main"),
        "river": ditch(slope=0.001, inflow=0.5, to="main"),
        "field": sheet(slope=0.05, width=100, along="main"),
        "main": ditch(slope=0.001),
    }
    profile = steady(network, 1e-5).profile()
    assert list(dict.fromkeys(profile.surface)) == ["river", "main"]
    expected = [0.5005, 0.602 + 0.101 / 2, 0.703]
    assert np.interp([50, 150, 200], profile.x, profile.discharge) == pytest.approx(expected)
    for top, path in (("brook", ["brook", "main"]), ("field", ["field"])):
        other = steady(network, 1e-5, top_surface=top).profile()
        assert list(dict.fromkeys(other.surface)) == path


def test_still_water_backs_up_a_dry_surface():
    chain = {"bank": sheet(slope=0.05, to="drain"), "drain": sheet(slope=0, inflow=0.01)}
    profile = steady(chain, top_surface="bank", downstream_depth=1).profile()
    level = (profile.water_level + profile.velocity**2 / (2 * G))[profile.surface == "drain"][0]
    assert profile.depth_at([10, 90]) == pytest.approx([0, level - 0.5])


def test_a_cone_gathers_the_rain_on_its_area():
    cone = {"type": "converging", "radius": 30, "angle": 1.5, "convergence": 0.1}
    profile = steady({**cone, "slope": 0.05, "friction": manning(0.03)}, 1e-5).profile()
    assert profile.discharge == pytest.approx(1e-5 * 1.5 * profile.x * (30 - profile.x / 2))


def test_a_constant_loss_comes_off_the_rain_and_full_stores_take_nothing():
    soil = {"type": "constant", "rate": "20 mm/h"}
    plane = sheet(slope=0.01, infiltration=soil, interception="1 mm", depression_storage="2 mm")
    net = steady(sheet(slope=0.01), "30 mm/h").profile()
    assert steady(plane, "50 mm/h").profile().mean_depth == pytest.approx(net.mean_depth)


def test_a_side_slope_that_soaks_up_everything_adds_nothing():
    field = sheet(slope=0.05, infiltration={"type": "constant", "rate": 1e-4}, along="main")
    profile = steady({"field": field, "main": ditch(slope=0.001, inflow=1)}, 1e-5).profile()
    assert profile.discharge[-1] == pytest.approx(1.001)


def test_surveys_that_do_not_meet_are_reported():
    chain = {
        "a": ditch(bed=[(0, 2.1), (100, 2)], inflow=1, to="b"),
        "b": ditch(bed=[(0, 1.1), (100, 1)]),
    }
    with pytest.warns(overland.DataWarning, match="differ by 0.9 m"):
        steady(chain).profile()


LOSS = {"type": "constant", "rate": 2e-5}
LOAM = {"type": "green-ampt", "texture": "loam"}


@pytest.mark.parametrize(
    ("surface", "keys", "message"),
    [
        (sheet(slope=0.05), {}, "surfaces.s: no water flows"),
        (sheet(slope=0.05, inflow=1e-30), {}, "no water flows"),
        (sheet(slope=0.05, inflow=[(0, 1), (60, 2)]), {}, "s.inflow: changes at 60 s"),
        (sheet(slope=0.05, inflow=1, infiltration=LOAM), {}, "infiltration: .*never steady"),
        (ditch(slope=0.05, inflow=1, infiltration=LOSS), {}, "only under a sheet"),
        (
            sheet(slope=0.05, inflow=1e-3, infiltration=LOSS),
            {},
            r"all the water by about x = (50|49)",
        ),
        (sheet(slope=0, inflow=1), {"downstream_depth": "normal"}, "no normal depth"),
        (sheet(slope=0, inflow=1), {"downstream_depth": 0}, "must be above 0"),
        (sheet(slope=0, inflow=1), {"step": 1e-9}, "profile.step"),
        (sheet(slope=0, inflow=1), {"top_surface": "ss"}, "Did you mean 's'"),
        (sheet(slope=0, inflow=1), {"measured": [(101, 1)]}, "ends at 100 m"),
        (sheet(slope=0, inflow=1), {"type": "finite-volume"}, "does not find steady profiles"),
    ],
)
def test_what_has_no_steady_profile_is_refused(surface, keys, message):
    with pytest.raises(overland.InputError, match=message):
        steady(surface, **keys).profile()


def test_a_storm_is_refused_until_it_is_given_one_rate():
    with pytest.raises(overland.InputError, match=r"plane\.toml: rain: changes at 1800 s"):
        case("plane").profile()
    assert case("plane", {"rain.rate": 1e-5}).profile().discharge[-1] == pytest.approx(1e-3)


def test_a_law_that_gives_nan_is_named():
    @attrs.frozen
    class Broken(overland.FrictionLaw):
        name = "broken"

        def friction_factor(self, flow):
            return np.where(flow.distance < 40, np.nan, 0.1)

    with pytest.raises(overland.InputError, match=r"s\.friction: .*x = 39\.\d+ m.*'broken'"):
        steady(sheet(slope=0.001, inflow=1, friction=Broken())).profile()


def test_a_stranger_s_step_method_is_one_equation():
    @attrs.frozen
    class Diffusive(overland.StepMethod):
        name = "diffusive"

        def depth_change(self, upper, lower, slope):
            return (slope - (upper.friction_slope + lower.friction_slope) / 2) * (lower.x - upper.x)

    plane = sheet(slope=0, inflow=1, friction=CHEZY)
    profile = steady(plane, type=Diffusive, downstream_depth=0.6).profile()
    assert profile.depth == pytest.approx((0.6**4 + 4 * (100 - profile.x) / 50**2) ** 0.25, 1e-4)
