"""Models made from DEMs, against cell-by-cell routing and against a measured storm."""

import csv
import os
import tempfile
import tomllib
from pathlib import Path

import numpy as np

import overland
from support import MM_H, markdown_table

SITES = ("new-mexico", "treynor", "west-bijou-degrees", "tilted-v")
FLUME_AREA = 301_500
SOIL = "classes.hillslopes.infiltration"
OFFSET = "observed.offset"
MULTIPLIER = {"surfaces.*.friction.n": {"low": 0.1, "high": 10, "multiplier": True}}
FITS = {
    "One multiplier on n": MULTIPLIER,
    "Each n on its own": {
        "classes.hillslopes.friction.n": [0.01, 0.5],
        "classes.channels.friction.n": [0.01, 0.2],
    },
    "One multiplier, and an offset of the clocks": {**MULTIPLIER, OFFSET: [-600, 600]},
}


def facts_of(folder):
    return tomllib.loads((folder / "settings.toml").read_text(encoding="utf-8"))


def settings_for(facts, storm):
    return {
        "run": {"duration": storm["duration_s"]},
        "rain": {"steps": [[0, storm["rain_mm_h"] * MM_H], [storm["rain_duration_s"], 0]]},
        "hillslopes": {"friction": {"type": "manning", "n": facts["hillslope_n"]}},
        "channels": {
            "friction": {"type": "manning", "n": facts["channel_n"]},
            "bottom_width": facts["channel_bottom_width_m"],
            "side_slopes": [facts["channel_side_slope"]] * 2,
        },
    }


def storms_of(folder, flow="d8"):
    """From the coarsest threshold to the finest, the short storm before the long."""
    return [storm for storm in facts_of(folder)["reference"] if storm["flow"] == flow]


def against_cells(folder, storm):
    facts = facts_of(folder)
    basin = overland.delineate(
        folder / facts["dem"],
        facts["outlet"],
        threshold=storm["channel_threshold_m2"],
        settings=settings_for(facts, storm),
    )
    times, expected = np.loadtxt(folder / storm["file"], delimiter=",", skiprows=1).T
    result = basin.model.run(times=times)
    return {
        "surfaces": len(basin.model.surfaces),
        "area": basin.area / facts["drainage_area_m2"] - 1,
        "unshared": result.area / basin.area - 1,
        "nse": overland.nse(result.discharge, expected),
        "peak": result.discharge.max() / expected.max() - 1,
        "time": times[result.discharge.argmax()] / times[expected.argmax()] - 1,
    }


def disguised(folder, scratch):
    """The site's ground as other files: by name, the arguments of `delineate`."""
    import rasterio

    facts = facts_of(folder)
    with rasterio.Env(AAIGRID_DATATYPE="Float64"), rasterio.open(folder / facts["dem"]) as dem:
        heights, (row, column) = dem.read(1).astype(float), dem.index(*facts["outlet"])
    spacing = overland.delineate(folder / facts["dem"], facts["outlet"]).layout.grid.spacing()
    is_outlet = np.zeros(heights.shape, bool)
    is_outlet[row, column] = True
    ways = {
        "As given": (np.asarray, spacing, 1),
        "Rotated": (np.rot90, spacing[::-1], 1),
        "Mirrored": (np.fliplr, spacing, 1),
        "In feet": (np.asarray, spacing, 0.3048),
    }
    files = {}
    for name, (turn, (dy, dx), unit) in ways.items():
        file, ground = scratch / f"{name}.tif", turn(heights) / unit
        transform = rasterio.Affine(dx / unit, 0, 1000, 0, -dy / unit, 50_000)
        rows, columns = ground.shape
        with rasterio.open(file, "w", "GTiff", columns, rows, 1, None, transform, "float32") as new:
            new.write(ground.astype("float32"), 1)
        outlet = rasterio.transform.xy(transform, *np.argwhere(turn(is_outlet))[0])
        units = "m" if unit == 1 else "ft"
        files[name] = {"dem": file, "outlet": outlet, "map_units": units, "height_units": units}
    return files


