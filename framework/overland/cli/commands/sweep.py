"""`overland sweep`."""

import contextlib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from overland.base.errors import InputError
from overland.cli import csv_options, options
from overland.cli.console import print_json, print_summary, tell
from overland.files.atomic import require_writable
from overland.model.sweep import RANKINGS
from overland.studies.parallel.workers import Workers
from overland.studies.sweep.result import SweepResult
from overland.studies.sweep.sweep import planned, run_plan

_END = r"[-+]?\.?\d[^:,]*?"
_RANGE = re.compile(
    rf"(?P<low>{_END})\s*\.\.\s*(?P<high>{_END})(?::(?P<count>\d+))?(?::(?P<scale>[a-z]+))?"
)


@click.command("sweep")
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@click.option(
    "--vary",
    "varied",
    multiple=True,
    metavar="PATH=VALUES",
    help="An axis, in place of those in the file: a list such as 0.02,0.05, even steps such as "
    "0.01..0.1:10, or a range to sample such as 0.01..0.1. End a range in :log for a log scale.",
)
@click.option("--samples", type=int, help="How many points to draw from the ranges.")
@click.option("--seed", type=int, help="The same seed draws the same sample.")
@click.option(
    "--rank-by", type=click.Choice(RANKINGS, case_sensitive=False), help="What ranks the members."
)
@options.output_option(".nc, .csv, .png, .svg, .pdf, a report as .html, or the best model as .toml")
@options.set_option
@click.option("--workers", type=click.IntRange(1), help="Processes to use; by default one a core.")
@click.option(
    "--journal",
    type=options.FILE,
    metavar="FILE",
    help="Keep finished members here, even once the sweep is done.",
)
@options.units_option
@csv_options.table_option(("members", "hydrographs"))
@csv_options.units_option
@options.json_option
def command(
    model_file: Path,
    varied: tuple[str, ...],
    outputs: tuple[Path, ...],
    changes: tuple[str, ...],
    workers: int | None,
    journal: Path | None,
    units: str,
    table: str | None,
    csv_units: str,
    as_json: bool,
    **settings: Any,
) -> None:
    """Run variants of a model, and compare them.

    If it is stopped, the same command resumes it.
    """
    plan = planned(options.load_changed(model_file, changes), _axes(varied) or None, **settings)
    require_writable(outputs, plan.input_files(), SweepResult.SUFFIXES)
    csv_options.require_csv(outputs, given=bool(table) or csv_units != "si")
    is_observed = plan.build.base.observed is not None or plan.varying("observed")
    if not is_observed and plan.sweep.rank_by != "sediment_yield":
        for path in (path for path in outputs if path.suffix.lower() == ".toml"):
            raise InputError("would hold the best model, which needs [observed].", file=path)
    if journal is not None and journal.resolve() in [path.resolve() for path in outputs]:
        raise InputError("is both the journal and an output. Choose another name.", file=journal)
    kept = journal or _default_journal(outputs[0] if outputs else model_file)
    try:
        with Workers(count=workers, warm=True) as pool:
            result = run_plan(plan, pool, kept, progress=True)
        for path in outputs:
            result.save(path, units=units, table=table, csv_units=csv_units)
    except KeyboardInterrupt:
        if kept is not None and kept.exists():
            tell(f"Stopped. What was finished is in {kept}, and the same command resumes.")
        raise
    if kept is not None and journal is None:
        kept.unlink(missing_ok=True)
    if as_json:
        print_json(_summary(result))
    else:
        print_summary(result.summary(units=units), outputs)


def _axes(assignments: Iterable[str]) -> dict[str, Any]:
    axes = {}
    for assignment in assignments:
        path, equals, text = (part.strip() for part in assignment.partition("="))
        if not (path and equals and text):
            raise InputError(f"'{assignment}' is not an axis. Write it as PATH=VALUE,VALUE.")
        if path in axes:
            raise InputError("is varied twice. List all its values in one --vary.", key=path)
        axes[path] = _axis(text)
    return axes


def _axis(text: str) -> Any:
    if span := _RANGE.fullmatch(text):
        between = [options.read_value(span[end]) for end in ("low", "high")]
        return {"between": between, "count": span["count"], "scale": span["scale"] or "linear"}
    whole = options.read_value(text)
    if isinstance(whole, list) or (
        isinstance(whole, dict) and whole.keys() & {"values", "between", "cases"}
    ):
        return whole
    if isinstance(listed := options.read_value(f"[{text}]"), list):
        return listed
    if text[0] in "[{":
        raise InputError(
            f'cannot read {text}. In brackets, write TOML: {{ type = "chezy", c = 9 }}.'
        )
    return [options.read_value(value) for value in text.split(",") if value.strip()]


def _default_journal(beside: Path) -> Path | None:
    path = beside.with_name(f"{beside.stem}.journal")
    with contextlib.suppress(InputError):
        require_writable([path])
        return path
    tell(f"Warning: {path} cannot be written, so this sweep cannot resume. Give --journal FILE.")
    return None


def _summary(result: SweepResult) -> dict[str, Any]:
    table = result.table()
    return {
        "members": len(result),
        "failed": len(result.failures),
        "resumed": result.resumed,
        "axes": {name: coordinate.path for name, coordinate in result.coordinates.items()},
        "table": [
            {**dict(zip(table, row, strict=True)), "warnings": result.warnings.get(member, ())}
            for member, row in zip(table["member"], zip(*table.values(), strict=True), strict=True)
        ],
    }
