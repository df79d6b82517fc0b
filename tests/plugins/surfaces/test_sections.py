"""Pipes, compound and surveyed channels, and micro-relief."""

import math
import warnings

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import overland
from overland_plugins.friction import Manning
from overland_plugins.surfaces import Channel, CompoundChannel, Pipe, Plane, SurveyedChannel
from support import command

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

FOOT = 0.3048
REACH = {"length": 200, "slope": 0.004, "friction": Manning(n=0.03)}
PIPE = {**REACH, "diameter": 0.6, "friction": Manning(preset="concrete-pipe")}
FULL_BORE = math.pi * 0.09 * 0.15 ** (2 / 3) * math.sqrt(0.004) / 0.013
MAIN = {"bottom_width": 2, "side_slopes": 1, "bank_height": 0.5, "flood_plain_widths": [0, 20]}
TRAPEZOID = [[0, 102], [4, 100], [7, 100], [11, 102]]


def run(surface, **options):
    return overland.Model(run={"duration": 1800}, surfaces={"reach": surface}).run(**options)


def profile(surface, **controls):
    return overland.Model(surfaces={"reach": surface}, profile=controls).profile()


def normal_depth(surface, discharge):
    return overland.Hydraulics(surface, viscosity=1e-6).normal_depth(0.0, discharge)


def test_one_side_slope_serves_both_banks():
    channel = Channel(**REACH, bottom_width=1, side_slopes=3, outlet_side_slopes="4")
    assert (channel.side_slopes, channel.outlet_side_slopes) == ((3, 3), (4, 4))


def test_a_half_full_pipe_carries_half_its_capacity():
    assert normal_depth(Pipe(**PIPE), FULL_BORE / 2) == approx(0.3)


def capacity_warnings(result):
    return [text for text in result.warnings if "capacity" in text]


def test_a_pipe_warns_only_above_its_capacity_and_loses_nothing():
    assert capacity_warnings(run(Pipe(**PIPE, inflow=0.97 * FULL_BORE))) == []
    for share in (1.03, 3):
        result = run(Pipe(**PIPE, inflow=share * FULL_BORE))
        (warning,) = capacity_warnings(result)
        assert all(words in warning for words in ("'reach'", f"{FULL_BORE:.3g}", "Enlarge"))
        assert result.discharge[-1] == approx(share * FULL_BORE, rel=1e-3)
        assert result.balance.error < 1e-10


def test_the_head_in_a_drowned_pipe_falls_by_the_friction_of_full_bore():
    found = profile(Pipe(**PIPE, inflow=1.2 * FULL_BORE), downstream_depth=0.7)
    assert found.depth[0] - 0.7 == approx(200 * 0.004 * (1.2**2 - 1), rel=0.005)
    assert "full" in found.warnings[0]


def test_a_jump_in_a_pipe_keeps_the_specific_force():
    def force(depth):
        angle = 2 * math.acos(1 - depth / 0.3)
        area = 0.045 * (angle - math.sin(angle))
        moment = 0.018 * math.sin(angle / 2) ** 3 + area * (depth - 0.3)
        return 0.2**2 / (overland.GRAVITY * area) + moment

    steep = Pipe(**{**PIPE, "slope": 0.03, "length": 60}, inflow=0.2)
    (jump,) = (own for own in profile(steep, downstream_depth=0.58).controls if own.kind == "jump")
    assert jump.depth_after == approx(
        brentq(lambda y: force(y) - force(jump.depth), 0.3, 0.6), 2e-3
    )


def test_the_parts_of_a_compound_channel_add_their_discharges():
    channel = CompoundChannel(**REACH, **MAIN, flood_plain_friction=Manning(n=0.06))
    main, wall = 1.25 + 3 * 0.3 + 0.3**2 / 2, 2 + math.sqrt(2) * (0.8 + 0.5)
    conveyance = main * (main / wall) ** (2 / 3) / 0.03 + 6 * (6 / 20.3) ** (2 / 3) / 0.06
    assert normal_depth(channel, conveyance * math.sqrt(0.004)) == approx(0.8)


def test_a_flood_plain_soaks_up_water_only_when_it_is_wet():
    soil = {"infiltration": {"type": "constant", "rate": 1e-5}, "seepage_factors": [0, 1]}

    def loss(inflow):
        return inflow - run(CompoundChannel(**REACH, **MAIN, **soil, inflow=inflow)).discharge[-1]

    assert loss(0.5) == approx(0, abs=1e-9)
    assert loss(5) == approx(1e-5 * 20.2 * 200, rel=0.02)


