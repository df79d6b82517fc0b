import itertools

import numpy as np
import pytest

import overland
from support import MM_H

TRIANGLE = [(0, 0), (100, 0), (0, 100)]


@pytest.mark.parametrize(
    ("point", "locations", "weights"),
    [
        ((20, 30), TRIANGLE, [0.5, 0.2, 0.3]),
        ((100, 0), TRIANGLE, [0, 1, 0]),
        ((50, 50), TRIANGLE, [0, 0.5, 0.5]),
        ((25, -10), TRIANGLE, [0.75, 0.25, 0]),
        ((-10, -10), TRIANGLE, [0, 0.5, 0.5]),
        ((-10, 5), [(0, 0), (100, 0)], [1, 0]),
        ((30, 5), [(0, 0), (100, 0), (200, 0)], [0.7, 0.3, 0]),
        ((30, 5), [(0, 0), (0, 0), (100, 0)], [0.7, 0, 0.3]),
        ((3, 4), [(0, 0)], [1]),
    ],
)
def test_weights_by_hand(point, locations, weights):
    assert overland.gauge_weights(point, locations) == pytest.approx(weights)


def test_the_first_of_all_triangles_is_the_one_used():
    generator, inside = np.random.default_rng(6), 0
    for _ in range(200):
        point, *locations = 5e5 + 1e3 * generator.random((8, 2))
        order = np.argsort([np.hypot(*(location - point)) for location in locations])
        weights = overland.gauge_weights(point, locations)
        assert weights.min() >= 0
        assert weights.sum() == pytest.approx(1)
        for corners in map(list, itertools.combinations(order, 3)):
            offsets = np.array(locations)[corners] - point
            shares = np.linalg.solve([*offsets.T, [1, 1, 1]], [0, 0, 1])
            if shares.min() >= 0:
                assert weights[corners] == pytest.approx(shares)
                inside += 1
                break
    assert inside > 50


def watershed(**changes):
    plane = {"type": "plane", "length": 50, "width": 20, "slope": 0.05}
    plane["friction"] = {"type": "manning", "n": 0.03}
    storms = [[(0, 60 * MM_H), (600, 0)], [(300, 120 * MM_H), (1200, 0)], [(0, 6 * MM_H)]]
    tables = {
        "run": {"duration": 3600},
        "gauges": {
            name: {"steps": steps, "location": location}
            for name, steps, location in zip("abc", storms, TRIANGLE, strict=True)
        },
        "surfaces": {
            "upper": {**plane, "location": (20, 30), "to": "lower"},
            "lower": {**plane, "location": (100, 0)},
        },
    }
    return overland.Model(**tables).replace(changes)


def test_each_surface_gets_its_blend_of_the_gauges():
    model = watershed()
    rates = model.rainfall()["upper"].at(np.array([0.0, 300, 600, 1200])) / MM_H
    assert rates == pytest.approx([31.8, 55.8, 25.8, 1.8])
    balance = model.run().balance
    assert balance.rain == pytest.approx(0.5 * 10 + 0.2 * 30 + 0.3 * 6 + 30)
    assert balance.error < 1e-10


def test_a_surfaces_own_rain_comes_first():
    assert watershed(**{"surfaces.upper.rain": 0}).run().balance.rain == pytest.approx(30)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"surfaces.upper.location": None}, "upper.location"), ({"rain": "5 mm/h"}, "Keep one")],
)
def test_unclear_rain_is_refused(changes, words):
    with pytest.raises(overland.InputError, match=words):
        watershed(**changes)
