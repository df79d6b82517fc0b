"""The diffusion and dynamic waves."""

import copy
import math

import attrs
import numpy as np
import pytest

import overland
from overland_plugins.solvers.momentum.records import UNCONVERGED, notes_of
from steady_models import G, ditch, manning, sheet
from support import MM_H, case, command, misfit
from validation.ditches import random_network

both = pytest.mark.parametrize("solver", ["diffusion", "dynamic"])
pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


def routed(surfaces, solver, duration=3600, rain=None, **keys):
    """A model of one surface, named "s", or of a dict of several."""
    return overland.Model(
        run={"duration": duration, "output_interval": duration / 120},
        rain=rain,
        solver={"type": solver, **keys},
        surfaces={"s": surfaces} if "type" in surfaces else surfaces,
    )


def last_depths(model):
    fields = model.run(fields=True).fields[model.outlet]
    return fields.x, fields.depth[-1]


@both
def test_still_water_stays_still(solver):
    bed = [(0, 1.0), (30, 0.1), (50, 0.45), (70, -0.2), (100, 0.1)]
    surfaces = {
        "bank": sheet(slope=0.02, to="lumpy"),
        "lumpy": ditch(bed=bed, bottom_width=0, to="stem"),
        "level": ditch(slope=0, bottom_width=3, to="stem"),
        "stem": ditch(slope=0.001),
    }
    result = routed(surfaces, solver, downstream_depth=0.7).run(fields=True)
    assert max(np.abs(flows).max() for flows in result.hydrographs.values()) < 1e-9
    for name in ("lumpy", "level", "stem"):
        fields = result.fields[name]
        assert fields.water_level[fields.depth > 1e-9] == pytest.approx(0.7, abs=1e-9)
    assert result.fields["lumpy"].depth[:, 0].max() == 0
    assert result.balance.storage == pytest.approx(result.balance.initial_storage, rel=1e-9)


def test_a_tailwater_fills_no_hollow_behind_higher_ground():
    model = routed(sheet(bed=[(0, 0), (50, 1), (100, 0)]), "dynamic", downstream_depth=0.5)
    x, depth = last_depths(model)
    assert depth[x < 75].max() == 0 < depth[-1]


@both
def test_a_hollow_fills_and_then_spills(solver):
    # It holds ½ × 60 m × 0.02 m, which 0.001 m³/s fills in 600 s.
    hollow = sheet(bed=[(0, 0.06), (30, 0.02), (60, 0), (90, 0.02), (100, 0)], inflow=0.001)
    result = routed({**hollow, "inflow": [(0, 0.001), (9000, 0)]}, solver, 300_000).run(
        times=[550, 9000, 300_000]
    )
    assert result.discharge[:2] == pytest.approx([0, 0.001], abs=2e-6)
    assert result.balance.storage == pytest.approx(0.6, rel=0.06)


def test_a_laminar_sheet_on_the_level_takes_its_exact_shape():
    # With q = i x and S_f = K ν q / (8 g h³), h⁴ − h_L⁴ = K ν i (L² − x²) / (4 g).
    friction = {"type": "laminar-turbulent", "k": 2000}
    field = sheet(length=10, slope=0, friction=friction)
    model = routed(field, "diffusion", 20_000, rain=20 * MM_H, downstream_depth=0.002)
    x, depth = last_depths(model)
    rise = 2000 * model.settings.kinematic_viscosity * 20 * MM_H * (100 - x**2) / (4 * G)
    assert misfit(depth, (0.002**4 + rise) ** 0.25) < 0.003


def test_a_jump_stands_where_the_profile_puts_it():
    chute = ditch(side_slopes=[0, 0], slope=0.02, inflow=1.0)
    model = routed(chute, "dynamic", 600, downstream_depth=1.2, cells=96)
    profile = model.replace({"profile": {"downstream_depth": 1.2}}).profile()
    (jump,) = [control for control in profile.controls if control.kind == "jump"]
    fields = model.run(fields=True).fields["s"]
    assert fields.x[fields.froude[-1] > 1].max() == pytest.approx(jump.x, abs=2.5)


