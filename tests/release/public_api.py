"""Lists what a program can be written against: names, arguments, model keys and flags.

`python tests/release/public_api.py` prints the list. Run on a release, it gives the file that
`test_public_api.py` holds every later version to.
"""

import importlib
import inspect
import json

import click

import overland
from overland.cli import cli

MODULES = (
    "overland",
    "overland.compiled",
    "overland.limits",
    "overland.testing",
    "overland_bmi",
    *(
        f"overland_plugins.{package}"
        for package in (
            *("calibrators", "friction", "infiltration", "readers", "readers.kineros"),
            *("solvers", "surfaces"),
        )
    ),
)
TABLES = (
    *("Model", "Run", "Rain", "Gauge", "Inflow", "Observed", "Bed", "Measured"),
    *("Calibration", "Range", "Sweep", "Axis", "Coupling"),
)
SLOPE = {"type": "plane", "length": 1, "width": 1, "slope": 0.1}


def public_api():
    """By dotted name: the arguments of what is callable, and else None."""
    api = {}
    for module in map(importlib.import_module, MODULES):
        names = getattr(module, "__all__", None) or filter(str.isupper, vars(module))
        for name in names:
            api |= _described(f"{module.__name__}.{name}", getattr(module, name))
    for table in _subclasses(overland.Run.__base__):
        if table.__module__.split(".")[0] in ("overland", "overland_plugins"):
            name = getattr(table, "name", "")
            owner = f"{table.interface} {name}" if name and isinstance(name, str) else None
            if owner or table.__name__ in TABLES:
                api |= _keys(owner or table.__name__, table)
    context = click.Context(cli)
    for name in cli.list_commands(context):
        for option in cli.get_command(context, name).params:
            words = option.opts if isinstance(option, click.Option) else [f"<{option.name}>"]
            api |= {f"overland {name} {word}": None for word in (*words, *option.secondary_opts)}
    return api | _variables() | _reach()


def _described(name, value):
    api = {name: _arguments(value)}
    if inspect.isclass(value):
        for base in value.__mro__:
            if base.__module__.startswith("overland"):
                for member in (*vars(base), *vars(base).get("__annotations__", ())):
                    if not member.startswith("_"):
                        api[f"{name}.{member}"] = _arguments(getattr(value, member, None))
    return api


def _arguments(value):
    """Each as its name, with * before a keyword and = after one that can be left out."""
    if not (inspect.isfunction(value) or inspect.ismethod(value) or inspect.isclass(value)):
        return None
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:
        return None
    return " ".join(
        "*" * (p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD))
        + p.name
        + "=" * (p.default is not p.empty or p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
        for p in parameters
    )


def _subclasses(base):
    for subclass in base.__subclasses__():
        yield subclass
        yield from _subclasses(subclass)


def _keys(owner, table):
    keys = {}
    for key, declared in table.declarations().items():
        keys[f"[{owner}] {key}"] = None
        keys |= {f"[{owner}] {key} = {choice}": None for choice in declared.choices or ()}
    return keys


def _variables():
    from overland_bmi.variables import INPUTS, OUTPUTS, UNLISTED

    variables = (*INPUTS.values(), *OUTPUTS, *UNLISTED)
    return {f"BMI {variable.name}": None for variable in variables}


def _reach():
    """A solver is handed these, so their attributes are public too."""
    surface = SLOPE | {"friction": {"type": "manning", "n": 0.1}}
    surface["infiltration"] = {"type": "constant", "rate": 1e-6}
    simulation = overland.Simulation(overland.Model(surfaces={"a": surface}))
    reach = simulation.reaches["a"]
    parts = {"simulation": simulation, "reach": reach, "soil": reach.soil, "rating": reach.rating}
    names = [f"{own}.{name}" for own, part in parts.items() for name in dir(part) if name[0] != "_"]
    return dict.fromkeys([*names, *(f"ledger.{name}" for name in reach.ledger.dtype.names)])


if __name__ == "__main__":
    print(json.dumps(public_api(), indent=0, sort_keys=True))
