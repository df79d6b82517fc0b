"""Runs Overland and its peers side by side, and prints the performance page or some sections.

python tests/benchmarks [SECTION ...]
"""

import importlib
import importlib.metadata
import os
import platform
import re
import sys
import warnings
from pathlib import Path

# Landlab's threads gain nothing on so few cells, and can stall it.
os.environ["OMP_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).parents[1]))

SECTIONS = (
    "plane",
    "release",
    "momentum",
    "terrain",
    "parallel",
    "start_up",
    "coupling",
    "long_records",
    "erosion",
)

PREAMBLE = """# Performance

This page is the output of `python tests/benchmarks > docs/performance.md`, which needs Linux and
`pip install -e ".[test,benchmark]"`. The parts that use other people's data need
`OVERLAND_TEST_DATA` to name their folder. Name sections to run only those:
{sections}.

Rivals take turns in one run. Unless a section says otherwise, a short task's time is its mean over
the best of several spells. Trust the ratios more than the times, and on a shared machine allow them
a fifth either way.

Measured on: {machine}"""


def machine():
    processor = platform.processor() or platform.machine()
    if (facts := Path("/proc/cpuinfo")).exists():
        named = re.search(r"model name\s*: (.*)", facts.read_text())
        processor = named[1] if named else processor
    packages = ("numpy", "numba", "landlab", "swmm-toolkit")
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in packages)
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {versions}."
    )


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"No such section: {', '.join(unknown)}. Choose from: {', '.join(SECTIONS)}.")
    warnings.simplefilter("ignore")
    sys.stdout.reconfigure(encoding="utf-8")
    print(PREAMBLE.format(sections=", ".join(f"`{name}`" for name in SECTIONS), machine=machine()))
    for section in sys.argv[1:] or SECTIONS:
        print(flush=True)
        importlib.import_module(f"benchmarks.{section}").main()
