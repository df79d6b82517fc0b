"""Calibration to samples of sediment, and sweeps by yield."""

import json

import numpy as np
import pytest

import overland
from support import command
from validation.erosion_closed_forms import RAIN, SILT, plane

SPLASH = "surfaces.hill.erosion.splash_erodibility"
KSS = 3000.0
# Splash alone, with no exchange below capacity, gives C = D / r at any time.
CONCENTRATION = KSS * RAIN ** (1.052 + 0.592) / RAIN
TIMES = [600, 700, 800, 900, 1000]

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


def hillslope(splash=1000.0, **tables):
    law = {"type": "rhem", "splash_erodibility": splash, "rill_erodibility": 0, **SILT}
    return overland.Model(
        run={"duration": 1200},
        rain={"rate": RAIN},
        solver={"cells": 16},
        surfaces={"hill": plane(law, slope=0.3)},
        **tables,
    )


def test_concentrations_give_back_the_erodibility():
    samples = {"concentration": [(time, CONCENTRATION) for time in TIMES]}
    fit = overland.calibrate(hillslope(observed_sediment=samples), {SPLASH: [100, 1e5]})
    assert fit.parameters[SPLASH] == pytest.approx(KSS, rel=0.01)
    assert fit.to_pandas()["fitted_kg_m3"].tolist() == pytest.approx([CONCENTRATION] * 5, rel=0.01)
    assert fit.plot().axes[0].get_ylabel() == "Concentration (g/L)"


def test_loads_are_fitted_from_a_file_that_also_has_the_discharge(tmp_path):
    load = CONCENTRATION * RAIN * 40
    rows = ["0,0,0", "5,0.6667,", *(f"{time / 60},0.6667,{1000 * load}" for time in TIMES)]
    file = tmp_path / "plot.csv"
    file.write_text("\n".join(["time (min),discharge (L/s),sediment (g/s)", *rows]))
    model = hillslope(
        observed={"file": file},
        observed_sediment={"file": file},
        calibration={"parameters": {SPLASH: [100, 1e5]}},
    )
    model.save(tmp_path / "plot.toml")
    found = json.loads(command("calibrate", tmp_path / "plot.toml", "--json").stdout)
    assert found["fitted_to"] == "load"
    assert found["parameters"][SPLASH] == pytest.approx(KSS, rel=0.01)
    assert found["nse"] > 0.999

    result = model.replace({SPLASH: KSS}).run()
    result.save(tmp_path / "run.nc")
    assert overland.load_result(tmp_path / "run.nc").sediment_nse == result.sediment_nse > 0.999
    assert result.nse > 0.999


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time (s),sediment\n1,2\n2,3\n", "units"),
        ("time (s),a (g/L),b (g/L)\n1,2,2\n2,3,3\n", "column"),
        ("time (s),sediment (g/L)\n1,2\n2,-3\n3,3\n", "negative"),
    ],
)
def test_a_doubtful_file_of_samples_is_refused(tmp_path, text, message):
    (tmp_path / "samples.csv").write_text(text)
    with pytest.raises(overland.InputError, match=message):
        hillslope(observed_sediment={"file": tmp_path / "samples.csv"})


def test_erosion_cannot_be_fitted_to_a_hydrograph():
    model = hillslope(observed={"discharge": [(0, 0), (100, 1e-4), (200, 2e-4)]})
    with pytest.raises(overland.InputError, match="observed_sediment: is missing"):
        overland.calibrate(model, {SPLASH: [100, 1e5]})


def test_a_sweep_ranks_by_least_yield_and_keeps_it_in_its_files(tmp_path):
    swept = overland.sweep(
        hillslope(), {SPLASH: [3000, 1000, 2000]}, rank_by="sediment_yield", workers=1
    )
    assert swept.ranking.tolist() == [1, 2, 0]
    assert swept.sediment_yield == pytest.approx(
        CONCENTRATION * swept.outflow * [1, 1 / 3, 2 / 3], rel=0.01
    )
    assert "nse" not in swept.table()
    assert swept.table()["sediment_yield_kg"] == sorted(swept.sediment_yield)
    swept.save(tmp_path / "sweep.nc")
    assert np.array_equal(overland.load_sweep(tmp_path / "sweep.nc").soil_loss, swept.soil_loss)
    assert swept.plot().axes[1].get_ylabel() == "Sediment yield (kg)"


def test_a_sweep_may_mix_members_with_and_without_erosion():
    model = hillslope()
    laws = {"values": {"bare": model.surfaces["hill"].erosion, "paved": "none"}}
    swept = overland.sweep(model, {"surfaces.hill.erosion": laws}, workers=1)
    assert np.isnan(swept.sediment_yield).tolist() == [False, True]
    assert np.array_equal(*swept.discharge)
