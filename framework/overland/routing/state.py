"""The whole state of a Simulation at one instant, and the file that keeps it."""

from __future__ import annotations

import datetime
import io
import json
import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.bed import Bed
from overland.core.hydraulics.reach import Grid, Reach
from overland.core.surface import SERIES_KEYS
from overland.files.atomic import require_writable, whole_file
from overland.model.model import Model
from overland.routing.overrides import Overrides

FORMAT_VERSION = 2
"""Version 2 has `cell_shares`. In version 1, every surface had all of the default cells."""

Arrays = Mapping[str, Array]

# A restart is for running on under new weather, so that is no part of a model's identity.
_FORCING = (*SERIES_KEYS, "location")
_NUMBERS_AGREE = 1e-9


@attrs.frozen(eq=False, repr=False)
class State:
    """All that a Simulation needs to go on exactly as it would have. `Simulation.state` makes one.

    Its file is a NumPy .npz archive: a JSON header, and arrays that run over all surfaces.
    """

    time: float
    """s since the start."""
    _identity: Mapping[str, Any]
    _overrides: Overrides = attrs.field(alias="steering")  # the released name of the argument
    _arrays: Arrays
    _inputs: Sequence[Path] = ()

    def __repr__(self) -> str:
        return f"<State at {self.time:g} s>"

    def save(self, path: str | os.PathLike[str]) -> None:
        require_writable([Path(path)], self._inputs)
        with whole_file(Path(path)) as draft:
            draft.write_bytes(self.to_bytes())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> State:
        try:
            return cls.from_bytes(Path(path).read_bytes())
        except OSError as error:
            message = f"cannot be read ({error.strerror}). Name a file that holds a saved state."
            raise InputError(message, file=path) from None
        except InputError as error:
            raise error.in_file(path) from None

    def to_bytes(self) -> bytes:
        """What `save` writes."""
        header = {"format": FORMAT_VERSION, "time": self.time, "model": self._identity}
        overrides = attrs.asdict(self._overrides, recurse=False)
        arrays = {f"set_{key}": overrides.pop(key) for key in ("rain", "capacity")}
        arrays = {key: array for key, array in arrays.items() if array is not None}
        arrays["header"] = np.array(json.dumps({**header, "set": overrides}).encode())
        archive = io.BytesIO()
        np.savez(archive, **arrays, **self._arrays)  # type: ignore[arg-type]
        return archive.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> State:
        try:
            with np.load(io.BytesIO(data), allow_pickle=False) as archive:
                arrays = dict(archive)
            header = json.loads(arrays.pop("header").item())
            if (version := header["format"]) in (1, FORMAT_VERSION):
                rain, capacity = arrays.pop("set_rain", None), arrays.pop("set_capacity", None)
                overrides = Overrides(rain=rain, capacity=capacity, **header["set"])
                return cls(float(header["time"]), dict(header["model"]), overrides, arrays)
        except Exception as error:  # zipfile, NumPy and json each fail in many ways
            raise InputError("is not a saved state, or is damaged. Save it again.") from error
        raise InputError(
            f"this release reads states up to format {FORMAT_VERSION}, not {version!r}. "
            "Upgrade Overland."
        )


def contents_of(
    state: State, identify: Callable[[Overrides], Mapping[str, Any]]
) -> tuple[Overrides, Arrays]:
    """What a state holds, provided that it belongs to the model that is identified."""
    identity = identify(state._overrides)
    for path in {**state._identity, **identity}:
        saved, here = state._identity.get(path), identity.get(path)
        if not _agree(saved, here):
            saved, here = ("not given" if value is None else value for value in (saved, here))
            raise InputError(
                f"the state is from another model: {path} is {saved} there and {here} here. "
                "Restore it into the model that saved it, and set parameters afterwards."
            )
    return state._overrides.copy(), state._arrays


def identity_of(model: Model, grids: Mapping[str, Grid]) -> dict[str, Any]:
    """By path, the values that make a model the same one."""
    identity: dict[str, Any] = {}
    for name, grid in grids.items():
        keys = model.surfaces[name].to_keys()
        ground = {key: value for key, value in keys.items() if key not in _FORCING}
        identity.update(_flattened(f"surfaces.{name}", ground))
        identity[f"the number of cells on {name}"] = len(grid.x)
    start = model.start
    if start is not None and start.tzinfo is not None:
        start = start.astimezone(datetime.UTC)
    identity["run.start"] = start and start.isoformat(" ")
    identity["run.viscosity"] = model.settings.kinematic_viscosity
    identity["solver.type"] = model.solver.name
    return identity


def _flattened(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Declared):
        value = (value.inlined() if isinstance(value, Bed) else value).to_keys()
    if isinstance(value, tuple | list | np.ndarray):
        value = dict(enumerate(value))
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _flattened(f"{path}.{key}", item)
    elif isinstance(value, Path):  # files move between machines
        yield path, value.name
    elif isinstance(value, int | float | str):
        yield path, value


def _agree(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_NUMBERS_AGREE)
    return bool(first == second)


def copy_water(reaches: Sequence[Reach]) -> dict[str, Array]:
    """The state of some reaches, with the like arrays of all joined into one."""
    arrays = {name: np.concatenate(parts) for name, parts in _live_arrays(reaches).items()}
    arrays["rating_rain"] = np.array([reach.hydraulics.rain for reach in reaches])
    return arrays


def restore_water(reaches: Sequence[Reach], arrays: Arrays) -> None:
    """The reverse of `copy_water`, into new reaches.

    A field that a ledger or soil has gained since the state was saved keeps its starting value.
    """
    for name, parts in _live_arrays(reaches).items():
        if "." in name and name not in arrays:
            continue
        ends = np.cumsum([len(part) for part in parts])
        if len(arrays.get(name, ())) != ends[-1]:
            raise InputError(
                f"the state's '{name}' does not fit this model. Restore it with the plugins, and "
                "the versions of them, that saved it."
            )
        for part, saved in zip(parts, np.split(arrays[name], ends[:-1]), strict=True):
            part[:] = saved
    for reach, rain in zip(reaches, arrays["rating_rain"].tolist(), strict=True):
        reach.rate_under(rain)


def _live_arrays(reaches: Sequence[Reach]) -> dict[str, list[Array]]:
    live: dict[str, list[Array]] = {}
    for reach in reaches:
        for name, array in reach.state().items():
            live.setdefault(name, []).append(array)
    return live
