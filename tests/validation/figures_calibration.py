"""Calibration against known parameters, and against measured plots."""

import csv
import os
import statistics
import warnings
from pathlib import Path

import numpy as np

import overland
from support import MM_H, case, reference

CALIBRATORS = ("parabolic", "rosenbrock", "least-squares", "differential-evolution")
K = "surfaces.*.friction.k"
OFFSET = "observed.offset"
N = "surfaces.*.friction.n"
CONDUCTIVITY = "surfaces.*.infiltration.conductivity"
SUCTION = "surfaces.*.infiltration.suction"

# As in cases/cone.toml, in SI.
FAWKES = {"k0": 60.0, "a": 10 * 3600 / 0.0254, "transition_reynolds": 400.0, "f_rain": 2.0}
FAWKES_BOUNDS = {
    "k0": [10, 1000],
    "a": ["1 h/in", "100 h/in"],
    "transition_reynolds": [50, 3000],
    "f_rain": [0.2, 20],
}
PLOT_BOUNDS = {N: [0.005, 1], CONDUCTIVITY: ["0.1 mm/h", "100 mm/h"], SUCTION: ["1 mm", "2 m"]}


def rangeland(start, clock_error=0.0):
    """The reference hydrograph as observations, from a clock that runs `clock_error` s fast."""
    times, discharge = reference("rangeland")
    pairs = np.column_stack([times + clock_error, discharge])
    return case("rangeland", {K: start, "observed": {"discharge": pairs}})


def fit_k(calibrator, start):
    return overland.calibrate(rangeland(start), {K: [500, 50_000]}, type=calibrator)


def fit_k_and_clock(calibrator, start):
    bounds = {K: [500, 50_000], OFFSET: ["-30 min", "30 min"]}
    return overland.calibrate(rangeland(start, clock_error=600), bounds, type=calibrator)


def synthetic_storm(rate, factors, grid):
    """The cone under eight minutes of rain, observed without error, and then set wrong."""
    true = case("cone", {"rain.steps": [[0, rate], ["8 min", 0]], **grid})
    result = true.run()
    wrong = {
        f"surfaces.cone.friction.{k}": FAWKES[k] * f for k, f in zip(FAWKES, factors, strict=True)
    }
    observed = {"discharge": np.column_stack([result.time, result.discharge])}
    return true.replace({**wrong, "observed": observed})


def fit_fawkes(calibrator, factors=(5, 0.2, 5, 0.2), cells=None):
    grid = {"solver.cells": cells} if cells else {}
    storms = [synthetic_storm(rate, factors, grid) for rate in ("1 in/h", "4 in/h")]
    bounds = {f"surfaces.cone.friction.{key}": pair for key, pair in FAWKES_BOUNDS.items()}
    return overland.calibrate(
        storms, bounds, type=calibrator, objective="normalised-sum-of-squares"
    )


def _rows(file):
    with file.open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def saxony_plots(folder):
    """Each run as one plane, all from the same start, at which some give no runoff at all."""
    records, models = _rows(folder / "hydrographs.csv"), {}
    for run in _rows(folder / "runs.csv"):
        times, rain, discharge = np.array(
            [
                [row["time_s"], row["rain_preceding_mm_h"], row["discharge_m3_s"]]
                for row in records
                if row["run"] == run["run"]
            ],
            dtype=float,
        ).T
        soil = {"conductivity": "20 mm/h", "suction": "100 mm", "deficit": 0.3}
        plot = {
            "type": "plane",
            "length": float(run["length_m"]),
            "width": float(run["width_m"]),
            "slope": f"{run['slope_percent']} %",
            "friction": {"type": "manning", "n": 0.03},
            "infiltration": {"type": "green-ampt", **soil},
        }
        models[run["run"]] = overland.Model(
            run={"duration": times[-1]},
            rain={"steps": np.column_stack([times[:-1], rain[1:] * MM_H])},
            surfaces={"plot": plot},
            observed={"discharge": np.column_stack([times, discharge])},
        )
    return models


def known_parameters():
    print(
        "Each calibrator has its default settings, and starts five times too low and too high (the "
        "worse result is shown). k = 7,000 is fitted to the reference hydrograph of the rangeland "
        "case, and then again with that record's clock 600 s fast. The four parameters of "
        "`fawkes-b` are fitted jointly to two synthetic storms on the cone, of 1 and 4 in/h, "
        "which Overland itself computed; they start five times too high and too low in turn.\n"
    )
    print("| Calibrator | k | Runs | k, with the clock | Offset (s) | Runs | ", end="")
    print("`fawkes-b`: worst error | Runs |\n" + "|---" * 8 + "|")
    for calibrator in CALIBRATORS:
        alone, clocked = (
            max(
                (fit(calibrator, start) for start in (1400, 35_000)),
                key=lambda result: abs(result.parameters[K] - 7000),
            )
            for fit in (fit_k, fit_k_and_clock)
        )
        fawkes = fit_fawkes(calibrator)
        errors = np.array([*fawkes.parameters.values()]) / [*FAWKES.values()] - 1
        flagged = f" ({len(fawkes.undetermined)} flagged)" if fawkes.undetermined else ""
        print(
            f"| `{calibrator}` | {alone.parameters[K]:,.0f} | {alone.evaluations} "
            f"| {clocked.parameters[K]:,.0f} | {clocked.parameters[OFFSET]:.1f} "
            f"| {clocked.evaluations:,} | {np.abs(errors).max():.2%}{flagged} "
            f"| {fawkes.evaluations:,} |"
        )


def measured_plots(folder):
    fits = overland.calibrate_each(saxony_plots(folder), PLOT_BOUNDS).fits
    scores = {name: fit.nse for name, fit in sorted(fits.items(), key=lambda item: item[1].nse)}
    lower, median, upper = statistics.quantiles(scores.values(), method="inclusive")
    poor = ", ".join(f"{name} ({nse:.2f})" for name, nse in scores.items() if nse < 0.8)
    print(
        f"\n### Measured plots\n\n{len(fits)} rainfall-simulator runs on 22 m field plots, by TU "
        "Bergakademie Freiberg (Lenz 2022, doi:10.5281/zenodo.6654150, CC BY 4.0). Each is one "
        "plane, fitted alone with the default settings from one common start: Manning's n (0.005 "
        "to 1), and Green-Ampt's conductivity (0.1 to 100 mm/h) and suction (1 mm to 2 m), with "
        "the deficit held at 0.3. These are fits and not predictions, and a good fit seldom fixes "
        "all three values.\n\n| Figure | Value |\n|---|---|"
    )
    print(f"| Median NSE | {median:.3f} |\n| Quartiles | {lower:.3f}, {upper:.3f} |")
    print(f"| Runs at 0.90 or more | {sum(nse >= 0.9 for nse in scores.values())} |")
    print(f"| Runs below 0.80 | {poor} |")
    print(f"| Searches that converged | {sum(fit.converged for fit in fits.values())} |")
    print(f"| Fits with a value at a bound | {sum(bool(f.at_bound) for f in fits.values())} |")
    doubtful = sum(bool(fit.undetermined) for fit in fits.values())
    print(f"| Fits with a value that the data cannot fix | {doubtful} |")


def main():
    print("## Calibration\n")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", overland.OverlandWarning)
        known_parameters()
        if folder := os.environ.get("OVERLAND_TEST_DATA"):
            measured_plots(Path(folder, "saxony-plots"))
        else:
            print("\nThe fits to measured data need OVERLAND_TEST_DATA, which is not set.")
