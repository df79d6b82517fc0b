"""Whole processes, from start to exit."""

import compileall
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.release import PEER, installed
from benchmarks.timing import best_times
from support import CASES, ROOT, markdown_table


def process(environment, *words):
    line = [sys.executable, *words]
    return lambda: subprocess.run(line, env=environment, check=True, capture_output=True)


def side_by_side(environments, *words):
    """The processor time of each. They share one core at once, and so feel the same noise."""
    core, line = {min(os.sched_getaffinity(0))}, [sys.executable, *words]
    seconds, children, quiet = {}, {}, subprocess.DEVNULL
    for name, environment in environments.items():
        children[name] = subprocess.Popen(line, env=environment, stdout=quiet, stderr=quiet)
        os.sched_setaffinity(children[name].pid, core)
    for name, child in children.items():
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0, name
        seconds[name] = usage.ru_utime + usage.ru_stime
    return seconds


def main():
    for sources in ("framework", "plugins"):  # as pip does for the peer
        compileall.compile_dir(ROOT / sources, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        words = "-m", "overland", "run", CASES / "plane.toml", "-o", Path(folder, "out.csv")
        environments = {
            name: {**own, "NUMBA_CACHE_DIR": f"{folder}/{name}"}
            for name, own in (("now", os.environ), ("then", installed(PEER, Path(folder))))
        }
        first = side_by_side(environments, *words)
        runs = {name: process(own, *words) for name, own in environments.items()}
        later = best_times(
            runs | {"landlab": process(os.environ, "-c", "import landlab")}, rounds=7
        )
    print("## Start-up\n")
    print(
        f"`overland run` of the plane to CSV, as a whole process, beside commit {PEER}. It now\n"
        f"makes the numerical check too. `import landlab` alone takes {later['landlab']:.2f} s.\n"
        "A cold run's time is the best of several, taken in turn. The first runs share one core\n"
        "at once, so that they feel the same noise, and their times are processor times.\n"
    )
    rows = [
        (name, f"{own['now']:.2f}", f"{own['then']:.2f}", f"{own['now'] / own['then']:.2f}", 1)
        for name, own in (("From a cold process", later), ("The first, which compiles", first))
    ]
    print(markdown_table(("Run", "Now (s)", "Then (s)", "Ratio", "Target"), rows))
