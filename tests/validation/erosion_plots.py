"""Soil loss on measured plots, predicted for each plot from constants fitted to the others."""

import csv
import itertools

import numpy as np
from scipy.interpolate import RegularGridInterpolator

import overland
from support import MM_H
from validation.figures_calibration import PLOT_BOUNDS, saxony_plots

LOG_FACTORS, TRIED = np.linspace(-7, 5, 7), np.linspace(-6, 5, 111)
CHOSEN = "whichever fits the other plots best", ""
SAXONY_FLOOR, WALNUT_GULCH_FLOOR, RUNOFF_FLOOR = 0.01, 0.5, 0.5  # t/ha, g and mm
SHELTERED = "kineros2 × exp(−2.5 cover)"
RAIN_LASTS, PAUSE = 45 * 60, 30 * 60


def rows_of(file):
    with file.open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def logs(values, floor):
    return np.log(np.maximum(values, floor))


def skill(predicted, measured, floor):
    """The median error factor, the NSE of the logarithm, and the share within a factor of five."""
    ours, theirs = logs(predicted, floor), logs(measured, floor)
    factors = np.exp(np.abs(ours - theirs))
    return np.median(factors), overland.nse(ours, theirs), np.mean(factors <= 5)


def left_out(candidates, measured, plots, floor):
    """For each run, the prediction of the candidate that best fits the runs of the other plots.

    `candidates` is [candidate, run]. Also gives the candidate that was chosen for each run.
    """
    errors = np.nan_to_num(logs(candidates, floor) - logs(measured, floor)) ** 2
    chosen = (errors @ (plots[:, None] != plots)).argmin(axis=0)
    return candidates[chosen, np.arange(len(plots))], chosen


def saxony_law(name, run, splash, flow):
    """A law with its published or usual constants, and a factor on each of its erodibilities."""
    cover, keys = float(run["cover_percent"]) / 100, {"type": name, "texture": run["texture"]}
    if name.startswith("kineros2"):
        shelter = np.exp(-2.5 * cover) if name == SHELTERED else 1
        erodibilities = {
            "splash_coefficient": 100 * splash * shelter,
            "cohesion": 0.01 * flow * shelter,
        }
        return keys | {"type": "kineros2", **erodibilities}
    if name == "rhem":
        site = overland.Site.coerce({**keys, "type": "rangeland", "litter": cover})
        law = site.laws(float(run["slope_percent"]) / 100)["erosion"]
        keys["splash_erodibility"] = splash * law.splash_erodibility
        return keys | {"rill_erodibility": flow * law.rill_erodibility}
    friction = 1.11 + 4.5 * cover**1.5544  # of the soil and the residue in WEPP's rills
    keys |= {
        "sand": float(run["sand_percent"]) / 100,
        "clay": float(run["clay_percent"]) / 100,
        "organic_matter": 1.724 * float(run["organic_carbon_percent"]) / 100,
        "ground_cover": cover,
        "rill_friction": {"type": "darcy-weisbach", "f": friction},
        "soil_share": 1.11 / friction,
    }
    interrill, rill, _ = overland.ErosionLaw.coerce(keys).erodibilities()
    return keys | {"interrill_erodibility": splash * interrill, "rill_erodibility": flow * rill}


def saxony_table(name, run, model):
    """The logarithm of the soil loss (t/ha), as a function of those of the two factors."""
    factors = itertools.product(np.exp(LOG_FACTORS), repeat=2)
    laws = (saxony_law(name, run, *pair) for pair in factors)
    results = (
        model.replace({"surfaces.plot.erosion": law}).run(times=[model.settings.duration])
        for law in laws
    )
    losses = logs([10 * own.sediment.sediment_yield / own.area for own in results], 1e-12)
    grid = RegularGridInterpolator((LOG_FACTORS, LOG_FACTORS), losses.reshape(len(LOG_FACTORS), -1))
    return lambda *point: grid(np.transpose(point).clip(*LOG_FACTORS[[0, -1]]))


