"""Small synthetic files in the layouts of real ones, each with its right result."""

import json
import re
import shlex
import tomllib

import pytest

from support import SAMPLES, command

FOLDER = SAMPLES / "series"
CASES = tomllib.loads((FOLDER / "cases.toml").read_text(encoding="utf-8"))


def check(found, case):
    for key in {"total_mm", "peak_mm_h"} & case.keys():
        assert found[key] == pytest.approx(case[key], rel=1e-3)
    if "rain_mm" in case:
        assert 1e3 * found["rain_m3"] / found["area_m2"] == pytest.approx(case["rain_mm"])
    assert found.get("nse", 1) >= case.get("nse", 0)
    for key in {"storms", "gaps"} & case.keys():
        assert len(found[key]) == case[key]


@pytest.mark.parametrize("name", CASES)
def test_a_file_gives_its_result_or_asks_for_the_hint_that_does(name, monkeypatch):
    monkeypatch.chdir(FOLDER / name)
    case = CASES[name]
    words = [*shlex.split(case["command"]), "--json"]
    outcome = command(*words)
    if "answer" in case:
        assert outcome.exit_code == 2
        assert re.search(case["asks"], outcome.stderr)
        outcome = command(*words, case["answer"])
    assert outcome.exit_code == 0, outcome.output
    check(json.loads(outcome.stdout), case)
