"""Runs a model from start to end, and gathers its Result."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.base.quantities import floats
from overland.core.hydraulics.cell_flow import CellFlow
from overland.core.hydraulics.reach import ENTRY, Reach
from overland.model.model import Model
from overland.model.settings import require_output_fits
from overland.routing.fields import fields_on
from overland.routing.numerical_error import deciding, numerical_error, warnings_on_error
from overland.routing.result import Result
from overland.routing.run_data import Fields, observations_within, samples_within
from overland.routing.sediment.results import Sediment, concentration_of
from overland.routing.simulation import Simulation
from overland.routing.surface_summary import SurfaceSummaries
from overland.routing.warnings import on_early_end, warnings_on


def run(
    model: Model, *, fields: bool, times: ArrayLike | None, check: bool | str = False
) -> Result:
    instants = model.settings.output_times() if times is None else _checked(times)
    require_output_fits(len(instants) * len(model.surfaces), "Lengthen the interval.")
    simulation = Simulation(model)
    reaches = list(simulation.reaches.values())
    if fields:
        values = len(instants) * sum(len(reach.x) for reach in reaches) * len(Fields.QUANTITIES)
        require_output_fits(values, "Lengthen the interval, or do without the fields.")

    observed = observations_within(model, simulation.area, float(instants[-1]))
    sampled = samples_within(model, float(instants[-1]))
    extra = [np.empty(0) if own is None else own[0] for own in (observed, sampled)]
    with deciding(check) as decision:
        discharge, at_observations, flows, sediment = _gather(simulation, instants, extra, fields)

    error = None
    if decision.is_wanted:
        error = numerical_error(simulation, instants, discharge[-1])
    balance = simulation.balance
    doubts = warnings_on(simulation.model, reaches, balance, simulation.time)
    doubts += warnings_on_error(simulation, error)
    if times is None:
        doubts += on_early_end(model, instants, discharge[-1])
    for warning in doubts:
        warnings.warn(warning, stacklevel=3)
    peak, time_to_peak = _peak(reaches[-1], instants, discharge[-1])
    return Result(
        model=model,
        time=instants,
        hydrographs=dict(zip(model.order, discharge, strict=True)),
        areas={reach.name: reach.plan_area for reach in reaches},
        peak_discharge=peak,
        time_to_peak=time_to_peak,
        balance=balance,
        fields=fields_on(
            model, {r.name: _joined(r, own) for r, own in zip(reaches, flows, strict=True) if own}
        ),
        warnings=tuple(map(str, doubts)),
        at_observations=at_observations,
        surfaces=SurfaceSummaries(reaches),
        solver=simulation.model.solver.name,
        solver_reason=simulation.solver_reason,
        numerical_error=error,
        sediment=sediment,
    )


def _gather(
    simulation: Simulation, instants: Array, observed: Sequence[Array], fields: bool
) -> tuple[Array, Array, list[list[CellFlow]], Sediment | None]:
    """Each reach's hydrograph and fields at `instants`, and the outlet's discharge when observed.

    `observed` has the times of the discharges, and those of the samples of sediment.
    """
    extra = np.union1d(*observed) if len(observed[1]) else observed[0]
    reaches = simulation.reaches.values()
    times, is_output = instants, np.ones(len(instants), dtype=bool)
    if len(extra):
        places = instants.searchsorted(extra)
        times, is_output = np.insert(times, places, extra), np.insert(is_output, places, False)
    discharge, done = np.empty((len(reaches), len(times))), 0
    flows: list[list[CellFlow]] = [[] for _ in reaches]
    loads = []
    for samples in simulation.sample(times, areas=fields):
        part = slice(done, done := done + len(samples.times))
        discharge[:, part] = samples.discharge
        if samples.load is not None:
            loads.append(np.vstack((samples.load.sum(axis=1), samples.load[-1])))
        for index, reach in enumerate(reaches if fields else ()):
            kept = samples.cell_discharge if reach.discharge is not None else None
            sampled = filter(None, (samples.area, kept))
            flows[index].append(reach.flow(*(own[index][is_output[part]] for own in sampled)))
    if not (len(extra) or loads):
        return discharge, extra, flows, None
    gauged, bottled = (np.flatnonzero(~is_output)[extra.searchsorted(own)] for own in observed)
    sediment, outflow = None, discharge[-1]
    if simulation.sediment is not None:
        load, kind = np.hstack(loads), simulation.model.observed_sediment
        found = load[len(reaches) - 1, bottled]
        if kind and kind.quantity == "concentration":
            found = concentration_of(found, outflow[bottled])
        sediment = simulation.sediment.result(load[:, is_output], outflow[is_output], found)
    return discharge[:, is_output], outflow[gauged], flows, sediment


def _peak(outlet: Reach, times: Array, discharge: Array) -> tuple[float, float]:
    """The peak and its time, from the ledger, or from the samples if the solver recorded none."""
    peak, highest = outlet.entries.item(ENTRY["peak"]), discharge.item(at := discharge.argmax())
    if peak == 0 < highest:
        return highest, times.item(at)
    return max(peak, highest), outlet.entries.item(ENTRY["peak_time"])


def _checked(times: ArrayLike) -> Array:
    try:
        instants = np.atleast_1d(floats(times, "s"))
    except InputError as error:
        raise error.under("times") from None
    usable = instants.ndim == 1 and len(instants) and np.isfinite(instants).all()
    if not usable or instants[0] < 0 or (np.diff(instants) < 0).any():
        raise InputError("must be seconds from 0 on, in rising order.", key="times")
    return instants


def _joined(reach: Reach, parts: Sequence[CellFlow]) -> dict[str, Array]:
    quantities = {
        name: np.concatenate([getattr(part, name) for part in parts]) for name in Fields.QUANTITIES
    }
    return {"x": reach.x, "edges": reach.edges, **quantities}
