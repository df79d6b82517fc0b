"""The rilled surface."""

import numpy as np
import pytest
from pytest import approx

import overland
from overland_plugins.friction import AlHamdanFriction, AlHamdanVelocity, Manning
from overland_plugins.surfaces import Channel, Rilled
from support import MM_H, misfit

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

COVERS = {"basal": 0.1, "litter": 0.3, "rock": 0.1}
HILL = {"length": 20, "width": 10, "spacing": 0.5, "slope": 0.375}
PATHS = 20


def path_width(surface, discharge):
    section = surface.section(np.zeros(1), np.full(1, 0.01), np.full(1, discharge * PATHS))
    assert section.area == approx(section.top_width * 0.01)
    assert section.perimeter == approx(section.top_width + PATHS * 0.02)
    return section.top_width / PATHS


def route(surface, rain=None, **options):
    run = {"duration": 1800, "output_interval": 10}
    return overland.Model(run=run, rain=rain, surfaces={"hill": surface}).run(**options)


def test_the_paths_have_the_widths_of_table_vii_up_to_their_spacing():
    hill = Rilled(**HILL, friction=AlHamdanFriction(**COVERS))
    assert path_width(hill, 1e-5) == approx(0.084, abs=5e-4)
    assert path_width(hill, 9.1e-4) == approx(0.417, abs=5e-4)
    assert path_width(hill, 2e-3) == path_width(hill, 1e4) == 0.5


def test_a_law_without_a_width_gets_equation_34_held_to_its_data():
    hill = Rilled(**{**HILL, "slope": 0.1}, friction=Manning(0.05))
    assert np.log10(path_width(hill, 1e-4)) == approx(0.391 - 4 * 0.389 + 0.396)
    assert path_width(hill, 0) == path_width(hill, 1e-5)
    flat, gentle = (Rilled(**{**HILL, "slope": s}, friction=Manning(0.05)) for s in (0, 0.05))
    assert path_width(flat, 1e-4) == path_width(gentle, 1e-4)


def test_a_given_path_width_overrules_the_law_and_must_fit():
    hill = Rilled(**HILL, friction=AlHamdanFriction(**COVERS), path_width="5 cm")
    assert path_width(hill, 9.1e-4) == approx(0.05)
    with pytest.raises(overland.InputError, match=r"path_width: .* overlap"):
        Rilled(**HILL, friction=Manning(0.05), path_width=0.6)


def test_fixed_paths_route_as_so_many_rectangular_channels():
    def pulse(peak):
        return {"friction": Manning(0.3), "inflow": {"steps": [[0, peak], [600, 0]]}}

    hill = Rilled(**HILL, path_width=0.1, **pulse(PATHS * 5e-4))
    channel = Channel(length=20, bottom_width=0.1, slope=0.375, **pulse(5e-4))
    assert misfit(route(hill).discharge, PATHS * route(channel).discharge) < 1e-3


def test_each_path_runs_at_the_velocity_of_its_own_discharge_and_slope():
    hill = Rilled(**{**HILL, "slope": [[0, 0.1], [1, 0.6]]}, friction=AlHamdanVelocity(**COVERS))
    result = route(hill, {"rate": 100 * MM_H}, fields=True)
    fields = result.fields["hill"]
    discharge, slope = 100 * MM_H * 0.5 * fields.x, 0.1 + 0.5 * fields.x / 20
    velocity = 10 ** (-1.2105 + 974 * discharge + 0.195 * slope)
    width = 10 ** (-0.7964 + 772 * discharge - 0.762 * slope)
    assert result.discharge[-1] == approx(100 * MM_H * 200)
    assert fields.velocity[-1] == approx(velocity, rel=0.01)
    assert fields.depth[-1] == approx(discharge / (velocity * width), rel=0.02)


def test_a_strip_of_any_width_stands_for_the_same_hillslope():
    law, rain = AlHamdanFriction(**COVERS), {"steps": [[0, 80 * MM_H], [600, 0]]}
    strip, whole = (route(Rilled(**{**HILL, "width": w}, friction=law), rain) for w in (0.3, 300))
    assert misfit(1000 * strip.discharge, whole.discharge) < 1e-3


def test_wider_spacing_concentrates_the_flow_and_quickens_the_rise():
    close, apart = (
        route(Rilled(**{**HILL, "spacing": s}, friction=Manning(0.2)), {"rate": 50 * MM_H})
        for s in (0.3, 3)
    )
    assert apart.discharge[6] > 2 * close.discharge[6]


def test_rain_soaks_in_everywhere_but_running_water_only_in_the_paths():
    soil = {"friction": Manning(0.05), "infiltration": {"type": "constant", "rate": 30 * MM_H}}
    hill = Rilled(**HILL, path_width=0.1, **soil)
    assert route(hill, {"rate": 29 * MM_H}).balance.outflow == 0
    assert route(hill, {"rate": 50 * MM_H}).discharge[-1] == approx(20 * MM_H * 200, rel=1e-3)
    fed = route(Rilled(**HILL, path_width=0.1, inflow=0.002, **soil), fields=True)
    perimeter = PATHS * (0.1 + 2 * fed.fields["hill"].depth[-1].mean())
    assert 0.002 - fed.discharge[-1] == approx(30 * MM_H * perimeter * 20, rel=0.01)
