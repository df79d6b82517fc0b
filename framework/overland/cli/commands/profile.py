"""`overland profile`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from overland.base.errors import InputError
from overland.cli import csv_options, options
from overland.cli.console import print_json, print_summary, tell
from overland.files.atomic import require_writable
from overland.files.columns import in_us_units
from overland.files.csv_file import write_csv
from overland.files.display import Display, discharge_quantity
from overland.files.summary import Row, Summary, SummaryTable
from overland.model.model import Model
from overland.profiles.compute import compare_profiles
from overland.profiles.result import Profile, ProfileComparison
from overland.profiles.roughness import HEADINGS, infer_roughness
from overland.profiles.summary import comparison_values, profile_values


@click.command("profile")
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@options.output_option(".csv, .nc, .png, .svg, .pdf, or a report as .html")
@options.set_option
@click.option("--compare", is_flag=True, help="Use every method, and compare them.")
@click.option("--roughness", is_flag=True, help="Find Manning n between the measured depths.")
@click.option("--measured", type=options.FILE, metavar="FILE", help="A table of x and depth.")
@options.units_option
@csv_options.units_option
@options.json_option
def command(
    model_file: Path,
    outputs: tuple[Path, ...],
    changes: tuple[str, ...],
    compare: bool,
    roughness: bool,
    measured: Path | None,
    units: str,
    csv_units: str,
    as_json: bool,
) -> None:
    """Find a steady water-surface profile."""
    if compare and roughness:
        raise InputError("--compare and --roughness are separate jobs. Give one at a time.")
    model = options.load_changed(model_file, changes)
    inputs = model.input_files()
    if measured is not None:
        model = model.replace({"profile.measured": measured.absolute()})
    require_writable(
        outputs, inputs + model.input_files(), (".csv",) if roughness else Profile.SUFFIXES
    )
    csv_options.require_csv(outputs, given=csv_units != "si")
    if roughness:
        values, summary = _find_roughness(model, outputs, units, csv_units)
    else:
        found: Profile | ProfileComparison = compare_profiles(model) if compare else model.profile()
        for path in outputs:
            found.save(path, units=units, csv_units=csv_units)
        values = profile_values(found) if isinstance(found, Profile) else comparison_values(found)
        summary = found.summary(units=units)
    if as_json:
        print_json(values)
    else:
        print_summary(summary, outputs)


def _find_roughness(
    model: Model, outputs: Sequence[Path], units: str, csv_units: str
) -> tuple[dict[str, Any], Summary]:
    reaches, display = infer_roughness(model), Display(units)
    faults = [
        f"No n from {r.start:.4g} to {r.end:.4g} m: {r.failure}" for r in reaches if r.failure
    ]
    if len(faults) == len(reaches):
        raise InputError(" ".join(faults[:3]), key="profile.measured", file=model.file)
    for fault in faults:
        tell(f"Warning: {fault}")
    columns = dict(zip(HEADINGS, zip(*reaches, strict=True), strict=True))
    for path in outputs:
        write_csv(path, columns if csv_units == "si" else in_us_units(columns))
    rows: list[Row] = []
    flow = discharge_quantity(max(reach.discharge for reach in reaches))
    for start, end, discharge, n, sensitivity, _ in reaches:
        place = display.text(start, "length"), display.text(end, "length")
        found = ("none",) if n is None else (f"{n:.4f}", f"±{sensitivity:.1f}%")
        rows.append((*place, display.text(discharge, flow), *found))
    headings = "From", "To", "Discharge", "Manning n", "If a depth is 1% out"
    values = {"reaches": [dict(zip(HEADINGS, reach, strict=True)) for reach in reaches]}
    return values, Summary([SummaryTable("Roughness", rows, headings)])