@pytest.mark.parametrize(
    "section",
    [
        {"points": TRAPEZOID},
        {"points": {"units": "ft", "rows": np.array(TRAPEZOID) / FOOT}},
        {"points": "feet.csv"},
        {"table": [[0, 3], ["200 cm", 11]]},
        {"table": "widths.csv"},
        {"table": [[y, (3 + 2 * y) * y, 3 + 2 * 5**0.5 * y] for y in np.linspace(0, 2, 41)]},
    ],
)
def test_every_form_of_a_survey_gives_the_trapezoid(section, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{station / FOOT},{level / FOOT}\n" for station, level in TRAPEZOID)
    (tmp_path / "feet.csv").write_text(f"Station (ft),Elevation (ft)\n{rows}")
    (tmp_path / "widths.csv").write_text("depth (cm),top_width (m)\n0,3\n200,11\n")
    flows = np.array([0.3, 2, 10])
    expected = normal_depth(Channel(**REACH, bottom_width=3, side_slopes=2), flows)
    assert normal_depth(SurveyedChannel(**REACH, **section), flows) == approx(expected, rel=1e-3)


def test_a_result_keeps_its_survey_and_never_overwrites_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    survey = tmp_path / "section.csv"
    survey.write_text("station (m),elevation (m)\n0,2\n4,0\n7,0\n11,2\n")
    surface = SurveyedChannel(**REACH, points="section.csv", inflow=2)
    overland.Model(run={"duration": 600}, surfaces={"reach": surface}).save("creek.toml")
    assert command("run", "creek.toml", "-o", "section.csv").exit_code == 2
    assert command("run", "creek.toml", "-o", "creek.nc").exit_code == 0
    survey.unlink()
    stored = overland.load_result("creek.nc")
    assert stored.model.run().discharge == approx(stored.discharge)


def test_a_bench_that_floods_does_not_hold_the_channel_back():
    bench = [[0, 2], [0, 0.5], [50, 0.5], [50.5, 0], [52, 0], [52.5, 2]]
    depths = normal_depth(SurveyedChannel(**REACH, points=bench), np.linspace(0.2, 6, 60))
    assert (np.diff(depths) > 0).all()
    with warnings.catch_warnings():
        warnings.simplefilter("error", overland.RangeWarning)
        result = run(SurveyedChannel(**REACH, points=bench, inflow=[(0, 4), (600, 0.1)]))
    assert result.peak_discharge == approx(4, rel=1e-3)


def test_water_above_a_survey_is_warned_of():
    (warning,) = capacity_warnings(run(SurveyedChannel(**REACH, points=TRAPEZOID, inflow=60)))
    assert "extended upward" in warning


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ({}, "points: is missing"),
        ({"points": [[0, 1], [2, 0], [1, 1]]}, "row 3 has a smaller station than row 2. List"),
        ({"points": [[0, 0], [1, 1], [2, 0.5]]}, "row 1 is an end.*not depths"),
        ({"points": [[0, 1], [1, 1], [1, 0], [1, 1]]}, "row 3 is the bottom of a slit"),
        ({"points": [[0, 1], [1], [2, 1]]}, r"row 2 is \[1\]. Write .*\[station, elevation\]"),
        ({"points": [[0, 1], [1, "low"], [2, 1]]}, "row 2 has a bad elevation"),
        ({"points": [[0, 1]] * 1001}, "2 to 1,000 rows"),
        ({"points": TRAPEZOID, "banks": [8, 10]}, "banks: .*lowest point"),
        ({"points": TRAPEZOID, "flood_plain_friction": Manning(n=0.1)}, "banks: is missing"),
        ({"table": [[0, 1], [1, 2], [0.5, 3]]}, "row 3 has a smaller depth.*from the bed up"),
        ({"table": [[0.2, 1], [1, 2]]}, "row 1 is not the bed. Begin with"),
        ({"table": [[0, 2], [1, 1]]}, "row 2 has a smaller top width"),
        ({"table": [[0, 0, 1], [1, 2, 3], [2, 2, 4]]}, "row 3 has the same area.*Give all"),
        ({"table": "bad.csv"}, "bad.csv, line 4: .*row 3 has the same depth"),
        ({"points": "bad.csv"}, "has no column 'station'"),
    ],
)
def test_bad_tables_are_refused_with_the_row(section, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.csv").write_text("depth (m),top width (m)\n0,1\n1,2\n1,3\n")
    with pytest.raises(overland.InputError, match=words):
        SurveyedChannel(**REACH, **section)


@pytest.mark.parametrize("mean_depth", [0.002, 0.03, 0.08])
def test_furrows_carry_what_kineros2_gives_them(mean_depth):
    relief, spacing = 0.1, 0.8
    side, bottom = 0.45 * spacing / relief, 0.1 * spacing
    top = math.sqrt(bottom**2 + 4 * side * min(mean_depth, 0.55 * relief) * spacing)
    perimeter = bottom + (top - bottom) / side * math.hypot(1, side)
    radius = mean_depth * spacing / perimeter
    discharge = 10 * mean_depth * radius ** (2 / 3) * math.sqrt(0.004) / 0.03
    plane = Plane(**REACH, width=10, relief=relief, relief_spacing=spacing)
    depth = normal_depth(plane, discharge)
    assert plane.section(0.0, depth, discharge).area == approx(10 * mean_depth)
    assert plane.seepage_width(0.0, depth, discharge) == approx(10 * top / spacing)
