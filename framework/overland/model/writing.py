"""Writes a model file, keeping the comments and units of the file that it came from."""

import math
import os
import tomllib
import warnings
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit

from overland.base import units
from overland.base.declared import Declared
from overland.base.errors import InputError, OverlandWarning
from overland.base.parameters import Parameter
from overland.files.atomic import require_writable, whole_file, write_text
from overland.model.classes import SurfaceKeys
from overland.model.model import Model
from overland.model.paths import as_in_a_file
from overland.model.reading import FORMAT_KEY, FORMAT_VERSION, parse
from overland.model.terrain import Terrain

_GROUPS = ("surfaces", "gauges", "classes")


def save(model: Model, path: Path) -> None:
    # Saving over the model's own file is an edit. Saving over its data would be a loss.
    own = model.origin and model.origin.folder / model.origin.path.name
    require_writable([path], [file for file in model.input_files() if file != own])
    if model.terrain is not None and model.terrain.content is not None:
        cells = Terrain.file_beside(path.absolute())
        require_writable([cells], model.input_files())
        with whole_file(cells) as draft:
            draft.write_bytes(model.terrain.content)
        model = model.replace({"terrain": Terrain(file=cells)})
    write_text(path, model_text(model, path.absolute().parent))


def model_text(model: Model, folder: Path) -> str:
    """The model as TOML, with paths relative to `folder`. Data from Python are written out."""
    start, series = model.start, model.series().items()
    if held := {path: own.inlined(start, math.inf) for path, own in series if own.data}:
        model = model.replace({**held, "run.start": start})
    if model.origin is None:
        return _fresh_text(model, folder)
    try:
        document = tomlkit.parse(model.origin.text)
        reviser = _Reviser(folder, moved=folder != model.origin.folder)
        old = parse(model.origin)
        # The old surfaces are whole, so that a key which now equals its class's is taken out.
        whole = {
            name: SurfaceKeys(surface.to_keys(), type(surface)) if surface.classes else surface
            for name, surface in old.surfaces.items()
        }
        new = as_in_a_file(model, model.to_keys())
        reviser.revise(document, {**old.to_keys(), "surfaces": whole}, new)
        document[FORMAT_KEY] = FORMAT_VERSION
        text = tomlkit.dumps(document)
        # tomlkit can misplace a key among dotted or scattered tables, so see that it did not.
        if tomllib.loads(text) == document.unwrap():
            return text
    except ValueError:  # that, or the original's data files have moved since
        pass
    message = f"The comments of {model.origin.path} could not be kept in the saved model."
    warnings.warn(message, OverlandWarning, stacklevel=4)
    return _fresh_text(model, folder)


def self_contained_text(model: Model, duration: float) -> str:
    """The model as TOML that needs no other file to be run again."""
    start = model.start
    changes: dict[str, Any] = {
        path: series.inlined(start, duration)
        for path, series in model.series().items()
        if series.is_read
    }
    changes |= {path: survey.inlined() for path, survey in model.surveys().items()}
    changes |= {
        f"classes.{name}": {key: value for key, value in keys.items() if not names_a_file(value)}
        for name, keys in model.classes.items()
        if names_a_file(keys)
    }
    model = model.replace({**changes, "run.start": start})
    tables = as_in_a_file(model, model.to_keys())
    if model.terrain and model.terrain.file:  # only maps need it, wherever the text is kept
        tables["terrain"] = {"file": model.terrain.file.as_posix()}
    return tables_text(tables, Path.cwd())


def _fresh_text(model: Model, folder: Path) -> str:
    return tables_text(as_in_a_file(model, model.to_keys()), folder)


def tables_text(tables: Mapping[str, Any], folder: Path) -> str:
    """The tables of a model file as TOML, with paths relative to `folder`."""
    # Table by table, since tomlkit's time grows as the square of a document's size.
    parts = [f"{FORMAT_KEY} = {FORMAT_VERSION}\n"]
    for key, table in _plain(tables, Parameter(), folder).items():
        entries = table.items() if key in _GROUPS else [(None, table)]
        for name, keys in entries:
            heading = key if name is None else f"{key}.{_key(name)}"
            lines = [f"{_key(own)} = {_literal(value)}\n" for own, value in keys.items()]
            parts.append(f"[{heading}]\n{''.join(lines)}")
    return "\n".join(parts)


