import attrs
import numpy as np
import pytest

import overland
from overland.series.storm import Storm

PLANE = {"type": "plane", "length": 10, "width": 1, "slope": 0.1}
PLANE["friction"] = {"type": "manning", "n": 0.03}


@attrs.frozen
class Block(Storm):
    name = "test-block"
    depth: float = overland.parameter(units="m")

    def hyetograph(self):
        return overland.Steps(np.array([0.0, 600.0]), np.array([self.depth / 600, 0.0]))


def model_with(depth):
    return overland.Model(rain=Block(depth), surfaces={"a": PLANE})


def test_a_path_reaches_into_a_storm():
    model = model_with("10 mm").replace({"rain.storm.depth": "1 in"})
    assert model.rainfall()["a"].total(3600.0) == pytest.approx(0.0254)
    assert model.replace({"rain.rate": "1 mm/h"}).rain.storm is None


def test_a_storm_inlines_as_steps():
    assert model_with(0.006).rain.inlined(None, 3600).steps == ((0, 1e-5), (600, 0))


@pytest.mark.parametrize("depth", [-0.01, 500])
def test_an_impossible_hyetograph_is_refused(depth):
    with pytest.raises(overland.InputError, match="storm"):
        model_with(depth)
