"""Sums up and down a forest of flow paths."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from overland.base.physics import Array
from overland.compiled import kernel


@attrs.frozen(eq=False)
class FlowTree:
    """Nodes that each come before the one that they drain to."""

    receiver: Any
    """The index of that one, or -1 at the end of a path."""

    def upstream_sum(self, values: Any) -> Array:
        """Over each node and all that drain through it."""
        sums = np.full(len(self.receiver), values, dtype=float)
        _pass_down(self.receiver, sums)
        return sums

    def downstream_sum(self, values: Any) -> Array:
        """Over each node and the rest of its path."""
        sums = np.full(len(self.receiver), values, dtype=float)
        _pass_up(self.receiver, sums)
        return sums

    def ends(self) -> tuple[Any, Any]:
        """The nodes at which paths end, and for each node the number of its own among these."""
        ends = np.flatnonzero(self.receiver < 0)
        numbers = np.zeros(len(self.receiver))
        numbers[ends] = np.arange(len(ends))
        _pass_up(self.receiver, numbers)
        return ends, numbers.astype(np.int32)

    def cut_below(self, where: Any) -> FlowTree:
        return FlowTree(np.where(where, np.int32(-1), self.receiver))

    def only(self, kept: Any) -> FlowTree:
        """The nodes for which `kept` is true. A path ends where it leaves them."""
        renumbered = np.full(len(kept) + 1, -1, dtype=np.int32)  # the last serves the -1 of an end
        renumbered[:-1][kept] = np.arange(np.count_nonzero(kept), dtype=np.int32)
        return FlowTree(renumbered[self.receiver[kept]])

    def largest_donor(self, sizes: Array) -> Any:
        """For each node, the largest that drains straight to it, or -1."""
        donors = np.full(len(self.receiver), -1, dtype=np.int32)
        _find_largest_donors(self.receiver, sizes, donors)
        return donors


@kernel
def _pass_down(receiver: Any, sums: Array) -> None:
    for node in range(len(receiver)):
        if receiver[node] >= 0:
            sums[receiver[node]] += sums[node]


@kernel
def _pass_up(receiver: Any, sums: Array) -> None:
    for node in range(len(receiver) - 1, -1, -1):
        if receiver[node] >= 0:
            sums[node] += sums[receiver[node]]


@kernel
def _find_largest_donors(receiver: Any, sizes: Array, donors: Any) -> None:
    for node in range(len(receiver)):
        below = receiver[node]
        if below >= 0 and (donors[below] < 0 or sizes[node] > sizes[donors[below]]):
            donors[below] = node
