import numpy as np
import pytest

import overland
from overland_plugins.surfaces.hillslope import Hillslope
from support import MM_H, case, misfit, reference

MANNING = {"type": "manning", "n": 0.05}
BANDS = {"length": 90, "width": [10, 70, 30], "flow_width": [10, 20, 5], "slope": [0.1, 0.02, 0.05]}


def model(cells=None, **keys):
    return overland.Model(
        run={"duration": "40 min"},
        rain={"steps": [[0, "60 mm/h"]]},
        solver={"cells": cells},
        surfaces={"hill": Hillslope(friction=MANNING, **{**BANDS, **keys})},
    )


@pytest.mark.parametrize("width", [40, [10, 70, 30], [[0, 5], [0.3, 80], [1, "10 ft"]]])
def test_it_conforms(width):
    overland.testing.check_surface(model(width=width).surfaces["hill"])


@pytest.mark.parametrize("cells", [2, 7, 64])
@pytest.mark.parametrize(
    ("width", "area"), [([10, 70, 30], 30 * 110), ([[0.2, 10], [0.5, 50]], 90 * (2 + 9 + 25))]
)
def test_the_area_is_exact_on_any_grid(cells, width, area):
    assert model(cells, width=width).run().area == pytest.approx(area, rel=1e-12)


def test_a_narrowing_hillslope_is_the_converging_section():
    cone = case("cone")
    ((name, sector),) = cone.surfaces.items()
    top, outlet = sector.width_at(np.array([0, sector.length]))
    shared = {key: sector.value_of(key) for key in overland.Surface.declarations()}
    hill = Hillslope(length=sector.length, width=[[0, top], [1, outlet]], **shared)
    times, expected = reference("cone")
    result = cone.replace({f"surfaces.{name}": hill}).run(times=times)
    assert misfit(result.discharge, expected) < 0.005


def test_steady_storage_is_that_of_mannings_law_on_the_flow_width():
    x = (np.arange(9000) + 0.5) / 100
    width, flow_width, slope = (np.repeat(BANDS[k], 3000) for k in ("width", "flow_width", "slope"))
    discharge = 60 * MM_H * width.cumsum() * (x[1] - x[0])
    area = flow_width**0.4 * (0.05 * discharge / np.sqrt(slope)) ** 0.6
    assert model(192).run().balance.storage == pytest.approx(area.mean() * 90, rel=0.005)


def test_tables_survive_saving(tmp_path):
    original = model(slope=["10 %", "3 deg"], width=[[0, "10 ft"], [1, 20]])
    original.save(tmp_path / "hill.toml")
    assert overland.load(tmp_path / "hill.toml") == original


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"width": [10, 0]}, "width: must be above 0 everywhere"),
        ({"width": [10, [1, 5]]}, "width: must be one value, a list"),
        ({"width": []}, "width: must be one value, a list"),
        ({"flow_width": [[0.5, 1], [0.2, 1]]}, "rising order"),
        ({"width": ["3 s"]}, "width: "),
        ({"slope": [0.1, 0]}, "slope above 0"),
    ],
)
def test_bad_tables_are_refused(keys, words):
    with pytest.raises(overland.InputError, match=words):
        model(**keys)
