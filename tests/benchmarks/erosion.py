"""What sediment costs, in time and memory, and how fast a century of storms runs."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import overland
from benchmarks.processes import measured_apart
from benchmarks.release import installed
from benchmarks.timing import best_times
from overland.studies.events.storms import storms_in
from support import case, markdown_table

RELEASE = "ae1a956"
LAWS = {
    "kineros2": {"splash_coefficient": 100, "cohesion": 0.01},
    "rhem": {"splash_erodibility": 5000},
    "wepp": {"sand": 0.2, "clay": 0.2},
}
SOIL = {"type": "parlange", "conductivity": "6.436 mm/h", "capillary_drive": "130 mm", "cv": 1}
SOIL |= {"porosity": 0.4306, "pore_size_index": 0.38, "max_saturation": 1, "saturation": 0.129}
HILL = {"type": "plane", "length": 50, "width": 1, "slope": 0.12, "infiltration": SOIL}
HILL |= {"friction": {"type": "chezy", "c": 5.159}}

# These two run in fresh processes, and print their seconds and the runoff in m.
ONE_BY_ONE = """
import json, sys, time, overland
hill, storms = json.load(open(sys.argv[1]))
def runoff(steps):
    model = overland.Model(run={"duration": 2 * steps[-1][0]}, rain={"steps": steps},
                           surfaces={"hill": hill})
    return model.run().balance.outflow / 50
runoff(storms[0])
began = time.perf_counter()
total = sum(map(runoff, storms))
print(time.perf_counter() - began, total)
"""
ALL_AT_ONCE = """
import json, sys, time, overland
model = overland.Model(surfaces={"hill": json.load(open(sys.argv[1]))[0]})
overland.events(model, [(0, 1e-5), (3600, 0)])
began = time.perf_counter()
total = overland.events(model, sys.argv[2], workers=int(sys.argv[3])).first.runoff.sum()
print(time.perf_counter() - began, total)
"""


def with_law(model, name):
    return model.replace({"surfaces.*.erosion": {"type": name, "texture": "loam", **LAWS[name]}})


def storm_on_the_hill():
    storm = {"type": "cligen", "depth": "40 mm", "duration": "1 h", "tp": 0.25, "ip": 3}
    return overland.Model(run={"duration": "2 h"}, rain={"storm": storm}, surfaces={"hill": HILL})


def cost_of_sediment():
    print("One storm with five particle classes, as a multiple of the time of the water alone.\n")
    models = {"A rangeland slope": storm_on_the_hill(), "The V-catchment": case("v-catchment")}
    models["An impervious plane"] = case("plane")
    rows = []
    for label, model in models.items():
        rivals = {"water": model.run} | {name: with_law(model, name).run for name in LAWS}
        times = best_times(rivals, rounds=8, spell=0.2)
        ratios = (f"{times[name] / times['water']:.1f}" for name in LAWS)
        rows.append([label, f"{1000 * times['water']:.2f}", *ratios])
    print(markdown_table(["Model", "Water alone (ms)", *(f"`{name}`" for name in LAWS)], rows))


def daily_storms(days):
    steps = [
        (86400 * day + since, rate) for day in range(days) for since, rate in ((0, 1e-5), (1800, 0))
    ]
    changes = {"rain": steps, "run.duration": f"{days} d", "run.output_interval": f"{days / 10} d"}
    return with_law(storm_on_the_hill(), "rhem").replace(changes).run().sediment.balance.error


def memory():
    print("\nA storm each day on that slope, as one run with `rhem`, in a fresh process.\n")
    rows = []
    for days in (10, 100, 1000):
        error, megabytes = measured_apart(__name__, "daily_storms", days)
        rows.append([f"{days:,}", f"{megabytes:.0f}", f"{error:.0e}"])
    print(markdown_table(["Days", "Peak memory (MB)", "Sediment balance error"], rows))


def timed(script, environment, *words):
    command = [sys.executable, "-P", "-W", "ignore", "-c", script, *map(str, words)]
    printed = subprocess.check_output(command, env=environment)
    return tuple(map(float, printed.split()))


def century(file):
    _, rains = storms_in(overland.Rain(file=file).record, None)
    storms = [list(zip(*(own.tolist() for own in rain), strict=True)) for rain in rains]
    with tempfile.TemporaryDirectory() as folder:
        inputs = Path(folder, "storms.json")
        inputs.write_text(json.dumps([HILL, storms]))
        rivals = {
            f"One by one, on {RELEASE}": (ONE_BY_ONE, installed(RELEASE, Path(folder)), inputs),
            "`events`, one core": (ALL_AT_ONCE, os.environ, inputs, file, 1),
            "`events`, two cores": (ALL_AT_ONCE, os.environ, inputs, file, 2),
        }
        rounds = [{name: timed(*rival) for name, rival in rivals.items()} for _ in range(2)]
    best = {name: min(own[name] for own in rounds) for name in rivals}
    slowest = next(iter(best.values()))[0]
    print(
        f"\nA century of {len(storms):,} CLIGEN storms for Tombstone, Arizona, on that slope, for "
        "water alone. `events` also reads the file. Starting Python is left out.\n"
    )
    rows = [
        [name, f"{t:.2f}", f"{t / slowest:.2f}", f"{10 * total:.2f}"]
        for name, (t, total) in best.items()
    ]
    print(markdown_table(["Way", "Time (s)", "Ratio", "Mean annual runoff (mm)"], rows))


def main():
    print("## Erosion, and years of storms\n")
    cost_of_sediment()
    memory()
    if data := os.environ.get("OVERLAND_TEST_DATA"):
        century(Path(data, "erosion", "rhem-100-years", "storms.pre"))
    else:
        print("\nThe century is left out, because OVERLAND_TEST_DATA is not set.")
