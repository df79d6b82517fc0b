"""Past each stated limit comes a refusal that names the setting."""

import pytest

import overland
from support import case


def test_too_many_surfaces(monkeypatch):
    monkeypatch.setattr(overland.limits, "SURFACES", 2)
    with pytest.raises(overland.InputError, match="surfaces: a model has from 1 to 2"):
        case("shock")


def test_too_many_cells():
    plane = case("v-catchment").surfaces["left"]
    many = {f"surfaces.p{index}": plane for index in range(1001)}
    with pytest.raises(overland.InputError, match=r"solver\.cells: .* limit"):
        case("v-catchment", {**many, "solver.cells": 20_000}).run()


def test_too_much_output_over_x_and_t():
    with pytest.raises(overland.InputError, match=r"run\.output_interval: .* without the fields"):
        case("plane", {"solver.cells": 20_000, "run.output_interval": 1}).run(fields=True)


def test_too_many_steps():
    tiny = {"surfaces.*.length": "1 mm", "surfaces.*.inflow": 1, "solver.cells": 200}
    tiny["surfaces.*.infiltration"] = {"type": "constant", "rate": "1 mm/h"}
    with pytest.raises(overland.InputError, match=r"surfaces\.plane: .* steps .* solver\.cells"):
        case("plane", tiny).run()


def test_a_flow_beyond_the_rating():
    with pytest.raises(overland.InputError, match=r"surfaces\.plane: .* Check the units"):
        case("plane", {"surfaces.*.width": "1 mm", "surfaces.*.inflow": 1e6}).run()
