"""The working tree against a git commit, which is installed apart and takes turns with it."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.networks import network_text
from support import CASES, ROOT, command, markdown_table, outside_data

PEER = os.environ.get("OVERLAND_PEER", "ae1a956")
SOIL = 'infiltration = { type = "green-ampt", texture = "clay-loam" }\nslope'


def installed(commit, folder):
    """The environment in which Python imports that commit's Overland."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    (source := folder / "source").mkdir()
    subprocess.run(["tar", "x"], input=archive, cwd=source, check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder / "peer"]
    subprocess.run([*pip, source], check=True, capture_output=True)
    return {**os.environ, "PYTHONPATH": str(folder / "peer")}


def task(*words):
    line = [sys.executable, "-P", Path(__file__).with_name("tasks.py"), *words]
    return lambda environment: json.loads(subprocess.check_output(line, env=environment))


def tasks(folder):
    """By name: the task, how often each rival does it, and the target for the ratio of times."""
    found = {}
    if os.environ.get("OVERLAND_TEST_DATA"):
        source, file = outside_data("kineros", "walnut-gulch-11"), folder / "wg11.toml"
        inputs = ["--rain", source / "4Aug80.pre", "--multipliers", source / "mult.fil"]
        water = ["--duration", "360 min", "sediment=false"]
        command("import", source / "wg11.par", *inputs, *water, "-o", file)
        found["Walnut Gulch 11, as imported"] = task("again", file), 3, "0.5"
        found["The same, with a new roughness"] = task("with_new_roughness", file), 3, ""
    for count in (9, 1_500, 10_000):
        (folder / f"{count}.toml").write_text(
            network_text("tree", count).replace("slope =", SOIL + " =")
        )
    for count, rounds in ((1_500, 3), (10_000, 1)):
        run = task("once", folder / f"{count}.toml", folder / "9.toml")
        found[f"A tree of {count:,} surfaces with soils"] = run, rounds, "0.33"
    slow = CASES / "faults" / "slow-rills.toml"
    return found | {
        "Three surfaces with a short rilled outlet": (task("once", slow, slow), 1, ""),
        "One plane with a new roughness": (
            task("with_new_roughness", CASES / "plane.toml"),
            3,
            "0.5",
        ),
    }


def main():
    print(f"## Against commit {PEER}\n")
    print(
        "`OVERLAND_PEER` names the commit, which by default is the first release. Each task runs\n"
        "in a process of its own at default settings. Walnut Gulch 11 is a USDA-ARS sample input\n"
        "with 17 surfaces and 10 gauges. A run that is repeated finds its ratings solved, as one\n"
        "with a new soil or storm does, but one with a new roughness does not.\n"
    )
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        rivals = os.environ, installed(PEER, Path(scratch))
        for name, (run, rounds, target) in tasks(Path(scratch)).items():
            trials = [[run(environment) for environment in rivals] for _ in range(rounds)]
            (ours, our_memory), (theirs, their_memory) = map(min, zip(*trials, strict=True))
            memory = f"{our_memory / their_memory:.2f}"
            rows.append(
                (name, f"{ours:.3g}", f"{theirs:.3g}", f"{ours / theirs:.2f}", target, memory)
            )
    headings = ("Task", "Now (s)", "Then (s)", "Ratio", "Target", "Ratio of peak memory")
    print(markdown_table(headings, rows))
