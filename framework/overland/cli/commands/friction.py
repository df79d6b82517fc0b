"""`overland friction`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from overland.base.errors import InputError
from overland.base.registry import installed
from overland.cli import options
from overland.cli.console import print_json, print_rows
from overland.core.friction import FrictionLaw
from overland.files.atomic import require_writable
from overland.files.display import Display, figures
from overland.files.figures import PICTURE_SUFFIXES, save_figure
from overland.studies.uniform_flow.plots import plot_friction
from overland.studies.uniform_flow.uniform_flow import UniformFlow, uniform_flow


@click.command("friction")
@click.argument("words", metavar="LAW [KEY=VALUE]...", nargs=-1, required=True)
@click.option("--slope", required=True, metavar="S", help="Such as 0.05 or '5 %'.")
@click.option("--discharge", metavar="Q", help="In m³/s, or with units. Optional for a plot.")
@click.option("--width", metavar="W", help="Of the sheet; by default the law's own, or else 1 m.")
@click.option("--rain", default="0", metavar="RATE", help="Such as '50 mm/h'.")
@click.option("--water-temperature", metavar="T", help="20 °C unless given.")
@click.option("--viscosity", metavar="NU", help="Kinematic, in place of the temperature.")
@options.output_option("a plot of f against Re as .png, .svg or .pdf")
@click.option("--reynolds", type=(float, float), metavar="LOW HIGH", help="The span of the plot.")
@options.units_option
@options.json_option
def command(
    words: tuple[str, ...],
    outputs: tuple[Path, ...],
    reynolds: tuple[float, float] | None,
    units: str,
    as_json: bool,
    **conditions: Any,
) -> None:
    """Give the uniform flow under a friction law.

    To compare laws, name one after another, each with its keys:

    \b
      overland friction manning n=0.15 rodman-grass --slope 0.02 --discharge '1 L/s'
    """
    laws = _read_laws(words)
    if conditions["discharge"] is None and not outputs:
        raise InputError("give --discharge for the uniform flow, or -o FILE for a plot.")
    if reynolds and not outputs:
        raise InputError("--reynolds sets the span of a plot. Add -o FILE, or leave it out.")
    require_writable(outputs, suffixes=PICTURE_SUFFIXES)
    flows = [uniform_flow(law, **conditions) for law in laws if conditions["discharge"] is not None]
    if outputs:
        figure = plot_friction(laws, reynolds=reynolds, units=units, **conditions)
        for path in outputs:
            save_figure(figure, path)
    if as_json:
        print_json(_summary(flows[0]) if len(flows) == 1 else {"laws": list(map(_summary, flows))})
    else:
        print_rows([*_rows(flows, units), *(("Wrote", str(path)) for path in outputs)])


def _read_laws(words: Sequence[str]) -> list[FrictionLaw]:
    """Each word without an equals sign begins another law."""
    groups: list[list[str]] = []
    for word in words:
        if "=" not in word and (word[:1].isalpha() or not groups):
            groups.append([word])
        elif groups:
            groups[-1].append(word)
        else:
            raise InputError(f"'{word}' comes before any law. Begin with the name of one.")
    laws = []
    for name, *assignments in groups:
        kind = installed().find(FrictionLaw, name)  # type: ignore[type-abstract]
        try:
            keys = options.read_assignments(assignments)
            if len(keys) < len(assignments):
                raise InputError("a key is given twice. To compare values, name the law again.")
            laws.append(kind.from_keys(keys))
        except InputError as error:
            raise error.under(name) from None
    return laws


def _summary(flow: UniformFlow) -> dict[str, Any]:
    return {
        "law": flow.law.name,
        "depth_m": flow.depth,
        "velocity_m_s": flow.velocity,
        "width_m": flow.width,
        "f": flow.f,
        "n": flow.n,
        "reynolds": flow.reynolds,
        "froude": flow.froude,
        "regime": flow.regime,
        "partition": flow.partition,
        "outside_range": flow.outside_range,
        "warnings": flow.warnings,
    }


def _rows(flows: Sequence[UniformFlow], units: str) -> list[tuple[str, ...]]:
    if not flows:
        return []
    display = Display(units)
    parts = dict.fromkeys(part for flow in flows for part in flow.partition)
    columns = [
        {
            "Law": flow.law.name,
            "Depth": display.text(flow.depth, "depth"),
            "Velocity": display.text(flow.velocity, "velocity"),
            "Width": display.text(flow.width, "length"),
            "Darcy-Weisbach f": figures(flow.f),
            **{f"  {p}": figures(flow.partition[p]) if p in flow.partition else "" for p in parts},
            "Manning n": figures(flow.n),
            "Reynolds": figures(flow.reynolds),
            "Froude": figures(flow.froude),
            "Regime": flow.regime,
        }
        for flow in flows
    ]
    return [(label, *(column[label] for column in columns)) for label in columns[0]]
