"""How much faster a 1,000-member sweep is on two cores than on one."""

import multiprocessing
import time

import numpy as np

import overland
from overland.studies.parallel.workers import can_fork
from support import case, markdown_table

MEMBERS = 1000
# Each model's axis, and how often it is timed.
SWEEPS = {
    "plane": ({"surfaces.*.friction.n": {"between": [0.02, 0.1]}}, 31),
    "rangeland": ({"surfaces.*.friction.k": {"between": [2000, 20000]}}, 5),
}


def timed(model, axes, workers, members=MEMBERS):
    began = time.perf_counter()
    result = overland.sweep(model, axes, samples=members, workers=workers, progress=False)
    return time.perf_counter() - began, result


def in_two_halves(model, axes):
    """What the machine allows: two processes that each run half, and hand nothing back."""
    start = multiprocessing.get_context("fork" if can_fork() else "spawn").Process
    halves = [start(target=timed, args=(model, axes, 1, MEMBERS // 2)) for _ in range(2)]
    began = time.perf_counter()
    for half in halves:
        half.start()
    for half in halves:
        half.join()
    return time.perf_counter() - began


def measure(name):
    """The seconds of each turn on one core, on two and in halves, and whether results agreed."""
    model, (axes, repeats) = case(name), SWEEPS[name]
    model.run()
    seconds, identical = [], True
    for _ in range(repeats):
        (one, serial), (two, shared) = (timed(model, axes, workers) for workers in (1, 2))
        seconds.append((one, two, in_two_halves(model, axes)))
        identical &= all(
            np.array_equal(getattr(serial, figure), getattr(shared, figure))
            for figure in ("discharge", "peak_discharge", "outflow")
        )
    return *np.transpose(seconds), identical


def main():
    print("## A sweep on two cores\n")
    print(
        f"One whole call of `overland.sweep` with {MEMBERS:,} values of the roughness, counting\n"
        "the start and end of the workers. The ceiling is the ratio for two bare processes that\n"
        "each run half, and hand nothing back. It falls short of 2 when a shared host withholds\n"
        "part of a core. Each figure is a median over several turns, so the share of the ceiling,\n"
        "for which the aim is 90%, need not be the quotient of the two before it.\n"
    )
    rows = []
    for name in SWEEPS:
        one, two, halves, identical = measure(name)
        figures = (f"{np.median(own):.2f}" for own in (one, two, one / two, one / halves))
        share = f"{np.median(halves / two):.0%}"
        rows.append((name, *figures, share, "yes" if identical else "NO"))
    headings = ("Model", "One core (s)", "Two cores (s)", "Ratio", "Ceiling", "Share of it")
    print(markdown_table((*headings, "Identical results"), rows))
