"""Routes the branches of a tree side by side. The kernels release the GIL, so threads suffice."""

import contextlib
import heapq
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence

_ALONE_SECONDS = 5e-4  # shorter work is not worth starting a thread for
_QUICK_REACHES = 5  # in that time. Quicker ones are mostly Python, which holds the GIL.
_MOST_THREADS = 8  # beyond which they would wait for the GIL

_this_thread = threading.local()


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """For runs that already share the cores among them, as the members of a sweep do."""
    was, _this_thread.is_alone = getattr(_this_thread, "is_alone", False), True
    try:
        yield
    finally:
        _this_thread.is_alone = was


def thread_count() -> int:
    """One a core, unless OVERLAND_THREADS says otherwise."""
    if getattr(_this_thread, "is_alone", False):
        return 1
    if (given := os.environ.get("OVERLAND_THREADS", "").strip()).isdecimal():
        return max(int(given), 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def in_drainage_order(receivers: Sequence[int], route: Callable[[int, int], None]) -> None:
    """Call `route(reach, thread)` for each reach, after all that drain into it.

    `receivers` has the place of the reach that each drains into, which is later, or else -1.
    """
    began = time.perf_counter()
    for place in range(len(receivers)):
        is_slow = time.perf_counter() - began > _ALONE_SECONDS * max(place / _QUICK_REACHES, 1)
        if is_slow and len(receivers) - place > 2 and (threads := thread_count()) > 1:
            return _Branches(receivers, place, route).finish(threads)
        route(place, 0)
    return None


class _Branches:
    """The reaches from `first` on. The earliest that is ready goes next, so few outflows wait."""

    def __init__(
        self, receivers: Sequence[int], first: int, route: Callable[[int, int], None]
    ) -> None:
        self._receivers, self._route = receivers, route
        self._donors = [0] * (len(receivers) + 1)
        for receiver in receivers[first:]:
            self._donors[receiver] += 1
        self._ready = [place for place in range(first, len(receivers)) if not self._donors[place]]
        self._lock = threading.Lock()
        self._errors: dict[int, BaseException] = {}

    def finish(self, threads: int) -> None:
        count = min(threads, len(self._ready))
        others = [threading.Thread(target=self._work, args=(n,)) for n in range(1, count)]
        for thread in others:
            thread.start()
        try:
            self._work(0)
            for thread in others:
                thread.join()
        except BaseException as error:  # Ctrl-C
            self._errors[-1] = error
        if self._errors:
            raise self._errors[min(self._errors)]

    def _work(self, thread: int) -> None:
        """A thread that finds nothing ready may end, since a tree's branches only join."""
        receiver = None
        while True:
            with self._lock:
                if receiver is not None:
                    self._donors[receiver] -= 1
                    if receiver >= 0 and not self._donors[receiver]:
                        heapq.heappush(self._ready, receiver)
                if self._errors or not self._ready:
                    return
                place = heapq.heappop(self._ready)
            try:
                self._route(place, thread)
            except BaseException as error:
                self._errors[place] = error
            receiver = self._receivers[place]
