"""`overland friction`, `uniform_flow` and `plot_friction`."""

import json

import numpy as np
import pytest
from pytest import approx

import overland
from overland_plugins.friction import AlHamdanFriction, GilleyResidue, Manning
from support import command

MANNING = ("manning", "n=0.05")
FLOW = ("--slope", "4 %", "--discharge", "2 L/s")


def friction(*words):
    outcome = command("friction", *words, "--json")
    assert outcome.exit_code == 0, outcome.output
    return json.loads(outcome.stdout)


def test_manning_in_a_wide_sheet():
    depth = (0.05 * 0.001 / 0.2) ** 0.6
    velocity = 0.001 / depth
    expected = {
        "depth_m": depth,
        "velocity_m_s": velocity,
        "width_m": 2,
        "f": 8 * 9.80665 * 0.05**2 / depth ** (1 / 3),
        "n": 0.05,
        "reynolds": 800,
        "froude": velocity / (9.80665 * depth) ** 0.5,
    }
    found = friction(*MANNING, *FLOW, "--width", "2", "--viscosity", "1.25e-6")
    assert {key: found[key] for key in expected} == approx(expected, rel=1e-9)


def test_the_width_is_as_given_or_the_laws_own_or_a_metre():
    rill = ("al-hamdan-friction", "basal=1", "--slope", "0.375", "--discharge", "0.00046")
    assert friction(*rill, "--width", "1 ft")["width_m"] == 0.3048
    assert friction(*rill)["width_m"] == approx(0.238, abs=5e-4)
    assert friction(*MANNING, *FLOW)["width_m"] == 1


def test_the_law_is_exact_where_routing_departs_from_it():
    found = friction("al-hamdan-velocity", "rock=0", "--slope", "0.7", "--discharge", "0.00091")
    assert found["velocity_m_s"] == approx(10 ** (-0.921 + 974 * 0.00091 + 0.195 * 0.7), rel=1e-9)
    assert found["warnings"] == []


def test_rain_and_temperature_reach_the_law():
    found = friction("shen-li", *FLOW[:3], "1e-4", "--rain", "1 in/h", "--water-temperature", "0")
    assert found["f"] * found["reynolds"] == approx(51.2)
    assert found["reynolds"] == approx(1e-4 / 1.79e-6, rel=0.01)


def test_a_flow_outside_the_range_is_named_on_standard_error():
    outcome = command("friction", "rodman-grass", "--slope", "0.1", *FLOW[2:], "--json")
    assert outcome.stderr.count("Warning:") == 1
    assert "slope 0.01 to 0.04, in SI): slope is 0.1." in outcome.stderr
    assert json.loads(outcome.stdout)["outside_range"] is True


def test_several_laws_stand_side_by_side():
    summed = ("sum", 'laws=[{type="darcy-weisbach", f=1}, {type="chezy", c=10}]')
    first, second = friction(*MANNING, *summed, *FLOW)["laws"]
    assert (first["n"], second["f"]) == approx((0.05, 1 + 8 * 9.80665 / 100))
    text = command("friction", *MANNING, *summed, *FLOW, "--units", "us").stdout
    rows = [line.split() for line in text.splitlines()]
    assert ["Width", "3.281", "ft", "3.281", "ft"] in rows
    assert ["chezy", "0.7845"] in rows


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("maning", "n=0.05", *FLOW), "Did you mean 'manning'"),
        (("n=0.05", "manning", *FLOW), "comes before any law"),
        (("manning", "0.05", *FLOW), "KEY=VALUE"),
        ((*MANNING, "n=0.06", *FLOW), "given twice"),
        (("manning", "n=-0.05", *FLOW), "manning.n: must be above 0"),
        ((*MANNING, "--slope", "5", "--discharge", "1"), 'Did you mean "5 %"'),
        ((*MANNING, "--slope", "0", "--discharge", "1"), "slope: uniform flow needs"),
        ((*MANNING, "--slope", "0.1", "--discharge", "0"), "discharge: must be above 0"),
        ((*MANNING, "--slope", "0.1", "--discharge", "nan"), "discharge: "),
        ((*MANNING, "--slope", "0.1", "--discharge", "2 mm/h"), "wrong dimensions"),
        ((*MANNING, "--slope", "0.1"), "give --discharge"),
        ((*MANNING, *FLOW, "--width", "0"), "width: must be"),
        ((*MANNING, *FLOW, "--rain", "50"), 'Did you mean "50 mm/h"'),
        ((*MANNING, *FLOW, "--viscosity", "1e-6", "--water-temperature", "5"), "Keep one"),
        ((*MANNING, *FLOW, "-o", "plot.txt"), "End the name in .png"),
        ((*MANNING, *FLOW, "--reynolds", "1", "10"), "Add -o FILE"),
        ((*MANNING, *FLOW, "--reynolds", "10", "1", "-o", "f.png"), "then a higher one"),
        (("al-hamdan-velocity", "bare=1", "--slope", "0.1", "--discharge", "5"), "gives no depth"),
        (("shen-li", "k0=0", "--slope", "0.1", "-o", "f.png"), "no law gives a depth"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = command("friction", *words)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_plot_needs_no_discharge(tmp_path):
    png, svg = tmp_path / "f.png", tmp_path / "f.svg"
    outcome = command("friction", *MANNING, "rodman-grass", "--slope", "0.02", "-o", png, "-o", svg)
    assert outcome.exit_code == 0
    assert png.read_bytes().startswith(b"\x89PNG")
    assert "rodman-grass" in svg.read_text(encoding="utf-8")


def test_an_array_of_discharges_keeps_its_shape_and_warns_once():
    law = {"type": "gilley-residue", "residue": "corn", "cover": "50 %"}
    with pytest.warns(overland.RangeWarning, match="2 of 4 flows") as caught:
        flow = overland.uniform_flow(law, slope=0.02, discharge=[[1e-5, "1 L/s"], [1e-2, 1]])
    assert len(caught) == 1
    assert flow.outside_range.tolist() == [[True, False], [False, True]]
    assert flow.depth[0, 1] == approx(overland.uniform_flow(law, slope=0.02, discharge=1e-3).depth)


def test_the_plot_is_solid_within_the_range_and_marks_the_discharge():
    law = GilleyResidue("corn", cover=0.5)
    figure = overland.plot_friction(law, slope=0.02, discharge=1e-3, viscosity=1e-6)
    solid, dashed, mark = (line.get_xydata() for line in figure.axes[0].lines)
    reynolds, f = solid[np.isfinite(solid[:, 1])].T
    assert (reynolds[0], reynolds[-1]) == approx((500, 110_000), rel=0.02)
    low = reynolds < 20_000
    assert f[low] == approx(0.063 * 50**1.53 / reynolds[low] ** 0.234)
    assert np.isfinite(dashed).all()
    assert mark[0] == approx([1000, 0.063 * 50**1.53 / 1000**0.234])


def test_the_legend_tells_laws_apart():
    laws = [Manning(0.05), Manning(preset="asphalt"), AlHamdanFriction(basal=1)]
    figure = overland.plot_friction(laws, slope=0.375, discharge=4.6e-4, reynolds=(100, 5000))
    assert [text.get_text() for text in figure.legends[0].texts] == [
        "manning (n 0.05 s/m^(1/3))",
        "manning (preset asphalt)",
        "al-hamdan-friction (basal 1); 0.2384 m wide",
    ]
    assert figure.axes[0].get_xlim() == (100, 5000)
