"""Sediment through networks, solvers, files and coupled runs."""

import json

import numpy as np
import pytest

import overland
from overland_bmi import BmiOverland
from support import MM_H, ROOT, command
from validation.erosion_closed_forms import SILT, plane

FIRE = ROOT / "framework" / "overland" / "examples" / "hillslope-fire"
LAWS = {
    "kineros2": {"type": "kineros2", "splash_coefficient": 100, "cohesion": 0.01},
    "rhem": {"type": "rhem", "splash_erodibility": 5000},
    "wepp": {"type": "wepp", "sand": 0.2, "clay": 0.2},
}
SOIL = {"type": "green-ampt", "conductivity": "8 mm/h", "suction": "100 mm", "deficit": 0.2}
NO_EROSION = {"surfaces.*.erosion": None}

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")


def watershed(law="kineros2", solver="finite-volume"):
    """Two soils, a flat foot, a channel, a pond, and a lined chute that has no law."""
    loam, clay = ({**LAWS[law], "texture": texture} for texture in ("loam", "clay"))
    channel = {"type": "channel", "length": 30, "bottom_width": 0.5, "side_slopes": [2, 2]}
    channel |= {"slope": 0.01, "friction": {"type": "manning", "n": 0.03}}
    pond = {"stage_area": [[0, 3], [1, 6]], "weirs": [{"crest": 0.02, "length": 0.3}]}
    return overland.Model(
        run={"duration": 2400, "output_interval": 10},
        rain={"steps": [(0, 40 * MM_H), (600, 90 * MM_H), (1200, 0)]},
        solver={"type": solver, "cells": 16},
        surfaces={
            "hill": plane(loam, slope=0.2, infiltration=SOIL, interception="1 mm", to="foot"),
            "foot": plane(loam, slope=0.004, length=8, depression_storage="1 mm", along="creek"),
            "other": plane(clay, to="creek"),
            "creek": {**channel, "erosion": loam, "to": "pond"},
            "pond": {"type": "pond", **pond, "to": "chute"},
            "chute": channel,
        },
    )


@pytest.mark.parametrize("solver", ["finite-volume", "lax-wendroff", "diffusion", "dynamic"])
@pytest.mark.parametrize("law", LAWS)
def test_the_balance_closes_and_the_water_is_unchanged(law, solver):
    model = watershed(law, solver)
    result, water = model.run(), model.replace(NO_EROSION).run()
    sediment = result.sediment
    assert water.sediment is None
    assert np.array_equal(result.discharge, water.discharge)
    assert result.balance == water.balance
    assert sediment.balance.error < 1e-10
    assert len(sediment.classes) == 7
    assert sediment.surfaces["pond"].deposition > 0 == sediment.surfaces["chute"].soil_loss
    delivered = (sediment.load[1:] + sediment.load[:-1]) / 2 @ np.diff(result.time)
    assert delivered == pytest.approx(sediment.sediment_yield, rel=0.01)
    net = sum(own.net_erosion @ own.cell_area for own in sediment.surfaces.values())
    assert net == pytest.approx(sediment.sediment_yield + sediment.balance.storage)


def test_sediment_that_runs_on_to_a_dry_channel_stays_there():
    thirsty = {"type": "constant", "rate": "30000 mm/h"}
    sediment = watershed().replace({"surfaces.creek.infiltration": thirsty}).run().sediment
    assert sediment.surfaces["foot"].sediment_yield > 0
    assert sediment.balance.error < 1e-10


def test_the_output_times_do_not_change_the_yield():
    yields = [watershed().run(times=t).sediment.sediment_yield for t in ([2400], range(2401))]
    assert yields[0] == pytest.approx(yields[1], rel=1e-9)


def test_a_run_too_large_for_one_block_of_samples_gives_the_same(monkeypatch):
    whole = watershed().run()
    monkeypatch.setattr("overland.routing.sediment.sampling.VALUES_IN_A_BLOCK", 10_000)
    parts = watershed().run()
    assert np.array_equal(parts.discharge, whole.discharge)
    assert parts.sediment.sediment_yield == pytest.approx(whole.sediment.sediment_yield, rel=0.01)


def test_a_solver_that_cannot_sample_its_soil_still_carries_sediment(monkeypatch):
    model = watershed()
    sampled = model.run()
    monkeypatch.setattr(type(model.solver), "samples_soil", False)
    stopped = model.run()
    assert np.array_equal(stopped.discharge, sampled.discharge)
    assert stopped.sediment.balance.error < 1e-10
    assert stopped.sediment.sediment_yield == pytest.approx(
        sampled.sediment.sediment_yield, rel=0.01
    )


