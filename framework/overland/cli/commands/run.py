"""`overland run`."""

from pathlib import Path
from typing import Any

import click

from overland.cli import options
from overland.cli.console import print_json, print_rows
from overland.files.atomic import require_writable
from overland.files.display import Display, discharge_quantity, time_quantity
from overland.files.figures import PICTURE_SUFFIXES, save_figure
from overland.routing.result import Result

_TERMS = {
    "initial_storage": "Water at the start",
    "rain": "Rain",
    "inflow": "Inflow",
    "interception": "Interception",
    "infiltration": "Infiltration",
    "depression_storage": "Depression storage",
    "storage": "Surface storage",
    "outflow": "Outflow",
}


@click.command("run")
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@options.output_option(".csv, .nc, .png, .svg or .pdf")
@options.set_option
@click.option("--fields", is_flag=True, help="Put the flow over x and t in the netCDF file.")
@click.option("--regimes", type=options.FILE, metavar="FILE", help="Plot the x-t map of regimes.")
@options.units_option
@options.json_option
def command(
    model_file: Path,
    outputs: tuple[Path, ...],
    changes: tuple[str, ...],
    fields: bool,
    regimes: Path | None,
    units: str,
    as_json: bool,
) -> None:
    """Route a storm."""
    model = options.load_changed(model_file, changes)
    maps = [regimes] if regimes else []
    require_writable(outputs, model.input_files(), Result.SUFFIXES)
    require_writable(maps, model.input_files(), PICTURE_SUFFIXES)
    result = model.run(fields=fields or bool(regimes))
    for path in outputs:
        result.save(path, units=units)
    for path in maps:
        save_figure(result.plot_regimes(units=units), path)
    if as_json:
        print_json(_summary(result))
    else:
        print_rows([*_rows(result, units), *(("Wrote", str(path)) for path in (*outputs, *maps))])


def _summary(result: Result) -> dict[str, Any]:
    return {
        "peak_m3_s": result.peak_discharge,
        "time_to_peak_s": result.time_to_peak,
        "area_m2": result.area,
        **{f"{term}_m3": getattr(result.balance, term) for term in _TERMS},
        "balance_error": result.balance.error,
        **({"nse": result.nse, "kge": result.kge} if result.model.observed else {}),
        "warnings": result.warnings,
    }


def _rows(result: Result, units: str) -> list[tuple[str, ...]]:
    display, area, peak = Display(units), result.area, result.peak_discharge

    def over_area(amount: float, quantity: str) -> str:
        return display.text(amount / area, quantity) if area else ""

    rows: list[tuple[str, ...]] = [
        ("Area", display.text(area, "land" if area > 4000 else "area")),
        ("Peak", display.text(peak, discharge_quantity(peak)), over_area(peak, "rate")),
    ]
    if peak > 0:
        clock = time_quantity(result.time[-1])
        rows.append(("Time to peak", display.text(result.time_to_peak, clock)))
    for term, label in _TERMS.items():
        if (volume := getattr(result.balance, term)) or term in ("rain", "outflow"):
            rows.append((label, display.text(volume, "volume"), over_area(volume, "depth")))
    rows.append(("Balance error", f"{result.balance.error:.1e}"))
    if result.nse is not None:
        rows += [("NSE", f"{result.nse:.3f}"), ("KGE", f"{result.kge:.3f}")]
    elif result.model.observed is not None:
        rows.append(("NSE, KGE", "none: the run covers no observations that differ"))
    return rows
