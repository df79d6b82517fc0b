"""Lists the members of a sweep, and builds the model of each."""

import math
import random
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from overland import limits
from overland.base.declared import Declared
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.model.model import Model
from overland.model.settings import Run
from overland.model.sweep import Sweep
from overland.studies.sweep.axes import Changes, Choices, Numbers, depth, read_axes, variants_of

Picks = tuple[float, ...]
"""A member: for each axis, its number or the position of its choice."""


class Knob(NamedTuple):
    """How a pick on one axis changes the model."""

    path: str
    choices: list[Changes] | None
    multiply: bool

    def changes(self, pick: float) -> Changes:
        return {self.path: pick} if self.choices is None else self.choices[int(pick)]


@attrs.frozen(eq=False)
class Builder:
    """Makes the model of a member. It is all that a worker needs of the plan."""

    base: Model
    knobs: Sequence[Knob]

    def __call__(self, picks: Picks) -> Model:
        changes: Changes = {}
        for knob, pick in zip(self.knobs, picks, strict=True):
            if not knob.multiply:
                changes.update(knob.changes(pick))
        # A whole component goes in before any key inside it, whatever the order of the axes.
        model = self.base.replace({path: changes[path] for path in sorted(changes, key=depth)})
        for knob, factor in zip(self.knobs, picks, strict=True):
            if knob.multiply:
                found = (own for own in model.find(knob.path) if own.value is not None)
                model = model.replace({own.path: own.value * factor for own in found})
        return model


@attrs.frozen(eq=False, kw_only=True)
class Plan:
    sweep: Sweep
    axes: Sequence[Choices | Numbers]
    build: Builder
    picks: Array
    """[member, axis]."""
    time: Array
    """The output times that all members share."""

    def input_files(self) -> list[Path]:
        """The files of the model and of every alternative, which no output may overwrite."""
        return [*self.build.base.input_files(), *_files_in(self.sweep)]

    def alternatives(self) -> list[Model]:
        """The base model, and each choice of each axis on its own."""
        choices = [own for axis in self.axes if isinstance(axis, Choices) for own in axis.changes]
        return [self.build.base, *variants_of(self.build.base, choices)]

    def varying(self, *keys: str) -> list[int]:
        """The positions of the axes that change something under one of these keys."""
        return _varying(self.axes, keys)


def plan_sweep(model: Model) -> Plan:
    sweep = model.sweep
    if sweep is None:
        raise InputError(
            "there is nothing to vary. Add a table [sweep.axes], or give the axes in the call, "
            "as in --vary 'surfaces.*.friction.n=0.02,0.05'.",
            key="sweep",
        )
    base = model.replace({"sweep": None})
    axes = read_axes(base, sweep.by_path())
    _require_no_overlap(base, axes)
    knobs = [
        Knob(axis.path, axis.changes, False)
        if isinstance(axis, Choices)
        else Knob(axis.path, None, axis.multiply)
        for axis in axes
    ]
    picks = _members(sweep, axes)
    time = _shared_times(base, knobs, picks, _varying(axes, ["run"]))
    if len(picks) * len(time) > limits.OUTPUT_VALUES:
        raise InputError(
            f"{len(picks):,} members of {len(time):,} output times would be over the limit of "
            f"{limits.OUTPUT_VALUES:,} values. Lengthen the interval, or run fewer members.",
            key="run.output_interval",
        )
    return Plan(sweep=sweep, axes=axes, build=Builder(base, knobs), picks=picks, time=time)


def _files_in(value: Any) -> list[Path]:
    if isinstance(value, Path):
        return [value]
    if isinstance(value, Declared):
        value = value.to_keys()
    if isinstance(value, Mapping):
        value = tuple(value.values())
    return [file for item in value for file in _files_in(item)] if isinstance(value, tuple) else []


def _paths_of(axis: Choices | Numbers) -> set[str]:
    if isinstance(axis, Numbers):
        return {axis.path}
    return {path for changes in axis.changes for path in changes}


def _varying(axes: Sequence[Choices | Numbers], keys: Sequence[str]) -> list[int]:
    return [
        place
        for place, axis in enumerate(axes)
        if any(set(keys) & set(path.split(".")) for path in _paths_of(axis))
    ]


