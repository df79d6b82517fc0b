"""Applies the [bmi] table of a model file."""

from __future__ import annotations

import datetime
import os

from overland import Coupling, InputError, Model, load, suggest


def coupled_model(file: str | os.PathLike[str] | None) -> Model:
    """The model in a file, made ready for the inputs that it publishes."""
    if not file:
        raise InputError("initialize needs a model file. Give it the path of one.")
    model = load(file)
    if "tailwater" in settings_of(model).inputs:
        model = _with_tailwater(model)
    if "inflow" not in settings_of(model).inputs:
        return model
    name = entrance(model)
    if name not in model.surfaces:
        message = f"no surface is named '{name}'. {suggest(name, model.surfaces)}"
        raise InputError(message, key="bmi.inflow_to", file=model.file)
    # With an inflow, even of 0, the solver gives the surface the cells that a front needs.
    inflow = model.surfaces[name].inflow or 0.0
    return model.replace({"bmi.inflow_to": name, f"surfaces.{name}.inflow": inflow})


def _with_tailwater(model: Model) -> Model:
    """With a depth, even of 0, `auto` takes a solver that can feel it."""
    if "downstream_depth" not in model.solver.declarations():
        message = f"'{model.solver.name}' cannot feel the tailwater of bmi.inputs. Use \"auto\"."
        raise InputError(message, key="solver.type", file=model.file)
    depth = model.solver.value_of("downstream_depth")
    return model.replace({"solver.downstream_depth": depth or 0.0})


def settings_of(model: Model) -> Coupling:
    return model.bmi or Coupling()


def entrance(model: Model) -> str:
    """The surface that receives the client's inflow."""
    if (chosen := settings_of(model).inflow_to) is not None:
        return chosen
    fed = [name for name, surface in model.surfaces.items() if surface.inflow is not None]
    if len(fed) > 1:
        raise InputError(
            f"is missing, and {len(fed)} surfaces have an inflow. Name the one that the client "
            f'feeds, such as inflow_to = "{fed[0]}".',
            key="bmi.inflow_to",
            file=model.file,
        )
    return fed[0] if fed else _head_of_main_line(model)


def _head_of_main_line(model: Model) -> str:
    donors: dict[str | None, list[str]] = {}
    for name, surface in model.surfaces.items():
        donors.setdefault(surface.to, []).append(name)
    head = model.outlet
    while len(donors.get(head, ())) == 1:
        head = donors[head][0]
    return head


def time_units(model: Model) -> str:
    if not settings_of(model).dated_time:
        return "s"
    if (start := model.start) is None:
        raise InputError(
            "needs a date. Add one under [run], such as start = 2020-06-01 00:00:00.",
            key="bmi.dated_time",
            file=model.file,
        )
    if start.tzinfo is not None:  # a date without a zone is read as UTC
        start = start.astimezone(datetime.UTC).replace(tzinfo=None)
    return f"seconds since {start.isoformat(' ')}"


def require_read_as_seconds(first_time: float, step: float, model: Model) -> None:
    """ngen takes the date in the units for a factor of some 1e8, and divides its steps by it."""
    if 0 < abs(first_time) < min(0.01, step / 1000):
        raise InputError(
            f"the client's first step is to {first_time:.3g} s, so it has misread the date in the "
            "time units, as ngen does. Remove dated_time.",
            key="bmi.dated_time",
            file=model.file,
        )