def saxony(data):
    """By law and pair of constants, the skill of its soil loss; and what each fold chose."""
    runs = rows_of(data / "erosion" / "saxony-sediment" / "runs.csv")
    water = saxony_plots(data / "saxony-plots")
    fits = overland.calibrate_each(water, PLOT_BOUNDS).fits
    models = [fits[run["run"]].model.replace({"observed": None}) for run in runs]
    hectares = np.array([float(run["length_m"]) * float(run["width_m"]) for run in runs]) / 1e4
    measured = np.array([float(run["soil_loss_kg"]) for run in runs]) / 1000 / hectares
    plots = np.array([run["plot"] for run in runs])
    a, b = np.array(list(itertools.product(TRIED, repeat=2))).T
    forms = {
        "splash and flow": lambda run: (a, b),
        "all and cover": lambda run: (a + b * float(run["cover_percent"]) / 100,) * 2,
        "all and tillage": lambda run: (a + b * (run["tillage"] == "conservation"),) * 2,
    }
    found, families = {}, {}
    for name in ("kineros2", SHELTERED, "rhem", "wepp"):
        tables = [(run, saxony_table(name, run, m)) for run, m in zip(runs, models, strict=True)]
        if not name.startswith("kineros2"):  # which has no published constants
            as_given = np.exp([table(0, 0).item() for _, table in tables])
            found[name, "none"] = skill(as_given, measured, SAXONY_FLOOR)
        for label, form in forms.items():
            families[name, label] = np.exp([table(*form(run)) for run, table in tables]).T
            predicted, _ = left_out(families[name, label], measured, plots, SAXONY_FLOOR)
            found[name, label] = skill(predicted, measured, SAXONY_FLOOR)
    _, chosen = left_out(np.vstack(list(families.values())), measured, plots, SAXONY_FLOOR)
    methods, predicted = [list(families)[own // len(a)] for own in chosen], []
    for run, model, (name, label), point in zip(
        runs, models, methods, chosen % len(a), strict=True
    ):
        law = saxony_law(name, run, *(np.exp(own[point]) for own in forms[label](run)))
        result = model.replace({"surfaces.plot.erosion": law}).run()
        predicted.append(10 * result.sediment.sediment_yield / result.area)
    found[CHOSEN] = skill(predicted, measured, SAXONY_FLOOR)
    return found, methods


def walnut_gulch_plot(runs):
    """A square plot of dry loamy sand under its three rains."""
    first = {key: float(value) for key, value in list(runs[0].items())[4:15]}
    foliage = {"bunch_grass": "grass_foliar", "forbs": "forb_foliar", "shrubs": "shrub_foliar"}
    overlap = first["total_foliar"] / (sum(first[key] for key in foliage.values()) or 1)
    ground = {key: first[key] for key in ("basal", "litter", "rock")}
    ground["litter"] += first["other_dead"]
    site = {key: first[column] * overlap for key, column in foliage.items()}
    site |= {key: value / max(sum(ground.values()), 1) for key, value in ground.items()}
    steps = []
    for turn, run in enumerate(runs):
        start = turn * (RAIN_LASTS + PAUSE)
        steps += [(start, float(run["rain_mm_h"]) * MM_H), (start + RAIN_LASTS, 0)]
    plot = {
        "type": "plane",
        "length": 0.5**0.5,
        "width": 0.5**0.5,
        "slope": first["slope_percent"] / 100,
    }
    plot["site"] = {"type": "rangeland", "texture": "loamy-sand", "saturation": 0.14, **site}
    return overland.Model(rain={"steps": steps}, solver={"cells": 3}, surfaces={"plot": plot})


def by_rain(model):
    """[(runoff in mm, soil loss in g), rain]."""
    simulation, totals = overland.Simulation(model), [(0, 0)]
    for turn in (1, 2, 3):
        simulation.advance(turn * (RAIN_LASTS + PAUSE))
        totals.append((simulation.balance.outflow / 0.5, simulation.sediment.balance.outflow))
    return 1000 * np.diff(totals, axis=0).T


def walnut_gulch(data):
    """By method, the skill of its runoff and of its soil loss."""
    runs = rows_of(data / "erosion" / "walnut-gulch-plots" / "runs.csv")
    models = [walnut_gulch_plot(runs[first : first + 3]) for first in range(0, len(runs), 3)]
    plots = np.array([run["plot"] for run in runs])
    runoff, loss, canopy = (
        np.array([float(run[key] or "nan") for run in runs])
        for key in ("runoff_mm", "soil_loss_g", "total_foliar")
    )
    log_conductivities, log_factors = np.linspace(np.log(8), np.log(160), 10), np.linspace(-4, 0, 2)

    def changed(model, log_conductivity, log_factor):
        plot = model.surfaces["plot"]
        return model.replace(
            {
                "surfaces.plot.infiltration.conductivity": np.exp(log_conductivity) * MM_H,
                "surfaces.plot.erosion.splash_erodibility": plot.erosion.splash_erodibility
                * np.exp(log_factor),
            }
        )

    tables = np.array(  # [conductivity, factor, quantity, run]
        [
            [np.hstack([by_rain(changed(model, k, f)) for model in models]) for f in log_factors]
            for k in log_conductivities
        ]
    )
    a, b = np.array(list(itertools.product(np.linspace(2, 4.5, 51), np.linspace(0, 3, 61)))).T
    tried = (a[:, None] + b[:, None] * canopy).clip(*log_conductivities[[0, -1]])
    depths = [
        np.interp(own, log_conductivities, tables[:, 0, 0, run]) for run, own in enumerate(tried.T)
    ]
    trained_runoff, chosen = left_out(np.transpose(depths), runoff, plots, RUNOFF_FLOOR)

    factors, trained_loss = np.linspace(-4, 0, 81), np.empty(len(runs))
    per_factor = tables[:, :, 1] / np.exp(log_factors)[:, None]
    grids = [
        RegularGridInterpolator((log_conductivities, log_factors), own)
        for own in np.moveaxis(per_factor, -1, 0)
    ]
    for plot in dict.fromkeys(plots):
        conductivities = tried[chosen[plots == plot][0]]
        candidates = [
            grid((k, factors)) * np.exp(factors)
            for grid, k in zip(grids, conductivities, strict=True)
        ]
        predicted, _ = left_out(np.transpose(candidates), loss, plots, WALNUT_GULCH_FLOOR)
        trained_loss[plots == plot] = predicted[plots == plot]

    known = ~np.isnan(runoff + loss)
    methods = {
        "uncalibrated": np.hstack([by_rain(model) for model in models]),
        "trained": (trained_runoff, trained_loss),
    }
    return {
        name: (
            skill(water[known], runoff[known], RUNOFF_FLOOR),
            skill(soil[known], loss[known], WALNUT_GULCH_FLOOR),
        )
        for name, (water, soil) in methods.items()
    }
