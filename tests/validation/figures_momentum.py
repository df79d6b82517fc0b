"""The diffusion and dynamic waves against other programs, exact solutions and a flume."""

import csv
import math
import os
from pathlib import Path

import numpy as np

import overland
from support import MM_H, case, markdown_table, reference
from validation.ditches import falling_network, random_network
from validation.figures_profiles import JUMPS, SMOOTH, flume, flume_tests, rms, swashes

TARGETS = {
    "low-k-plane": 0.003,
    "level-plane": 0.003,
    "thin-film": 0.003,
    "tailwater": 0.006,
    "y-junction": 0.006,
}
SOILS = (
    {"type": "green-ampt", "texture": "loam"},
    {
        "type": "parlange",
        "conductivity": "8 mm/h",
        "capillary_drive": "100 mm",
        "porosity": 0.45,
        "saturation": 0.3,
        "pore_size_index": 0.3,
        "cv": 0.8,
    },
    {"type": "curve-number", "cn": 85},
    {"type": "constant", "rate": "20 mm/h"},
)
DAM_BREAKS = {"Onto a wet bed (Stoker)": 1, "Onto a dry bed (Ritter)": 2}
DAM_BREAK_CELLS = 200
NETWORKS, NETWORKS_FOR_AUTO = 500, 60


def difference(computed, expected):
    """L1, for flows that may run both ways."""
    return np.abs(computed - expected).sum() / np.abs(expected).sum()


def against_reference(name):
    """The errors of the hydrograph, the peak and the balance."""
    result, expected = case(f"momentum/{name}").run(), reference(f"momentum/{name}")[1]
    peak = result.peak_discharge / expected.max() - 1
    return difference(result.discharge, expected), peak, result.balance.error


def against_kinematic(solver, soil):
    """On a steep plane with a canopy and depressions, against the kinematic wave on 400 cells."""
    plane = {"type": "plane", "length": 60, "width": 10, "slope": 0.25, "infiltration": soil}
    plane |= {"interception": 1e-3, "depression_storage": 1e-3}
    model = overland.Model(
        run={"duration": 3000, "output_interval": 10},
        rain=[(0, 90 * MM_H), (900, 15 * MM_H), (1500, 70 * MM_H), (2100, 0)],
        surfaces={"hill": {**plane, "friction": {"type": "manning", "n": 0.1}}},
    )
    kinematic = model.replace({"solver.cells": 400}).run()
    return difference(model.replace({"solver": solver}).run().discharge, kinematic.discharge)


def steady_depths(model, duration, **keys):
    """x, the lengths of the cells and their depths, when `dynamic` has run a while."""
    changes = {"solver": {"type": "dynamic", **keys}, "run.duration": duration, "profile": None}
    (fields,) = model.replace(changes).run(fields=True, times=[duration]).fields.values()
    return fields.x, np.diff(fields.edges), fields.depth[-1]


def against_profile(rows):
    """The greatest difference in depth from the `momentum` profile, at one test's upper gauges."""
    model = flume(rows)
    profile, tailwater = model.profile(), model.profile_solver.downstream_depth
    x, _, depth = steady_depths(model, 1200, downstream_depth=tailwater)
    gauges = profile.measured[0][:3]
    return np.abs(np.interp(gauges, x, depth) / profile.depth_at(gauges) - 1).max()


def against_macdonald(exact):
    x, depth, _, bed, *_ = swashes(1, 2, exact.domain, exact.choice, 10_000)
    plane = {"type": "plane", "length": exact.length, "width": 1, "bed": np.column_stack((x, bed))}
    model = overland.Model(
        rain=0.001 if exact.domain == 4 else None,
        surfaces={"plane": {**plane, "inflow": exact.inflow, "friction": exact.friction}},
    )
    centres, lengths, computed = steady_depths(model, 6000, **exact.depths)
    return difference(computed * lengths, np.interp(centres, x, depth) * lengths)


def cell_means(edges, x, values):
    """Of values that are given at the centres of many even cells."""
    step = x[1] - x[0]
    totals = np.interp(edges, np.append(0, x + step / 2), np.append(0, values.cumsum() * step))
    return np.diff(totals) / np.diff(edges)


