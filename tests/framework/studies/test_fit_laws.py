"""The regressions, and the laws that they end in. The data are synthetic."""

import json
import tomllib

import numpy as np
import pytest
from scipy import optimize, stats

import overland
from overland import GRAVITY
from overland.studies.law_fitting.regression import least_squares, reduced_major_axis
from support import case, command

WIDE = {"section": "wide", "viscosity": 1e-6}


def sheets(friction, count=40, scatter=0.0):
    """Wide flows under f = friction(columns), with scatter in log f."""
    random = np.random.default_rng(1)
    data = {
        "unit_discharge": 10 ** random.uniform(-3.3, -2, count),
        "slope": random.uniform(0.02, 0.3, count),
        "cover": random.uniform(0.1, 0.9, count),
    }
    f = friction(**data) * 10 ** random.normal(0, scatter, count)
    return data | {
        "depth": np.cbrt(f * data["unit_discharge"] ** 2 / (8 * GRAVITY * data["slope"]))
    }


def residue(unit_discharge, slope, cover):
    return 90 * cover**1.5 / (unit_discharge / 1e-6) ** 0.4


def rangeland(unit_discharge, slope, cover):
    return 10 ** (0.2 + 1.4 * cover + 1.7 * slope - 30 * unit_discharge)


def test_one_predictor_agrees_with_scipy():
    data = sheets(residue, scatter=0.1)
    result = overland.fit(data, **WIDE)
    expected = stats.linregress(
        np.log10(data["unit_discharge"] / 1e-6), np.log10(result.measurements.f)
    )
    assert result.terms["intercept"] == pytest.approx(
        (expected.intercept, expected.intercept_stderr)
    )
    assert result.terms["log(reynolds)"] == pytest.approx((expected.slope, expected.stderr))
    assert result.r_squared == pytest.approx(expected.rvalue**2)


def test_several_predictors_agree_with_scipy():
    data = sheets(rangeland, scatter=0.1)
    names = ["cover", "slope", "unit_discharge"]
    result = overland.fit(data, form="log-linear", against=names, **WIDE)
    values, covariance = optimize.curve_fit(
        lambda x, a, *b: a + np.dot(b, x),
        [data[name] for name in names],
        np.log10(result.measurements.f),
        np.ones(4),
    )
    expected = np.column_stack([values, np.sqrt(np.diag(covariance))])
    assert np.array(list(result.terms.values())) == pytest.approx(expected, rel=1e-4)


def test_the_reduced_major_axis_is_the_geometric_mean_of_the_two_regressions():
    x, noise = np.random.default_rng(2).normal(size=(2, 30))
    y = 3 - 2 * x + noise
    line = reduced_major_axis(y, {"x": x})
    slope = -np.sqrt(stats.linregress(x, y).slope / stats.linregress(y, x).slope)
    assert line.gradients["x"].value == pytest.approx(slope)
    assert line.intercept.value == pytest.approx(y.mean() - slope * x.mean())
    assert line.r_squared == pytest.approx(stats.pearsonr(x, y)[0] ** 2)


@pytest.mark.parametrize("method", [least_squares, reduced_major_axis])
@pytest.mark.parametrize("centre", [0, 4])
def test_standard_errors_match_the_spread_over_repeated_experiments(method, centre):
    random = np.random.default_rng(3)
    found = []
    for truth, x_error, y_error in random.normal(size=(1500, 3, 60)):
        line = method(2 * truth + y_error, {"x": centre + truth + 0.5 * x_error})
        found.append([line.intercept, line.gradients["x"]])
    values, errors = np.array(found).T
    assert errors.mean(axis=1) == pytest.approx(values.std(axis=1), rel=0.06)


def test_exact_data_give_their_law_back():
    power = overland.fit(sheets(residue), against="reynolds, cover", **WIDE).law
    assert (power.name, power.coefficient) == ("power-law", 90)
    assert power.exponents == {"reynolds": -0.4, "cover": 1.5}
    against = ["cover", "slope", "unit discharge"]
    linear = overland.fit(sheets(rangeland), form="log-linear", against=against, **WIDE).law
    assert (linear.name, linear.intercept) == ("log-linear", 0.2)
    assert linear.coefficients == {"cover": 1.4, "slope": 1.7, "unit_discharge": -30}


@pytest.mark.parametrize("of", ["f", "n", "velocity", "depth"])
def test_the_printed_law_gives_the_measured_depths_back(of):
    data = sheets(lambda unit_discharge, slope, cover: 0.02 / unit_discharge**0.5 * 10**cover)
    against = ["log(unit_discharge)", "log(slope)", "cover"]
    result = overland.fit(data, of=of, form="log-linear", against=against, **WIDE)
    law = tomllib.loads(result.toml)["friction"]
    assert overland.FrictionLaw.coerce(law) == result.law
    for q, slope, cover, depth in list(zip(*data.values(), strict=True))[:4]:
        keys = {"type": "plane", "length": 1, "width": 1, "slope": slope}
        plane = overland.Surface.coerce(keys | {"friction": law | {"site": {"cover": cover}}})
        found = overland.Hydraulics(plane, viscosity=1e-6).normal_depth(0, q)
        assert found == pytest.approx(depth, rel=1e-4)


