"""Building, changing, saving and loading a Model."""

import pickle

import attrs
import numpy as np
import pytest

import overland
from overland_plugins.friction import Chezy, Manning
from overland_plugins.surfaces import Plane
from support import CASE_NAMES, CASES, MM_H, SAMPLES, case


def test_python_says_what_a_file_says():
    model = overland.Model(
        run=overland.Run(duration="60 min", output_interval=10),
        rain=overland.Rain(steps=[(0, "50 mm/h"), ("30 min", 0)]),
        surfaces={"plane": Plane(length=100, width="1 m", slope="5 %", friction=Manning(0.03))},
    )
    assert model == case("plane")
    assert hash(model) == hash(case("plane"))


def test_quantities_are_held_in_si():
    upper = case("rangeland").surfaces["upper"]
    assert (upper.length, upper.slope) == pytest.approx((76.2, 0.085))
    assert upper.infiltration.rate == pytest.approx(2.032 * MM_H)


def test_a_slope_in_degrees_is_its_tangent():
    assert case("plane", {"surfaces.*.slope": "30°"}).surfaces["plane"].slope == pytest.approx(
        3**-0.5
    )


@pytest.mark.parametrize("given", [None, 20, 293.15, "68 °F", "20 degC"])
def test_water_is_at_20_celsius_however_that_is_said(given):
    settings = case("plane", {"run.water_temperature": given}).settings
    assert settings.kinematic_viscosity == pytest.approx(1.004e-6, rel=0.005)


def test_a_model_cannot_be_changed_in_place():
    model = case("plane")
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        model.surfaces["plane"].length = 5
    with pytest.raises(TypeError):
        model.surfaces["other"] = model.surfaces["plane"]


def test_a_model_survives_pickling():
    model = case("cone")
    assert np.array_equal(pickle.loads(pickle.dumps(model)).run().discharge, model.run().discharge)


def test_a_star_matches_the_surfaces_that_have_the_key():
    model = case("shock")
    rough = model.replace({"surfaces.*.friction.n": 0.05})
    assert [(s.path, s.value) for s in rough.find("surfaces.*.friction.n")] == [
        ("surfaces.upper.friction.n", 0.05),
        ("surfaces.middle.friction.n", 0.05),
    ]
    assert rough.surfaces["lower"] == model.surfaces["lower"]
    assert model.surfaces["upper"].friction.n == 0.02


@pytest.mark.parametrize(
    "changes",
    [
        {"surfaces.*.friction": Chezy(8)},
        {"surfaces.plane.friction": {"type": "chezy", "c": 8}},
        {"surfaces.*.friction.type": "chezy", "surfaces.*.friction.c": 8},
        {"surfaces.plane.friction": Chezy(5), "surfaces.plane.friction.c": 8},
    ],
)
def test_a_path_may_swap_a_component(changes):
    assert case("plane", changes).surfaces["plane"].friction == Chezy(8)


def test_a_new_type_keeps_the_keys_that_it_shares():
    solver = case("plane", {"solver.cells": 7}).replace({"solver.type": "lax-wendroff"}).solver
    assert (solver.name, solver.cells) == ("lax-wendroff", 7)


def test_setting_one_alternative_clears_the_other():
    assert case("plane", {"rain.rate": "1 mm/h"}).rain.steps is None
    assert case("shock", {"surfaces.upper.along": "lower"}).surfaces["upper"].to is None


def test_a_path_reaches_into_lists_and_dotted_names():
    model = case("plane", {"surfaces": {"no. 1": case("rangeland").surfaces["dike"]}})
    changed = model.replace({"surfaces.no. 1.side_slopes.1": 3})
    assert changed.surfaces["no. 1"].side_slopes == (1, 3)


@pytest.mark.parametrize(
    ("path", "remedy"),
    [
        ("surfaces.*.friction.k", "no 'k'"),
        ("surfaces.plain.length", "Did you mean 'plane'"),
        ("surfaces.*.infiltration.rate", "matches nothing"),
        ("run.durration", "Did you mean 'duration'"),
    ],
)
def test_a_path_that_matches_nothing_is_an_error(path, remedy):
    with pytest.raises(overland.InputError, match=remedy):
        case("plane", {path: 1})


