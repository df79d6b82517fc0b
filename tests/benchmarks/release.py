"""The working tree against a git commit, which is installed apart and takes turns with it."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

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


def in_turns(rivals, rounds=3, turns=20):
    """The median seconds of two rivals, and the median ratios of their times and of their memory.

    Each rival is the words of a task and an environment. A ratio is of two neighbouring turns,
    since the speed of a shared machine drifts. Each round is in fresh processes.
    """
    trials = [pair for _ in range(rounds) for pair in _one_round(rivals, turns)]
    ours, theirs = np.array(trials).swapaxes(0, 1)
    return np.median(ours[:, 0]), np.median(theirs[:, 0]), *np.median(ours / theirs, axis=0)


def _one_round(rivals, turns):
    script = [sys.executable, "-P", Path(__file__).with_name("tasks.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}

    def ask(process):
        print(file=process.stdin, flush=True)
        return json.loads(process.stdout.readline())

    with contextlib.ExitStack() as stack:
        processes = [
            stack.enter_context(subprocess.Popen([*script, *words], env=environment, **pipes))
            for words, environment in rivals
        ]
        for process in processes:
            process.stdout.readline()
        return [[*map(ask, processes)] for _ in range(turns)]


def tasks(folder):
    """By name: the task, its rounds and turns, and the target for the ratio of times."""
    found = {}
    if os.environ.get("OVERLAND_TEST_DATA"):
        source, file = outside_data("kineros", "walnut-gulch-11"), folder / "wg11.toml"
        inputs = ["--rain", source / "4Aug80.pre", "--multipliers", source / "mult.fil"]
        water = ["--duration", "360 min", "sediment=false"]
        command("import", source / "wg11.par", *inputs, *water, "-o", file)
        found["Walnut Gulch 11, as imported"] = ("again", file), (3, 20), "0.5"
        found["The same, with a new roughness"] = ("with_new_roughness", file), (3, 20), ""
    for count in (9, 1_500, 10_000):
        (folder / f"{count}.toml").write_text(
            network_text("tree", count).replace("slope =", SOIL + " =")
        )
    for count, rounds in ((1_500, 5), (10_000, 3)):
        run = "once", folder / f"{count}.toml", folder / "9.toml"
        found[f"A tree of {count:,} surfaces with soils"] = run, (rounds, 1), "0.33"
    slow = CASES / "faults" / "slow-rills.toml"
    return found | {
        "Three surfaces with a short rilled outlet": (("once", slow, slow), (1, 1), ""),
        "One plane with a new roughness": (
            ("with_new_roughness", CASES / "plane.toml"),
            (3, 20),
            "0.5",
        ),
    }


def main():
    print(f"## Against commit {PEER}\n")
    print(
        "`OVERLAND_PEER` names the commit, which by default is the first release. Each task runs\n"
        "in a process of its own at default settings. Walnut Gulch 11 is a USDA-ARS sample input\n"
        "with 17 surfaces and 10 gauges. A run that is repeated finds its ratings solved, as one\n"
        "with a new soil or storm does, but one with a new roughness does not. The two commits\n"
        "take turns. Each time is a median, and each ratio is the median over pairs of turns.\n"
    )
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        rivals = os.environ, installed(PEER, Path(scratch))
        for name, (words, repeats, target) in tasks(Path(scratch)).items():
            ours, theirs, ratio, memory = in_turns([(words, own) for own in rivals], *repeats)
            times = f"{ours:.3g}", f"{theirs:.3g}"
            rows.append((name, *times, f"{ratio:.2f}", target, f"{memory:.2f}"))
    headings = ("Task", "Now (s)", "Then (s)", "Ratio", "Target", "Ratio of peak memory")
    print(markdown_table(headings, rows))
