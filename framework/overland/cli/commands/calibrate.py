"""`overland calibrate`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import click

from overland.base.errors import InputError
from overland.cli import options
from overland.cli.console import print_json, print_summary
from overland.files.atomic import require_writable
from overland.files.summary import Summary, SummaryTable
from overland.model.model import Model
from overland.studies.calibration import calibrate, report
from overland.studies.calibration.calibrate import named
from overland.studies.calibration.loss_rate import estimate_loss
from overland.studies.calibration.model_files import require_savable, written_files
from overland.studies.calibration.response import ResponseSurface, choose_axes
from overland.studies.calibration.result import CalibrationResult, require_predictable
from overland.studies.calibration.separate import SeparateFits, choose_groups

_LOSS_RATE = "surfaces.*.infiltration.rate"


class _Findings(NamedTuple):
    fits: CalibrationResult | SeparateFits
    summary: dict[str, Any]
    tables: list[SummaryTable]


@click.command("calibrate")
@click.argument("model_files", metavar="MODEL...", nargs=-1, required=True, type=options.FILE)
@options.output_option(
    "the fitted model (.toml), a table (.csv), a plot (.png, .svg, .pdf) or a report (.html)"
)
@click.option(
    "--fit",
    "bounds",
    multiple=True,
    metavar="PATH=[LOW,HIGH]",
    help="Fit this, in place of the model's own list. May be repeated.",
)
@options.set_option
@click.option("--each", is_flag=True, help="Fit each model alone, and not all jointly.")
@click.option(
    "--compare",
    nargs=2,
    metavar="NAMES NAMES",
    help="Fit each alone, and t-test two groups of file names, such as 'L-*' 'H-1,H-2'.",
)
@click.option(
    "--predict",
    multiple=True,
    type=options.FILE,
    metavar="MODEL",
    help="Run this with the fitted values, or their means. May be repeated.",
)
@click.option(
    "--loss-from",
    metavar="TIME",
    help="First set the constant loss rate from the hydrograph, starting at this time on the rise.",
)
@click.option(
    "--response", type=options.FILE, metavar="FILE", help="Plot or tabulate the response surface."
)
@click.option("--over", multiple=True, metavar="PATH", help="An axis of the response surface.")
@click.option("--workers", type=int, metavar="N", help="Processes to use; by default one a core.")
@options.units_option
@options.json_option
def command(
    model_files: tuple[Path, ...],
    outputs: tuple[Path, ...],
    bounds: tuple[str, ...],
    changes: tuple[str, ...],
    each: bool,
    compare: tuple[str, str] | None,
    predict: tuple[Path, ...],
    loss_from: str | None,
    response: Path | None,
    over: tuple[str, ...],
    workers: int | None,
    units: str,
    as_json: bool,
) -> None:
    """Fit models to their observed hydrographs."""
    each = each or bool(compare)
    if over and not response:
        raise InputError("only applies to a response surface. Add --response FILE.", key="--over")
    if response and each:
        raise InputError("belongs to one fit. Give one model, or fit jointly.", key="--response")
    models = named([options.load_changed(file, changes) for file in model_files])
    others = named(predict) if predict else {}
    for path in outputs:
        require_savable(path, models, separate=each, others=others.values())
    losses = _set_losses(loss_from, models, others) if loss_from else {}
    parameters = {path: _pair(v) for path, v in options.read_assignments(bounds).items()} or None
    if parameters:  # so that the fitted model says what was fitted
        models = {n: m.replace({"calibration.parameters": parameters}) for n, m in models.items()}

    if each:
        fits, summary, tables = _fit_each(models, others, compare, workers, units)
    else:
        fits, summary, tables = _fit_jointly(models, others, response, over, workers, units)
    for path in outputs:
        fits.save(path, units=units)
    if losses:
        summary["losses_m_s"] = losses
        tables.insert(0, report.loss_table(losses, units))
    if predictions := {name: fits.predict(model) for name, model in others.items()}:
        summary["predictions"] = {name: report.scores(own) for name, own in predictions.items()}
        tables.append(report.event_table("Predicted", predictions, units))
    written = [file for path in outputs for file in written_files(path, models, separate=each)]
    if as_json:
        print_json(summary)
    else:
        print_summary(Summary(tables), filter(None, (*written, response)))


def _fit_jointly(
    models: Mapping[str, Model],
    others: Mapping[str, Model],
    response: Path | None,
    over: tuple[str, ...],
    workers: int | None,
    units: str,
) -> _Findings:
    study = calibrate.joint_study(models, None, {})
    require_predictable(others.values(), study.unknowns)
    if response:
        inputs = [f for model in (*models.values(), *others.values()) for f in model.input_files()]
        require_writable([response], inputs, ResponseSurface.SUFFIXES)
        choose_axes(study, over)
    fit = calibrate.fit_jointly(study, workers, None)
    if response:
        fit.response_surface(*over, workers=workers).save(response, units=units)
    return _Findings(fit, report.summary(fit, study), report.tables(fit, study, units))


def _fit_each(
    models: Mapping[str, Model],
    others: Mapping[str, Model],
    compare: tuple[str, str] | None,
    workers: int | None,
    units: str,
) -> _Findings:
    studies = calibrate.separate_studies(models, None, {})
    require_predictable(others.values(), calibrate.common_unknowns(studies))
    listed = [
        [w.strip().removesuffix(".toml") for w in group.split(",")] for group in compare or ()
    ]
    groups = choose_groups(models, *listed)
    fits = calibrate.fit_separately(studies, workers, None)
    summary = report.separate_summary(fits, studies)
    tables = [report.separate_table(fits, studies, units)]
    if compare:
        tests = fits.compare(*groups)
        summary["t_tests"] = {label: test._asdict() for label, test in tests.items()}
        tables.append(report.comparison_table(tests, compare, studies, units))
    return _Findings(fits, summary, tables)


def _set_losses(start: str, *groups: dict[str, Model]) -> dict[str, float]:
    """Give each model that has observations the loss that they show."""
    losses = {}
    for models in groups:
        for name, model in models.items():
            if model.observed is not None:
                losses[name] = estimate_loss(model, start).rate
                models[name] = model.replace({_LOSS_RATE: losses[name]})
    return losses


def _pair(given: Any) -> Any:
    """Bounds that a shell has stripped of their quotes, such as [1 mm/h, 50 mm/h], or 1,50."""
    if isinstance(given, str) and "," in given:
        return [options.read_value(word) for word in given.strip("[]").split(",")]
    return given
