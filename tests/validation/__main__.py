"""Prints the validation page, with every figure computed anew.

python tests/validation > docs/validation.md
"""

import importlib
import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

TOPICS = (
    "routing",
    "momentum",
    "networks",
    "friction",
    "fitting",
    "profiles",
    "soils",
    "kineros",
    "ponds",
    "erosion",
    "sections",
    "calibration",
    "intervals",
    "terrain",
    "records",
    "bmi",
)

PREAMBLE = """# Validation

This page is the output of `python tests/validation > docs/validation.md`, and the tests hold its
figures to their targets. Other people's data are not part of the project: the sections that use
them need `OVERLAND_TEST_DATA` to name their folder.
"""

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.stdout.reconfigure(encoding="utf-8")
    print(PREAMBLE, end="")
    for topic in TOPICS:
        print()
        importlib.import_module(f"validation.figures_{topic}").main()