def against_dam_break(choice, cells=DAM_BREAK_CELLS):
    """Water 5 mm deep is let go at x = 5 m, with next to no friction."""
    x, exact, *_ = swashes(1, 3, 1, choice, 10_000)
    flume = {"type": "plane", "length": 10, "width": 1, "slope": 0}
    simulation = overland.Simulation(
        overland.Model(
            solver={"type": "dynamic", "cells": cells, "downstream_depth": "closed"},
            surfaces={"flume": {**flume, "friction": {"type": "darcy-weisbach", "f": 1e-6}}},
        )
    )
    reach = simulation.reaches["flume"]
    simulation.set_depth(cell_means(reach.edges, x, np.where(x < 5, 0.005, exact[-1])))
    simulation.advance(6)
    computed = simulation.by_cell("depth")
    return difference(computed * reach.lengths, cell_means(reach.edges, x, exact) * reach.lengths)


def over_the_sill(file, solver):
    """The rms error (m) of the depth at each gauge of the dam break over a triangular sill."""
    bed = [(0, 0), (25.5, 0), (28.5, 0.4), (31.5, 0), (38, 0)]
    channel = {"type": "channel", "length": 38, "bottom_width": 1.75, "bed": bed}
    simulation = overland.Simulation(
        overland.Model(
            solver={"type": solver, "cells": DAM_BREAK_CELLS, "downstream_depth": "closed"},
            surfaces={"flume": {**channel, "friction": {"type": "manning", "n": 0.0125}}},
        )
    )
    reach = simulation.reaches["flume"]
    pool = np.maximum(0.15 - np.interp(reach.x, *np.transpose(bed)), 0) * (reach.x > 28.5)
    simulation.set_depth(pool + 0.75 * ((15.5 - reach.edges[:-1]) / reach.lengths).clip(0, 1))
    with file.open(encoding="utf-8") as lines:
        rows = sorted(csv.DictReader(lines), key=lambda row: float(row["time_s"]))
    times = np.array([float(row["time_s"]) for row in rows]).clip(0)
    areas = np.concatenate([part.area[0] for part in simulation.sample(times, areas=True)])
    errors = {gauge: [] for gauge in ("G4", "G10", "G13", "G20")}
    for row, area in zip(rows, areas, strict=True):
        depth = np.interp(float(row["x_m"]), reach.x, area) / 1.75
        errors[row["gauge"]].append(depth - float(row["depth_m"]))
    return {gauge: rms(own) for gauge, own in errors.items()}


def sound_hydrograph(model):
    """The outflow of a run that converged and kept its water, with no NaN or negative depth."""
    simulation = overland.Simulation(model)
    (samples,) = simulation.sample(model.settings.output_times()[1:], areas=True)
    for values in (samples.discharge, *samples.area, *samples.cell_discharge):
        assert np.isfinite(values).all()
    assert min(area.min() for area in samples.area) >= 0
    assert simulation.balance.error < 1e-10
    assert not [own for own in simulation.advice() if isinstance(own, overland.NumericalWarning)]
    return samples.discharge[-1]


def on_random_networks(solver, seeds):
    """How many runs were not sound, and the differences of the rest from twice the cells."""
    faults, errors = 0, []
    for seed in seeds:
        model = random_network(seed, solver)
        try:
            coarse = sound_hydrograph(model)
            if coarse.any():
                fine = sound_hydrograph(model.replace({"solver.cells": 96}))
                errors.append(difference(coarse, fine))
        except (AssertionError, overland.InputError):
            faults += 1
    return faults, errors


def choices_of_auto(seeds):
    """By the solver chosen, the differences from `dynamic` on 96 cells."""
    errors = {"finite-volume": [], "diffusion": [], "dynamic": []}
    for seed in seeds:
        model = falling_network(seed, "auto")
        result = model.run()
        if result.balance.outflow > 0.03 * result.balance.rain:
            fine = model.replace({"solver": {"type": "dynamic", "cells": 96}}).run()
            errors[result.solver].append(difference(result.discharge, fine.discharge))
    return errors


def spread(errors):
    return [f"{value:.2%}" for value in np.percentile(errors or [math.nan], [50, 90, 100])]


