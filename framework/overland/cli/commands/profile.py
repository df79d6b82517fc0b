"""`overland profile`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from overland.base.errors import InputError, listing
from overland.cli import options
from overland.cli.console import print_json, print_rows, tell
from overland.files.atomic import require_writable
from overland.files.display import Display, discharge_quantity
from overland.model.model import Model
from overland.profiles.compute import compare_profiles
from overland.profiles.plots import depth_quantity
from overland.profiles.result import Profile
from overland.profiles.roughness import HEADINGS, infer_roughness, save_roughness

Row = tuple[str, ...]
Report = tuple[dict[str, Any], list[Row]]

_MOST_CONTROLS_SHOWN = 12
_AS_GOOD_AS_DRY = 1e-4  # of the greatest depth


@click.command("profile")
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@options.output_option(".csv, .nc, .png, .svg or .pdf")
@options.set_option
@click.option("--compare", is_flag=True, help="Use every method, and compare them.")
@click.option("--roughness", is_flag=True, help="Find Manning n between the measured depths.")
@click.option("--measured", type=options.FILE, metavar="FILE", help="A table of x and depth.")
@options.units_option
@options.json_option
def command(
    model_file: Path,
    outputs: tuple[Path, ...],
    changes: tuple[str, ...],
    compare: bool,
    roughness: bool,
    measured: Path | None,
    units: str,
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
    job = _find_roughness if roughness else _compare if compare else _find_profile
    summary, rows = job(model, outputs, units)
    if as_json:
        print_json(summary)
    else:
        print_rows(rows)
        print_rows(("Wrote", str(path)) for path in outputs)


def _find_profile(model: Model, outputs: Sequence[Path], units: str) -> Report:
    profile = model.profile()
    for path in outputs:
        profile.save(path, units=units)
    return _summary(profile), _rows(profile, Display(units))


def _compare(model: Model, outputs: Sequence[Path], units: str) -> Report:
    comparison, display = compare_profiles(model), Display(units)
    for path in outputs:
        comparison.save(path, units=units)
    reference, differences = comparison.reference, comparison.differences
    scored = ("RMS error",) if reference.rms_error is not None else ()
    rows: list[Row] = [("Method", "Mean depth", f"From {reference.method}", *scored)]
    methods = {}
    for name, profile in comparison.profiles.items():
        methods[name] = {**_summary(profile), "difference": differences[name]}
        error = () if profile.rms_error is None else (f"{profile.rms_error:.2%}",)
        depth = _depth(profile.mean_depth, reference, display)
        rows.append((name, depth, f"{differences[name]:.2%}", *error))
    rows += comparison.failures.items()
    return {"methods": methods, "failures": comparison.failures}, rows


def _find_roughness(model: Model, outputs: Sequence[Path], units: str) -> Report:
    reaches, display = infer_roughness(model), Display(units)
    faults = [
        f"No n from {r.start:.4g} to {r.end:.4g} m: {r.failure}" for r in reaches if r.failure
    ]
    if len(faults) == len(reaches):
        raise InputError(" ".join(faults[:3]), key="profile.measured", file=model.file)
    for fault in faults:
        tell(f"Warning: {fault}")
    for path in outputs:
        save_roughness(reaches, path, model)
    rows: list[Row] = [("From", "To", "Discharge", "Manning n", "If a depth is 1% out")]
    flow = discharge_quantity(max(reach.discharge for reach in reaches))
    for start, end, discharge, n, sensitivity, _ in reaches:
        place = display.text(start, "length"), display.text(end, "length")
        found = ("none",) if n is None else (f"{n:.4f}", f"±{sensitivity:.1f}%")
        rows.append((*place, display.text(discharge, flow), *found))
    return {"reaches": [dict(zip(HEADINGS, reach, strict=True)) for reach in reaches]}, rows


def _summary(profile: Profile) -> dict[str, Any]:
    keys = ("kind", "x_m", "depth_m", "depth_after_m")
    return {
        "method": profile.method,
        "surfaces": list(dict.fromkeys(profile.surface)),
        "length_m": profile.x[-1],
        "discharge_m3_s": profile.discharge[-1],
        "upstream_depth_m": profile.depth[0],
        "downstream_depth_m": profile.depth[-1],
        "mean_depth_m": profile.mean_depth,
        "max_depth_m": profile.depth.max(),
        "max_froude": profile.froude.max(),
        "controls": [dict(zip(keys, control, strict=True)) for control in profile.controls],
        **({} if profile.measured is None else {"rms_error": profile.rms_error}),
        "warnings": profile.warnings,
    }


def _rows(profile: Profile, display: Display) -> list[Row]:
    def depth(value: float) -> str:
        return _depth(value, profile, display)

    flow = discharge_quantity(profile.discharge.max())
    discharges = dict.fromkeys(display.text(end, flow) for end in profile.discharge[[0, -1]])
    rows: list[Row] = [
        ("Method", profile.method),
        ("Length", f"{display.text(profile.x[-1], 'length')}, down {_path(profile)}"),
        ("Discharge", " to ".join(discharges)),
        ("Depth", f"{depth(profile.depth[0])} at the top, {depth(profile.depth[-1])} at the foot"),
        ("Mean depth", depth(profile.mean_depth)),
        ("Greatest depth", depth(profile.depth.max())),
        ("Froude number", f"{profile.froude.min():.2f} to {profile.froude.max():.2f}"),
    ]
    for kind, x, before, after in profile.controls[:_MOST_CONTROLS_SHOWN]:
        depths = depth(before) + (f" to {depth(after)}" if after != before else "")
        rows.append((kind.capitalize(), f"{depths} at {display.text(x, 'length')}"))
    if (hidden := len(profile.controls) - _MOST_CONTROLS_SHOWN) > 0:
        rows.append(("", f"and {hidden:,} more controls and jumps, which --json lists"))
    if profile.rms_error is not None:
        rows.append(("RMS error", f"{profile.rms_error:.2%} of the measured depths"))
    return rows


def _path(profile: Profile) -> str:
    names = dict.fromkeys(profile.surface)
    others = len(profile.model.surfaces) - len(names)
    return listing(names) + (
        f" ({len(names)} of {len(names) + others:,} surfaces)" if others else ""
    )


def _depth(value: float, profile: Profile, display: Display) -> str:
    greatest = profile.depth.max()
    return display.text(
        value if value > _AS_GOOD_AS_DRY * greatest else 0, depth_quantity(greatest)
    )
