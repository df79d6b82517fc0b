"""From measured columns to hydraulics. The data are synthetic, made from closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import overland
from overland import GRAVITY

ONE_FLOW = {"discharge": 0.003, "width": 0.3, "slope": 0.02}


def flows(data, **options):
    return overland.fit(data, form="constant", **options).measurements


def sheet(reynolds, f, slope=0.01):
    """Wide flows of given friction, at a viscosity of 1e-6 m²/s."""
    q = np.array(reynolds, dtype=float) * 1e-6
    return {"unit discharge": q, "depth": np.cbrt(f * q**2 / (8 * GRAVITY * slope)), "slope": slope}


WIDE = {"section": "wide", "viscosity": 1e-6}


@pytest.mark.parametrize(
    ("section", "area", "perimeter"),
    [
        ("rectangular", 0.3 * 0.2, 0.7),
        ("wide", 0.3 * 0.2, 0.3),
        ("triangular", 0.03, 0.5),  # two 3-4-5 triangles
        (
            "parabolic",
            quad(lambda y: 0.2 * (1 - (y / 0.15) ** 2), -0.15, 0.15)[0],
            quad(lambda y: math.hypot(1, 0.4 * y / 0.15**2), -0.15, 0.15)[0],
        ),
    ],
)
@pytest.mark.parametrize("missing", ["width", "depth", "velocity"])
def test_any_two_of_width_depth_and_velocity_give_the_hydraulics(section, area, perimeter, missing):
    velocity, radius = 0.003 / area, area / perimeter
    data = {**ONE_FLOW, "depth": 0.2, "velocity": velocity}
    del data[missing]
    found = flows(data, section=section, viscosity=1.3e-6)
    expected = {
        "width": 0.3,
        "depth": 0.2,
        "velocity": velocity,
        "hydraulic_radius": radius,
        "reynolds": velocity * radius / 1.3e-6,
        "froude": velocity / math.sqrt(GRAVITY * area / 0.3),
        "f": 8 * GRAVITY * radius * 0.02 / velocity**2,
        "n": radius ** (2 / 3) * math.sqrt(0.02) / velocity,
    }
    assert {name: getattr(found, name)[0] for name in expected} == pytest.approx(expected)


def test_a_measured_velocity_overrules_the_depth_and_a_gross_mismatch_is_told():
    assert flows({**ONE_FLOW, "velocity": 0.5, "depth": 0.03}).depth == pytest.approx(0.02)
    with pytest.warns(overland.DataWarning, match="check the units"):
        flows({**ONE_FLOW, "velocity": 0.5, "depth": 20})


def test_each_row_takes_the_viscosity_of_its_own_temperature():
    found = flows({**ONE_FLOW, "depth": 0.02, "temperature (degF)": [50, 86]})
    assert found.viscosity == pytest.approx([1.307e-6, 0.801e-6], rel=0.01)  # at 10 and 30 °C


def test_a_path_is_concentrated_from_a_depth_of_105_percent_of_its_radius():
    data = {"discharge": 1e-4, "width": 0.4, "slope": 0.1}
    assert flows({**data, "depth": [0.0099, 0.01]}).concentrated.tolist() == [False, True]
    triangles = flows({**data, "depth": [0.0198, 0.02]}, section="triangular")
    assert triangles.concentrated.tolist() == [False, True]
    only = flows({**data, "depth": [0.002, 0.02, 0.003]}, where={"flow": "sheet"})
    assert only.line.tolist() == [1, 3]


# Like shapes, one twice the size of the other, whose conveyances are as 2^(8/3) to 1.
PATHS = {
    "plot": ["a", "a", "b"],
    "discharge": [1e-3, None, 4e-4],
    "slope": [0.2, None, 0.3],
    "width": [0.1, 0.2, 0.1],
    "depth": [0.01, 0.02, 0.01],
}
LARGER_SHARE = 2 ** (8 / 3) / (1 + 2 ** (8 / 3))


def test_paths_share_their_runs_discharge_by_conveyance():
    found = flows({**PATHS, "velocity": [0.14, 0.2, 0.4]}, share_by="plot")
    assert found.discharge == pytest.approx([1e-3 * (1 - LARGER_SHARE), 1e-3 * LARGER_SHARE, 4e-4])
    assert found.slope.tolist() == [0.2, 0.2, 0.3]


def test_a_run_is_represented_by_its_timed_paths_or_else_by_its_largest():
    assert flows(PATHS, share_by="plot").line.tolist() == [2, 3]
    assert flows({**PATHS, "velocity": [0.14, None, None]}, share_by="plot").line.tolist() == [1, 3]


def test_rows_are_picked_only_after_the_sharing():
    found = flows(PATHS, share_by="plot", where={"width": 0.2})
    assert found.discharge == pytest.approx([1e-3 * LARGER_SHARE])


def test_a_total_discharge_that_is_not_shared_is_remarked_on():
    with pytest.warns(overland.DataWarning, match="--share-by"):
        flows({"total discharge": 1e-3, "slope": 0.2, "width": 0.1, "depth": 0.01})


def test_paths_that_disagree_on_their_runs_discharge_are_refused():
    with pytest.raises(overland.InputError, match=r"row 2.*run's total"):
        flows({**PATHS, "discharge": [1e-3, 5e-4, 4e-4]}, share_by="plot")


def test_the_bare_bed_is_subtracted_at_the_same_reynolds_number():
    def bed(reynolds):  # laminar, then turbulent: no single power law
        return 24 / np.minimum(reynolds, 500)

    bare, covered = np.array([100, 500, 500, 9000]), np.array([150, 300, 1000, 8000])
    residue = 30 / covered**0.4
    result = overland.fit(
        sheet(covered, residue + bed(covered)), bare_bed=sheet(bare, bed(bare)), **WIDE
    )
    found = result.measurements
    assert found.f == pytest.approx(residue)
    assert found.n == pytest.approx(found.depth ** (1 / 6) * np.sqrt(residue / (8 * GRAVITY)))
    assert result.terms["log(reynolds)"].value == pytest.approx(-0.4)


def test_going_beyond_or_below_the_bare_bed_is_told():
    bare = sheet([100, 200], np.array([0.24, 0.12]))
    with pytest.warns(overland.DataWarning) as told:
        found = flows(sheet([100, 200, 400], np.array([0.2, 1.0, 1.0])), bare_bed=bare, **WIDE)
    assert found.f == pytest.approx([0.88, 0.94])
    assert "extrapolated for row 3" in str(told[0].message)
    assert "Left out row 1" in str(told[1].message)
    with pytest.raises(overland.InputError, match="swapped"):
        flows(bare, bare_bed=sheet([100, 200], 5.0), **WIDE)


def test_the_effective_bottom_is_found_at_each_slope():
    q, slope = np.tile([1e-3, 2e-3, 4e-3], 2), np.repeat([0.01, 0.04], 3)
    level = np.repeat([0.018, -0.25], 3) + (0.035 * q / np.sqrt(slope)) ** 0.6
    data = {"unit discharge": q, "slope": slope, "water level": level}
    result = overland.fit(data, effective_bottom=True, **WIDE)
    assert [bottom.level for bottom in result.bottoms] == pytest.approx([0.018, -0.25])
    assert result.measurements.n == pytest.approx(0.035)
    with pytest.raises(overland.InputError, match="--effective-bottom"):
        overland.fit(data, **WIDE)
    with pytest.raises(overland.InputError, match="three or more"):
        overland.fit(data, effective_bottom=True, where={"unit discharge": (0, 2e-3)}, **WIDE)


MIXED = {
    "Q (L/s)": [1, 2, 3, 4],
    "slope (%)": [1, 1, 2, 2],
    "depth (mm)": [5, 8, 9, 11],
    "crop": ["Corn", "wheat", "corn", "wheat"],
    "rate (t/ha)": [2, 4, 6, 8],
}


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ({"crop": "corn"}, [1, 3]),
        ({"slope": "2%"}, [3, 4]),
        ({"slope": 0.01, "crop": "wheat"}, [2]),
        ({"discharge": "2 L/s..3 L/s"}, [2, 3]),
        ({"Q": (None, 0.001)}, [1]),
        ({"rate": "6 t/ha.."}, [3, 4]),
        ({"rate": "..0.4"}, [1, 2]),
        ({"reynolds": "..2500"}, [1, 2]),
    ],
)
def test_rows_are_picked_by_label_value_or_span(where, rows):
    assert flows(MIXED, width=1, where=where).line.tolist() == rows


def test_a_slope_may_be_an_angle_and_a_column_may_have_any_name():
    data = {"discharge": 1e-3, "gauge 2 (cm)": 2, "slope (deg)": 30}
    found = flows(data, width=1, columns={"depth": "Gauge 2"})
    assert (found.slope[0], found.depth[0]) == pytest.approx((1 / math.sqrt(3), 0.02))


def test_a_row_with_a_blank_is_left_out_and_named():
    with pytest.warns(overland.DataWarning, match="Left out row 2"):
        assert flows({**ONE_FLOW, "depth": [0.01, math.nan, 0.02]}).line.tolist() == [1, 3]


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"width": None}, "has no width"),
        ({"width": 1}, {}, "Keep one"),
        ({"depth (mm)": [5, -8, 9, 11]}, {}, "row 2: the depth must be above 0"),
        ({"depth (mm)": [5, 8, math.inf, 11]}, {}, "row 3: the depth is not a finite"),
        ({"depth (mm)": [5, 8, 1e-200, 11]}, {}, "row 3: no flow has such a depth"),
        ({"depth (mm)": [5, 8]}, {}, "differ in length"),
        ({"slope (%)": None, "slope": [1, 1, 2, 2]}, {}, "If in percent"),
        ({"slope (%)": None}, {"slope": 5}, '"5 %"'),
        ({"depth (mm)": None, "h": 0.1, "y": 0.2}, {}, "Say which"),
        ({"depth (ft)": 0.1}, {}, r"has no depth.*depth_\(mm\).*depth_\(ft\)"),
        ({}, {"section": "triangle"}, "Did you mean 'triangular'"),
        ({}, {"where": {"slope": 2}}, "0.01 to 0.02 in SI"),
        ({}, {"where": {"crop": "rye"}}, "Corn, wheat"),
        ({}, {"where": {"renolds": 5}}, "Did you mean 'reynolds'"),
        ({}, {"columns": {"depth": "gauge"}}, "has no column 'gauge'"),
        ({}, {"of": "velocity", "bare_bed": MIXED}, "only friction"),
    ],
)
def test_bad_measurements_are_refused_with_the_remedy(changes, options, message):
    data = {name: column for name, column in (MIXED | changes).items() if column is not None}
    with pytest.raises(overland.InputError, match=message):
        flows(data, **{"width": 1} | options)
