"""`overland rain`."""

import math
import warnings
from pathlib import Path
from typing import Any

import click
import tomlkit

from overland.base.errors import DataWarning, InputError, listing
from overland.base.parameters import Parameter
from overland.cli import options
from overland.cli.console import print_json, print_rows
from overland.files.atomic import require_writable
from overland.files.display import Display
from overland.files.figures import PICTURE_SUFFIXES, save_figure
from overland.series.hints import SeriesFile
from overland.series.hyetograph import plot_hyetograph
from overland.series.read_record import read_rates
from overland.series.record import Record, Understanding, span_text
from overland.series.storm_separation import Storm, find_storms

_MOST_SHOWN = 15
_KINDS = {
    "rate": "rate: each value is an intensity",
    "increment": "increment: each value is a depth that fell",
    "cumulative": "cumulative: the values are a running total",
    "tips": "tips: the values count the tips of a bucket",
}


@click.command("rain")
@click.argument("file", metavar="FILE", type=options.FILE)
@click.argument("hints", metavar="[KEY=VALUE]...", nargs=-1)
@click.option(
    "--dry",
    default="6 h",
    show_default=True,
    metavar="TIME",
    help="The dry spell that parts storms.",
)
@click.option("--all", "show_all", is_flag=True, help="List every storm, not only the deepest.")
@options.output_option("the hyetograph as .png, .svg or .pdf")
@options.units_option
@options.json_option
def command(
    file: Path,
    hints: tuple[str, ...],
    dry: str,
    show_all: bool,
    outputs: tuple[Path, ...],
    units: str,
    as_json: bool,
) -> None:
    """Show how a rain file is read, list its storms, and print the [rain] table to paste.

    The hints are the keys of [rain], such as column, units, kind, interval, tip, time_column and
    header_row. Where one is needed, the error names it. To try the command, get a file with
    `overland example rain-gauge`.
    """
    try:
        dry_spell = Parameter(units="s", gt=0).number(dry)
    except InputError as error:
        raise error.under("--dry") from None
    require_writable(outputs, [file], PICTURE_SUFFIXES)
    given = _assigned(hints)
    source = SeriesFile.from_keys({**given, "file": file})
    record = read_rates(source, "rain")
    how, storms = record.understanding, find_storms(record, dry_spell)
    assert how is not None
    messages, display = record.remarks(), Display(units)
    for message in messages:
        warnings.warn(f"{file.name}: {message}", DataWarning, stacklevel=1)
    for output in outputs:
        save_figure(plot_hyetograph(record, display, file.name), output)
    table = _rain_table(file, given, source, how)
    if as_json:
        print_json({**_summary(record, how, storms), "rain": table, "warnings": messages})
        return
    print_rows(_rows(record, how, storms, display, dry_spell))
    if storms:
        _print_storms(record, storms, display, len(storms) if show_all else _MOST_SHOWN)
    tables = {"run": _run_table(record, storms), "rain": table}
    what = "the deepest storm" if len(storms) > 1 and "start" in tables["run"] else "it"
    click.echo(f"\nTo run {what}, put this in a model file:\n")
    click.echo(tomlkit.dumps(tables).rstrip())
    if outputs:
        click.echo()
        print_rows(("Wrote", str(output)) for output in outputs)


def _assigned(hints: tuple[str, ...]) -> dict[str, Any]:
    """A name or a time of day that looks like a number or a date stays as it was typed."""
    typed, given = options.split_assignments(hints), options.read_assignments(hints)
    for key, value in given.items():
        is_name = key in ("station", "sheet") or key.endswith("column")
        if not isinstance(value, str | int | float | list) or (is_name and type(value) is float):
            given[key] = typed[key]
    return given


def _rain_table(
    file: Path, given: dict[str, Any], source: SeriesFile, how: Understanding
) -> dict[str, Any]:
    """The user's hints, and those that state what was detected, so that it cannot change."""
    detected = dict(how.layout)
    if source.tip is None:
        detected["units"] = how.units
    return {"file": file.as_posix(), **detected, "kind": how.kind, **given}


def _run_table(record: Record, storms: list[Storm]) -> dict[str, Any]:
    """A run of the deepest storm, with an hour or more for the water to drain."""
    deepest = max(storms, key=lambda storm: storm.depth, default=Storm(0, 0, 0, 0))
    start = None if record.dateless else record.moment(deepest.start)
    hours = math.ceil((deepest.end - (deepest.start if start else 0)) / 3600) + 1
    keys = {"start": tomlkit.value(start.isoformat(" ", "seconds"))} if start else {}
    return {**keys, "duration": f"{hours} h"}


def _summary(record: Record, how: Understanding, storms: list[Storm]) -> dict[str, Any]:
    def span(start: float, end: float) -> dict[str, Any]:
        first, last = (None if record.dateless else record.moment(own) for own in (start, end))
        return {
            "start": first and first.isoformat(),
            "end": last and last.isoformat(),
            "start_s": start,
            "duration_s": end - start,
        }

    whole = span(float(record.times[0]), float(record.times[-1]))
    return {
        "total_mm": 1e3 * math.fsum(storm.depth for storm in storms),
        "peak_mm_h": 3.6e6 * record.values.max(),
        "span_s": whole.pop("duration_s"),
        **whole,
        **{
            key: getattr(how, key) for key in ("reader", "column", "units", "kind", "stamp", "rows")
        },
        "interval_s": how.interval,
        "storms": [
            {**span(s.start, s.end), "total_mm": 1e3 * s.depth, "peak_mm_h": 3.6e6 * s.peak}
            for s in storms
        ],
        "gaps": [span(start, end) for start, end in record.gaps.tolist()],
    }


def _rows(
    record: Record, how: Understanding, storms: list[Storm], display: Display, dry_spell: float
) -> list[tuple[str, ...]]:
    first, last = float(record.times[0]), float(record.times[-1])
    interval = f"its interval of {span_text(how.interval)}" if how.interval else "its interval"
    total = display.value(math.fsum(storm.depth for storm in storms), "depth")
    lost = float((record.gaps[:, 1] - record.gaps[:, 0]).sum())
    return [
        ("Format", f"{how.reader}, {how.rows:,} rows"),
        ("Column", f"{how.column}, read as {how.units}" if how.column else how.units),
        *[("Times", listing(how.time_columns))] * bool(how.time_columns),
        ("Kind", _KINDS[how.kind]),
        ("Stamp", f"{how.stamp}: each time {how.stamp}s {interval}"),
        ("Span", f"{record.when(first)} to {record.when(last)} ({span_text(last - first)})"),
        ("Total", f"{total:,.{2 if total >= 10 else 3}f} {display.label('depth')}"),
        ("Peak", display.text(float(record.values.max()), "rate")),
        ("Gaps", f"{len(record.gaps):,}, {span_text(lost)} in all" if lost else "none"),
        ("Storms", f"{len(storms):,}, parted by dry spells of {span_text(dry_spell)} or more"),
    ]


def _print_storms(record: Record, storms: list[Storm], display: Display, most: int) -> None:
    deepest = sorted(storms, key=lambda storm: -storm.depth)[:most]
    click.echo()
    if len(deepest) < len(storms):
        click.echo(f"The {most} deepest (--all lists every storm):")
    rows = [
        (
            record.when(storm.start),
            span_text(storm.end - storm.start),
            display.text(storm.depth, "depth"),
            display.text(storm.peak, "rate"),
        )
        for storm in sorted(deepest)
    ]
    print_rows([("Start", "Duration", "Depth", "Peak"), *rows])