def _require_no_overlap(model: Model, axes: Sequence[Choices | Numbers]) -> None:
    """Refuse two axes that set one value, since the labels of one would be false."""
    owners: dict[str, int] = {}
    for place, axis in enumerate(axes):
        if isinstance(axis, Numbers) and axis.multiply:
            continue
        for pattern in _paths_of(axis):
            try:
                paths = [setting.path for setting in model.find(pattern)]
            except InputError:
                paths = [pattern]
            for path in paths:
                if owners.setdefault(path, place) != place:
                    raise InputError(
                        f"sets {path}, and so does the axis {axes[owners[path]].path}. Keep one.",
                        key=f"sweep.axes.{axis.path}",
                    )


def _members(sweep: Sweep, axes: Sequence[Choices | Numbers]) -> Array:
    """Every combination of the listed values, each with the same points from the ranges."""
    listed: dict[int, Array] = {}
    spans = {}
    for place, axis in enumerate(axes):
        if isinstance(axis, Choices):
            listed[place] = np.arange(len(axis.labels), dtype=float)
        elif axis.values is not None:
            listed[place] = axis.values
        elif axis.span is not None:
            spans[place] = axis.span
    if spans and sweep.samples is None:
        raise InputError(
            "is a range with no `count`. Give it one, or say how many `samples` to draw.",
            key=f"sweep.axes.{axes[min(spans)].path}",
        )
    shape = [len(values) for values in listed.values()]
    points = (sweep.samples or 1) if spans else 1
    cells = _grid_cells(math.prod(shape), points, None if spans else sweep.samples, sweep.seed)

    picks = np.empty((len(cells), points, len(axes)))
    for place, positions in zip(listed, np.unravel_index(cells, shape or [1]), strict=False):
        picks[:, :, place] = listed[place][positions, np.newaxis]
    for place, fractions in zip(spans, _hypercube(len(spans), points, sweep.seed), strict=True):
        picks[:, :, place] = spans[place].at(fractions)
    return picks.reshape(-1, len(axes))


def _grid_cells(size: int, points: int, samples: int | None, seed: int) -> NDArray[np.int64]:
    """Which combinations are run: all, or some drawn without replacement."""
    if samples is not None and samples < size <= sys.maxsize:
        return np.sort(random.Random(seed).sample(range(size), samples))
    if size * points > limits.SWEEP_MEMBERS:
        raise InputError(
            f"there would be {size * points:,} members, over the limit of "
            f"{limits.SWEEP_MEMBERS:,}. Give fewer values, or fewer `samples`.",
            key="sweep.axes",
        )
    return np.arange(size, dtype=np.int64)


def _hypercube(dimensions: int, points: int, seed: int) -> Array:
    """A Latin hypercube: each range is cut into `points` equal parts, with one point in each.

    SciPy has one, but is slow to import and does not promise the same points in every release.
    """
    if not dimensions:
        return np.empty((0, points))
    draws = np.random.default_rng(seed).random((dimensions, 2, points))
    return np.asarray((draws[:, 0].argsort() + draws[:, 1]) / points)


def _shared_times(base: Model, knobs: Sequence[Knob], picks: Array, timing: list[int]) -> Array:
    """The output times: at the shortest interval of any member, to the end of the longest."""
    if not timing:
        return base.settings.output_times()
    runs = []
    build = Builder(base, [knobs[place] for place in timing])
    for own in np.unique(picks[:, timing], axis=0).tolist():
        try:
            runs.append(build(own).settings)
        except Exception:  # it may be valid only beside the other axes, or else will be reported
            changes = [knob.changes(pick) for knob, pick in zip(build.knobs, own, strict=True)]
            timed = {p: v for each in changes for p, v in each.items() if p.split(".")[0] == "run"}
            runs += [model.settings for model in variants_of(base, [timed])]
    runs = [run for run in runs if run.duration is not None] or [base.settings]
    return Run(
        duration=max(run.duration or 0.0 for run in runs) or None,
        output_interval=min(run.interval for run in runs),
    ).output_times()
