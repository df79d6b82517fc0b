"""Writes the manual's reference page, in Markdown, from the declarations."""

import inspect
import re
from collections.abc import Iterable, Iterator, Sequence

from overland.base.component import Component
from overland.base.declared import Declared
from overland.base.registry import Entry, Registrable
from overland.cli.describe import describe, describe_keys
from overland.core.bed import Bed
from overland.core.measured_depths import Measured
from overland.model.calibration import Calibration, Range
from overland.model.coupling import Coupling
from overland.model.model import Model
from overland.model.settings import Run
from overland.model.sweep import Axis, Sweep
from overland.model.terrain import Terrain
from overland.series.hints import SeriesFile
from overland.series.observed_sediment import ObservedSediment
from overland.series.series import Evaporation, Gauge, Inflow, Observed, Rain
from overland.series.tailwater import Tailwater

TABLES: dict[type[Declared], str] = {
    Model: "The top level",
    Run: "`[run]`",
    Rain: "`[rain]`",
    Gauge: "`[gauges.NAME]`",
    Evaporation: "`[evaporation]`",
    Terrain: "`[terrain]`",
    Observed: "`[observed]`",
    ObservedSediment: "`[observed_sediment]`",
    Inflow: "A surface's `inflow`",
    Tailwater: "A solver's `downstream_depth`",
    SeriesFile: "A series file",
    Bed: "A surface's `bed`",
    Measured: "A profile's `measured`",
    Calibration: "`[calibration]`",
    Range: "A calibrated parameter",
    Sweep: "`[sweep]`",
    Axis: "An axis of a sweep",
    Coupling: "`[bmi]`",
}
_SECTIONS = {
    "Surface": "Surfaces",
    "FrictionLaw": "Friction laws",
    "Infiltration": "Infiltration laws",
    "ErosionLaw": "Erosion laws",
    "Site": "Sites",
    "Storm": "Design storms",
    "Solver": "Routing solvers",
    "ProfileSolver": "Profile solvers",
    "Calibrator": "Calibrators",
    "Reader": "Readers",
    "Importer": "Importers",
}
_PREAMBLE = """\
# Reference

This page lists every key of a model file. A bare number is in the units shown, and text may give
others, such as `"2 in/h"`. Bounds and ranges are in the units shown or in SI.
`overland plugins NAME` prints the entry of one component.

This page is generated from the declarations, so edit those and then run `{command}`."""


def reference_page(entries: Iterable[Entry], command: str) -> str:
    """The whole page. `command` is how a reader can write it again."""
    groups = _by_interface(entries)
    headings = _headings([entry for group in groups.values() for entry in group])
    contents = [f"- {_link('Tables')}: {', '.join(map(_link, TABLES.values()))}"]
    for interface in groups:
        names = (_link(headings[entry]) for entry in groups[interface])
        contents.append(f"- {_link(_title(interface))}: {', '.join(names)}")
    blocks = [_PREAMBLE.format(command=command), "\n".join(contents), *_tables()]
    for interface in groups:
        blocks += _components(interface, {own: headings[own] for own in groups[interface]})
    return "\n\n".join(filter(None, blocks)) + "\n"


def by_role(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Under titles such as "Friction laws", in the order of the page."""
    return {_title(interface): group for interface, group in _by_interface(entries).items()}


def _by_interface(entries: Iterable[Entry]) -> dict[type[Component], list[Entry]]:
    groups: dict[type[Component], list[Entry]] = {}
    for entry in sorted(entries, key=lambda entry: entry.component.name):
        groups.setdefault(_interface_of(entry.component), []).append(entry)
    order = [*_SECTIONS, "Component"]
    return dict(sorted(groups.items(), key=lambda group: order.index(group[0].__name__)))


def _headings(entries: Sequence[Entry]) -> dict[Entry, str]:
    """Each name, with its role if a component of another role came first with that name."""
    first = {entry.component.name: entry for entry in reversed(entries)}
    return {
        own: f"`{own.component.name}`"
        + ("" if first[own.component.name] is own else f" ({own.component.interface})")
        for own in entries
    }


def _interface_of(component: type[Registrable]) -> type[Component]:
    bases = (base for base in component.__mro__ if base.__module__.startswith("overland."))
    return next((base for base in bases if base.__name__ in _SECTIONS), Component)


def _title(interface: type[Component]) -> str:
    return _SECTIONS.get(interface.__name__, "Other components")


def _tables() -> Iterator[str]:
    yield "## Tables"
    for table, title in TABLES.items():
        shared = SeriesFile in table.__mro__[1:]
        yield f"### {title}"
        yield inspect.cleandoc(table.__doc__ or "").partition("\n\n")[0]
        yield _keys(table, without=list(SeriesFile.declarations()) if shared else [])
        if shared:
            yield f"It also takes the keys of {_link(TABLES[SeriesFile].lower())}."


def _components(interface: type[Component], headings: dict[Entry, str]) -> Iterator[str]:
    yield f"## {_title(interface)}"
    if shared := list(interface.declarations()):
        yield from ("Each takes these keys besides its own.", _keys(interface))
    for entry, heading in headings.items():
        described = describe(entry)
        facts = {"Source": described.source, "Range": described.range}
        yield from (f"### {heading}", described.doc)
        yield "\n".join(f"- {label}: {fact}" for label, fact in facts.items() if fact)
        own = entry.component.declarations()
        alike = [key for key in shared if own.get(key) == interface.declarations()[key]]
        yield _keys(entry.component, without=alike)


def _keys(table: type[Declared], without: Sequence[str] = ()) -> str:
    rows = [row for row in describe_keys(table) if row["key"] not in without]
    if not rows:
        return ""
    lines = ["| Key | Units | Default | Meaning |", "| --- | --- | --- | --- |"]
    for row in rows:
        cells = (f"`{row['key']}`", row["units"], row["default"], row["meaning"])
        lines.append(f"| {' | '.join(cell.replace('|', '&#124;') for cell in cells)} |")
    own = set(table.declarations()) - set(without)
    groups = [group for group in table.alternatives if own.intersection(group)]
    choices = (f"Give only one of {', '.join(f'`{key}`' for key in group)}." for group in groups)
    return "\n".join([*lines, "", " ".join(choices)]).rstrip()


def _link(heading: str) -> str:
    anchor = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
    return f"[{heading}](#{anchor})"
