"""The Site interface."""

import abc
from collections.abc import Mapping
from typing import ClassVar

from overland.base.component import Component


class Site(Component, abc.ABC):
    """Describes ground as it is seen in the field, and estimates its laws from that."""

    __slots__ = ()

    interface: ClassVar[str] = "site"

    @abc.abstractmethod
    def laws(self, slope: float) -> Mapping[str, Component]:
        """Any of `friction`, `infiltration` and `erosion`, for a surface of this mean slope."""