@both
def test_a_normal_outlet_draws_nothing_down(solver):
    # Manning's formula for a sheet: h = (q n / √S)^0.6.
    model = routed(sheet(slope=0.001, inflow=0.1), solver, downstream_depth="normal")
    assert last_depths(model)[1] == pytest.approx((0.1 * 0.03 / 0.001**0.5) ** 0.6, rel=1e-3)


@both
def test_a_closed_outlet_keeps_all_the_water(solver):
    model = routed(ditch(slope=0.002, inflow=0.01), solver, downstream_depth="closed")
    balance = model.run().balance
    assert (balance.outflow, balance.storage) == pytest.approx((0, 36))


@both
def test_a_slow_tide_fills_and_empties_a_level_basin(solver):
    tide = [(0, 0), (40_000, 0.5), (50_000, 1.0), (90_000, 0.8)]
    basin = ditch(slope=0, side_slopes=[0, 0])
    result = routed(basin, solver, 90_000, downstream_depth=tide).run()
    assert result.balance.storage == pytest.approx(80, rel=1e-3)
    assert result.balance.error < 1e-10
    assert np.mean(result.discharge[20:50]) == pytest.approx(-100 * 0.5 / 40_000, rel=0.05)
    assert result.plot().axes[0].get_ylim()[0] <= result.discharge.min()


def test_a_tailwater_may_be_steps_or_a_file_of_stages(tmp_path):
    (file := tmp_path / "stage.csv").write_text(
        "time (min),rain (mm),stage (ft)\n0,0,11\n30,2,\n60,0,12\n"
    )
    model = routed(
        ditch(slope=0), "diffusion", downstream_depth={"file": file, "bed_level": "10 ft"}
    )
    typed = model.replace({"solver.downstream_depth": [(0, "1 ft"), (3600, "2 ft")]})
    result = model.run()
    assert result.discharge == pytest.approx(typed.run().discharge, rel=1e-4)
    assert file in model.input_files()
    result.save(tmp_path / "result.nc")
    file.unlink()
    assert overland.load_result(tmp_path / "result.nc").model.run().discharge == pytest.approx(
        result.discharge
    )
    stepped = typed.replace({"solver.downstream_depth": {"steps": [(0, 0.2), (600, 0.4)]}})
    stepped.save(tmp_path / "model.toml")
    levels = overland.load(tmp_path / "model.toml").run(fields=True, times=[599, 3600]).fields["s"]
    assert levels.water_level[:, 0] == pytest.approx([0.2, 0.4], rel=1e-3)


@both
def test_a_surface_cut_in_two_flows_as_one(solver):
    rain = [(0, 100 * MM_H), (1200, 0)]
    whole = routed(sheet(slope=0.002), solver, rain=rain).run()
    halves = {"a": sheet(length=50, slope=0.002, to="b"), "b": sheet(length=50, slope=0.002)}
    assert misfit(routed(halves, solver, rain=rain).run().discharge, whole.discharge) < 0.003


@both
@pytest.mark.parametrize("name", ["v-catchment", "cone"])
def test_steep_ground_flows_as_a_kinematic_wave(solver, name):
    result = case(name, {"solver": solver}).run()
    assert misfit(result.discharge, case(name).run().discharge) < 0.01


@both
def test_a_pond_evaporation_and_a_lateral_inflow_act_as_under_the_kinematic_wave(solver):
    pond = {"type": "pond", "stage_area": [[0, 20], [2, 20]], "rating": [[0, 0], [2, 0.1]]}
    surfaces = {
        "hill": sheet(slope=0.2, width=20, depression_storage=0.001, to="pond"),
        "pond": {**pond, "to": "drain"},
        "drain": ditch(slope=0.05, friction=manning(0.1), lateral_inflow=[(0, 0.005), (900, 0)]),
    }
    model = routed(surfaces, solver, rain=[(0, 60 * MM_H), (1500, 0)])
    model = model.replace({"evaporation": "3 mm/h"})
    result, kinematic = model.run(), model.replace({"solver": "finite-volume"}).run()
    assert misfit(result.discharge, kinematic.discharge) < 0.01
    assert result.balance.evaporation == pytest.approx(kinematic.balance.evaporation, rel=0.02)
    assert result.balance.error < 1e-10


