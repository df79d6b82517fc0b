"""Times the reading of long records, and the routing of 45 years of rain."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import overland
from benchmarks.processes import measured_apart
from benchmarks.release import installed
from support import ROOT

RELEASE = "ae1a956"
SPELLINGS = {"ISO 8601": "%Y-%m-%dT%H:%M", "Date and time apart": "%d/%m/%Y,%H:%M"}
WALNUT_GULCH = Path("gauges", "ars_dap_breakpoint_wg_gage1.csv")
PLANE = {
    "type": "plane",
    "length": "100 m",
    "width": "10 m",
    "slope": "5 %",
    "friction": {"type": "manning", "n": 0.05},
    "infiltration": {
        "type": "green-ampt",
        "conductivity": "10 mm/h",
        "suction": "110 mm",
        "deficit": 0.25,
    },
}


def write_record(path, rows, spelling):
    """A synthetic record of one row a minute, a twentieth of them wet. Gives its total in mm."""
    times = np.datetime64("2000-01-01T00:00") + np.arange(rows).astype("timedelta64[m]")
    tips = np.random.default_rng(0).poisson(0.05, rows)
    with path.open("w") as file:
        file.write("date," * spelling.count(",") + "time,rain (mm)\n")
        rows = zip(times.tolist(), tips, strict=True)
        file.writelines(f"{time:{spelling}},{count / 5:g}\n" for time, count in rows)
    return tips.sum() / 5


def measured(job, *words):
    """What a job reports from a process of its own, with that process's peak memory."""
    report, megabytes = measured_apart(__name__, job.__name__, *map(str, words))
    return {**report, "megabytes": megabytes}


READ = """
import sys, time, numpy, overland
overland.Rain(rate=0), overland.components(overland.Reader)  # imports are not timed
assert overland.__file__.startswith(sys.argv[2])
began = time.process_time()
record = overland.Rain(file=sys.argv[1], kind="increment").record
seconds = time.process_time() - began
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1]
print(seconds, int(peak) / 1024, 1e3 * record.values[:-1] @ numpy.diff(record.times))
"""


def read(path, total, environment):
    """The seconds and the peak megabytes in which the Overland of an environment reads a file."""
    source = ROOT if environment is os.environ else environment["PYTHONPATH"]
    command = [sys.executable, "-P", "-c", READ, path, source]
    printed = subprocess.check_output(command, env=environment)
    seconds, megabytes, read_total = map(float, printed.split())
    assert np.isclose(read_total, total), "the record was misread"
    return seconds, megabytes


def print_reading(folder):
    print("Reading a synthetic CSV of dated depths, one row a minute, in a fresh process, beside")
    print(f"the release {RELEASE}. Each processor time is the best of three, taken in turn.\n")
    print("| Dates | Rows | Time (s) | Peak memory (MB) | Time over the release's |")
    print("|---|---|---|---|---|")
    sources, path = (os.environ, installed(RELEASE, folder)), folder / "rain.csv"
    for name, spelling in SPELLINGS.items():
        for rows in (100_000, 1_000_000):
            total = write_record(path, rows, spelling)
            turns = [[read(path, total, source) for source in sources] for _ in range(3)]
            (seconds, memory), (released, _) = np.min(turns, axis=0)
            print(
                f"| {name} | {rows:,} | {seconds:.2f} | {memory:.0f} | {seconds / released:.2f} |"
            )


def route(path, years, interval):
    model = overland.Model(
        run={"duration": "1 d", "output_interval": interval},
        rain={"file": path},
        surfaces={"plane": PLANE},
    )
    model.run()  # loads the compiled kernels
    began = time.perf_counter()
    result = model.replace({"run.duration": f"{years} yr"}).run()
    return {
        "seconds": time.perf_counter() - began,
        "outputs": len(result.time),
        "rain_mm": 1e3 * result.balance.rain / result.area,
        "error": result.balance.error,
    }


def main():
    print("## Long records\n")
    with tempfile.TemporaryDirectory() as folder:
        print_reading(Path(folder))

    data = os.environ.get("OVERLAND_TEST_DATA")
    if not data:
        print("\nThe Walnut Gulch record is left out, because OVERLAND_TEST_DATA is not set.")
        return
    print("\nThe breakpoint record of Walnut Gulch gage 1 (USDA-ARS), from 1954, on one 100 m")
    print("plane with Green-Ampt infiltration. Peak memory is that of the whole process.\n")
    print("| Years | Outputs | Rain (mm) | Time (s) | Peak memory (MB) | Balance error |")
    print("|---|---|---|---|---|---|")
    for years, interval in ((4.5, "1 d"), (45.3, "1 d"), (45.3, "10 min")):
        found = measured(route, Path(data, WALNUT_GULCH), years, interval)
        print(
            f"| {years} | {found['outputs']:,} | {found['rain_mm']:,.2f} | {found['seconds']:.2f} "
            f"| {found['megabytes']:.0f} | {found['error']:.0e} |"
        )
