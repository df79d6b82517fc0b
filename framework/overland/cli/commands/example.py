"""`overland example`."""

from pathlib import Path

import click

from overland.base.errors import InputError, suggest
from overland.cli import options
from overland.cli.console import print_json, print_rows
from overland.files.atomic import whole_file

_EXAMPLES = Path(__file__).parents[2] / "examples"


@click.command("example")
@click.argument("name", required=False)
@click.argument("folder", type=options.FILE, default=".")
@options.json_option
def command(name: str | None, folder: Path, as_json: bool) -> None:
    """List the examples, or copy one into FOLDER."""
    titles = {
        model.stem: model.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        for model in sorted(_EXAMPLES.glob("*/*.toml"))
        if model.stem == model.parent.name
    }
    if name is None:
        print_json({"examples": titles}) if as_json else _print_list(titles)
        return
    if name not in titles:
        raise InputError(f"there is no example named '{name}'. {suggest(name, titles)}")
    copies = _copy(_EXAMPLES / name, folder)
    print_json({"files": copies}) if as_json else print_rows(("Wrote", str(c)) for c in copies)


def _print_list(titles: dict[str, str]) -> None:
    print_rows(titles.items())
    print_rows([(), ("`overland example NAME` copies one into the current folder.",)])


def _copy(example: Path, folder: Path) -> list[Path]:
    contents = {folder / f.name: f.read_bytes() for f in sorted(example.iterdir()) if f.is_file()}
    for copy, content in contents.items():
        if copy.exists() and not (copy.is_file() and copy.read_bytes() == content):
            raise InputError("is already there, and differs. Name another folder.", file=copy)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"cannot be made a folder ({error.strerror}). Name another."
        raise InputError(message, file=folder) from None
    for copy, content in contents.items():
        with whole_file(copy) as draft:
            draft.write_bytes(content)
    return list(contents)
