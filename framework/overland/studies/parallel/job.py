"""The bookkeeping of one call to the workers: what is left, under way, or to be sent again."""

import collections
import logging
from collections.abc import Callable, Sequence
from concurrent import futures
from typing import Any

from overland.base.errors import InputError
from overland.studies.parallel.serialization import Serialized, registered_by_script

# Work that a cluster cancels is sent again this often. More is taken as a wish to stop.
_CANCELLATIONS = 3


class Job:
    """One call's function and items, and how far it has got."""

    def __init__(
        self,
        function: Callable[[Any], Any],
        items: Sequence[Any],
        lost: Callable[[str], Any] | None,
    ) -> None:
        self.function, self.items, self.lost = function, items, lost
        self.serialized = Serialized(function), registered_by_script()
        self.left = len(items)
        self.pace = 0.0
        """Seconds an item, as last measured."""
        self.running: dict[futures.Future[Any], range] = {}
        self.suspects: collections.deque[range] = collections.deque()
        """Items of a batch that was lost. Each is tried again alone, to find the one to blame."""
        self.on_trial: range | None = None
        self.returned: collections.deque[range] = collections.deque()
        """Batches that came back undone, through no fault of their own."""
        self._cancellations: collections.Counter[range] = collections.Counter()

    @property
    def unsent(self) -> bool:
        return bool(self.left or self.returned)

    def recall(self) -> None:
        """Give up waiting for all that is running, and send it again."""
        self.returned.extend(self.running.values())
        self.running.clear()

    def send_again(self, places: range) -> None:
        self._cancellations[places] += 1
        if self._cancellations[places] > _CANCELLATIONS:
            raise InputError(
                f"cancelled the same work {self._cancellations[places]} times. Check that the "
                "cluster is running, and start again. A sweep with a journal resumes from it.",
                key="executor",
            )
        self.returned.append(places)

    def take(self, count: int) -> range:
        first = len(self.items) - self.left
        self.left = max(self.left - count, 0)
        return range(first, len(self.items) - self.left)

    def items_in(self, seconds: float) -> int:
        return max(int(seconds / self.pace), 1) if self.pace else 1

    def can_travel(self) -> bool:
        try:
            self.serialized[0].pack()
        except Exception as error:
            message = "Running on one core, since the work cannot be sent to other processes (%s)."
            logging.getLogger("overland").warning(message, error)
            return False
        return True