def print_references():
    rows = []
    for name, target in TARGETS.items():
        error, peak, balance = against_reference(name)
        solver = case(f"momentum/{name}").solver.name
        figures = f"{error:.2%}", f"{target:.1%}", f"{peak:+.2%}", f"{balance:.0e}"
        rows.append((f"`{name}`", f"`{solver}`", *figures))
    print("Five synthetic cases were each solved by two other programs, on fine grids. L1 is the")
    print("sum of the absolute errors in the outflow, over the sum of the absolute outflows.\n")
    print(markdown_table(("Case", "Solver", "L1", "Target", "Peak", "Balance"), rows))


def print_limits():
    rows = [
        (
            f"`{solver}` on a steep plane with four soils, against the kinematic wave: worst L1",
            f"{max(against_kinematic(solver, soil) for soil in SOILS):.2%}",
            "",
        )
        for solver in ("diffusion", "dynamic")
    ]
    worst = max(map(against_profile, flume_tests().values()))
    rows.append(("Rodman's nine rain tests, against the `momentum` profile", f"{worst:.2%}", "1%"))
    for exact in (*SMOOTH, *JUMPS):
        title = f"MacDonald: {exact.title.lower()}, `{exact.friction['type']}`"
        rows.append((title, f"{against_macdonald(exact):.3%}", "0.2%" * (exact.domain == 4)))
    for title, choice in DAM_BREAKS.items():
        for cells, target in ((48, ""), (DAM_BREAK_CELLS, "1%")):
            error = against_dam_break(choice, cells)
            rows.append(
                (f"Dam break {title[0].lower()}{title[1:]}, {cells} cells", f"{error:.2%}", target)
            )
    print("\nThe exact solutions are those of SWASHES (Delestre and others 2013), and their errors")
    print("are L1 in depth. For Rodman's flume the error is the worst in depth at any gauge.\n")
    print(markdown_table(("Case", "Error", "Target"), rows))


def print_sill():
    if not (folder := os.environ.get("OVERLAND_TEST_DATA")):
        return
    file = Path(folder, "triangular-sill", "depths.csv")
    errors = {solver: over_the_sill(file, solver) for solver in ("dynamic", "diffusion")}
    print("\nIn the CADAM flume, water 0.75 m deep breaks over a sill 0.4 m high. The table gives")
    print(
        f"the rms error of depth (m) at four gauges, on {DAM_BREAK_CELLS} cells. Nothing is fitted."
    )
    print("Ersing, Goldberg and Winters (2024) digitised the depths from published plots. The")
    print("width, 1.75 m, is assumed.\n")
    rows = [(f"`{name}`", *(f"{e:.3f}" for e in own.values())) for name, own in errors.items()]
    print(markdown_table(("Solver", *errors["dynamic"]), rows))


def print_networks():
    rows = []
    for solver in ("diffusion", "dynamic"):
        faults, errors = on_random_networks(solver, range(NETWORKS))
        rows.append((f"`{solver}`", faults, *spread(errors), sum(error > 0.02 for error in errors)))
    print(f"\nEach solver ran {NETWORKS} seeded random networks of ditches and fields, with level")
    print(
        "and adverse beds, tides, soils and sudden inflows. A fault is a failure, a step that did"
    )
    print("not converge, a NaN, a negative depth or a balance off by 1e-10. The errors are L1")
    print("against twice the cells. Under `dynamic`, pools that slosh drift out of phase.\n")
    print(markdown_table(("Solver", "Faults", "Median", "90%", "Worst", "Runs over 2%"), rows))
    chosen = choices_of_auto(range(NETWORKS_FOR_AUTO))
    print(f"\nOn {NETWORKS_FOR_AUTO} networks with falling beds and free outlets, `auto` chose as")
    print(
        "follows. The errors are L1 against `dynamic` on 96 cells. Networks that shed under 3% of"
    )
    print("their rain are left out.\n")
    rows = [(f"`{name}`", len(errors), *spread(errors)) for name, errors in chosen.items()]
    print(markdown_table(("Chosen", "Runs", "Median", "90%", "Worst"), rows))


def main():
    print("## Backwater\n")
    print_references()
    print_limits()
    print_sill()
    print_networks()