@both
@pytest.mark.parametrize("slope", [0, 0.001])
def test_baseflow_is_steady_from_the_start(solver, slope):
    surfaces = {
        "upper": ditch(slope=0.002, baseflow=0.3, to="lower"),
        "lower": ditch(slope=slope, bottom_width=2, baseflow=0.25),
    }
    result = routed(surfaces, solver, downstream_depth=0.4).run()
    assert result.hydrographs["upper"] == pytest.approx(0.3, rel=1e-3)
    assert result.discharge == pytest.approx(0.25, rel=1e-3)
    assert result.balance.error < 1e-10


@both
def test_a_wet_start_is_in_equilibrium_with_its_runoff(solver):
    model = routed(sheet(slope=0.001), solver, rain=30 * MM_H)
    result = model.replace({"run.initial_runoff": 30 * MM_H}).run()
    assert result.discharge == pytest.approx(3000 * MM_H, rel=1e-3)


@both
def test_changes_that_all_but_coincide_act_as_one(solver):
    rain = [(0, 40 * MM_H), (600, 90 * MM_H)]
    together, apart = (
        routed(ditch(slope=0.01, inflow=[(0, 0.001), (time, 0.002)]), solver, rain=rain).run()
        for time in (600, 600 + 2e-12)
    )
    assert apart.discharge == pytest.approx(together.discharge, rel=1e-3)
    assert apart.balance.error < 1e-10


SECTIONS = {
    "pipe": {"diameter": 1.0},
    "surveyed-channel": {"points": [(0, 2), (1, 0.3), (4, 0.25), (5, 0), (6, 0.5), (9, 2)]},
    "compound-channel": {
        "bottom_width": 1,
        "bank_height": 0.3,
        "flood_plain_widths": [4, 4],
        "flood_plain_friction": manning(0.08),
    },
}


@both
@pytest.mark.parametrize("kind", SECTIONS)
def test_any_section_comes_to_its_normal_depth(solver, kind):
    keys = {"type": kind, "length": 200, "slope": 0.003, "friction": manning(0.02), "inflow": 0.6}
    model = routed(keys | SECTIONS[kind], solver, downstream_depth="normal")
    x, depth = last_depths(model)
    normal = overland.Hydraulics(model.surfaces["s"], viscosity=1e-6).normal_depth(x, 0.6)
    assert depth == pytest.approx(normal, rel=0.005)


@both
def test_a_drowned_pipe_passes_its_water_and_is_warned_of(solver):
    pipe = {"type": "pipe", "length": 100, "slope": 0.002, "diameter": 0.5}
    pipe |= {"friction": manning(0.013), "inflow": [(0, 0.02), (300, 0.1)]}
    result = routed(pipe, solver, downstream_depth=[(0, 0.2), (600, 0.8)]).run()
    assert result.discharge[-1] == pytest.approx(0.1, rel=0.01)
    assert any("capacity of 's'" in warning for warning in result.warnings)


@attrs.frozen
class Stranger(overland.FrictionLaw):
    """It reads all that a table must allow for."""

    name = "stranger"

    def friction_factor(self, flow):
        return (
            (300 + 2e7 * flow.rain) / flow.reynolds + 0.05 / flow.depth**0.3 + flow.distance / 200
        )


@both
@pytest.mark.parametrize(
    "law", [Stranger(), {"type": "fawkes-a", "k0": 100, "a": "10 h/in"}, "rodman-grass"], ids=str
)
def test_any_law_flows_on_steep_ground_as_it_does_in_a_kinematic_wave(solver, law):
    rain = [(0, 90 * MM_H), (600, 30 * MM_H), (1200, 0)]
    model = routed(sheet(length=40, slope=0.08, friction=law), solver, 2400, rain)
    kinematic = model.replace({"solver": "finite-volume"}).run()
    assert misfit(model.run().discharge, kinematic.discharge) < 0.01


