"""KINEROS2's other elements and options, imported, against its own hydrographs."""

import tempfile
from pathlib import Path

import numpy as np

import overland
from support import CASES, markdown_table, misfit

# KINEROS2's outflow (m³), and the tolerances (%) in volume, peak and L1.
FEATURES = {
    "pond": (2227.4, 1, 2, 2),
    "inject": (3794.0, 1, 2, 2),
    "adder": (2615.0, 1, 3, 2),
    "two-layer": (269.9, 3, 2, 3),
    "urban": (250.3, 3, 2, 3),
    "micro-relief": (196.5, 1, 3, 3),
    "baseflow": (6759.6, 1, 3, 2),
    "compound": (14365.7, 2.5, 4, 7),
    "tabulated": (6454.1, 1, 4, 4),
    "pipe": (640.5, 2, 5, 5),
}


def differences(feature):
    """From KINEROS2 in volume, peak and L1, in %; and the balance error."""
    folder = CASES / "kineros" / feature
    minutes, expected = np.loadtxt(folder / "kineros2.csv", delimiter=",", skiprows=1).T
    with tempfile.TemporaryDirectory() as scratch:
        model = overland.import_model(
            folder / f"{feature}.par",
            Path(scratch, "model.toml"),
            rain=folder / f"{feature}.pre",
            duration=60 * minutes[-1],
        ).model
        result = model.run(times=60 * minutes)
    volume = result.balance.outflow / FEATURES[feature][0] - 1
    peak = result.peak_discharge / expected.max() - 1
    return 100 * np.array([volume, peak, misfit(result.discharge, expected)]), result.balance.error


def main():
    print("## KINEROS2's other elements\n")
    print(
        "Each synthetic input in `tests/cases/kineros` is imported, run unchanged, and compared "
        "with what KINEROS2 computes. The tolerances allow for KINEROS2's own grid and balance.\n"
    )
    rows = []
    for feature, (_, *tolerances) in FEATURES.items():
        (volume, peak, l1), _ = differences(feature)
        allowed = ", ".join(f"{own:g}%" for own in tolerances)
        rows.append((feature, f"{volume:+z.1f}%", f"{peak:+z.1f}%", f"{l1:.1f}%", allowed))
    print(markdown_table(("Case", "Volume", "Peak", "L1", "Tolerances"), rows))