def test_a_flat_foot_gains_what_the_slope_above_loses():
    hill = overland.load(FIRE / "hillslope-burned.toml").run().sediment.surfaces["hill"]
    assert hill.net_erosion[0] > 0 > hill.net_erosion[-1]
    assert hill.sediment_yield == pytest.approx(hill.soil_loss - hill.deposition)


def test_residue_in_the_friction_law_protects_the_soil_under_wepp():
    def loss(friction, **keys):
        law = {**LAWS["wepp"], **SILT, "interrill_erodibility": 0, "critical_shear": 0, **keys}
        hill = plane(law | {"rill_erodibility": 1e-5}, friction=friction, inflow={"rate": "2 L/s"})
        return (
            overland.Model(run={"duration": 600}, surfaces={"hill": hill}).run().sediment.load[-1]
        )

    soil = {"type": "darcy-weisbach", "f": 1.11}
    residue = {"type": "gilley-residue", "residue": "all", "cover": 0.6}
    mulched = {"type": "sum", "laws": [soil, residue]}
    assert loss(mulched) < 0.8 * loss(soil) < loss(soil) < loss(mulched, soil_share=1)
    halved = {"type": "sum", "laws": [soil, soil]}
    assert loss(halved) == pytest.approx(loss(halved, soil_share=1) / 2, rel=0.01)


def test_a_law_that_gives_nonsense_is_named():
    class Faulty(overland.ErosionLaw):
        name = "faulty"

        def capacity(self, flow, grains):
            return np.log(flow.discharge)

    with pytest.raises(
        overland.InputError, match=r"surfaces\.other\.erosion.*capacity of 'faulty'"
    ):
        watershed().replace({"surfaces.other.erosion": Faulty(texture="loam")}).run()


def test_a_result_keeps_its_sediment_in_netcdf_and_tables(tmp_path):
    result = watershed().run()
    result.save(tmp_path / "run.nc")
    back = overland.load_result(tmp_path / "run.nc")
    assert back.sediment.balance == result.sediment.balance
    assert back.summary() == result.summary()
    for table in (None, "erosion", "classes"):
        assert back.to_pandas(table).equals(result.to_pandas(table))
    assert "Sediment" in result.plot().axes[1].get_ylabel()
    with pytest.raises(overland.InputError, match="no sediment"):
        watershed().replace(NO_EROSION).run().plot_sediment()


def test_the_command_reports_that_fire_raises_the_yield(tmp_path):
    before, after = (
        json.loads(command("run", FIRE / name, "--json", "-o", tmp_path / "run.html").stdout)
        for name in ("hillslope-fire.toml", "hillslope-burned.toml")
    )
    assert after["sediment_yield_kg"] > 2 * before["sediment_yield_kg"] > 0
    assert "factor of five" in (tmp_path / "run.html").read_text("utf-8")


def test_the_bmi_gives_sediment_and_restarts_exactly(tmp_path):
    watershed().save(tmp_path / "model.toml")
    first, second = BmiOverland(), BmiOverland()

    def value(bmi, name):
        return bmi.get_value(name, np.empty(bmi.get_var_nbytes(name) // 8))

    for bmi in (first, second):
        bmi.initialize(str(tmp_path / "model.toml"))
    for time in range(60, 901, 60):
        first.update_until(time)
    second.set_value("overland::state", value(first, "overland::state"))
    for time in range(960, 2401, 60):
        first.update_until(time)
        second.update_until(time)
    for name in first.get_output_var_names():
        assert np.array_equal(value(first, name), value(second, name)), name
        assert np.isfinite(value(first, name)).all()
    delivered = "drainage-basin_outlet_water_sediment__time_integral_of_mass_flow_rate"
    in_one_go = watershed().run().sediment.sediment_yield
    assert value(first, delivered) == pytest.approx(in_one_go, rel=0.02)
    assert delivered not in BmiOverland().get_output_var_names()


def test_a_coupled_model_may_change_erodibility_and_roughness_but_not_the_classes():
    simulation = overland.Simulation(watershed())
    simulation.advance(900)
    before = simulation.sediment.balance
    simulation.set_parameters({"surfaces.hill.erosion.cohesion": 0.1})
    simulation.set_roughness(2)
    assert simulation.sediment.balance == before
    simulation.set_depth(0)
    simulation.advance(1500)
    assert simulation.sediment.balance.error < 1e-10
