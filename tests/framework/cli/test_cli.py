"""The command line, and the process as a whole."""

import json
import signal
import subprocess
import sys

import pytest

from support import CASES, MM_H, case, command

EXAMPLES = json.loads(command("example", "--json").stdout)["examples"]


def test_the_summary_gives_what_a_hydrologist_asks_first():
    observed = f"observed.file={CASES / 'plane.csv'}"
    summary = command("run", CASES / "plane.toml", "--set", observed).stdout
    for part in ("1.389 L/s", "50 mm/h", "Time to peak", "2.5 m³", "Balance error", "NSE", "KGE"):
        assert part in summary
    assert "0.04905 ft³/s" in command("run", CASES / "plane.toml", "--units", "us").stdout


def test_json_is_one_object_in_si_and_set_changes_the_model():
    changes = ["--set", "surfaces.*.width=2", "--set", "rain.rate=10 mm/h"]
    summary = json.loads(command("run", CASES / "plane.toml", *changes, "--json").stdout)
    assert summary["peak_m3_s"] == pytest.approx(10 * MM_H * 200)
    assert summary["rain_m3"] == pytest.approx(2)


@pytest.mark.parametrize("name", ["prairie", "csu-facility", "v-catchment"])
def test_an_example_is_copied_and_runs(name, tmp_path):
    assert name in EXAMPLES
    assert command("example", name, tmp_path / "new").exit_code == 0
    outcome = command("run", tmp_path / "new" / f"{name}.toml", "-o", tmp_path / "out.pdf")
    assert outcome.exit_code == 0
    assert "Warning" not in outcome.stderr
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


def test_an_example_never_overwrites_an_edited_copy(tmp_path):
    assert command("example", "prairie", tmp_path).exit_code == 0
    assert command("example", "prairie", tmp_path).exit_code == 0
    (tmp_path / "prairie.toml").write_text("mine")
    assert command("example", "prairie", tmp_path).exit_code == 2
    assert (tmp_path / "prairie.toml").read_text() == "mine"


def test_plugins_are_listed_and_described():
    assert "lax-wendroff" in command("plugins").stdout
    assert "\nFriction laws\n" in command("plugins").stdout
    for words in (["plugins"], ["plugins", "pond"]):
        assert max(map(len, command(*words).stdout.splitlines())) <= 80
    assert "transition_reynolds" in command("plugins", "laminar-turbulent").stdout
    assert "Did you mean 'manning'" in command("plugins", "maning").stderr


@pytest.mark.parametrize(
    "program",
    [
        "import overland",
        "from overland.cli import cli; cli(['--help'], standalone_mode=False)",
        f"import overland; overland.load({str(CASES / 'rangeland.toml')!r})",
    ],
)
def test_nothing_heavy_is_imported_until_it_is_needed(program):
    script = f"{program}\nimport sys; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    heavy = {"numba", "matplotlib", "scipy", "netCDF4", "pint", "xarray", "pandas", "openpyxl"}
    assert heavy & set(loaded.stdout.split()) == set()


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_a_long_run_and_writes_nothing(tmp_path):
    long = {"rain": [(t, (10 + t % 7) * MM_H) for t in range(0, 86400, 60)], "solver.cells": 20_000}
    case("plane", {**long, "run.duration": "1 day"}).save(tmp_path / "long.toml")
    script = (
        "import signal, overland.cli\n"
        "from overland.routing.kinematic import cascade\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "route = cascade.route\n"
        "def announced(*arguments):\n"
        "    outcome = route(*arguments)\n"
        "    print('stepping', flush=True)\n"
        "    return outcome\n"
        "cascade.route = announced\n"
        "overland.cli.main()"
    )
    words = [sys.executable, "-c", script, "run", "long.toml", "-o", "out.csv"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(words, cwd=tmp_path, text=True, **pipes) as process:
        assert process.stdout.readline() == "stepping\n"
        process.send_signal(signal.SIGINT)
        later, errors = process.communicate()
    assert later.count("stepping") < 20  # of some ten thousand calls
    assert process.returncode == 1
    assert "Traceback" not in errors
    assert [file.name for file in tmp_path.iterdir()] == ["long.toml"]
