"""Curve numbers, evaporation, drying soils and baseflow, against hand sums."""

import numpy as np
import pytest

import overland
from overland_bmi import BmiOverland
from support import MM_H, case

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

DAY = 86400.0


@pytest.mark.parametrize("solver", ["finite-volume", "diffusion"])
@pytest.mark.parametrize(("cn", "ratio", "inches"), [(80, 0.2, 4.8), (55, 0.2, 3), (70, 0.05, 1)])
def test_a_surface_sheds_what_the_curve_number_says(cn, ratio, inches, solver):
    soil = {"type": "curve-number", "cn": cn, "initial_abstraction_ratio": ratio}
    storm = {"storm": {"type": "nrcs", "distribution": "II", "depth": f"{inches} in"}}
    changes = {"rain": storm, "run.duration": "48 h", "surfaces.plane.infiltration": soil}
    result = case("plane", changes | {"solver.type": solver}).run()
    retention = 1000 / cn - 10
    runoff = (inches - ratio * retention) ** 2 / (inches + (1 - ratio) * retention)
    assert result.balance.outflow / result.area == pytest.approx(0.0254 * runoff, rel=0.005)


def test_evaporation_empties_depressions_and_canopy_at_its_rate():
    stores = {"surfaces.plane.depression_storage": "10 mm", "surfaces.plane.interception": "2 mm"}
    rain = {"rain.steps": [[0, "120 mm/h"], ["5 min", 0]], "evaporation": "1 mm/day"}
    balance = case("plane", stores | rain | {"run.duration": DAY}).run().balance
    assert balance.interception == pytest.approx(0.1, rel=0.01)
    assert balance.depression_storage == pytest.approx(0.7, rel=0.01)
    assert balance.evaporation == pytest.approx(0.2, rel=0.01)
    assert balance.error < 1e-12


@pytest.mark.parametrize(
    "soil",
    [
        {"type": "green-ampt", "texture": "loam", "deficit": 0.2, "recovery": True},
        {"type": "curve-number", "cn": 88, "drying_time": "7 days"},
    ],
)
def test_the_last_storm_of_a_year_yields_what_the_second_did(soil):
    starts = 14 * DAY * np.arange(26)
    steps = [step for start in starts for step in ([start, 40 * MM_H], [start + 1800, 0])]
    ground = {"infiltration": soil, "interception": "1 mm", "depression_storage": "1 mm"}
    changes = {f"surfaces.plane.{key}": value for key, value in ground.items()}
    run = overland.Simulation(case("plane", changes | {"rain": steps, "evaporation": "4 mm/day"}))
    yields = []
    for start in starts:
        run.advance(start + 14 * DAY)
        yields.append(run.latest_outflow)
    assert yields[1] > 0.1
    assert yields[-1] == pytest.approx(yields[1], rel=0.05)
    assert run.balance.error < 1e-10
    assert run.advice() == []


def test_a_client_supplies_evaporation_and_a_restart_keeps_it(tmp_path):
    changes = {"surfaces.plane.depression_storage": "30 mm", "bmi.inputs": ["evaporation"]}
    case("plane", changes).save(tmp_path / "model.toml")
    first, second = BmiOverland(), BmiOverland()
    for bmi in (first, second):
        bmi.initialize(tmp_path / "model.toml")
    first.update_until(3600.0)
    first.set_value(first.get_input_var_names()[0], np.array([0.005 / DAY]))
    second.set_state(first.get_state())
    second.update_until(3600 + DAY)
    name = "land_surface_water_evaporation__time_integral_of_volume_rate"
    assert second.get_value(name, np.empty(1)) == pytest.approx(0.005 * 100)


def test_baseflow_is_steady_from_the_start_in_a_run_and_in_a_profile():
    model = case("v-catchment", {"rain": 0, "surfaces.stream.baseflow": 2})
    result = model.run()
    assert result.discharge == pytest.approx(2, rel=0.002)
    assert result.balance.error < 1e-12
    assert model.replace({"profile.top_surface": "stream"}).profile().discharge[
        -1
    ] == pytest.approx(2)
