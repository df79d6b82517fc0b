"""Every variable of the interface, declared once. The table in the manual is made from this."""

from __future__ import annotations

import re
from collections.abc import Callable
from operator import attrgetter, methodcaller
from typing import Any

import attrs
import numpy as np

from overland import Array, InputError, Model, Simulation
from overland_bmi import packing, set_up
from overland_bmi.grids import CELLS, SCALARS


@attrs.frozen(eq=False)
class Variable:
    name: str
    units: str
    grid: int | None
    doc: str
    read: Callable[[Simulation], float | Array]
    write: Callable[[Simulation, Any], None] | None = None

    def __deepcopy__(self, memo: object) -> Variable:
        return self


def _in_cells(quantity: str) -> Callable[[Simulation], Array]:
    return methodcaller("by_cell", quantity)


def _sum_of(*terms: str) -> Callable[[Simulation], float]:
    def read(simulation: Simulation) -> float:
        balance = simulation.balance
        return float(sum(getattr(balance, term) for term in terms))

    return read


def _as_depth(volume: str) -> Callable[[Simulation], float]:
    return lambda run: float(getattr(run, volume) / area) if (area := run.area) else 0.0


def _inflow(run: Simulation) -> float:
    return float(run.reaches[set_up.entrance(run.model)].inflow.at(run.time))


def _surface_index(run: Simulation) -> Array:
    indices = {name: index for index, name in enumerate(run.model.surfaces)}
    return run.cells.gather(lambda reach: indices[reach.name])


_RAIN = Variable(
    "atmosphere_water__liquid_equivalent_precipitation_rate",
    "m s-1",
    SCALARS,
    "Rain on all surfaces.",
    attrgetter("rain"),
    Simulation.set_rain,
)

INPUTS = {
    "rain": _RAIN,
    "rain-by-cell": attrs.evolve(_RAIN, grid=CELLS, doc="Rain.", read=_in_cells("rain")),
    "infiltration-capacity": Variable(
        "soil_surface_water_infiltration__potential_volume_flux",
        "m s-1",
        CELLS,
        "The rate at which the soil can take water.",
        _in_cells("capacity"),
        Simulation.set_infiltration_capacity,
    ),
    "inflow": Variable(
        "channel_entrance_water_flowing_x-section__volume_rate",
        "m3 s-1",
        SCALARS,
        "Discharge into the top of the surface `inflow_to`.",
        _inflow,
        lambda run, discharge: run.set_inflow(set_up.entrance(run.model), discharge),
    ),
    "evaporation": Variable(
        "land_surface_water__potential_evaporation_volume_flux",
        "m s-1",
        SCALARS,
        "The rate at which water on any surface can evaporate.",
        lambda run: float(run.reaches[run.model.outlet].evaporation.at(run.time)),
        Simulation.set_evaporation,
    ),
    "tailwater": Variable(
        "channel_exit_water_x-section__depth",
        "m",
        SCALARS,
        "The depth held at the outlet, by a solver with momentum. At 0 the water falls freely.",
        attrgetter("tailwater"),
        Simulation.set_tailwater,
    ),
}
"""By the word that publishes each in `bmi.inputs`."""

