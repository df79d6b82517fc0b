"""The variable functions of the interface: what each variable is, and getting and setting it."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from overland import Array, InputError, Simulation, suggest
from overland_bmi import buffers
from overland_bmi.grids import CELLS, SCALARS, Buffer
from overland_bmi.pointers import Pointers
from overland_bmi.variables import (
    INPUTS,
    OUTPUTS,
    SEDIMENT_OUTPUTS,
    UNLISTED,
    Variable,
    parameter_at,
)

_FLOAT = np.dtype(np.float64)


class Values:
    _grid_types: tuple[str, str]

    def __init__(self) -> None:
        self._publish(("rain",))

    @functools.cached_property
    def _simulation(self) -> Simulation:
        """`initialize` puts one in place of this, and `finalize` takes it away."""
        raise RuntimeError("there is no model. Call initialize with a model file first.")

    def _publish(self, inputs: tuple[str, ...], *, erodes: bool = False) -> None:
        self._outputs = (*OUTPUTS, *SEDIMENT_OUTPUTS) if erodes else OUTPUTS
        self._inputs = tuple(INPUTS[word] for word in dict.fromkeys(inputs))
        self._variables = {v.name: v for v in (*self._inputs, *self._outputs, *UNLISTED)}
        self._pointers = Pointers()

    def get_input_var_names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self._inputs)

    def get_output_var_names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self._outputs)

    def get_input_item_count(self) -> int:
        return len(self._inputs)

    def get_output_item_count(self) -> int:
        return len(self._outputs)

    # The names in BMI 1, without which bmi-tester skips its checks of the two lists.
    get_input_var_name_count = get_input_item_count
    get_output_var_name_count = get_output_item_count

    def get_var_units(self, name: str) -> str:
        return self._variable(name).units

    def get_var_type(self, name: str) -> str:
        self._variable(name)
        return _FLOAT.name

    def get_var_itemsize(self, name: str) -> int:
        self._variable(name)
        return _FLOAT.itemsize

    def get_var_nbytes(self, name: str) -> int:
        variable = self._variable(name)
        return (self._size(variable) or self._read(variable).size) * _FLOAT.itemsize

    def get_var_location(self, name: str) -> str:
        grid = self._variable(name).grid
        return "none" if grid is None or self._grid_types[grid] == "none" else "node"

    def get_var_grid(self, name: str) -> int:
        if (grid := self._variable(name).grid) is None:
            raise InputError("is on no grid. Its size comes from get_var_nbytes.", key=name)
        return grid

    def get_value(self, name: str, dest: Buffer) -> Buffer:
        variable = self._variables.get(name) or self._variable(name)
        if self._pointers:
            self._take_written()
        try:
            value = variable.read(self._simulation)
            if type(value) is float and _is_one_float(dest):
                dest[0] = value
                return dest
            return buffers.filled(dest, value)
        except InputError as error:
            raise self._located(error, name) from error.__cause__

    def get_value_at_indices(self, name: str, dest: Buffer, inds: ArrayLike) -> Buffer:
        values = self._read(self._variable(name))
        try:
            return buffers.filled(dest, values[buffers.indices(inds, values.size)])
        except InputError as error:
            raise self._located(error, name) from None

    def get_value_ptr(self, name: str) -> Array:
        """The same array at every call, kept up to date. Writing to it is like `set_value`."""
        variable = self._variable(name)
        if variable.grid is None:
            raise InputError("changes in size, so it has no pointer. Use get_value.", key=name)
        self._take_written()
        if variable not in self._pointers:
            self._pointers.add(variable, self._read(variable))
        return self._pointers[variable]

    def set_value(self, name: str, src: ArrayLike) -> None:
        variable = self._variables.get(name) or self._variable(name)
        if not self._pointers:
            self._write(variable, src)
            return
        self._take_written()
        self._write(variable, src)
        self._pointers.unset.discard(variable)
        self._show_change_of(variable)

    def set_value_at_indices(self, name: str, inds: ArrayLike, src: ArrayLike) -> None:
        values = self._read(self._variable(name))
        try:
            chosen = buffers.indices(inds, values.size)
            values[chosen] = buffers.numbers(src, chosen.size)
        except InputError as error:
            raise self._located(error, name) from None
        if chosen.size:
            self.set_value(name, values)

    def _variable(self, name: str) -> Variable:
        if name in self._variables:
            return self._variables[name]
        for word, variable in INPUTS.items():
            if name == variable.name:
                raise InputError(f'is not published. Add "{word}" to bmi.inputs.', key=name)
        if "." not in str(name):
            raise InputError(f"there is no variable '{name}'. {suggest(name, self._variables)}")
        try:
            self._variables[name] = parameter_at(self._simulation.model, name)
        except InputError as error:
            raise error.in_file(self._simulation.model.file) from None
        return self._variables[name]

    def _size(self, variable: Variable) -> int | None:
        if variable.grid == CELLS:
            return len(self._simulation.cells)
        return 1 if variable.grid == SCALARS else None

    def _read(self, variable: Variable) -> Array:
        self._take_written()
        try:
            return np.atleast_1d(variable.read(self._simulation))
        except InputError as error:
            raise self._located(error, variable.name) from error.__cause__

    def _write(self, variable: Variable, source: Any) -> None:
        try:
            if variable.write is None:
                raise InputError("is computed, and cannot be set. Set an input, or the depth.")
            if _is_one_float(source):
                variable.write(self._simulation, source.item())
                return
            if variable is INPUTS["rain"] and np.size(source) == len(self._simulation.cells):
                raise InputError('has size 1. To set each cell, list "rain-by-cell" in bmi.inputs.')
            variable.write(self._simulation, buffers.numbers(source, self._size(variable)))
        except InputError as error:
            raise self._located(error, variable.name) from error.__cause__

    def _show_change_of(self, variable: Variable) -> None:
        if variable.grid is None:  # the saved state
            self._pointers.restart(self._simulation)
        elif variable not in self._inputs:
            self._pointers.refresh_all(self._simulation)
        elif variable in self._pointers:  # an input alters nothing else before the next update
            self._pointers.refresh(variable, self._simulation)

    def _take_written(self) -> None:
        """Pass on what the client wrote through pointers. What is refused is undone."""
        written, refusal = self._pointers.written(), None
        for variable in written:
            try:
                self._write(variable, self._pointers[variable])
                self._pointers.unset.discard(variable)
            except InputError as error:
                refusal = refusal or error
        for variable in written:
            self._show_change_of(variable)
        if refusal is not None:
            raise refusal

    def _located(self, error: InputError, what: str) -> InputError:
        """With the file and the time, since a client may be running thousands of models."""
        detail = ": ".join(part for part in (error.key, error.message) if part and part != what)
        place = f"{what} at {self._simulation.time:.10g} s"
        return InputError(detail, key=place, file=self._simulation.model.file)


def _is_one_float(array: Any) -> bool:
    """The usual case, which is worth a short cut."""
    return type(array) is np.ndarray and array.dtype is _FLOAT and array.shape == (1,)
