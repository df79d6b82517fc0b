"""`overland fit`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from overland.cli import options
from overland.cli.console import print_json, print_rows, print_summary
from overland.files.atomic import require_writable
from overland.files.display import Display, discharge_quantity, figures
from overland.studies.law_fitting.fit import fit
from overland.studies.law_fitting.result import Fit

Row = tuple[str, ...]


@click.command("fit")
@click.argument("file", type=options.FILE)
@click.option("--sheet", metavar="NAME", help="Of a workbook; by default the first.")
@click.option("--width", metavar="W", help="Of the flow, such as '0.91 m', if there is no column.")
@click.option("--slope", metavar="S", help="Such as '1.35 %', if there is no column.")
@click.option("--water-temperature", metavar="T", help="If there is no column; else 20 °C.")
@click.option("--viscosity", metavar="NU", help="Kinematic, in place of the temperature.")
@click.option(
    "--section",
    default="rectangular",
    metavar="SHAPE",
    help="rectangular (default), triangular, parabolic, or wide for a sheet without walls.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="QUANTITY=NAME",
    help="The column that holds a quantity, such as depth=gauge_2.",
)
@click.option(
    "--share-by",
    multiple=True,
    metavar="COLUMN",
    help="Rows that agree in this column are paths that share one discharge, by conveyance.",
)
@click.option("--effective-bottom", is_flag=True, help="Count depth from where level meets Q = 0.")
@click.option("--bare-bed", type=options.FILE, metavar="FILE", help="Runs to subtract the f of.")
@click.option(
    "--where",
    multiple=True,
    metavar="NAME=VALUE",
    help="Use only some rows: residue=corn, slope=2%, reynolds=500..20000, flow=concentrated.",
)
@click.option("--of", default="f", metavar="NAME", help="f (default), n, velocity, depth or width.")
@click.option(
    "--against",
    multiple=True,
    metavar="NAMES",
    help="Predictors, such as reynolds,cover. In a log-linear form, log(NAME) gives a power.",
)
@click.option(
    "--form", default="power", metavar="FORM", help="power (default), log-linear, constant."
)
@click.option(
    "--method",
    default="least-squares",
    metavar="METHOD",
    help="least-squares (default) or reduced-major-axis.",
)
@click.option("--rows", is_flag=True, help="Also print the hydraulics of each measurement.")
@options.output_option(".csv, .png, .svg or .pdf")
@options.units_option
@options.json_option
def command(
    file: Path,
    columns: tuple[str, ...],
    where: tuple[str, ...],
    bare_bed: Path | None,
    rows: bool,
    outputs: tuple[Path, ...],
    units: str,
    as_json: bool,
    **choices: Any,
) -> None:
    """Fit a friction law to flume or plot measurements.

    FILE is a table of discharge, slope, and two of width, depth and velocity, with the units in
    its headings, such as 'discharge (L/s)'.
    """
    require_writable(outputs, filter(None, (file, bare_bed)), Fit.SUFFIXES)
    renamed, conditions = options.split_assignments(columns), options.split_assignments(where)
    result = fit(file, bare_bed=bare_bed, columns=renamed, where=conditions, **choices)
    for path in outputs:
        result.save(path, units=units)
    if as_json:
        print_json(_summary(result))
        return
    display = Display(units)
    if rows:
        print_rows([*_each_flow(result, display), ()])
    print_summary(result.summary(units=units), outputs)
    print_rows(_law(result))


def _summary(result: Fit) -> dict[str, Any]:
    table = result.table()
    return {
        "of": result.of,
        "method": result.method,
        "equation": result.equation,
        "terms": {name: estimate._asdict() for name, estimate in result.terms.items()},
        "r_squared": result.r_squared,
        "standard_error": result.standard_error,
        "law": result.law_keys,
        "toml": result.toml,
        "bottoms": [
            {"slope": one.slope, "level_m": one.level, "standard_error_m": one.standard_error}
            for one in result.bottoms
        ],
        "rows": [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)],
        "warnings": result.warnings,
    }


def _each_flow(result: Fit, display: Display) -> Iterator[Row]:
    flows, table = result.measurements, result.table()
    kinds = {
        "discharge": discharge_quantity(flows.discharge.max()),
        "depth": "depth",
        "hydraulic_radius": "depth",
        "velocity": "velocity",
    }
    label = next(name for name, cells in table.items() if isinstance(cells[0], str))
    shown = {name: table[name] for name in ("line", label) if name != "flow"}
    for symbol, (name, kind) in zip(("Q", "depth", "R", "V"), kinds.items(), strict=True):
        values = display.value(flows.quantity(name), kind)
        shown[f"{symbol} ({display.label(kind)})"] = list(map(figures, values))
    for symbol, name in (("Re", "reynolds"), ("Fr", "froude"), ("f", "f"), ("n", "n")):
        shown[symbol] = list(map(figures, flows.quantity(name)))
    shown["flow"] = table["flow"]
    yield tuple(shown)
    yield from (tuple(map(str, row)) for row in zip(*shown.values(), strict=True))


def _law(result: Fit) -> Iterator[Row]:
    if (keys := result.law_keys) is None:
        return
    yield from ((), ("For a surface in a model file:",), (result.toml,))
    if "site" in keys:
        yield ("# `site` holds the medians of the data, in SI. Put in your own.",)
    if result.measurements.bare_f.any():
        yield ('# This leaves out the bed. To add a soil, list both laws in a "sum".',)
