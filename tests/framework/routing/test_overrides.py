"""What a Simulation offers beyond what the tests of the BMI reach."""

import pickle

import numpy as np
import pytest

import overland
from overland.routing.override_laws import Roughened
from support import MM_H, case


def test_a_roughened_law_passes_on_all_that_a_law_can_be_asked():
    asked = {name for name in vars(overland.FrictionLaw) if not name.startswith("_")}
    assert asked - {"interface"} <= set(vars(Roughened))


def test_a_roughened_law_is_warned_of_under_its_own_name():
    grass = {"surfaces.plane.friction": "rodman-grass"}
    simulation = overland.Simulation(case("plane", grass))
    simulation.set_roughness(1.5)
    simulation.advance(600)
    assert "'rodman-grass'" in str(simulation.advice()[0])
    assert simulation.model == case("plane", grass)


def test_a_pickled_simulation_goes_on_as_the_original_does():
    original = overland.Simulation(case("rangeland"))
    original.set_parameters({"surfaces.dike.slope": "3 %"})
    original.set_rain(30 * MM_H)
    original.advance(1500)
    revived = pickle.loads(pickle.dumps(original))
    for simulation in (original, revived):
        simulation.advance(2000)
    assert revived.model.surfaces["dike"].slope == pytest.approx(0.03)
    assert revived.balance == original.balance
    assert revived.discharge == original.discharge > 0


def test_several_surfaces_can_be_given_inflows():
    simulation = overland.Simulation(case("v-catchment", {"rain": None}))
    simulation.set_inflow("left", 1.0)
    simulation.set_inflow("stream", 2.0)
    simulation.advance(20_000)
    assert simulation.discharge == pytest.approx(3.0, rel=1e-3)


def test_ever_changing_rain_does_not_pile_up_ratings():
    simulation = overland.Simulation(case("cone"))
    for step in range(1, 12):
        simulation.set_rain(step * MM_H)
        simulation.advance(step)
    assert len(simulation.reaches["cone"]._ratings) < 5


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda s: s.by_cell("dept"), "Did you mean 'depth'"),
        (lambda s: s.set_inflow("plain", 1.0), "Did you mean 'plane'"),
        (lambda s: s.set_rain(np.zeros(3)), "has 3 values"),
        (
            lambda s: s.set_parameters({"surfaces.plane.friction": "rodman-grass"}),
            "one real number",
        ),
        (lambda s: s.set_parameters({"solver.cells": 10}), "one real number"),
    ],
)
def test_a_bad_request_is_explained(call, complaint):
    with pytest.raises(overland.InputError, match=complaint):
        call(overland.Simulation(case("plane")))
