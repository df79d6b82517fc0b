"""`overland calibrate`, and the [calibration] table in files."""

import csv
import json
import pickle
from pathlib import Path

import pytest

import overland
from framework.synthetic import LOSS, N, event
from support import MM_H, SAMPLES, command

MODEL = """\
# Plot {name}
[run]
duration = "60 min"

[rain]
steps = [["0 min", "50 mm/h"], ["30 min", "0 mm/h"]]

[solver]
cells = 10

[observed]
file = "{name}.csv"

[surfaces.plane]
type = "plane"
length = "100 m"
width = "1 m"
slope = 0.05
friction = {{ type = "manning", n = 0.1 }}  # a guess
infiltration = {{ type = "constant", rate = "0.5 in/h" }}

[calibration]
starts = 2

[calibration.parameters]
"surfaces.*.friction.n" = [0.005, 0.3]
surfaces.plane.infiltration.rate = ["0.1 in/h", "1 in/h"]
"""
TRUTHS = {"a1": 0.02, "a2": 0.03, "b1": 0.05, "b2": 0.06}
RATE = "surfaces.plane.infiltration.rate"

pytestmark = pytest.mark.filterwarnings("ignore::overland.DataWarning")


@pytest.fixture(autouse=True)
def plots(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, n in TRUTHS.items():
        rows = [f"{time},{flow}" for time, flow in event({N: n}).observed.discharge]
        rows[20] = "1200,"  # a gap
        Path(f"{name}.csv").write_text("\n".join(["time (s),discharge (m^3/s)", *rows]))
        Path(f"{name}.toml").write_text(MODEL.format(name=name))


def answer(*words):
    outcome = command(*words, "--json")
    assert outcome.exit_code == 0, outcome.output
    return json.loads(outcome.stdout)


def rows_of(file):
    return list(csv.DictReader(Path(file).read_text().splitlines()))


def test_the_fitted_model_keeps_its_comments_and_gives_the_reported_score():
    Path("out").mkdir()
    fit = answer("calibrate", "a2.toml", "-o", "out/fitted.toml", "-o", "fit.csv")
    assert fit["parameters"] == pytest.approx({N: 0.03, RATE: 10 * MM_H}, rel=1e-3)
    assert fit["converged"]
    text = Path("out/fitted.toml").read_text()
    assert all(kept in text for kept in ("# Plot a2", "# a guess", 'rate = "0.393', '"1 in/h"]'))
    assert answer("run", "out/fitted.toml")["nse"] == fit["nse"]
    rows = rows_of("fit.csv")
    assert len(rows) == 60
    misses = [float(row["fitted_m3_s"]) - float(row["observed_m3_s"]) for row in rows]
    assert sum(miss**2 for miss in misses) == pytest.approx(fit["objective"], rel=1e-3, abs=1e-25)


def test_the_report_the_plot_and_the_response_surface():
    outcome = command(
        "calibrate", "a2.toml", "--units", "us", "-o", "fit.svg", "--response", "r.svg"
    )
    assert all(word in outcome.stdout for word in ("0.3937 in/h", "Correlation", ": converged"))
    assert "NSE 1.000" in Path("fit.svg").read_text()
    assert f"{RATE} (in/h)" in Path("r.svg").read_text()


def test_bounds_on_the_command_line_and_a_warning_on_standard_error():
    words = "--fit", f"{LOSS}=[15 mm/h, 30 mm/h]", "--set", f"{N}=0.03", "--response", "r.csv"
    outcome = command("calibrate", "a2.toml", *words, "--json", "-o", "fitted.toml")
    assert json.loads(outcome.stdout)["at_bound"] == [LOSS]
    assert outcome.stderr.count("lower bound") == 1
    assert list(overland.load("fitted.toml").calibration.ranges) == [LOSS]
    scores = [float(row["sum-of-squares"]) for row in rows_of("r.csv")]
    assert scores == sorted(scores)


def test_groups_are_compared_and_a_plot_is_predicted():
    files = [f"{name}.toml" for name in TRUTHS]
    words = "--compare", "a*", "b1,b2", "--predict", "b1.toml", "-o", "f-{name}.toml", "-o", "f.csv"
    fits = answer("calibrate", *files, *words)
    assert fits["parameters"][N] == pytest.approx(0.04, rel=1e-3)
    assert fits["t_tests"][N]["means"] == pytest.approx([0.025, 0.055], rel=1e-3)
    expected = overland.load("b1.toml").replace(fits["parameters"]).run().nse
    assert fits["predictions"]["b1"]["nse"] == expected
    assert [float(row[N]) for row in rows_of("f.csv")] == pytest.approx(
        [*TRUTHS.values()], rel=1e-3
    )
    assert overland.load("f-b2.toml").find(N)[0].value == pytest.approx(0.06, rel=1e-3)


def test_a_joint_fit_lies_between_the_separate_ones():
    fit = answer("calibrate", "a1.toml", "b2.toml", "-o", "first.toml")
    assert 0.025 < fit["parameters"][N] < 0.055
    assert answer("run", "first.toml")["nse"] == fit["events"]["a1"]["nse"]


def test_the_loss_can_come_from_the_hydrograph():
    words = "--fit", f"{N}=0.01,0.1", "--loss-from", "3 min", "-o", "fitted.toml"
    loss = answer("calibrate", "a2.toml", *words)["losses_m_s"]["a2"]
    assert loss == overland.estimate_loss("a2.toml", 180).rate
    assert overland.load("fitted.toml").find(LOSS)[0].value == pytest.approx(loss, rel=1e-12)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("a1.toml -o a1.toml", "is an input"),
        ("a1.toml a2.toml -o a2.csv", "is an input"),
        ("a1.toml a2.toml -o {name}.toml", "is an input"),
        ("a1.toml --predict b1.toml -o b1.toml", "is an input"),
        ("a1.toml --response a1.csv", "is an input"),
        ("a1.toml -o fit.nc", "End the name in .toml"),
        ("a1.toml a2.toml --each -o fit.toml", "fit-{name}.toml"),
        ("a1.toml --over n", "Add --response"),
        ("a1.toml --response r.png --over surfaces.*.friction.k", "Did you mean"),
        ("a1.toml a2.toml --compare a* b*", "no event is named 'b*'"),
        ("a1.toml --workers 0", "at least 1"),
        ("a1.toml --set calibration.strats=1", "Did you mean 'starts'"),
        ("a1.toml --fit surfaces.*.friction.n=[1,0.1]", "a1.toml: calibration.parameters.surfaces"),
        ("nowhere.toml", "nowhere.toml"),
    ],
)
def test_bad_input_is_refused_before_the_search(words, complaint, monkeypatch):
    monkeypatch.setattr("overland.studies.calibration.calibrate.search", pytest.fail)
    before = {file: file.read_bytes() for file in Path().iterdir()}
    outcome = command("calibrate", *words.split())
    assert outcome.exit_code == 2
    assert complaint in outcome.stderr
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


