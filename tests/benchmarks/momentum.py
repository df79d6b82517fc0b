"""The diffusion and dynamic waves, against SWMM's dynamic wave and the released kinematic wave."""

import functools
import os
import re
import tempfile
from pathlib import Path

from benchmarks.release import in_turns, installed
from benchmarks.swmm_conduits import Settings, hydrograph
from benchmarks.timing import best_times
from overland_plugins.solvers.momentum.waves import CELLS
from support import CASES, case, markdown_table, reference
from validation.figures_momentum import difference

TARGETS = {"low-k-plane": 3, "thin-film": 3, "tailwater": 6, "y-junction": 6}
CONDUITS = (5, 10, 20, 40, 80)
RELEASE = "ae1a956"


def against_swmm(name, cells, rounds=3):
    model = case(f"momentum/{name}", {"solver.cells": cells})
    expected = reference(f"momentum/{name}")[1]
    step = model.settings.output_interval / 2
    rivals = {"ours": lambda: model.run().discharge}
    for count in CONDUITS:
        rivals[count] = functools.partial(hydrograph, model, Settings(count, step, "NONE", "NONE"))
    errors = {key: difference(run(), expected) for key, run in rivals.items()}
    times = best_times(rivals, rounds, spell=0.1)
    enough = next((count for count in CONDUITS if times[count] >= times["ours"]), CONDUITS[-1])
    like = min((count for count in CONDUITS if count <= enough), key=errors.get)
    best = min(CONDUITS, key=errors.get)
    shown = (f"{errors[key]:.2%} in {1e3 * times[key]:.3g} ms" for key in ("ours", like, best))
    return f"`{name}`", cells, *shown, f"{errors['ours'] / errors[like]:.2f}"


def against_release(name, release, folder):
    file, kinematic = CASES / "momentum" / f"{name}.toml", folder / f"{name}.toml"
    kinematic.write_text(re.sub(r"(?s)\[solver\].*?\n\n", "", file.read_text(encoding="utf-8")))
    rivals = (("again", file), os.environ), (("again", kinematic), release)
    ours, theirs, ratio, _ = in_turns(rivals)
    times = f"{1e3 * ours:.3g}", f"{1e3 * theirs:.3g}"
    return f"`{name}`", *times, f"{ratio:.1f}", TARGETS[name]


def main():
    print("## Routing with momentum\n")
    print(
        "`dynamic` runs four of the [reference cases](validation.md#backwater) at its defaults.\n"
        "The errors are L1. SWMM's dynamic wave has 5 to 80 conduits on each surface, with no\n"
        "damping of inertia and no limit of normal flow, and its time includes its files. Its\n"
        "like run is its most accurate, up to the first that takes as long as ours. The aim for\n"
        "the ratio of errors is 0.33, in no more time. The last row has fewer cells than the\n"
        "default, to match SWMM's time.\n"
    )
    runs = [*((name, CELLS) for name in TARGETS), ("y-junction", 32)]
    headings = ("Case", "Cells", "Overland", "SWMM, like run", "SWMM, best run", "Ratio of errors")
    print(markdown_table(headings, [against_swmm(*run) for run in runs]))
    print(f"\nHere the same runs stand beside the kinematic wave of release {RELEASE}.\n")
    with tempfile.TemporaryDirectory() as scratch:
        release = installed(RELEASE, Path(scratch))
        rows = [against_release(name, release, Path(scratch)) for name in TARGETS]
    print(markdown_table(("Case", "`dynamic` (ms)", "Kinematic (ms)", "Ratio", "Target"), rows))
