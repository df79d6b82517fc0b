"""Runs every storm of a record on one model, or on several."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any, TypeAlias

import numpy as np

from overland.base.errors import DataWarning, InputError, OverlandWarning, listing
from overland.base.parameters import Parameter
from overland.model.model import Model
from overland.model.reading import load
from overland.routing.balance import balance_of
from overland.routing.simulation import Simulation
from overland.routing.warnings import warnings_on
from overland.series.record import Record, span_text
from overland.series.series import Rain
from overland.series.steps import Steps
from overland.studies.events.events_data import Scenario
from overland.studies.events.result import EventsResult
from overland.studies.events.runner import LONGEST_RECESSION, Outcome, Runner, Task
from overland.studies.events.storms import Storms, storms_in
from overland.studies.parallel.workers import Workers

GivenModel: TypeAlias = Model | str | os.PathLike[str]
_NO_RUNOFF = Outcome(0.0, 0.0, 0.0, 0.0, 0.0, has_drained=True)


def events(
    model: GivenModel | Mapping[str, GivenModel],
    storms: Any,
    *,
    dry_spell: float | str | None = None,
    years: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> EventsResult:
    """Run each storm of a record from the model's initial state, until its flow has ended.

    `model` may be a dict of scenarios by name. `storms` is a file, or anything that [rain] takes.
    A `dry_spell` parts two storms: by default six hours, or each row of a storm file. `years` is
    the length of the record, if its own dates do not tell. Storms run in `workers` processes, by
    default one a core, or on `executor`.
    """
    given = _scenarios(model)
    dry_spell, years = _number(dry_spell, "s", "dry_spell"), _number(years, "1", "years")
    rain = Rain.coerce({"file": storms} if isinstance(storms, str) else storms)
    found, rains = storms_in(rain.record, dry_spell)
    doubts: list[OverlandWarning] = list(_on_record(rain.record, found, years))
    deepest = rains[int(found.depth.argmax())]
    models = {name: _for_storms(own, deepest, doubts) for name, own in given.items()}
    runner = Runner(models)
    with Workers(executor, workers) as pool:
        outcomes = _run_all(runner, list(models), found, rains, pool, progress)
    scenarios = {}
    for name, own in outcomes.items():
        area = sum(reach.plan_area for reach in runner.watershed(name).reaches)
        length = years or max(float(found.coverage.sum()), 1.0)
        scenarios[name] = _scenario(models[name], area, found, length, own)
        doubts += _on_scenario(runner, name, scenarios[name], rains, own)
    for warning in doubts:
        warnings.warn(warning, stacklevel=2)
    files = (*rain.files, *(file for own in given.values() for file in own.input_files()))
    return EventsResult(
        storms=found, scenarios=scenarios, files=files, warnings=tuple(map(str, doubts))
    )


def _number(given: Any, units: str, key: str) -> float | None:
    try:
        return None if given is None else Parameter(units=units, gt=0).number(given)
    except InputError as error:
        raise error.under(key) from None


def _scenarios(given: GivenModel | Mapping[str, GivenModel]) -> dict[str, Model]:
    if not isinstance(given, Mapping):
        model = given if isinstance(given, Model) else load(given)
        return {model.file.stem if model.file else "model": model}
    if not given:
        raise InputError("is empty. Give at least one scenario.", key="model")
    return {str(k): own if isinstance(own, Model) else load(own) for k, own in given.items()}


def _for_storms(model: Model, deepest: Steps, doubts: list[OverlandWarning]) -> Model:
    """The model with no water but the storms', and with the solver that the deepest calls for."""
    series = model.series()
    dropped = [path for path in series if path.endswith("inflow")]
    dropped += [p for p in series if p.endswith("evaporation") and len(series[p].record.times) > 1]
    dropped += [f"surfaces.{name}.baseflow" for name, s in model.surfaces.items() if s.baseflow]
    dropped += ["run.initial_runoff"] if model.settings.initial_runoff else []
    if dropped:
        message = "Each storm runs on its own, with only its rain, so this is left out"
        doubts.append(DataWarning(f"{message}: {listing(dropped)}."))
    replaced = [path for path in series if path.startswith("surfaces.") and path.endswith(".rain")]
    changes: dict[str, Any] = dict.fromkeys(
        [*dropped, *replaced, "rain", "observed", "observed_sediment", "calibration", "sweep"]
    )
    model = model.replace({**changes, "gauges": {}})
    storm = {"rain": np.transpose(deepest), "run.duration": 2 * deepest.times.item(-1) + 1800}
    trial = Simulation(model.replace(storm))
    if trial.area == 0 or trial.discharge > 0:
        fault = (
            "catches no rain. Add a hillslope"
            if trial.area == 0
            else "flows before any rain. Start each pond at or below its lowest outlet"
        )
        raise InputError(f"the model {fault}.", file=model.file)
    return model.replace({"solver": trial.model.solver})


def _run_all(
    runner: Runner,
    names: Sequence[str],
    storms: Storms,
    rains: Sequence[Steps],
    pool: Workers,
    progress: bool,
) -> dict[str, list[Outcome]]:
    from overland.studies.events.screening import may_run_off  # loads numba

    wet = [
        (name, storm)
        for name in names
        for storm in np.flatnonzero(may_run_off(runner.watershed(name).reaches, rains)).tolist()
    ]
    tasks = [Task(name, storms.date[storm], rains[storm]) for name, storm in wet]
    done = pool.map(runner, tasks, description="Storms" if progress else "")
    outcomes = {name: [_NO_RUNOFF] * len(storms) for name in names}
    for (name, storm), outcome in zip(wet, done, strict=True):
        outcomes[name][storm] = outcome
    return outcomes


def _scenario(
    model: Model, area: float, storms: Storms, years: float, outcomes: Sequence[Outcome]
) -> Scenario:
    outflow, peak, sediment_yield, soil_loss, error, _ = np.array(outcomes).T
    return Scenario(
        model=model,
        area=area,
        storms=storms,
        record_years=years,
        runoff=outflow / area,
        peak_discharge=peak,
        sediment_yield=sediment_yield / area if model.erodes else None,
        soil_loss=soil_loss / area if model.erodes else None,
        balance_error=float(error.max()),
    )


def _on_record(record: Record, storms: Storms, years: float | None) -> Iterator[DataWarning]:
    sentences = record.remarks()
    if years is None and storms.coverage.sum() < 0.999:
        sentences.append(
            f"The record covers only {span_text(float(np.ptp(record.times)))}, so the annual means "
            "are its totals. Give a longer one, or say how many `years` it stands for."
        )
    if sentences:
        source = f"{record.understanding.file.name}: " if record.understanding else ""
        yield DataWarning(source + " ".join(sentences))


def _on_scenario(
    runner: Runner,
    name: str,
    scenario: Scenario,
    rains: Sequence[Steps],
    outcomes: Sequence[Outcome],
) -> Iterator[OverlandWarning]:
    """What the storm with the highest peak warns of, and any storms that were cut short."""
    worst, watershed = int(scenario.peak_discharge.argmax()), runner.watershed(name)
    watershed.run(rains[worst])
    reaches = watershed.reaches
    for warning in warnings_on(scenario.model, reaches, balance_of(reaches), watershed.time):
        yield type(warning)(f"{name}, in the storm of {scenario.storms.date[worst]}: {warning}")
    if count := sum(not outcome.has_drained for outcome in outcomes):
        yield OverlandWarning(
            f"{name} still flows {span_text(LONGEST_RECESSION)} after {count:,} of its storms, so "
            "their runoff is too low. Run the record whole, with `overland run`."
        )
