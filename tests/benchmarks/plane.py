"""The reference plane: Overland against Landlab and SWMM, and a plugin's law against ours."""

import contextlib
import importlib
import itertools
import sys
import time
from unittest import mock

import overland
from benchmarks import peers
from benchmarks.timing import best_times
from overland.routing.kinematic import cascade
from support import ROOT, case, markdown_table, misfit, reference

EXPLICIT = "Landlab explicit, 100 cells, 2.5 s steps"


def with_new_roughness(model):
    """A run as a calibrator makes it, with an n that no earlier run had."""
    counter = itertools.count(1)
    return lambda: model.replace({"surfaces.*.friction.n": 0.03 + 1e-12 * next(counter)}).run()


def fewest_cells(error, expected):
    """The coarsest grid from which on Overland is at least as accurate as `error`."""
    errors = {
        cells: misfit(case("plane", {"solver.cells": cells}).run().discharge, expected)
        for cells in range(2, 65)
    }
    return max(cells for cells, own in errors.items() if own > error) + 1


def shares_of_a_run(model, runs=2000):
    """Where the time of `with_new_roughness` goes, by a stopwatch on a few functions."""
    parts = {
        "`replace`, which checks the new model": (overland.Model, "replace"),
        "Solving the law for its rating table": (overland.Rating, "__init__"),
        "The compiled time loop": (cascade, "route"),
    }
    spent = dict.fromkeys(parts, 0.0)

    def watched(part, function):
        def call(*arguments):
            began = time.perf_counter()
            outcome = function(*arguments)
            spent[part] += time.perf_counter() - began
            return outcome

        return call

    run = with_new_roughness(model)
    with contextlib.ExitStack() as stack:
        for part, (owner, name) in parts.items():
            stack.enter_context(mock.patch.object(owner, name, watched(part, getattr(owner, name))))
        began = time.perf_counter()
        for _ in range(runs):
            run()
        whole = time.perf_counter() - began
    spent["Arrays, rain, warnings, balance and result"] = whole - sum(spent.values())
    return {part: seconds / whole for part, seconds in spent.items()}


def main():
    expected = reference("plane")[1]
    cells = fewest_cells(misfit(peers.landlab_explicit(), expected), expected)
    models = {"default": case("plane"), f"{cells} cells": case("plane", {"solver.cells": cells})}
    ours = {f"Overland, {grid}": with_new_roughness(model) for grid, model in models.items()}
    theirs = {EXPLICIT: peers.landlab_explicit, "SWMM, 20 subcatchments, 1 s steps": peers.swmm}
    times = best_times(ours | theirs)
    slow = {"Landlab implicit, 100 cells, 10 s steps": peers.landlab_implicit}
    times |= best_times(slow, rounds=1)
    errors = {name: misfit(run().discharge, expected) for name, run in ours.items()}
    errors |= {name: misfit(run(), expected) for name, run in (theirs | slow).items()}

    print("## One plane\n")
    print(
        "One hour on the reference plane, set-up included. Overland's time is that of\n"
        "`model.replace(...).run()` with a new n each time. The error is the sum of absolute\n"
        "differences from the reference hydrograph over its sum.\n"
    )
    rows = [
        (name, f"{errors[name]:.3%}", f"{1e3 * taken:,.2f}", f"{times[EXPLICIT] / taken:.3g}")
        for name, taken in times.items()
    ]
    print(markdown_table(("Program", "Error", "Time (ms)", "Speed against Landlab explicit"), rows))
    print(
        f"\nThe tutorial's plain NumPy law takes {plugin_ratio():.2f} times as long as Manning's,\n"
        "with the check of its range. Little of a run this small is the solver, so the ratio is\n"
        "bounded by Python and by NumPy calls on short arrays:\n"
    )
    shares = [shares_of_a_run(model) for model in models.values()]
    rows = [(part, *(f"{own[part]:.0%}" for own in shares)) for part in shares[0]]
    print(markdown_table(("Share of a run", *models), rows))
    print(
        "\nThe aim is half the time of commit ae1a956, and it is missed: the first three parts\n"
        "alone take longer than that. `replace` reads only the keys that changed, and a power law\n"
        "is tabulated at once. The rest is spread over hundreds of short calls in Python. Five\n"
        "short cuts among them, such as keeping the output times, saved under 5% together, which\n"
        "does not pay for their code. Fast-math flags and a polynomial for the logarithm saved\n"
        "nothing. Scaling one table to each roughness would need every law to declare its\n"
        "coefficient, and could save only part of the rating's share."
    )


def plugin_ratio():
    module = ROOT / "docs" / "overland-blasius" / "overland_blasius.py"
    sys.path.insert(0, str(module.parent))
    law = importlib.import_module(module.stem).overland_components()[0]
    assert issubclass(law, overland.FrictionLaw)
    model = case("plane")
    laws = {"plugin": law(), "manning": model.surfaces["plane"].friction}
    times = best_times(
        {
            name: lambda law=law: model.replace({"surfaces.*.friction": law}).run()
            for name, law in laws.items()
        }
    )
    return times["plugin"] / times["manning"]
