"""`overland plugins`."""

import shlex
from pathlib import Path

import click

from overland.base.errors import InputError, suggest
from overland.base.registry import Entry, installed
from overland.cli import options
from overland.cli.console import print_json, print_rows
from overland.cli.describe import Description, describe
from overland.cli.reference_page import reference_page
from overland.files.atomic import require_writable, write_text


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
        interfaces = list(dict.fromkeys(one.interface for one in found))
        found.sort(key=lambda one: interfaces.index(one.interface))
        print_rows((one.interface, one.name, one.package, one.summary) for one in found)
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


def _print_whole(one: Description) -> None:
    print_rows([(f"{one.name} ({one.interface}, from {one.package})",), (), (one.doc,), ()])
    facts = (("Source", one.source), ("Range", one.range))
    print_rows([*(fact for fact in facts if fact[1]), ()])
    if one.keys:
        print_rows([list(one.keys[0]), *(list(key.values()) for key in one.keys)])