OUTPUTS = (
    Variable(
        "land_surface_water__runoff_depth",
        "m",
        SCALARS,
        "What left the outlet during the last update, over the area that catches rain.",
        _as_depth("latest_outflow"),
    ),
    Variable(
        "drainage-basin_outlet_water_flowing_x-section__volume_rate",
        "m3 s-1",
        SCALARS,
        "Discharge at the outlet now.",
        attrgetter("discharge"),
    ),
    Variable(
        "land_surface_water_runoff__volume_flux",
        "m s-1",
        SCALARS,
        "That discharge over the area that catches rain.",
        _as_depth("discharge"),
    ),
    Variable(
        "land_surface_water__depth",
        "m",
        CELLS,
        "Depth of the flowing water. It can be set.",
        _in_cells("depth"),
        Simulation.set_depth,
    ),
    Variable(
        "land_surface_water_flowing__volume_rate",
        "m3 s-1",
        CELLS,
        "Discharge.",
        _in_cells("discharge"),
    ),
    Variable(
        "land_surface_water_flowing__volume-per-width_rate",
        "m2 s-1",
        CELLS,
        "Discharge over top width.",
        _in_cells("unit_discharge"),
    ),
    Variable(
        "land_surface_water_flowing__speed", "m s-1", CELLS, "Mean velocity.", _in_cells("velocity")
    ),
    Variable(
        "channel_bottom_water_flowing__magnitude_of_shear_stress",
        "Pa",
        CELLS,
        "Shear stress on the bed, ρ g R S, on sheets as in channels.",
        _in_cells("shear_stress"),
    ),
    Variable(
        "soil_surface_water_infiltration__volume_flux",
        "m s-1",
        CELLS,
        "Mean infiltration during the last update; in a channel, through the wetted bed.",
        _in_cells("infiltration"),
    ),
    Variable(
        "soil_surface_water_infiltration__time_integral_of_volume_flux",
        "m",
        CELLS,
        "The depth that has infiltrated since the start.",
        _in_cells("infiltrated_depth"),
    ),
    Variable(
        "soil_surface_water_infiltration__time_integral_of_volume_rate",
        "m3",
        CELLS,
        "The volume that has infiltrated since the start.",
        _in_cells("infiltrated_volume"),
    ),
    Variable(
        "land_surface_water__initial_volume",
        "m3",
        SCALARS,
        "Balance: water at the start.",
        _sum_of("initial_storage"),
    ),
    Variable(
        "atmosphere_rainfall_water__domain_time_integral_of_volume_flux",
        "m3",
        SCALARS,
        "Balance: rain since the start.",
        _sum_of("rain"),
    ),
    Variable(
        "channel_entrance_water_flowing_x-section__time_integral_of_volume_rate",
        "m3",
        SCALARS,
        "Balance: inflow to all surfaces.",
        _sum_of("inflow"),
    ),
    Variable(
        "land_surface_water_exchange__time_integral_of_volume_rate",
        "m3",
        SCALARS,
        "Balance: water that the client added by setting depths, less what it took.",
        _sum_of("exchange"),
    ),
    Variable(
        "land_vegetation_canopy_water_interception__domain_time_integral_of_volume_flux",
        "m3",
        SCALARS,
        "Balance: interception.",
        _sum_of("interception"),
    ),
    Variable(
        "soil_surface_water_infiltration__domain_time_integral_of_volume_flux",
        "m3",
        SCALARS,
        "Balance: infiltration.",
        _sum_of("infiltration"),
    ),
    Variable(
        "drainage-basin_outlet_water_flowing_x-section__time_integral_of_volume_rate",
        "m3",
        SCALARS,
        "Balance: outflow.",
        _sum_of("outflow"),
    ),
    Variable(
        "land_surface_water__volume",
        "m3",
        SCALARS,
        "Balance: water on the ground now, flowing or in depressions.",
        _sum_of("storage", "depression_storage"),
    ),
    Variable(
        "model_grid_cell__area",
        "m2",
        CELLS,
        "The ground that catches rain.",
        attrgetter("cells.area"),
    ),
    Variable(
        "model_grid_cell__length", "m", CELLS, "Length along the flow.", attrgetter("cells.length")
    ),
    Variable(
        "model_grid_cell__surface_index",
        "1",
        CELLS,
        "The cell's surface, counted from 0 in the order of the model file.",
        _surface_index,
    ),
    Variable(
        "drainage-basin_outlet_water_flowing_x-section__mean_of_volume_rate",
        "m3 s-1",
        SCALARS,
        "Mean discharge at the outlet during the last update. It conserves volume.",
        attrgetter("mean_discharge"),
    ),
    Variable(
        "land_surface_water_evaporation__time_integral_of_volume_rate",
        "m3",
        SCALARS,
        "Balance: evaporation.",
        _sum_of("evaporation"),
    ),
)