def test_a_bad_replacement_names_its_key():
    with pytest.raises(overland.InputError, match=r"surfaces\.plane\.friction\.n: must be above 0"):
        case("plane", {"surfaces.*.friction.n": -1})


@pytest.mark.parametrize("name", CASE_NAMES)
@pytest.mark.parametrize("from_file", [True, False])
def test_a_saved_model_loads_equal(name, from_file, tmp_path):
    model = case(name, {"solver.cells": 12, "run.start": "1980-08-04 12:35"})
    if not from_file:
        model = attrs.evolve(model)
    model.save(tmp_path / "saved.toml")
    assert overland.load(tmp_path / "saved.toml") == model


def test_saving_keeps_comments_and_units(tmp_path):
    changes = {"surfaces.upper.length": 91.44, "surfaces.*.friction.k": 5000}
    case("rangeland", changes).save(tmp_path / "saved.toml")
    text = (tmp_path / "saved.toml").read_text()
    assert (CASES / "rangeland.toml").read_text().splitlines()[1] in text
    assert 'length = "300 ft"' in text
    assert '"1.6 in/h"' in text


def test_saving_follows_added_removed_and_retyped_tables(tmp_path):
    model = case("shock")
    surfaces = {"middle": model.surfaces["middle"], "lower": case("cone").surfaces["cone"]}
    surfaces["odd name"] = attrs.evolve(model.surfaces["upper"], inflow="1 L/s")
    changed = model.replace(
        {"surfaces": surfaces, "rain": None, "gauges.g": {"rate": 0, "location": [1, 2]}}
    )
    changed.save(tmp_path / "saved.toml")
    assert overland.load(tmp_path / "saved.toml") == changed


def test_paths_follow_the_file(tmp_path, monkeypatch):
    (tmp_path / "a").mkdir()
    (tmp_path / "b").mkdir()
    (tmp_path / "a" / "rain.csv").write_text("time (min),rain (mm/h)\n0,50\n30,0\n")
    case("plane", {"rain": {"file": tmp_path / "a" / "rain.csv"}}).save(tmp_path / "a" / "m.toml")
    monkeypatch.chdir(tmp_path / "b")
    overland.load("../a/m.toml").save("moved.toml")
    assert '"../a/rain.csv"' in (tmp_path / "b" / "moved.toml").read_text()
    assert overland.load("moved.toml").run().discharge == pytest.approx(
        case("plane").run().discharge
    )


def test_a_model_file_of_format_1_opens():
    model = overland.load(SAMPLES / "model-1.toml")
    assert model.order == ("cone", "hill", "ditch")
    assert model.surfaces["hill"].slope == ((0, 0.1), (1, 0.04))
    assert model.run().balance.inflow == pytest.approx(0.6)


@pytest.mark.filterwarnings("ignore:The comments")
@pytest.mark.parametrize(
    "changes",
    [
        {"surfaces.a.friction": Chezy(8), "solver.cells": 9},
        {"surfaces.c": Plane(length=1, width=1, slope=0.1, friction=Chezy(8), to="a")},
        {"surfaces.b.inflow": 1, "surfaces.*.friction.n": 0.2, "rain": None},
    ],
)
def test_saving_copes_with_dotted_keys_and_scattered_tables(changes, tmp_path):
    plane = 'type = "plane"\nlength = 9\nfriction.type = "manning"\nwidth = 1\nfriction.n = 0.1\n'
    (tmp_path / "m.toml").write_text(
        f"rain.rate = 0\n[surfaces.a]\n{plane}slope = 0.1\n[run]\nduration = 60\n"
        f'[surfaces.b]\n{plane}slope = 0.2\nto = "a"\n'
    )
    model = overland.load(tmp_path / "m.toml").replace(changes)
    model.save(tmp_path / "m.toml")
    assert overland.load(tmp_path / "m.toml") == model
