"""The Storm interface."""

import abc
from typing import ClassVar

from overland.base.component import Component
from overland.series.steps import Steps


class Storm(Component, abc.ABC):
    """A design storm: a hyetograph that a few numbers describe."""

    __slots__ = ()

    interface: ClassVar[str] = "storm"

    @abc.abstractmethod
    def hyetograph(self) -> Steps:
        """The rain (m/s) against the time (s) from the start. The last rate is 0."""
