"""The choice of a solver, and the warning that calls for it."""

import pytest

import overland
from overland_bmi import BmiOverland
from steady_models import G, ditch, manning, sheet
from support import MM_H, case, misfit


def storm(surfaces, solver="auto"):
    return overland.Model(
        run={"duration": 7200, "output_interval": 20},
        rain=[(0, 60 * MM_H), (3600, 0)],
        solver=solver,
        surfaces={"s": surfaces} if "type" in surfaces else surfaces,
    )


@pytest.mark.parametrize(
    ("model", "chosen", "reason"),
    [
        (case("plane", {"solver": "auto"}), "finite-volume", "at least 100"),
        (storm(sheet(slope=0.003, friction=manning(0.15))), "diffusion", "but k is at least 200"),
        (case("momentum/low-k-plane", {"solver": "auto"}), "dynamic", "on 'pavement', below 200"),
        (case("momentum/level-plane", {"solver": "auto"}), "dynamic", "level or adverse"),
        (case("momentum/tailwater", {"solver.type": "auto"}), "dynamic", "downstream_depth"),
        (
            storm(
                {
                    "wide": sheet(slope=0.05, width=100, to="narrow"),
                    "narrow": ditch(slope=0.05, length=500, friction=manning(0.05)),
                }
            ),
            "diffusion",
            "backs up onto 'wide'",
        ),
    ],
)
def test_the_choice_is_good_to_one_percent_and_is_explained(model, chosen, reason):
    result = model.run()
    assert (result.solver, result.warnings) == (chosen, ())
    assert reason in result.solver_reason
    full = model.replace({"solver.type": "dynamic", "solver.cells": 96}).run()
    assert misfit(result.discharge, full.discharge) < 0.01


@pytest.mark.filterwarnings("ignore:Roll waves")
def test_water_that_ponds_to_enter_a_chute_needs_inertia():
    chute = ditch(slope=0.1, length=100, friction=manning(0.02))
    model = storm({"wide": sheet(slope=0.01, width=100, to="chute"), "chute": chute})
    result = model.run()
    assert result.solver == "dynamic"
    assert "ponds on 'wide'" in result.solver_reason
    assert misfit(model.replace({"solver": "diffusion"}).run().discharge, result.discharge) > 0.05


def test_it_keeps_clear_of_roll_waves_and_of_what_cannot_be_routed():
    chute = sheet(length=10, slope=0.04, friction=manning(0.01), inflow=0.002)
    assert "roll waves" in overland.Simulation(storm(chute)).solver_reason
    rills = overland.Simulation(storm(sheet(type="rilled", spacing=1, slope=0.01)))
    assert rills.model.solver.name == "finite-volume"


def test_with_no_storm_to_judge_by_it_takes_the_full_equations():
    for changes in ({"rain": None}, {"run.duration": None}):
        model = storm(sheet(slope=0.1)).replace(changes)
        assert overland.Simulation(model).model.solver.name == "dynamic"


def test_the_kinematic_numbers_are_those_of_the_closed_form():
    simulation = overland.Simulation(storm(sheet(slope=0.01), "finite-volume"))
    simulation.advance(3600)
    (numbers,) = overland.kinematic_numbers(list(simulation.reaches.values()))
    flow = 100 * 60 * MM_H
    depth = (flow * 0.03 / 0.1) ** 0.6
    speed = flow / depth
    expected = G / speed**2, 1 / depth, 2 / 3 * speed / (G * depth) ** 0.5
    assert numbers[1:4] == pytest.approx(expected, rel=0.005)


def test_the_kinematic_warning_comes_where_the_error_passes_three_percent():
    # Here k is over 100, but S L / h is only about 4.
    mild = storm(sheet(slope=0.0015, friction=manning(0.1)), "finite-volume")
    with pytest.warns(overland.KinematicWarning, match="about 1\\d% out.*'s'.*\"auto\"") as caught:
        kinematic = mild.run()
    assert len(str(caught[0].message).split()) <= 32
    assert (
        0.03
        < misfit(kinematic.discharge, mild.replace({"solver": "dynamic"}).run().discharge)
        < 0.3
    )

    steeper = mild.replace({"surfaces.s.slope": 0.008})
    result = steeper.run()
    assert result.warnings == ()
    assert misfit(result.discharge, steeper.replace({"solver": "dynamic"}).run().discharge) < 0.03


def test_no_warning_comes_for_a_trivial_share_of_the_flow():
    surfaces = {
        "verge": sheet(length=10, slope=0.0005, along="hill"),
        "hill": sheet(width=200, slope=0.05),
    }
    assert storm(surfaces, "finite-volume").run().warnings == ()


def test_a_client_sets_the_tailwater(tmp_path):
    name, file = "channel_exit_water_x-section__depth", tmp_path / "canal.toml"
    model = case("momentum/tailwater", {"bmi": {"inputs": ["tailwater"]}})
    model.replace({"solver": "auto"}).save(file)
    bmi = BmiOverland()
    bmi.initialize(str(file))
    assert bmi.get_input_var_names() == (name,)
    bmi.set_value(name, 0.5)
    bmi.update_until(3000)
    outlet = "drainage-basin_outlet_water_flowing_x-section__volume_rate"
    assert bmi.get_value_ptr(outlet) == pytest.approx(model.run(times=[3000]).discharge, rel=0.01)
    bmi.set_value(name, 1.5)
    bmi.update_until(3060)
    assert bmi.get_value_ptr(outlet) < 0
    assert bmi.get_value_ptr(name) == 1.5

    model.replace({"solver": "finite-volume"}).save(file)
    with pytest.raises(overland.InputError, match="cannot feel the tailwater"):
        BmiOverland().initialize(str(file))