SEDIMENT_OUTPUTS = (
    Variable(
        "drainage-basin_outlet_water_sediment__mass_flow_rate",
        "kg s-1",
        SCALARS,
        "Sediment load at the outlet now.",
        attrgetter("sediment.load"),
    ),
    Variable(
        "drainage-basin_outlet_water_sediment__mass_concentration",
        "kg m-3",
        SCALARS,
        "Its concentration.",
        attrgetter("sediment.concentration"),
    ),
    Variable(
        "drainage-basin_outlet_water_sediment__time_integral_of_mass_flow_rate",
        "kg",
        SCALARS,
        "Balance: sediment yield since the start.",
        attrgetter("sediment.balance.outflow"),
    ),
    Variable(
        "channel_entrance_water_sediment__time_integral_of_mass_flow_rate",
        "kg",
        SCALARS,
        "Balance: sediment in the inflow to all surfaces.",
        attrgetter("sediment.balance.inflow"),
    ),
    Variable(
        "land_surface_soil_erosion__mass",
        "kg",
        SCALARS,
        "Balance: soil loss.",
        attrgetter("sediment.balance.soil_loss"),
    ),
    Variable(
        "land_surface_sediment_deposition__mass",
        "kg",
        SCALARS,
        "Balance: deposition.",
        attrgetter("sediment.balance.deposition"),
    ),
    Variable(
        "land_surface_water_sediment__mass",
        "kg",
        SCALARS,
        "Balance: sediment in the water now.",
        attrgetter("sediment.balance.storage"),
    ),
    Variable(
        "land_surface_water_sediment__mass_concentration",
        "kg m-3",
        CELLS,
        "Sediment concentration.",
        _in_cells("concentration"),
    ),
    Variable(
        "land_surface_soil_erosion__mass-per-area_density",
        "kg m-2",
        CELLS,
        "Net erosion since the start. A deposit is negative.",
        _in_cells("net_erosion"),
    ),
)
"""Published only for a model that has an erosion law."""

UNLISTED = (
    Variable(
        "land_surface_water_flowing__roughness_multiplier",
        "1",
        SCALARS,
        "Multiplies the equivalent Manning's n of every friction law. It can be set.",
        attrgetter("roughness"),
        Simulation.set_roughness,
    ),
    Variable(
        "ngen::mass_in",
        "m3",
        SCALARS,
        "Initial water, rain, inflow and exchange.",
        _sum_of("initial_storage", "rain", "inflow", "exchange"),
    ),
    Variable("ngen::mass_out", "m3", SCALARS, "Outflow.", _sum_of("outflow")),
    Variable(
        "ngen::mass_stored",
        "m3",
        SCALARS,
        "Water on the ground.",
        _sum_of("storage", "depression_storage"),
    ),
    Variable(
        "ngen::mass_leaked",
        "m3",
        SCALARS,
        "Infiltration, interception and evaporation.",
        _sum_of("infiltration", "interception", "evaporation"),
    ),
    Variable(
        "overland::state",
        "1",
        None,
        "The saved state, packed into floats. Setting it restores the run.",
        lambda run: packing.packed(run.state()),
        lambda run, values: run.restore(packing.unpacked(np.atleast_1d(values))),
    ),
)
"""In neither list of names, because a client would look for a source or a use for each."""

_CLOCK = ("bmi.time_step", "run.duration", "run.output_interval")


def for_udunits(units: str) -> str:
    """UDUNITS has no fractional powers, so Manning's n and its like are plain numbers, in SI."""
    return "1" if re.search(r"\^\(?-?\d*[./]\d", units) else units


def parameter_at(model: Model, path: str) -> Variable:
    """The number at a path of the model, such as `surfaces.*.friction.n`, as a variable."""
    matches = model.find(path)
    for full_path, value, declaration in matches:
        is_number = isinstance(value, float) or (value is None and declaration.units is not None)
        if not is_number or full_path in _CLOCK:
            raise InputError(
                "cannot change during a run. Give it in the model file.", key=full_path
            )

    def read(run: Simulation) -> float:
        if (value := run.model.find(path)[0].value) is None:
            raise InputError("is not given in the model. Set it first.")
        return float(value)

    units = for_udunits(matches[0].declaration.units or "1")
    return Variable(path, units, SCALARS, "", read, lambda run, v: run.set_parameters({path: v}))
