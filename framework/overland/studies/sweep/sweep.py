"""Runs a sweep."""

import contextlib
import logging
import os
import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np

from overland.base.errors import InputError, OverlandWarning
from overland.files.atomic import require_writable
from overland.model.model import Model
from overland.model.reading import load
from overland.studies.parallel.workers import Workers
from overland.studies.sweep.assembly import Assembly
from overland.studies.sweep.fingerprint import fingerprint
from overland.studies.sweep.journal import Journal
from overland.studies.sweep.member import Runner, compile_kernels, failed
from overland.studies.sweep.plan import Plan, plan_sweep
from overland.studies.sweep.result import SweepResult
from overland.studies.sweep.warnings import examples, gathered


def sweep(
    model: Model | str | os.PathLike[str],
    axes: Mapping[str, Any] | None = None,
    *,
    samples: int | None = None,
    seed: int | None = None,
    rank_by: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> SweepResult:
    """Run variants of a model, and compare them.

    `axes` maps each path to its values, as [sweep.axes] does, and takes the place of that table.
    A member that fails is recorded, and the others go on. With a `journal` file, a sweep that was
    stopped resumes from it. Members run in `workers` processes, by default one a core, or on
    `executor`.
    """
    model = model if isinstance(model, Model) else load(model)
    plan = planned(model, axes, samples=samples, seed=seed, rank_by=rank_by)
    with Workers(executor, workers, warm=True) as pool:
        return run_plan(plan, pool, None if journal is None else Path(journal), progress=progress)


def planned(model: Model, axes: Mapping[str, Any] | None, **settings: Any) -> Plan:
    """The plan of a model's [sweep] table, with whatever was given in the call put in its place."""
    table = model.sweep.to_keys() if model.sweep else {}
    if axes is not None:
        table = {**table, "axes": axes, "samples": None}
    table |= {key: value for key, value in settings.items() if value is not None}
    try:
        return plan_sweep(model.replace({"sweep": table}) if "axes" in table else model)
    except InputError as error:
        raise error.in_file(model.file) from error.__cause__


def run_plan(plan: Plan, workers: Workers, journal: Path | None, *, progress: bool) -> SweepResult:
    assembly = Assembly(plan)
    with contextlib.ExitStack() as stack:
        kept = None
        if journal is not None:
            require_writable([journal], plan.input_files())
            kept = stack.enter_context(Journal(journal, fingerprint(plan)))
            for outcomes in kept.resume():
                assembly.add(outcomes)
        waiting = np.flatnonzero(~assembly.finished).tolist()
        if resumed := len(plan.picks) - len(waiting):
            message = f"Resuming: {resumed:,} of {len(plan.picks):,} members are in %s."
            logging.getLogger("overland").info(message, journal)
        if waiting:
            compile_kernels(plan)
        batches = workers.batches(
            Runner(plan.build, plan.time),
            plan.picks[waiting].tolist(),
            description="Members" if progress else "",
            lost=failed,
            risky=resumed > 0,  # what is left may be what crashed the last time
        )
        for places, values in stack.enter_context(contextlib.closing(batches)):
            outcomes = dict(zip(waiting[places.start : places.stop], values, strict=True))
            if kept is not None:
                kept.add(outcomes)
            assembly.add(outcomes)
    result = assembly.result(resumed)
    _report(plan, result)
    return result


def _report(plan: Plan, result: SweepResult) -> None:
    reasons = examples(result.failures, result.label)
    if len(result.failures) == len(result):
        raise InputError(f"every member failed. {reasons}", file=plan.build.base.file)
    doubts = gathered(result.warnings, len(result), result.label)
    if result.failures:
        count = f"{len(result.failures):,} of {len(result):,}"
        doubts.append(OverlandWarning(f"{count} members failed. {reasons}"))
    if result.rank_by == "sediment_yield" and not result.erodes:
        doubts.append(OverlandWarning("No member is ranked: none has an erosion law. Add one."))
    elif plan.build.base.observed is not None and not len(result.ranking):
        doubts.append(
            OverlandWarning("No member is ranked: the run covers no observations that differ.")
        )
    for warning in doubts:
        warnings.warn(warning, stacklevel=4)
