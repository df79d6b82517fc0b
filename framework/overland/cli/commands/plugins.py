"""`overland plugins`."""

import re
import shlex
import textwrap
from pathlib import Path

import click

from overland.base.errors import InputError, suggest
from overland.base.registry import Entry, installed
from overland.cli import options
from overland.cli.console import print_json, print_rows
from overland.cli.describe import Description, describe
from overland.cli.reference_page import by_role, reference_page
from overland.files.atomic import require_writable, write_text

_WIDTH, _INDENT = 80, 24


@click.command("plugins")
@click.argument("name", required=False)
@click.option("--package", metavar="NAME", help="Only the components that this package brings.")
@click.option(
    "--reference",
    type=options.FILE,
    metavar="FILE.md",
    help="Write a page that describes them, and every table of a model file.",
)
@options.json_option
def command(name: str | None, package: str | None, reference: Path | None, as_json: bool) -> None:
    """List the components, or describe one."""
    entries = _chosen(list(installed().entries.values()), name, package)
    found = [describe(entry) for entry in entries]
    if reference is not None:
        words = [*filter(None, [name]), *(["--package", package] if package else [])]
        _write_reference(entries, reference, words)
    if as_json:
        print_json(
            {"components": [one._asdict() for one in found], "problems": installed().problems}
        )
    elif reference is not None:
        print_rows([("Wrote", str(reference))])
    elif name is None:
        _print_list(entries)
    else:
        for one in found:
            _print_whole(one)


def _chosen(entries: list[Entry], name: str | None, package: str | None) -> list[Entry]:
    if package is not None:
        packages = dict.fromkeys(entry.package for entry in entries)
        if package not in packages:
            raise InputError(
                f"no plugin package is named '{package}'. {suggest(package, packages)}"
            )
        entries = [entry for entry in entries if entry.package == package]
    names = [entry.component.name for entry in entries]
    if name is not None and name not in names:
        raise InputError(f"no component is named '{name}'. {suggest(name, names)}")
    return [entry for entry in entries if name in (None, entry.component.name)]


def _write_reference(entries: list[Entry], file: Path, words: list[str]) -> None:
    require_writable([file], suffixes=(".md",))
    again = shlex.join(["overland", "plugins", *words, "--reference", file.as_posix()])
    write_text(file, reference_page(entries, again))


def _print_list(entries: list[Entry]) -> None:
    for title, group in by_role(entries).items():
        print_rows([(title,)])
        for one in map(describe, group):
            origin = "" if one.package.split()[0] == "overland" else f" (from {one.package})"
            _print_wrapped(f"  {one.name}", one.summary + origin)
        print_rows([()])
    print_rows([("`overland plugins NAME` describes one, with its keys.",)])


def _print_whole(one: Description) -> None:
    print_rows([(f"{one.name} ({one.interface}, from {one.package})",), ()])
    for paragraph in one.doc.split("\n\n"):
        is_laid_out = re.search(r"(?m)^[ -]", paragraph)
        print_rows([(paragraph if is_laid_out else textwrap.fill(paragraph, _WIDTH),), ()])
    for label, fact in (("Source", one.source), ("Range", one.range)):
        _print_wrapped(label, fact)
    print_rows([(), ("Keys",)] if one.keys else [])
    for key in one.keys:
        default = key["default"] and key["default"] != "required" and f"by default {key['default']}"
        facts = ", ".join(filter(None, (key["units"], default or key["default"])))
        _print_wrapped(
            f"  {key['key']}", f"({facts}) {key['meaning']}" if facts else key["meaning"]
        )


def _print_wrapped(label: str, text: str) -> None:
    first, rest = f"{label} ".ljust(_INDENT), " " * _INDENT
    lines = textwrap.wrap(
        text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
    print_rows((line,) for line in lines)