@both
def test_erosion_on_a_steep_plane_is_that_of_the_kinematic_wave(solver):
    erosion = {"type": "kineros2", "splash_coefficient": 50, "cohesion": 0.05, "texture": "loam"}
    hill = sheet(slope=0.2, friction=manning(0.1), erosion=erosion)
    hill["infiltration"] = {"type": "constant", "rate": 20 * MM_H}
    model = routed(hill, solver, rain=[(0, 80 * MM_H), (1500, 0)], downstream_depth="normal")
    found, kinematic = (
        own.run().sediment.balance.outflow
        for own in (model, model.replace({"solver": "finite-volume"}))
    )
    assert found == pytest.approx(kinematic, rel=0.03)


@both
@pytest.mark.parametrize("seed", [2, 13, 15])
def test_a_restart_is_exact(solver, seed):
    first = overland.Simulation(random_network(seed, solver))
    first.advance(1500)
    first.set_tailwater(0.3)
    first.advance(1600)
    first.set_tailwater(0.35)
    second = overland.Simulation(random_network(seed, solver))
    second.restore(overland.State.from_bytes(first.state().to_bytes()))
    third = copy.deepcopy(first)
    for simulation in (first, second, third):
        simulation.advance(2500)
    assert first.discharge == second.discharge == third.discharge != 0
    assert (first.by_cell("depth") == second.by_cell("depth")).all()
    assert first.balance == second.balance


@both
def test_no_front_shows_a_speed_that_its_slope_cannot_explain(solver):
    # At normal depth, 0.1 m³/s runs at about 0.8 m/s in this ditch.
    wash = ditch(length=400, bottom_width=0, slope=0.01, friction=manning(0.03))
    wash |= {"inflow": [(60 * k, 0.01 * k) for k in range(1, 11)]}
    wash["infiltration"] = {"type": "green-ampt", "texture": "loam"}
    result = routed(wash, solver, 1500).run(fields=True)
    assert np.abs(result.fields["s"].velocity).max() < 1.5


def test_roughness_is_calibrated_and_the_tailwater_swept():
    model = routed(ditch(slope=0, inflow=[(0, 0.5), (600, 0)]), "diffusion", downstream_depth=0.3)
    truth = model.replace({"surfaces.s.friction.n": 0.04}).run()
    synthetic = {"discharge": np.column_stack((truth.time, truth.discharge))}
    calibration = {"parameters": {"surfaces.s.friction.n": [0.01, 0.1]}}
    fitted = overland.calibrate(model.replace({"observed": synthetic, "calibration": calibration}))
    assert fitted.model.surfaces["s"].friction.n == pytest.approx(0.04, rel=0.01)
    swept = overland.sweep(model, {"solver.downstream_depth": [0.3, 0.6]}, progress=False)
    assert len(set(swept.peak_discharge)) == 2


@both
def test_the_numerical_check_tells_coarse_cells_from_fine(solver):
    errors = [
        case("momentum/tailwater", {"solver.type": solver, "solver.cells": cells})
        .run(check=True)
        .numerical_error
        for cells in (6, 48)
    ]
    assert errors[1] < 0.005 < 0.01 < errors[0]


def test_roll_waves_are_warned_of_above_a_vedernikov_number_of_one():
    def warnings(froude, solver="dynamic"):
        # With Chézy's formula F = C √(S / g), and the Vedernikov number is F / 2.
        chezy = {"type": "chezy", "c": froude * math.sqrt(G / 0.05)}
        chute = sheet(slope=0.05, friction=chezy, inflow=0.01)
        return routed(chute, solver).run().warnings

    assert warnings(1.8) == warnings(2.4, "diffusion") == ()
    (warning,) = warnings(2.4)
    assert "Roll waves can grow on 's': the Vedernikov number reaches 1.2" in warning