@pytest.mark.parametrize(
    "changes",
    [
        {"calibration.type": "rosenbrock", "calibration.objective": "Nash-Sutcliffe"},
        {"calibration.tolerance": 1e-3, "calibration.step": "3 min"},
        {"calibration.parameters": {RATE: [0, "5 mm/h"]}},
        {"calibration.parameters": {N: {"low": 0.5, "high": 2, "multiplier": True}}},
        {f"calibration.parameters.{RATE}": [0, "2 in/h"]},
    ],
)
def test_the_table_survives_saving_and_pickling(changes):
    model = overland.load("a1.toml").replace(changes)
    assert model != overland.load("a1.toml")
    model.save("edited.toml")
    overland.Model(**model.to_keys()).save("fresh.toml")
    copies = (
        overland.load("edited.toml"),
        overland.load("fresh.toml"),
        pickle.loads(pickle.dumps(model)),
    )
    assert {copy.calibration for copy in copies} == {model.calibration}


def test_the_sample_of_format_1_still_reads():
    table = overland.load(SAMPLES / "calibration-1.toml").calibration
    assert (table.calibrator.name, table.calibrator.starts, table.step) == ("rosenbrock", 2, 180)
    assert table.objective == "normalised-sum-of-squares"
    assert [(own.high, own.multiplier) for own in table.ranges.values()] == [
        (2, True),
        ("20 mm/h", False),
        ("10 min", False),
    ]
