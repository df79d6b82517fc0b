"""A bad model file gets status 2 and a message with the file, the key and the remedy."""

import pytest

from support import CASES, command

BAD = [
    ("plane", "length =", "lenght =", "surfaces.plane.lenght", "Did you mean 'length'"),
    ("plane", "[rain]", "[rian]", "rian", "Did you mean 'rain'"),
    ("plane", '"manning"', '"maning"', "surfaces.plane.friction.type", "Did you mean 'manning'"),
    ("plane", 'type = "plane"', "", "surfaces.plane", "with a type"),
    ("plane", 'width = "1 m"', "", "surfaces.plane.width", "is missing"),
    ("plane", "slope = 0.05", "", "surfaces.plane.slope", "is missing"),
    ("plane", 'duration = "60 min"', "", "run.duration", "is missing"),
    ("plane", '"100 m"', '"100 s"', "surfaces.plane.length", "units like m"),
    ("plane", '"100 m"', '"100 smoots"', "surfaces.plane.length", "not a known unit"),
    ("plane", '"100 m"', "true", "surfaces.plane.length", "not a number"),
    ("plane", '"100 m"', "100 m", "line 11", "quotes"),
    ("plane", '"1 m"', "0", "surfaces.plane.width", "must be at least"),
    ("plane", "n = 0.03", "n = -0.03", "friction.n", "without the minus sign"),
    ("plane", "n = 0.03", "n = nan", "friction.n", "finite"),
    ("plane", '"50 mm/h"', "50", "rain.steps.0", '"50 mm/h"'),
    ("plane", '"50 mm/h"', '"50 mm"', "rain.steps.0", "wrong dimensions"),
    ("plane", '"30 min"', '"0 min"', "rain.steps.1", "rising order"),
    ("plane", "[rain]", "[rain]\nrate = 0", "rain.steps", "Keep one"),
    ("plane", "slope = 0.05", "slope = 5", "surfaces.plane.slope", '"5 %"'),
    ("plane", "slope = 0.05", "slope = 0.05\ncanopy_cover = 45", "canopy_cover", '"45 %"'),
    ("plane", "[run]", "format = 2\n[run]", "format", "Upgrade"),
    ("plane", "[run]", "[solver]\ncells = 2.5\n[run]", "solver.cells", "whole number"),
    ("plane", "[run]", "[solver]\ncells = 1000000000\n[run]", "solver.cells", "at most"),
    ("plane", "[run]", '[solver]\ntype = "momentum"\n[run]', "solver.type", "[profile]"),
    ("plane", '"10 s"', '"1e-9 s"', "run.output_interval", "limit"),
    ("plane", '"60 min"', '"1e9 days"', "run.duration", "at most"),
    ("cone", "convergence = 0.05", "convergence = 0", "surfaces.cone.convergence", "above 0"),
    ("cone", '"104 deg"', "104", "surfaces.cone.angle", '"104 deg"'),
    ("shock", '"3 %"', "0", "surfaces.middle.slope", "above 0"),
    ("shock", '"3 %"', "-0.01", "surfaces.middle.slope", "above 0"),
    ("shock", 'to = "lower"', 'to = "lowr"', "surfaces.middle.to", "Did you mean 'lower'"),
    ("shock", 'to = "lower"', 'to = "upper"', "surfaces.middle.to", "middle -> upper -> middle"),
    ("shock", 'to = "lower"', 'to = "middle"', "surfaces.middle.to", "middle -> middle"),
    ("shock", 'to = "lower"', "", "surfaces", "2 outlets: lower, middle"),
    ("shock", 'to = "lower"', 'to = "lower"\nalong = "lower"', "middle.along", "Keep one"),
    ("v-catchment", '"20 m"', "0", "surfaces.stream.bottom_width", "holds no water"),
    ("v-catchment", "[0, 0]", "[0]", "surfaces.stream.side_slopes", "2 values"),
]


@pytest.mark.parametrize(("name", "good", "bad", "key", "remedy"), BAD)
def test_a_bad_model_is_refused(name, good, bad, key, remedy, tmp_path):
    text = (CASES / f"{name}.toml").read_text()
    assert good in text
    (tmp_path / "bad.toml").write_text(text.replace(good, bad))
    outcome = command("run", tmp_path / "bad.toml", "-o", tmp_path / "out.csv")
    assert outcome.exit_code == 2
    for part in ("bad.toml", key, remedy):
        assert part in outcome.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["bad.toml"]


def test_a_missing_model_is_refused(tmp_path):
    outcome = command("run", tmp_path / "absent.toml")
    assert outcome.exit_code == 2
    assert "absent.toml" in outcome.stderr