def test_a_step_that_did_not_converge_is_warned_of():
    simulation = overland.Simulation(case("momentum/tailwater"))
    notes_of(simulation.reaches["canal"])[UNCONVERGED] = 3
    (warning,) = simulation.advice()
    assert "3 very short steps did not converge, on 'canal'" in str(warning)


def test_a_law_outside_its_range_is_warned_of():
    lawn = sheet(slope=0.01, friction="rodman-grass", inflow=1.0)
    assert any("outside its range" in own for own in routed(lawn, "diffusion").run().warnings)


POND = {"type": "pond", "stage_area": [[0, 20], [2, 20]], "rating": [[0, 0], [2, 0.1]]}


@pytest.mark.parametrize(
    ("surface", "keys", "message"),
    [
        (sheet(type="rilled", spacing=1, slope=0.1), {}, "surfaces.s: the width .* path_width"),
        (sheet(slope=0), {"downstream_depth": "normal"}, "surfaces.s.slope: must be above 0"),
        (sheet(slope=0), {"downstream_depth": "deep"}, 'downstream_depth: .*"closed"'),
        (sheet(slope=0), {"downstream_depth": -1}, "downstream_depth: must be at least 0"),
        (sheet(slope=0), {"downstream_depth": [(5, 1), (2, 1)]}, "rising order"),
        (POND, {"downstream_depth": 1}, "downstream_depth: cannot act on the pond"),
        (
            sheet(
                slope=0,
                friction={
                    "type": "power-law",
                    "coefficient": 2,
                    "exponents": {"slope": 0.5},
                    "gives": "velocity",
                },
            ),
            {},
            "surfaces.s.friction: .*falling bed",
        ),
    ],
)
def test_what_cannot_work_is_refused_on_loading(surface, keys, message):
    with pytest.raises(overland.InputError, match=message):
        routed(surface, "dynamic", **keys)


def test_the_fields_have_the_water_level_and_froude_number(tmp_path):
    # Uniform flow in a V: A = h², T = 2 h, so F = Q / (h² √(g h / 2)).
    surfaces = {
        "upper": ditch(bottom_width=0, slope=0.002, inflow=0.2, to="lower"),
        "lower": ditch(bottom_width=0, bed=[(0, 50.2), (100, 50)]),
    }
    result = routed(surfaces, "dynamic", downstream_depth="normal").run(fields=True)
    result.save(tmp_path / "result.nc")
    for own in (result, overland.load_result(tmp_path / "result.nc")):
        fields = own.fields["upper"]
        depth = fields.depth[-1]
        assert fields.water_level[-1] == pytest.approx(50.4 - 0.002 * fields.x + depth)
        assert fields.froude[-1] == pytest.approx(0.2 / depth**2 / np.sqrt(G * depth / 2), rel=1e-3)
    assert {"water_level_m", "froude"} <= set(result.to_pandas("fields"))


def test_the_plot_shows_the_water_surface_at_the_times_asked_for(tmp_path):
    result = case("momentum/y-junction").run(fields=True)
    first, later, bed = result.plot_water_surface([0, "40 min"], units="us").axes[0].lines[:3]
    assert [line.get_label() for line in (first, later, bed)] == ["0 min", "40 min", "Bed"]
    assert first.get_ydata() == pytest.approx(0.8 / 0.3048)
    assert bed.get_ydata()[0] == pytest.approx((0.3 + 0.24) / 0.3048, rel=1e-3)
    assert result.plot_water_surface(top="right").axes[0].get_xlim() == (0, 1200)
    with pytest.raises(overland.InputError, match=r"times: must be .* at most 7200"):
        result.plot_water_surface(["3 h"])
    picture = tmp_path / "surface.svg"
    assert (
        command("run", result.model.file, "--water-surface", picture, "--at", "1 h").exit_code == 0
    )
    assert picture.exists()
