"""Writes api.md from the signatures and docstrings of all public names."""

import ast
import functools
import inspect
import itertools
import re
import textwrap
from pathlib import Path

import attrs

import overland
import overland.compiled
import overland_bmi

PREAMBLE = """# Python API

This page lists every public name. Values are in SI, and an argument that is a quantity may also be
text with units. The built-in components are classes in the packages `surfaces`, `friction`,
`infiltration`, `erosion`, `storms`, `solvers`, `calibrators`, `readers` and `importers` of
`overland_plugins`.
Their arguments, and those of a model's tables, are the [keys of a model file](reference.md).

The page is generated from the source by `python docs/make_api.py`."""

# By the folder that defines a name.
SECTIONS = {
    "model": "Models",
    "series": "Rain and other series",
    "routing": "Runs and their results",
    "profiles": "Steady profiles",
    "terrain": "Terrain",
    "studies": "Calibration, sweeps and other studies",
    "core": "Interfaces for plugins",
    "files": "Tables for readers",
    "base": "Parameters, errors and the registry",
}
CONSTANTS = """- `overland.GRAVITY` is the acceleration of gravity, in m/s².
- `overland.Array` is the type of a NumPy array of floats.
- `overland.hookimpl` marks a plugin's [hook](plugins.md#hooks).
- `overland.limits` holds the [limits on input](model-files.md#limits)."""


def page():
    found = {name: getattr(overland, name) for name in overland.__all__}
    blocks = [PREAMBLE]
    for folder, title in SECTIONS.items():
        blocks.append(f"## {title}")
        for name, value in sorted(found.items(), key=lambda item: item[0].lower()):
            if getattr(value, "__module__", "").startswith(f"overland.{folder}."):
                blocks += entry(name, value)
    blocks += ["## Constants", CONSTANTS]
    for module in (overland.testing, overland.compiled, overland_bmi):
        blocks += [f"## `{module.__name__}`", text(module.__doc__)]
        for name in module.__all__:
            blocks += entry(name, getattr(module, name))
    return "\n\n".join(filter(None, blocks)) + "\n"


def entry(name, value):
    value = getattr(value, "py_func", getattr(value, "_defn", value))
    if not inspect.isclass(value):
        arguments = "(...)" if value.__name__ != name else signature(value)
        return [f"### `{name}`", f"`{name}{arguments}`", text(value.__doc__)]
    return [f"### `{name}`", text(value.__doc__), "\n".join(members(value))]


def members(kind):
    """Its own, and those of bases that have no entry. A declared key is in the reference."""
    public = {getattr(overland, name, None) for name in overland.__all__ if name != "Array"}
    bases = [kind, *(base for base in kind.__mro__[1:] if base not in public)]
    keys = [f"`{key}`" for key in kind.declarations()] if hasattr(kind, "declarations") else []
    if keys and attrs.has(kind):
        yield f"- Keys: {', '.join(keys)}."
    seen = set()
    for base in (base for base in bases if base.__module__.startswith("overland")):
        for name, shown, doc in declared_in(base):
            if not name.startswith("_") and name not in seen:
                seen.add(name)
                yield f"- `{shown}`{': ' * bool(doc)}{' '.join(text(doc).split())}"


@functools.cache
def declared_in(kind):
    """Read from the source, since Python does not keep the docstrings of attributes."""
    body, found = ast.parse(textwrap.dedent(inspect.getsource(kind))).body[0].body, []
    for node, following in itertools.zip_longest(body, body[1:]):
        if isinstance(node, ast.FunctionDef):
            member = getattr(kind, node.name)
            shown = node.name + (signature(member) if callable(member) else "")
            found.append((node.name, shown, ast.get_docstring(node)))
        elif isinstance(node, ast.AnnAssign) and "parameter(" not in ast.unparse(node):
            doc = following.value.value if isinstance(following, ast.Expr) else ""
            found.append((node.target.id, node.target.id, doc))
    return found


def signature(function):
    given = inspect.signature(function).parameters.values()
    plain = [own.replace(annotation=own.empty) for own in given if own.name != "self"]
    return str(inspect.Signature(plain))


def text(doc):
    """With brackets and stars outside code kept from being read as Markdown."""
    parts = inspect.cleandoc(doc or "").split("`")
    parts[::2] = [re.sub(r"([*<$])", r"\\\1", part) for part in parts[::2]]
    return "`".join(parts)


if __name__ == "__main__":
    Path(__file__).with_name("api.md").write_text(page(), encoding="utf-8")
