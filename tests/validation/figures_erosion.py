"""Sediment against closed forms, against KINEROS2 and RHEM, and against measured plots."""

import collections
import os
import tempfile
from pathlib import Path

import numpy as np

import overland
from support import markdown_table
from validation import erosion_plots
from validation.erosion_closed_forms import CLOSED_FORMS
from validation.erosion_plots import rows_of

DEPOSITING = ("k2-footslope-channel", "example-1", "rhem-concave", "walnut-gulch-11")


def imported(folder, **options):
    """A case as the importer leaves it, with nothing changed."""
    if (folder / "mult.fil").exists():
        options["multipliers"] = folder / "mult.fil"
    with tempfile.TemporaryDirectory() as scratch:
        return overland.import_model(folder / "input.par", Path(scratch, "m.toml"), **options).model


def event_case(data, totals):
    folder = data / "erosion" / totals["case"]
    return imported(folder, rain=folder / "storm.pre", duration=f"{totals['duration_min']} min")


def target_of(totals):
    """The yield (kg) that a case is held to, and the tolerance."""
    source = "program" if totals["case"] == "walnut-gulch-11" else "equations"
    return float(totals[f"{source}_yield_kg"]), 0.05 if totals["case"] in DEPOSITING else 0.03


def tombstone(data, **options):
    """The century's result, and the references by source, quantity and series."""
    folder = data / "erosion" / "rhem-100-years"
    found = overland.events(imported(folder, type="rhem-web"), folder / "storms.pre", **options)
    rows = rows_of(folder / "summary.csv")
    return found.first, {(row["source"], row["quantity"], row["series"]): row for row in rows}


def closed_forms():
    print("### Closed forms\n\nImpervious planes, and a pond, at the default settings.\n")
    rows = []
    for case in CLOSED_FORMS:
        computed, exact = case({"type": "finite-volume"})
        rows.append([case.__name__.replace("_", " "), f"{computed / exact - 1:+.2%}"])
    print(markdown_table(["Case", "Error"], rows))


def programs(data):
    print(
        "\n### One storm, against KINEROS2\n\nEach case is imported and run unchanged. The "
        "*equations* are an independent first-order solution of the same equations on 200 or 300 "
        "cells. The *program* is KINEROS2 of 25 October 2019 (USDA-ARS) with a finer grid and step "
        "than it normally allows, and *stock* is the same as released. None is a measurement. "
        "[The manual](erosion.md#differences-from-kineros2-and-rhem) gives the reasons for the "
        "differences.\n"
    )
    rows = []
    for totals in rows_of(data / "erosion" / "totals.csv"):
        result = event_case(data, totals).run()
        sediment, file = result.sediment, data / "erosion" / totals["case"] / "sedigraph.csv"
        times, *_, load = np.loadtxt(file, delimiter=",", skiprows=1).T
        others = (float(totals[f"{own}_yield_kg"]) for own in ("equations", "program", "stock"))
        rows.append(
            [
                totals["case"],
                f"{sediment.sediment_yield:,.{0 if sediment.sediment_yield > 100 else 2}f}",
                *(f"{sediment.sediment_yield / other - 1:+.1%}" for other in others),
                f"{overland.nse(np.interp(times, result.time, sediment.load), load):.4f}",
                f"{sediment.balance.error:.0e}",
            ]
        )
    headings = ["Case", "Yield (kg)", "From the equations", "From the program", "From stock"]
    print(markdown_table([*headings, "Sedigraph NSE, equations", "Balance error"], rows))


def century(data):
    print(
        "\n### A century, against RHEM\n\nA 50 m rangeland slope under 100 synthetic years from "
        "CLIGEN for Tombstone, Arizona. RHEM is the engine of its web tool, version 2.3.\n"
    )
    ours, references = tombstone(data, progress=False)
    periods, rows = (2, 10, 25, 100), []
    for label, name, key, factor in (
        ("Runoff (mm)", "runoff", "runoff_mm", 1000),
        ("Sediment yield (t/ha)", "sediment_yield", "yield_t_ha", 10),
    ):
        values = [ours.annual_mean(name), *map(ours.return_levels(name).get, periods)]
        rows.append([label, "Overland", *(f"{factor * value:.4g}" for value in values)])
        for source, shown in (("equations", "equations"), ("program", "RHEM")):
            row = references[source, key, "yearly total"]
            rows.append(["", shown, row["mean"], *(row[f"{period}_yr"] for period in periods)])
    print(markdown_table(["Yearly total", "By", "Mean", *(f"{p}-year" for p in periods)], rows))


def skill_cells(skill):
    factor, nse, within = skill
    return [f"{factor:.2f}", f"{nse:.3f}", f"{within:.0%}"]


def measured_plots(data):
    scores = ["Median error factor", "NSE of the logarithm", "Within a factor of 5"]
    found, chosen = erosion_plots.saxony(data)
    (law, constants), count = collections.Counter(chosen).most_common(1)[0]
    print(
        "\n### Measured plots\n\n53 rainfall-simulator runs on 22 m plots of cropland in Saxony, "
        "by TU Bergakademie Freiberg (Lenz 2022, doi:10.5281/zenodo.6654150, CC BY 4.0). The water "
        "is fitted to each run's hydrograph. Two erosion constants are then fitted to "
        "all the other plots, and predict the soil loss of the plot that was left out. They are a "
        "factor on splash and one on detachment by flow; or one factor on both, and the effect of "
        "cover or of conservation tillage on it. Losses under 0.01 t/ha count as that.\n\n"
        "The table has every form that was tried, interpolated between runs on a grid of factors. "
        "Picking its best row would flatter the model, so the last row makes that choice from the "
        "other plots too, and comes from runs with the very constants chosen. For "
        f"{count} of the runs it chose {law} with {constants}. The aim for its NSE is 0.6, and it "
        f"is {found[erosion_plots.CHOSEN][1]:.4f}. Some hydrographs are fitted almost equally well "
        "by quite different water parameters, and the choice among those moves that NSE by about "
        "0.005, to either side of the aim.\n"
    )
    rows = [[*method, *skill_cells(skill)] for method, skill in found.items()]
    print(markdown_table(["Law", "Constants fitted", *scores], rows))
    print(
        "\n21 rangeland plots of 0.5 m² at Walnut Gulch, Arizona, each under three rains (Johnson "
        'and others, "Restoration of a shrub-encroached semiarid grassland", CC0). They are far '
        "shorter than the slopes that RHEM is meant for. Uncalibrated, a `rangeland` site gives "
        "everything. Trained, the conductivity is a exp(b foliar cover) and the splash has one "
        "factor, all fitted to the other plots. The floors are 0.5 mm and 0.5 g.\n"
    )
    rows = [
        [method.capitalize(), quantity, *skill_cells(skill)]
        for method, skills in erosion_plots.walnut_gulch(data).items()
        for quantity, skill in zip(("runoff", "soil loss"), skills, strict=True)
    ]
    print(markdown_table(["Method", "Quantity", *scores], rows))


def main():
    print("## Erosion\n")
    closed_forms()
    if not (folder := os.environ.get("OVERLAND_TEST_DATA")):
        print("\nThe programs and plots are left out, because OVERLAND_TEST_DATA is not set.")
        return
    for section in (programs, century, measured_plots):
        section(Path(folder))
