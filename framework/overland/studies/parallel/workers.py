"""Maps a function over items, on all cores or on any `concurrent.futures` executor.

    with Workers(executor) as workers:
        scores = workers.map(score, points, description="Fitting")

The function and the items may be lambdas, or hold classes from a script or notebook, and the
script needs no `__main__` guard. Processes start at first need and serve every later call.
"""

from __future__ import annotations

import contextlib
import gc
import logging
import math
import multiprocessing
import numbers
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from concurrent import futures
from typing import Any, Self, TypeVar

from overland.base.errors import InputError
from overland.routing.kinematic.branches import one_thread
from overland.studies.parallel.job import Job
from overland.studies.parallel.progress import progress_bar
from overland.studies.parallel.serialization import Serialized, run_batch

T = TypeVar("T")
R = TypeVar("R")
Batch = tuple[range, list[R]]
"""The positions of some items, and their results."""

# About what a fresh interpreter takes to import numba and load the kernels. Less work stays here.
_SPAWN_SECONDS = 2.0
# Long enough to hide the cost of sending a batch, and short enough that an interrupt loses little.
_BATCH_SECONDS = 0.25
_SHORTEST_BATCH_SECONDS = 0.01
# An executor does not say how many workers it has, so it is given plenty of small batches.
_EXECUTOR_BATCHES = 4096
_EXECUTOR_BATCH_SIZE = 16

_in_a_worker = False


