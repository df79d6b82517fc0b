"""What a client does, in few words. The names are spelt out so that a change to one is caught."""

import tempfile
from pathlib import Path

import numpy as np

from overland_bmi import BmiOverland
from support import case

RAIN = "atmosphere_water__liquid_equivalent_precipitation_rate"
CAPACITY = "soil_surface_water_infiltration__potential_volume_flux"
INFLOW = "channel_entrance_water_flowing_x-section__volume_rate"
OUTLET = "drainage-basin_outlet_water_flowing_x-section__volume_rate"
MEAN_DISCHARGE = "drainage-basin_outlet_water_flowing_x-section__mean_of_volume_rate"
RUNOFF_DEPTH = "land_surface_water__runoff_depth"
RUNOFF_RATE = "land_surface_water_runoff__volume_flux"
DEPTH = "land_surface_water__depth"
DISCHARGE = "land_surface_water_flowing__volume_rate"
UNIT_DISCHARGE = "land_surface_water_flowing__volume-per-width_rate"
SPEED = "land_surface_water_flowing__speed"
SHEAR = "channel_bottom_water_flowing__magnitude_of_shear_stress"
INFILTRATION = "soil_surface_water_infiltration__volume_flux"
SOAKED_DEPTH = "soil_surface_water_infiltration__time_integral_of_volume_flux"
SOAKED_VOLUME = "soil_surface_water_infiltration__time_integral_of_volume_rate"
TOTAL_RAIN = "atmosphere_rainfall_water__domain_time_integral_of_volume_flux"
TOTAL_INFLOW = "channel_entrance_water_flowing_x-section__time_integral_of_volume_rate"
TOTAL_EXCHANGE = "land_surface_water_exchange__time_integral_of_volume_rate"
TOTAL_INFILTRATION = "soil_surface_water_infiltration__domain_time_integral_of_volume_flux"
TOTAL_OUTFLOW = "drainage-basin_outlet_water_flowing_x-section__time_integral_of_volume_rate"
STORED = "land_surface_water__volume"
AREA = "model_grid_cell__area"
LENGTH = "model_grid_cell__length"
SURFACE = "model_grid_cell__surface_index"
ROUGHNESS = "land_surface_water_flowing__roughness_multiplier"
STATE = "overland::state"

ALL_INPUTS = ["rain-by-cell", "infiltration-capacity", "inflow"]


def started(name="plane", changes=None, **settings):
    """An initialised interface to a reference model, with changes and the keys of [bmi]."""
    changes = {**(changes or {}), **({"bmi": settings} if settings else {})}
    bmi = BmiOverland()
    with tempfile.TemporaryDirectory() as folder:
        case(name, changes).save(Path(folder, "model.toml"))
        bmi.initialize(str(Path(folder, "model.toml")))
    return bmi


def get(bmi, name):
    return bmi.get_value(name, np.full(bmi.get_var_nbytes(name) // 8, np.nan))


def one(bmi, name):
    return get(bmi, name).item()


def put(bmi, name, values):
    bmi.set_value(name, np.atleast_1d(values))


def everything(bmi):
    """All that a client can see, in a form that compares bit for bit."""
    names = (*bmi.get_input_var_names(), *bmi.get_output_var_names(), ROUGHNESS)
    return {"time": bmi.get_current_time(), **{name: get(bmi, name).tobytes() for name in names}}


def imbalance(bmi):
    """Relative to what came in, as ngen checks it."""
    came, *went = (one(bmi, f"ngen::mass_{term}") for term in ("in", "out", "stored", "leaked"))
    return abs(came - sum(went)) / came


def coordinates(bmi):
    getters = bmi.get_grid_x, bmi.get_grid_y, bmi.get_grid_z
    return [fill(1, np.empty(bmi.get_grid_size(1))) for fill in getters]
