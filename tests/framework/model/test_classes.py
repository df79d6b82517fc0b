import pickle
import tomllib

import pytest

import overland
from overland_plugins.surfaces import Plane
from support import MM_H

TEXT = """
[run]
duration = "20 min"
[rain]
steps = [[0, "50 mm/h"]]

[classes.loam]  # from the survey
infiltration = { type = "constant", rate = "10 mm/h" }
friction = { type = "manning", n = 0.05 }
interception = "1 mm"

[classes.paved]
infiltration = { type = "constant", rate = "0 mm/h" }

[classes.spare]
friction = { type = "manning", n = 0.3 }
"""
for name, rest in {
    "field": 'classes = ["loam"]\nto = "yard"',
    "yard": 'classes = ["loam", "paved"]\nto = "foot"',
    "foot": 'classes = ["loam"]\ninterception = "3 mm"',
}.items():
    TEXT += f'\n[surfaces.{name}]\ntype = "plane"\nlength = 20\nwidth = 5\nslope = 0.1\n{rest}\n'


@pytest.fixture
def load(tmp_path):
    def loaded(text=TEXT):
        (tmp_path / "model.toml").write_text(text)
        return overland.load(tmp_path / "model.toml")

    return loaded


def rates(model):
    return [round(own.infiltration.rate / MM_H, 3) for own in model.surfaces.values()]


def test_a_later_class_overrides_and_so_does_the_surface(load):
    model = load()
    assert rates(model) == [10, 0, 10]
    assert [own.interception for own in model.surfaces.values()] == [1e-3, 1e-3, 3e-3]
    assert hash(pickle.loads(pickle.dumps(model))) == hash(model)


def test_one_change_reaches_every_surface_that_follows_the_class(load):
    changes = {"classes.loam.infiltration.rate": "7 mm/h", "classes.loam.interception": "2 mm"}
    model = load().replace(changes)
    assert rates(model) == [7, 0, 7]
    assert [own.interception for own in model.surfaces.values()] == [2e-3, 2e-3, 3e-3]
    assert model.replace({"surfaces.field.classes": ["spare"]}).surfaces["field"].friction.n == 0.3


@pytest.mark.parametrize(
    "changes",
    [
        {"classes.loam.friction.n": 0.1},
        {"classes.loam.friction.n": 0.1, "surfaces.yard.friction.n": 0.05},
        {"classes.loam.interception": "3 mm"},
        {"classes.paved.depression_storage": "1 mm"},
        {"surfaces.field.interception": 0},
        {"surfaces.field.infiltration": None},
        {"surfaces.field.classes": ["spare"]},
    ],
)
def test_a_saved_model_has_the_same_ground(load, changes, tmp_path):
    changed = load().replace(changes)
    changed.save(tmp_path / "saved.toml")
    changed.run().save(tmp_path / "result.nc")
    assert "# from the survey" in (tmp_path / "saved.toml").read_text()
    stored = overland.load_result(tmp_path / "result.nc").model
    for again in (overland.load(tmp_path / "saved.toml"), stored):
        assert again.classes == changed.classes
        for name, surface in changed.surfaces.items():
            unlabelled = {"classes": ()}
            assert again.surfaces[name].all_keys() | unlabelled == surface.all_keys() | unlabelled


def test_a_fitted_value_is_saved_once_in_its_class(load, tmp_path):
    measured = load().replace({"classes.loam.infiltration.rate": "22 mm/h"}).run()
    pairs = list(zip(measured.time, measured.discharge, strict=True))
    model = load().replace({"observed": {"discharge": pairs}})
    fit = overland.calibrate(model, {"classes.loam.infiltration.rate": ["1 mm/h", "40 mm/h"]})
    assert rates(fit.model) == pytest.approx([22, 0, 22], rel=0.01)
    fit.model.save(tmp_path / "fitted.toml")
    saved = tomllib.loads((tmp_path / "fitted.toml").read_text())
    assert not any("infiltration" in keys for keys in saved["surfaces"].values())


def test_a_surface_made_in_python_takes_its_classes():
    plane = Plane(length=9, width=1, slope=0.1, friction={"type": "chezy", "c": 9}, classes=["a"])
    model = overland.Model(classes={"a": {"interception": "2 mm"}}, surfaces={"plane": plane})
    assert model.surfaces["plane"].interception == 2e-3


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("n = 0.05", "n = -1", r"classes\.loam\.friction\.n: must be"),
        ('interception = "1 mm"', "intercept = 0", r"classes\.loam\.intercept: unknown key"),
        ('"loam", "paved"', '"loam", "pavd"', r"yard\.classes: no class is named 'pavd'. Did"),
        ('["loam", "paved"]', '"loam"', r"yard\.classes: must be a list"),
        ("[classes.paved]", '[classes.paved]\ntype = "plane"', "cannot be shared"),
    ],
)
def test_a_fault_is_named_where_it_stands(load, old, new, words):
    with pytest.raises(overland.InputError, match=words):
        load(TEXT.replace(old, new))