class Workers:
    """`count` processes, by default one a core, or else the caller's executor, which is left open.

    The first item runs in this process, so that the kernels are compiled once and not by every
    worker. Say `warm` if a model has run here already.
    """

    def __init__(
        self, executor: Any = None, count: int | None = None, *, warm: bool = False
    ) -> None:
        if hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor(pure=False)
        if executor is not None and not hasattr(executor, "submit"):
            message = f"must be a concurrent.futures executor or a Dask client, not {executor!r}."
            raise InputError(message, key="executor")
        if count is not None and not (isinstance(count, numbers.Integral) and count >= 1):
            raise InputError(f"must be a whole number, at least 1, not {count!r}.", key="workers")
        if count is not None and executor is not None:
            raise InputError("cannot be given with an executor. Keep one.", key="workers")
        self._given, self._warm = executor, warm
        self._count: int | None = count
        self._pool: Any = None
        self._busy = 0.0
        """Seconds spent on items here, since the kernels were loaded."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop(kill=False)

    def map(
        self, function: Callable[[T], R], items: Sequence[T], *, description: str = ""
    ) -> list[R]:
        """The results in order. A `description` shows a progress bar. Errors are raised here."""
        results: list[Any] = [None] * len(items)
        for places, values in self.batches(function, items, description=description):
            results[places.start : places.stop] = values
        return results

    def batches(
        self,
        function: Callable[[T], R],
        items: Sequence[T],
        *,
        description: str = "",
        lost: Callable[[str], R] | None = None,
        risky: bool = False,
    ) -> Generator[Batch[R], None, None]:
        """Results as they finish. Closing the generator stops the work.

        With `lost`, an item that kills its worker gets the result `lost(reason)`, and the others
        go on. The function must then catch its own errors. `risky` items go to the workers even
        if they are too few to be worth it.

        If the caller's executor breaks for good, the work goes on in processes on this machine.
        """
        with progress_bar(description, len(items)) as advance:
            work = self._work(Job(function, items, lost), risky)
            try:
                for places, values in work:
                    advance(len(places))
                    if places:
                        yield places, values
            finally:
                work.close()

    def _work(self, job: Job, risky: bool) -> Generator[Batch[Any], None, None]:
        if self._given is None and self._pool is None:
            yield from self._work_here(job, risky)
        try:
            yield from self._work_away(job)
        except BaseException:
            if self._given is not None:
                for future in job.running:
                    future.cancel()
            self._stop(kill=True)
            raise

    def _work_here(self, job: Job, risky: bool) -> Iterator[Batch[Any]]:
        """Run items in this process for as long as that is quicker than starting others."""
        alone = self._cores() == 1 or not job.can_travel()
        start_up = 0.0 if can_fork() else _SPAWN_SECONDS
        while job.left:
            worth_sharing = job.left > 1 and self._busy + job.left * job.pace >= start_up
            if self._warm and (worth_sharing or risky) and not alone:
                return
            places, began = job.take(job.items_in(_SHORTEST_BATCH_SECONDS)), time.perf_counter()
            with one_thread() if self._count == 1 else contextlib.nullcontext():
                values = [job.function(job.items[place]) for place in places]
            if self._warm:
                self._busy += (spent := time.perf_counter() - began)
                job.pace = spent / len(places)
            self._warm = True
            yield places, values

    def _work_away(self, job: Job) -> Iterator[Batch[Any]]:
        restarts = self._restarts()
        while job.unsent or job.running or job.suspects:
            if restarts != (restarts := self._restarts()):
                job.recall()
            self._send(job)
            outcomes = _finished(job.running)
            if not outcomes:
                yield range(0), []  # keeps the bar's clock going
            for future, error in outcomes:
                if future not in job.running:  # it was recalled
                    continue
                places = job.running.pop(future)
                if error is None:
                    seconds, values = future.result()
                    job.pace = seconds / len(places)
                    yield places, values
                else:
                    yield from self._recover(job, places, error)

    def _send(self, job: Job) -> None:
        if job.suspects and not job.running:
            job.on_trial = job.suspects.popleft()
            job.running[self._submit(job, job.on_trial)] = job.on_trial
        elif not job.running:
            job.on_trial = None
        while job.unsent and not (job.suspects or job.on_trial):
            if len(job.running) >= self._in_flight():
                break
            places = job.returned.popleft() if job.returned else job.take(self._batch_size(job))
            job.running[self._submit(job, places)] = places

    def _recover(self, job: Job, places: range, error: BaseException) -> Iterator[Batch[Any]]:
        """Deal with a batch that gave no results."""
        if isinstance(error, futures.CancelledError):
            job.send_again(places)
            return
        if isinstance(error, futures.BrokenExecutor):
            if self._given is not None:
                self._abandon_executor()
                job.returned.append(places)
                job.recall()
                return
            self._stop(kill=True)
        elif job.lost is None or isinstance(error, InputError):
            raise error
        if job.on_trial is None:
            job.suspects.extend(range(place, place + 1) for place in places)
        elif job.lost is None:
            raise ChildProcessError(f"A run failed twice: {_cause_of(error)}") from error
        else:
            yield places, [job.lost(_cause_of(error))]

    def _restarts(self) -> int:
        """Of a Dask cluster. One can leave a future that neither finishes nor is cancelled."""
        return getattr(getattr(self._given, "_client", None), "generation", 0)

    def _abandon_executor(self) -> None:
        """A pool of processes takes no more work once one of them has died."""
        self._given = None
        logging.getLogger("overland").warning(
            "A worker of the executor died, which broke it. The remaining runs go on in "
            "Overland's own processes. Make a new executor before you use it again."
        )

    def _submit(self, job: Job, places: range) -> futures.Future[Any]:
        if self._given is None and self._pool is None:
            self._pool = _start_pool(min(self._cores(), len(job.items)))
        items = Serialized([job.items[place] for place in places])
        future: futures.Future[Any] = futures.Future()
        try:
            future = (self._given or self._pool).submit(run_batch, *job.serialized, items)
        except futures.BrokenExecutor as error:  # a worker died since the last look
            future.set_exception(error)
        except RuntimeError as error:
            message = f"takes no more work ({error}). Give one that is running."
            raise InputError(message, key="executor") from error
        return future

    def _in_flight(self) -> int:
        return 2 * self._cores() if self._given is None else _EXECUTOR_BATCHES

    def _batch_size(self, job: Job) -> int:
        if self._given is not None:
            return min(_EXECUTOR_BATCH_SIZE, math.ceil(len(job.items) / 256))
        # Batches shrink towards the end, so that the workers finish together.
        share = job.left * job.pace / self._in_flight()
        seconds = min(max(share, _SHORTEST_BATCH_SECONDS), _BATCH_SECONDS)
        return min(job.items_in(seconds), math.ceil(job.left / self._cores()))

    def _cores(self) -> int:
        if _in_a_worker or multiprocessing.current_process().daemon:
            return 1
        if self._count is None:
            import loky

            self._count = int(loky.cpu_count())  # heeds affinity and a container's quota
        return self._count

    def _stop(self, *, kill: bool) -> None:
        if self._pool is not None:
            pool, self._pool = self._pool, None
            pool.shutdown(kill_workers=kill)
            for thread in threading.enumerate():
                if thread.name == "QueueFeederThread":  # about to end, and would bar the next fork
                    thread.join(0.05)


def _finished(
    running: Collection[futures.Future[Any]],
) -> list[tuple[futures.Future[Any], BaseException | None]]:
    """After a short wait, the futures that are done, each with its error. Successes come first."""
    done = futures.wait(running, 0.25, futures.FIRST_COMPLETED).done
    outcomes = [
        (future, futures.CancelledError() if future.cancelled() else future.exception())
        for future in done or filter(futures.Future.done, running)  # `wait` misses some cancelled
    ]
    return sorted(outcomes, key=lambda outcome: outcome[1] is not None)


def can_fork() -> bool:
    """A fork has the kernels loaded and starts at once, but is safe only on Linux, unthreaded."""
    return sys.platform == "linux" and threading.active_count() == 1


def _start_pool(count: int) -> Any:
    import loky

    context = multiprocessing.get_context("fork") if can_fork() else None
    return loky.ProcessPoolExecutor(
        count, context=context, initializer=_become_worker, initargs=(os.getpid(),)
    )


def _become_worker(parent: int) -> None:
    global _in_a_worker
    _in_a_worker = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and stops the workers
    sys.stderr = sys.__stderr__  # loky needs a real file, which a notebook's or a test's is not
    gc.freeze()  # a collection would touch, and so copy, all that a fork shares with its parent
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """Leave no worker behind a parent that was killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _cause_of(error: BaseException) -> str:
    if isinstance(error, futures.BrokenExecutor):
        return "its worker process died, by a crash in a plugin or for want of memory."
    return f"its worker was lost ({type(error).__name__}: {error})"