def test_the_range_of_the_law_holds_its_data_and_little_more():
    result = overland.fit(sheets(residue), against="reynolds,cover", **WIDE)
    for name, (low, high) in result.law.valid_range.items():
        values = result.measurements.quantity(name)
        assert 0.99 * values.min() <= low <= values.min()
        assert values.max() <= high <= 1.01 * values.max()
    assert list(result.law.valid_range) == ["reynolds", "cover"]


def test_a_quantity_of_the_site_is_held_in_si():
    data = sheets(residue)
    data["rate (t/ha)"] = 10 * data.pop("cover")
    law = overland.fit(data, against="reynolds,rate", **WIDE).law
    assert law.coefficient == 90
    assert law.site["rate"] == pytest.approx(np.median(data["rate (t/ha)"]) / 10, rel=1e-5)


def test_a_width_is_fitted_but_is_no_law():
    discharge = np.array([1e-4, 2e-4, 5e-4])
    data = {"discharge": discharge, "width": 2.5 * discharge**0.4, "depth": 0.01, "slope": 0.1}
    result = overland.fit(data, of="width", method="reduced-major-axis")
    assert (result.equation, result.toml) == ("width = 2.5 discharge^0.4", "")
    with pytest.raises(overland.InputError, match="no friction law"):
        _ = result.law


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"against": "reynolds,unit_discharge"}, "follow from one another"),
        ({}, {"against": "viscosity"}, "the same in every measurement"),
        ({}, {"against": "froude"}, "follows from it"),
        ({}, {"against": "covr"}, "Did you mean 'cover'"),
        ({}, {"against": "slope,cover", "method": "reduced-major-axis"}, "one predictor"),
        ({}, {"against": "slope", "form": "constant"}, "no predictors"),
        ({"cover": [0, 0.1, 0.2]}, {"against": "cover"}, "row 1.*log-linear"),
        ({"cover": [0.3, None, 0.2]}, {"against": "cover"}, "row 2.*blank"),
        ({"rain": [1e-5, 2e-5, 3e-5]}, {"against": "rain"}, "when it stops"),
        ({}, {"against": "slope,cover"}, "at least 4 measurements"),
    ],
)
def test_a_fit_that_would_mean_nothing_is_refused(changes, options, message):
    count = 40 if "follow from" in message or "one predictor" in message else 3
    with pytest.raises(overland.InputError, match=message):
        overland.fit(sheets(residue, count) | changes, **options, **WIDE)


@pytest.fixture
def flume(tmp_path):
    """Manning's n of 0.05 in a flume 50 cm wide."""
    depth = np.array([0.004, 0.008, 0.02, 0.04])
    discharge = 0.5 * depth * (depth / (1 + 4 * depth)) ** (2 / 3) * 0.02**0.5 / 0.05
    rows = [f"T{i},{1e3 * discharge[i]:.9g},{1e3 * depth[i]:g},2,{i}" for i in range(4)]
    file = tmp_path / "flume.csv"
    file.write_text("\n".join(["test,discharge (L/s),depth (mm),slope (%),n", *rows]))
    return file


@pytest.mark.filterwarnings("ignore::overland.OverlandWarning")
def test_the_command_prints_a_law_that_routes_like_the_one_behind_the_data(flume):
    printed = command("fit", flume, "--width", "50 cm", "--against", "hydraulic_radius").stdout
    law = tomllib.loads(printed[printed.index("friction =") :])["friction"]
    fitted = case("plane", {"surfaces.*.friction": law}).run()
    manning = case("plane", {"surfaces.*.friction": {"type": "manning", "n": 0.05}}).run()
    assert fitted.discharge == pytest.approx(manning.discharge, rel=1e-4)
    assert "outside its range" in fitted.warnings[0]


def test_the_command_gives_each_row_as_json_text_and_csv(flume, tmp_path):
    words = "fit", flume, "--width", "0.5", "--of", "n", "--form", "constant"
    summary = json.loads(command(*words, "--json", "-o", tmp_path / "out.csv").stdout)
    assert summary["law"]["coefficient"] == 0.05
    row = summary["rows"][2]
    assert (row["line"], row["test"], row["given_n"], row["flow"]) == (4, "T2", 2, "concentrated")
    assert (row["n"], row["depth_m"]) == pytest.approx((0.05, 0.02))
    assert overland.fit(tmp_path / "out.csv").measurements.n == pytest.approx(0.05)
    assert "depth (in)" in command(*words, "--rows", "--units", "us").stdout


def test_the_command_names_the_file_and_line_and_spares_its_input(flume):
    text = flume.read_text()
    refused = command("fit", flume, "--width", "0.5", "-o", flume)
    assert (refused.exit_code, flume.read_text()) == (2, text)
    flume.write_text(text.replace(",20,", ",0,"))
    refused = command("fit", flume, "--width", "0.5")
    assert refused.exit_code == 2
    assert "flume.csv, line 4: the depth must be above 0" in refused.stderr


def test_the_plot_has_a_panel_for_each_predictor_with_the_others_taken_out(tmp_path):
    result = overland.fit(sheets(residue), against="reynolds,cover", **WIDE)
    by_reynolds, by_cover, _ = result.plot().axes
    for axes, exponent in ((by_reynolds, -0.4), (by_cover, 1.5)):
        for line in axes.lines:
            assert np.polyfit(*np.log(line.get_xydata().T), 1)[0] == pytest.approx(exponent)
    result.save(tmp_path / "fit.png", units="us")
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
