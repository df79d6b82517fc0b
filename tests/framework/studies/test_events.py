"""Years of storms."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray

import overland
from overland import events
from support import MM_H, ROOT, command
from validation.erosion_closed_forms import plane

FIRE = ROOT / "framework" / "overland" / "examples" / "hillslope-fire"
LOSS = {"type": "constant", "rate": "10 mm/h"}
PAVED = overland.Model(solver={"cells": 12}, surfaces={"lot": plane(None)})

pytestmark = pytest.mark.filterwarnings("ignore::overland.KinematicWarning")


def storm_file(folder, *storms):
    """Each storm is its year, depth (mm) and duration (h), and then perhaps tp and ip."""
    rows = [(n, n % 28 + 1, 7, *own, 0.5, 1)[:8] for n, own in enumerate(storms)]
    lines = [str(len(rows)), "0", *(" ".join(map(str, row)) for row in rows)]
    (folder / "storms.txt").write_text("\n".join(lines))
    return folder / "storms.txt"


def test_means_and_return_periods_count_the_years_without_storms(tmp_path):
    storms = [(year, 10 * year, 1) for year in (1, 2, 3, 4, 6, 7, 8, 9)] + [(9, 30, 1)]
    lot = events(PAVED, storm_file(tmp_path, *storms), workers=1).first
    assert lot.record_years == pytest.approx(9)
    assert lot.annual_mean("runoff") == pytest.approx(0.430 / 9, rel=2e-3)
    # The yearly totals are 0, 10, 20, 30, 40, 60, 70, 80 and 120 mm. T is 2 and 5 at 40 and 80.
    assert lot.return_levels("rain") == pytest.approx({2: 0.040, 5: 0.080})
    assert lot.frequency("rain", largest=True)[1][-1] == pytest.approx(0.090)
    assert lot.peak_discharge == pytest.approx([own[1] * MM_H * 40 for own in storms], rel=0.01)
    assert lot.sediment_yield is None


def test_each_storm_gives_what_a_run_of_it_alone_does(tmp_path):
    model = overland.load(FIRE / "hillslope-fire.toml").replace({"solver.cells": 16})
    storms = [(1, depth, 1, 0.25, 3) for depth in (60, 4, 13, 15, 17, 19, 21, 40)]
    found = events(model, storm_file(tmp_path, *storms), workers=1).first
    assert found.runoff[1] == 0 < found.runoff[-2]
    for storm, runoff, soil in zip(storms, found.runoff, found.sediment_yield, strict=True):
        alone = model.replace({"rain.storm.depth": storm[1] / 1000, "run.duration": "3 h"}).run()
        assert runoff * 1000 == pytest.approx(alone.balance.outflow, rel=1e-3, abs=1e-6)
        assert soil * 1000 == pytest.approx(alone.sediment.sediment_yield, rel=5e-3, abs=1e-6)


def test_a_storm_runs_until_a_slow_pond_has_drained(tmp_path):
    pond = {
        "type": "pond",
        "stage_area": [[0, 50], [2, 50]],
        "weirs": [{"crest": 0, "length": 0.05}],
    }
    model = PAVED.replace({"surfaces.lot.to": "pond", "surfaces.pond": pond})
    found = events(model, storm_file(tmp_path, (1, 50, 0.5)), workers=1).first
    assert found.runoff == pytest.approx(0.05, rel=0.005)


def test_a_gauge_record_is_cut_at_dry_spells(tmp_path):
    rows = ["2020-01-01 00:00,0", "2020-12-31 20:00,30", "2020-12-31 21:00,0"]
    rows += ["2021-01-01 01:00,20", "2021-01-01 02:00,0", "2022-01-01 00:00,0"]
    file = tmp_path / "gauge.csv"
    file.write_text("\n".join(["time,rain (mm/h)", *rows]))
    with pytest.warns(overland.DataWarning, match=r"left out: surfaces\.lot\.inflow"):
        joined = events(PAVED.replace({"surfaces.lot.inflow": 0.1}), file, workers=1)
    assert joined.first.by_year("runoff") == pytest.approx([0.05, 0], rel=2e-3)
    parted = events(PAVED, file, dry_spell="2 h", workers=1)
    assert parted.storms.date == ["2020-12-31 20:00", "2021-01-01 01:00"]
    assert parted.first.annual_mean("rain") == pytest.approx(0.025)


def test_a_short_record_is_not_scaled_up_to_a_year():
    with pytest.warns(overland.DataWarning, match="covers only"):
        found = events(PAVED, [(0, 10 * MM_H), (3600, 0)])
    assert found.first.annual_mean("rain") == pytest.approx(0.01)
    assert "Runoff" in found.summary()
    assert len(found.plot().axes) == 4
    assert events(PAVED, [(0, 10 * MM_H), (3600, 0)], years=2).first.annual_mean("rain") == 0.005


@pytest.mark.parametrize(
    ("rain", "message"), [(1e-6, "never stops"), ([(0, 0), (9, 0)], "no rain")]
)
def test_rain_without_storms_is_refused(rain, message):
    with pytest.raises(overland.InputError, match=message):
        events(PAVED, rain)


def test_processes_and_threads_give_the_same_as_one_core(tmp_path):
    file = storm_file(tmp_path, *((1, 12 + depth, 1) for depth in range(20)))
    model = PAVED.replace({"surfaces.lot.infiltration": LOSS})
    alone = events(model, file, workers=1).first.runoff
    with ThreadPoolExecutor(3) as threads:
        assert np.array_equal(events(model, file, executor=threads).first.runoff, alone)
    assert np.array_equal(events(model, file, workers=2).first.runoff, alone)


def test_the_command_compares_scenarios_and_writes_every_format(tmp_path):
    file = storm_file(tmp_path, (1, 40, 1), (2, 30, 0.5), (2, 2, 5))
    outputs = [f"-o{tmp_path / f'out.{suffix}'}" for suffix in ("csv", "nc", "html")]
    words = FIRE / "hillslope-fire.toml", file, "--compare", FIRE / "hillslope-burned.toml"
    found = json.loads(
        command("events", *words, "--set", "solver.cells=16", "--json", *outputs).stdout
    )
    before, after = found["scenarios"].values()
    for key in ("mean_annual_runoff_mm", "mean_annual_sediment_yield_t_ha"):
        assert 0 < found[key] == before[key] < after[key]
    table = overland.read_table(tmp_path / "out.csv")
    assert table.text("scenario") == ["hillslope-fire"] * 3 + ["hillslope-burned"] * 3
    assert table.numbers("runoff")[:3].sum() / 2 == pytest.approx(found["mean_annual_runoff_mm"])
    with xarray.open_dataset(tmp_path / "out.nc") as data:
        assert data.attrs["overland_format"] == 1
        assert 10 * data.sediment_yield[1].sum() / 2 == pytest.approx(
            after["mean_annual_sediment_yield_t_ha"]
        )
    assert command("events", *words, "-o", file.with_suffix(".xyz")).exit_code == 2