def _key(name: str) -> str:
    return tomlkit.key(name).as_string()


def _literal(value: Any, *, nested: bool = False) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {_literal(item, nested=True)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        items = [_literal(item, nested=True) for item in value]
        if not nested and sum(map(len, items)) > 70:
            return "[\n" + "".join(f"  {item},\n" for item in items) + "]"
        return f"[{', '.join(items)}]"
    return repr(value) if type(value) is float else str(tomlkit.item(value).as_string())


def _plain(value: Any, declaration: Parameter, folder: Path) -> Any:
    """A value as the dicts, lists and scalars of TOML."""
    if _is_table(value):
        declared = _declarations(value)
        return {
            key: _plain(item, declared.get(key, Parameter()), folder)
            for key, item in _keys_of(value).items()
        }
    if isinstance(value, list | tuple):
        return [
            _plain(item, declaration if declaration.many else Parameter(), folder) for item in value
        ]
    if isinstance(value, Path):
        return _relative(value, folder)
    if isinstance(value, float) and declaration.units in ("m", "s", "m/s", "m^3/s", "rad", "degC"):
        return f"{repr(float(value)).removesuffix('.0')} {declaration.units}"
    return value


def _relative(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


class _Reviser:
    """Edits a parsed document from one model to another, touching only what differs."""

    def __init__(self, folder: Path, *, moved: bool) -> None:
        self.folder = folder
        self.moved = moved

    def revise(self, table: MutableMapping[str, Any], old: Any, new: Any, depth: int = 0) -> None:
        grouped = isinstance(table, tomlkit.items.Table) and table.is_super_table()
        before, after = _keys_of(old), _keys_of(new)
        declared = _declarations(new)
        for key in [key for key in before if key not in after and key in table]:
            del table[key]
        for key, value in after.items():
            was, written = before.get(key), table.get(key)
            if written is None and isinstance(new, SurfaceKeys):
                was = None  # it came from a class
            if (
                _is_table(value)
                and type(was) is type(value)
                and isinstance(written, MutableMapping)
            ):
                self.revise(written, was, value, depth + 1)
            elif was != value or (self.moved and names_a_file(value)):
                declaration = declared.get(key, Parameter())
                plain = _in_units_of(written, value, declaration)
                plain = plain or _plain(value, declaration, self.folder)
                headed = isinstance(plain, dict) and (depth == 0 or (depth == 1 and grouped))
                table[key] = _headed(plain, key in _GROUPS) if headed else _item(plain)


def names_a_file(value: Any) -> bool:
    if _is_table(value):
        value = tuple(_keys_of(value).values())
    return any(map(names_a_file, value)) if isinstance(value, tuple) else isinstance(value, Path)


def _keys_of(table: Any) -> Mapping[str, Any]:
    return table.to_keys() if isinstance(table, Declared) else table


def _declarations(table: Any) -> Mapping[str, Parameter]:
    return table.declarations() if isinstance(table, Declared | SurfaceKeys) else {}


def _is_table(value: Any) -> bool:
    return isinstance(value, Declared | Mapping)


def _item(plain: Any) -> Any:
    return tomlkit.value(_literal(plain))


def _headed(plain: Any, is_group: bool) -> Any:
    table = tomlkit.table(is_super_table=is_group)
    for key, value in plain.items():
        table[key] = _headed(value, False) if is_group else _item(value)
    return table


def _in_units_of(written: Any, value: Any, declaration: Parameter) -> str | None:
    """A number in the units that the user chose, unless it is round only in SI."""
    if not (isinstance(written, str) and isinstance(value, float) and declaration.units):
        return None
    typed = units.split_quantity(written)[1]
    try:
        number = units.convert(value, declaration.units, typed)
    except InputError:  # a slope that was written as an angle
        return None
    if units.convert(float(f"{number:.12g}"), typed, declaration.units) == value:
        return f"{number:.12g} {typed}".strip()
    return None if float(f"{value:.12g}") == value else f"{number!r} {typed}".strip()
