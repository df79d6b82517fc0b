"""The summary of a profile or a comparison, for a person and for a script."""

from typing import Any

from overland.base.errors import listing
from overland.files.display import Display, depth_quantity, discharge_quantity
from overland.files.summary import Row, SummaryTable
from overland.profiles.profile_data import ComparisonData, ProfileData

_AS_GOOD_AS_DRY = 1e-4  # of the greatest depth


def profile_table(profile: ProfileData, display: Display, most: int) -> SummaryTable:
    def depth(value: float) -> str:
        return _depth(value, profile, display)

    flow = discharge_quantity(profile.discharge.max())
    discharges = dict.fromkeys(display.text(end, flow) for end in profile.discharge[[0, -1]])
    top, outlet = map(depth, profile.depth[[0, -1]])
    rows: list[Row] = [
        ("Method", profile.method),
        ("Length", f"{display.text(profile.x[-1], 'length')}, down {_path(profile)}"),
        ("Discharge", " to ".join(discharges)),
        ("Depth", f"{top} at the top, {outlet} at the outlet"),
        ("Mean depth", depth(profile.mean_depth)),
        ("Greatest depth", depth(profile.depth.max())),
        ("Greatest velocity", display.text(abs(profile.velocity).max(), "velocity")),
        ("Froude number", f"{profile.froude.min():.2f} to {profile.froude.max():.2f}"),
    ]
    for kind, x, before, after in profile.controls[:most]:
        depths = depth(before) + (f" to {depth(after)}" if after != before else "")
        rows.append((kind.capitalize(), f"{depths} at {display.text(x, 'length')}"))
    if (hidden := len(profile.controls) - most) > 0:
        rows.append(("", f"and {hidden:,} more controls and jumps, which --json lists"))
    if profile.rms_error is not None:
        rows.append(("RMS error", f"{profile.rms_error:.2%} of the measured depths"))
    return SummaryTable("Profile", rows)


def comparison_table(comparison: ComparisonData[Any], display: Display) -> SummaryTable:
    reference, differences = comparison.reference, comparison.differences
    scored = ("RMS error",) if reference.rms_error is not None else ()
    rows: list[Row] = []
    for name, profile in comparison.profiles.items():
        error = () if profile.rms_error is None else (f"{profile.rms_error:.2%}",)
        depth = _depth(profile.mean_depth, reference, display)
        rows.append((name, depth, f"{differences[name]:.2%}", *error))
    rows += comparison.failures.items()
    headings = ("Method", "Mean depth", f"From {reference.method}", *scored)
    return SummaryTable("Profiles by each method", rows, headings)


def profile_values(profile: ProfileData) -> dict[str, Any]:
    """What `--json` prints, in SI."""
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


def comparison_values(comparison: ComparisonData[Any]) -> dict[str, Any]:
    methods = {
        name: {**profile_values(comparison.profiles[name]), "difference": difference}
        for name, difference in comparison.differences.items()
    }
    return {"methods": methods, "failures": comparison.failures}


def _path(profile: ProfileData) -> str:
    names, count = dict.fromkeys(profile.surface), len(profile.model.surfaces)
    return listing(names) + (f" ({len(names)} of {count:,} surfaces)" if len(names) < count else "")


def _depth(value: float, profile: ProfileData, display: Display) -> str:
    greatest = profile.depth.max()
    return display.text(
        value if value > _AS_GOOD_AS_DRY * greatest else 0, depth_quantity(greatest)
    )