def change_in_disguise(folder):
    """By disguise, the greatest change in the short storm's hydrograph, over its peak."""
    storms = storms_of(folder)
    storm = storms[len(storms) // 2 - 1]
    shared = {
        "threshold": storm["channel_threshold_m2"],
        "settings": settings_for(facts_of(folder), storm),
    }
    with tempfile.TemporaryDirectory() as scratch:
        flows = {
            name: overland.delineate(**keys, **shared).model.run().discharge
            for name, keys in disguised(folder, Path(scratch)).items()
        }
    given = flows.pop("As given")
    return {name: np.abs(flow - given).max() / given.max() for name, flow in flows.items()}


def treynor(data):
    """The measured flow is scaled from the flume's area to that of the basin on the DEM."""
    site, facts = data / "terrain" / "treynor", facts_of(data / "terrain" / "treynor")
    rain, flow = (
        list(csv.DictReader((data / "treynor" / name).read_text(encoding="utf-8").splitlines()))
        for name in ("rain.csv", "hydrograph.csv")
    )
    steps = [[float(row["start_s"]), float(row["rain_mm_h"]) * MM_H] for row in rain]
    soil = {"type": "green-ampt", "conductivity": "6.6 mm/h", "suction": "167 mm", "deficit": 0.2}
    settings = {
        "run": {"duration": float(flow[-1]["time_s"])},
        "rain": {"steps": [*steps, [float(rain[-1]["end_s"]), 0]]},
        "solver": {"cells": 16},
        "hillslopes": {"infiltration": soil},
    }
    basin = overland.delineate(site / facts["dem"], facts["outlet"], settings=settings)
    scale = basin.area / FLUME_AREA
    measured = [[float(row["time_s"]), float(row["discharge_m3_s"]) * scale] for row in flow]
    return basin.model.replace({"observed": {"discharge": measured}})


def fit_treynor(data, name):
    soil = {f"{SOIL}.conductivity": ["0.1 mm/h", "100 mm/h"], f"{SOIL}.suction": ["1 mm", "2 m"]}
    return overland.calibrate(treynor(data), {**FITS[name], **soil})


def cell_by_cell(data):
    print(
        "Each model is set against a kinematic wave on every cell of the same DEM, computed by an "
        "independent program, on impervious ground with the same channels. The short storm ends "
        "well before equilibrium. The peak and its time are those of the short storm. The tilted V "
        "is synthetic; the other DEMs are from Landlab and TopoFlow (MIT).\n"
    )
    rows, spreads = [], []
    for site in SITES:
        storms = storms_of(data / site)
        for storm, long in zip(storms[::2], storms[1::2], strict=True):
            own = against_cells(data / site, storm)
            rows.append(
                [
                    site,
                    f"{own['area']:+.1%}",
                    f"{storm['channel_threshold_m2'] / 1e4:g}",
                    own["surfaces"],
                    f"{own['nse']:.4f}",
                    f"{own['peak']:+.1%}",
                    f"{own['time']:+.1%}",
                    f"{against_cells(data / site, long)['nse']:.4f}",
                ]
            )
        spreads += [against_cells(data / site, s)["nse"] for s in storms_of(data / site, "two-way")]
    headings = ("Site", "Area", "Threshold (ha)", "Surfaces", "NSE, short", "Peak", "Time to peak")
    print(markdown_table((*headings, "NSE, long"), rows))
    print(
        "\nThe references send each cell's water to one neighbour. Against others that share it "
        f"between two, the short storm scores {min(spreads):.3f} to {max(spreads):.3f}.\n\nThe "
        "same ground in another form changes the short storm's hydrograph, at the middle "
        "threshold, by at most these shares of its peak.\n"
    )
    changes = {site: change_in_disguise(data / site) for site in SITES}
    rows = [[site, *(f"{change:.2%}" for change in own.values())] for site, own in changes.items()]
    print(markdown_table(("Site", *changes[SITES[0]]), rows))


def measured_watershed(data):
    print(
        "\n### A measured watershed\n\nWatershed 1 at Treynor, Iowa, in the storm of 20 June 1967 "
        "(measured by USDA-ARS; from `peckhams/topoflow36`, MIT). The model is made from the 30 m "
        "DEM with the default threshold and channels, and 16 cells on a surface. The flume drains "
        "30.15 ha and the nearest cell 31.59 ha, so the measured flow is scaled by their ratio. "
        "Manning's n and Green-Ampt's conductivity and suction are fitted by least squares, with "
        "the deficit held at 0.2. The scores are for the storm that was fitted. The measured flood "
        "comes early: a fit without an offset makes up for that with channels that are smoother "
        "than is likely.\n"
    )
    rows = []
    for name in FITS:
        fit = fit_treynor(data, name)
        [result] = fit.results.values()
        hill, channel = (fit.model.surfaces[own] for own in ("hill-1-left", "channel-1"))
        rows.append(
            [
                name,
                f"{fit.nse:.3f}",
                f"{fit.kge:.3f}",
                f"{result.peak_discharge:.1f} (measured {result.observed[1].max():.1f})",
                f"{hill.friction.n:.3f}, {channel.friction.n:.3f}",
                f"{fit.parameters.get(OFFSET, 0):.0f}",
                ", ".join(path.rpartition(".")[2] for path in fit.undetermined),
            ]
        )
    headings = ("Fit", "NSE", "KGE", "Peak (m³/s)", "n of hillslopes, channels", "Offset (s)")
    print(markdown_table((*headings, "Not fixed by the data"), rows))


def main():
    print("## Terrain\n")
    if folder := os.environ.get("OVERLAND_TEST_DATA"):
        cell_by_cell(Path(folder, "terrain"))
        measured_watershed(Path(folder))
    else:
        print("This section needs OVERLAND_TEST_DATA, which is not set.")
