"""Whole processes, from start to exit."""

import compileall
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.release import PEER, installed
from benchmarks.timing import best_times
from support import CASES, ROOT, markdown_table


def process(environment, *words):
    line = [sys.executable, *words]
    return lambda: subprocess.run(line, env=environment, check=True, capture_output=True)


def main():
    for sources in ("framework", "plugins"):  # as pip does for the peer
        compileall.compile_dir(ROOT / sources, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        words = "-m", "overland", "run", CASES / "plane.toml", "-o", Path(folder, "out.csv")
        environments = {"now": os.environ, "then": installed(PEER, Path(folder))}
        first = dict.fromkeys(environments, math.inf)
        for turn in range(4):
            runs = {
                name: process({**own, "NUMBA_CACHE_DIR": f"{folder}/{name}-{turn}"}, *words)
                for name, own in environments.items()
            }
            for name, run in runs.items():
                began = time.perf_counter()
                run()
                first[name] = min(first[name], time.perf_counter() - began)
        later = best_times(
            runs | {"landlab": process(os.environ, "-c", "import landlab")}, rounds=7
        )
    print("## Start-up\n")
    print(
        f"`overland run` of the plane to CSV, as a whole process, beside commit {PEER}. It now\n"
        f"makes the numerical check too. `import landlab` alone takes {later['landlab']:.2f} s.\n"
        "Each time is the best of several, taken in turn.\n"
    )
    rows = [
        (name, f"{own['now']:.2f}", f"{own['then']:.2f}", f"{own['now'] / own['then']:.2f}", 1)
        for name, own in (("From a cold process", later), ("The first, which compiles", first))
    ]
    print(markdown_table(("Run", "Now (s)", "Then (s)", "Ratio", "Target"), rows))
